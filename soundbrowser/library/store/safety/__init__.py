"""Keeping the library's file whole: checks, backups, migration and restoring."""
