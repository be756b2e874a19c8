"""What a file says about itself, in its tags and its name."""
