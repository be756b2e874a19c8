"""Stretching, transposing and reversing, alike for playing and for copies."""
