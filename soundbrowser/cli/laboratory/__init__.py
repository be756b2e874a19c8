"""The commands that run the papers' experiments."""
