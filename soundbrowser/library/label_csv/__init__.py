"""Labels to and from CSV files."""
