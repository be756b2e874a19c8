"""The Compare view: which features and method work best on the library's own classes."""
