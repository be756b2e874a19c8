"""The orchestra/percussion strip, its models, and the percussive-share column."""
