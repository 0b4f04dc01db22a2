"""The methods of `Library`, a module to each concern."""
