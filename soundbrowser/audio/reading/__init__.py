"""Decoding any sound file."""
