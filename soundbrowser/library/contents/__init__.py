"""Reading what a library holds: folders, sounds and classes."""
