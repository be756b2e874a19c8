"""Proposing classes, and doubting them."""
