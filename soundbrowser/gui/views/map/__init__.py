"""The Map view: every sound as a point, near the ones like it."""
