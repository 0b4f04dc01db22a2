"""How long a finished loan stays linked to its reader. docs/privacy.md explains it."""
