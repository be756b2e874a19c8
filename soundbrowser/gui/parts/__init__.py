"""Widgets that know the session, shared by the views."""
