"""The files that the program writes for the user."""
