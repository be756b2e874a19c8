"""Breebaart and McKinney's four feature sets."""
