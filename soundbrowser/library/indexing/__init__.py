"""Finding out what the folders hold and what has moved, and having it analysed."""
