"""One module a verb, each with a `verb`. A name that is a Python keyword ends in `_`."""
