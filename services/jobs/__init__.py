"""The work that the server does by itself each day."""
