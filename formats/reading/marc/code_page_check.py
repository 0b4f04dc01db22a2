"""Noticing binary MARC that is in a code page, such as Windows-1251, which it cannot declare."""

import re
import unicodedata
from itertools import islice

from stackroom.domain.core import wording
from stackroom.formats.reading import code_pages
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.marc.binary import END_OF_RECORD, read_binary

_SAMPLE = 200  # Records.
# Read as MARC-8, a code page's letters turn into nothing, into accents on letters that never
# have them, or into half of the tie that spans two letters.
_NONSENSE = re.compile(
    "\ufffd|[ -~][\u0300-\u030f\u0315\u0328\u0333]|[^hlstuzHLSTUZ]\u0324"
    "|\ufe20(?!.{1,2}\ufe21)|(?<!\ufe20.)(?<!\ufe20..)\ufe21|[\u0300-\u036f]{3}"
)


def refuse_unnamed_code_page(source: InputFile) -> None:
    """A few damaged letters are only warned of, record by record."""
    if source.hints.encoding:
        return
    records = (found[0] for found in re.finditer(rb"[^\x1d]+", source.data))
    sample = END_OF_RECORD.join([*islice((x for x in records if not x.isascii()), _SAMPLE), b""])
    if sample.decode(errors="ignore").encode() == sample:
        return
    text = unicodedata.normalize("NFC", " ".join(_values(sample)))
    faults = len(_NONSENSE.findall(text))
    if faults >= 2 and faults * 4 > sum(not letter.isascii() for letter in text):
        words = code_pages.accented_words(sample.decode("cp1252", errors="replace"))
        likeliest = code_pages.likeliest(sample) if code_pages.not_western(words) else "cp1252"
        raise Unreadable(
            "the accents in this file are neither UTF-8 nor MARC-8; export it as UTF-8, or name "
            f"its code page, as in {wording.option('encoding', likeliest)}"
        )


def _values(data: bytes) -> list[str]:
    records = (read.record for read in read_binary(InputFile("sample", data)))
    return [field.value() for each in records if not isinstance(each, str) for field in each.fields]
