"""The codebook, and sounds rebuilt from it."""
