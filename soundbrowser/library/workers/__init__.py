"""Other processes and machines, which do the heavy and the risky work."""
