"""What Seyerlehner, Widmer and Knees' codebook and its baseline take from a sound."""
