"""Orchestra or percussion, frame by frame."""
