"""What is added to the finished window, each by `install(window)`."""
