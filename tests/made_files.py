"""Files for tests, made without the code that reads them."""

import io
from pathlib import Path

import openpyxl

EXAMPLES = Path(__file__).parent.parent / "examples"


def marc(*fields, coding=b"a", kind=b"am"):
    """A binary record. A field is bytes like `245 10$aTitle`, or `001 7`."""
    directory = body = b""
    for field in fields:
        content = field[4:].replace(b"$", b"\x1f").replace(b"\x1b\x1f", b"\x1b$") + b"\x1e"
        directory += b"%s%04d%05d" % (field[:3], len(content), len(body))
        body += content
    base = 25 + len(directory)
    leader = b"%05dn%s %s22%05d a 4500" % (base + len(body) + 1, kind, coding, base)
    return leader + directory + b"\x1e" + body + b"\x1d"


def workbook(formats=None, **sheets):
    """`formats` gives cells of the first sheet their number formats."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell, pattern in (formats or {}).items():
        book.worksheets[0][cell].number_format = pattern
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def counts(outcome):
    assert outcome.refused == []
    return outcome.added, outcome.changed, outcome.unchanged


def warnings(outcome):
    return " | ".join(warning.message for warning in outcome.warnings)
