"""Descriptions of sounds: one module per feature family. Arrays in, arrays out."""
