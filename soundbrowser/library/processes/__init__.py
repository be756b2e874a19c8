"""Other processes, which do the heavy and the risky work."""
