"""Telling a sound's kind from its `fused` values."""
