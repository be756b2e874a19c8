"""Feature sets and methods, scored on held-out sounds."""
