"""The window's own commands, each module by `install(window)`."""
