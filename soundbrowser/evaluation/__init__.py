"""How well features and methods do on labelled sounds."""
