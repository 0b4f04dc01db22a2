import csv
import io

import pytest


@pytest.fixture
def held(library):
    """What the library holds of a kind, as tuples of the named columns, or values if one."""

    def read(kind, columns):
        rows = csv.DictReader(io.StringIO(library.export_records(kind).decode("utf-8-sig")))
        names = columns.split()
        return [row[names[0]] if len(names) == 1 else tuple(map(row.get, names)) for row in rows]

    return read


@pytest.fixture
def imports(library):
    def take(kind, content, **options):
        data = content.encode() if isinstance(content, str) else content
        return library.import_files(kind, ("in", data), **{"date": "2024-01-01"} | options)

    return take


@pytest.fixture
def submits(library):
    def take(content, **options):
        if isinstance(content, list):
            content = "\n".join(content)
        data = content.encode() if isinstance(content, str) else content
        return library.submit_files(("in", data), **{"date": "2024-01-01"} | options)

    return take
