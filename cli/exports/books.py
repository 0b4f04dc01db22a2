"""`stackroom export books`."""

from stackroom.cli.exports._tables import table_export

verb = table_export("books")
