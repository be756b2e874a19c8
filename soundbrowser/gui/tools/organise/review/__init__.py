"""The window for suggestions, doubtful classes and duplicates."""
