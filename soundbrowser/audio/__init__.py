"""Decoding, tags, resampling, pictures and playback."""
