"""Finding out what the indexed folders hold, and what has moved."""
