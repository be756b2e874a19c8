"""Editing classes and favourites, and finding what needs editing."""
