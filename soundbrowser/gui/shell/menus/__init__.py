"""The window's own commands, and their dialogs."""
