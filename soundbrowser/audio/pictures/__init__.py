"""Waveforms and spectrograms for the eye."""
