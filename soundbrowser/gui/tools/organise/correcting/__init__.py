"""Correcting what the program read or heard."""
