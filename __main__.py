"""`python -m stackroom`."""

from stackroom.cli.main import main

main()
