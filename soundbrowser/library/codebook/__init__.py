"""A library's codebooks, and listening through them."""
