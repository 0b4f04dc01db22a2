"""The processor, the readers of input, and the `Library` that the outside world uses."""
