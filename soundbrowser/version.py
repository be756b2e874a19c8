"""The release's number. Apart from the package's face, so that any layer may import it."""

__version__ = "1.1.0"
