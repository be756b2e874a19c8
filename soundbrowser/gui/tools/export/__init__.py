"""Exporting the selection or a region as converted copies."""
