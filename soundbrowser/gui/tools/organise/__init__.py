"""Keeping order: classes, favourites, saved searches, reviews, imports and exports."""
