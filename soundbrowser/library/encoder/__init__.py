"""The optional pretrained encoder: fetching it, and moving the search to it."""
