"""The matches, and the controls that steer them."""
