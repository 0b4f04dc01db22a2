"""Workbooks in the forms that no dependency writes, made from their specifications."""

import io
import struct
import zipfile

_DATE_STYLE, _PADDED_STYLE = 1, 2


def xls(rows):
    """One sheet in BIFF8. A cell is text, a number, ("date", serial) or ("0000", number)."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def text(value, length="<H"):
        return struct.pack(length, len(value)) + b"\x01" + value.encode("utf-16-le")

    def opening(kind):
        return record(0x0809, struct.pack("<HHHHII", 0x0600, kind, 0, 1997, 0, 0))

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x0204, struct.pack("<HHH", row, column, 0) + text(value))
        kind, number = value if isinstance(value, tuple) else (None, value)
        style = {"date": _DATE_STYLE, "0000": _PADDED_STYLE, None: 0}[kind]
        return record(0x0203, struct.pack("<HHHd", row, column, style, number))

    def directory_entry(name, kind, child, start, size):
        label = (name + "\0").encode("utf-16-le")
        return struct.pack(
            "<64sHBBiii36xiI4x", label, len(label), kind, 1, -1, -1, child, start, size
        )

    head = opening(5) + record(0x041E, struct.pack("<H", 164) + text("0000"))
    head += b"".join(record(0x00E0, struct.pack("<HH16x", 0, form)) for form in (0, 14, 164))
    name = b"\0\0" + text("Books", "<B")
    head += record(0x0085, struct.pack("<I", len(head) + len(name) + 12) + name) + record(0x000A)
    cells = (cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
    stream = (head + opening(0x10) + b"".join(cells) + record(0x000A)).ljust(4096, b"\0")

    # The container: a header, the allocation table, the directory, and eight sectors of stream.
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16xHHHHH6xIIIIIiIiII", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    allocation = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = directory_entry("Root Entry", 5, 1, -2, 0)
    directory += directory_entry("Workbook", 2, -1, 2, 4096)
    sectors = (
        header.ljust(512, b"\xff"),
        allocation.ljust(512, b"\xff"),
        directory.ljust(512, b"\0"),
    )
    return b"".join(sectors) + stream


def ods(rows):
    """One sheet, from the XML of its rows."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Books">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()
