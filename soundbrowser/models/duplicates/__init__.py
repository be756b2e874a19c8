"""Telling copies of one recording."""
