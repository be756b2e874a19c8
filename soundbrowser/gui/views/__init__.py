"""The five views. None imports another."""
