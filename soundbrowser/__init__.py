"""Sound Browser."""

__version__ = "1.0.0"
