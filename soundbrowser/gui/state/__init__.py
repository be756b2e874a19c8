"""What the views observe. No widgets."""
