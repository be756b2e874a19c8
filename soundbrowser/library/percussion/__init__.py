"""Orchestra/percussion timelines of files, and training their models."""
