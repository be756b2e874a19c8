"""The store, its caches, and the jobs that fill and search them."""
