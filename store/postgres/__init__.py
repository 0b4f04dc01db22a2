"""A log that several machines share. Only `address` can be imported without psycopg."""
