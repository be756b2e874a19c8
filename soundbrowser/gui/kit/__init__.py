"""The look, the plumbing and the plain widgets. Nothing here knows an open library."""
