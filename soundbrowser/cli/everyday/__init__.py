"""The commands that keep and search a library."""
