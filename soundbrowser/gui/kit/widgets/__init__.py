"""Plain widgets."""
