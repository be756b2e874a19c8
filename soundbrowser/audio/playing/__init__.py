"""Playback and recording."""
