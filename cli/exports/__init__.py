"""One module for each subcommand of `stackroom export`, each with a `verb`."""
