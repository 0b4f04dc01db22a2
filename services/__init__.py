"""What talks to the outside world or runs by itself. For now that is signing in."""
