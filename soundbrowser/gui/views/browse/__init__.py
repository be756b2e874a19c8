"""The Browse view: the table, the matches and the sound itself."""
