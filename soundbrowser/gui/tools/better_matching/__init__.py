"""Offers the pretrained encoder, fetches it, and moves the search over when it is ready."""
