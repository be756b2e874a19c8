"""An open library: its format, its safety and its cache."""
