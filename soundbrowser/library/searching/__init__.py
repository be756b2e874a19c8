"""The search index, and the queries that use it."""
