"""Finding a record in other libraries' catalogues."""
