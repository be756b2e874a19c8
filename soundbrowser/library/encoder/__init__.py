"""The optional pretrained encoder, and fetching it."""
