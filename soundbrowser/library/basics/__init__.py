"""Files, locations, text, SQLite and their faults. Nothing here knows of sounds."""
