"""A quick way through the binary records that have nothing odd about them, which is nearly all.

Splitting every field into subfields would take longer than all else in reading a record, and an
import looks at fewer than half of them. So a field keeps its text until its subfields are asked
for, and the record's JSON is made straight from those texts.
"""

import re
from functools import lru_cache
from json.encoder import encode_basestring_ascii as _quoted
from operator import add
from string import ascii_letters, digits
from typing import Any

from pymarc import Field, Indicators, Subfield

from stackroom.formats.reading.marc.records import is_control, subfields_in

_CODES = frozenset(ascii_letters + digits)
_INDICATORS = {a + b: Indicators(a, b) for a in f" {digits}" for b in f" {digits}"}
# In text that has been escaped for JSON: the start of a later subfield, or of a field.
_MARK = re.compile(r"\\u001(f.|e.{0,12})")
_SUBFIELD_START = re.compile("f([0-9A-Za-z])")
_FIELD_START = re.compile(r"e(?!00)([0-9A-Z]{3})([ 0-9])([ 0-9])\\u001f([0-9A-Za-z])")
_FIELD_END = '"}]}}'


class UnsplitField(Field):
    """A data field that is split into subfields when they are first needed."""

    __slots__ = ("_subfields", "_text")
    data, control_field = None, False

    def __init__(self, tag: str, text: str) -> None:
        self.tag, self._text, self._indicators = tag, text, _INDICATORS[text[:2]]
        self._subfields: list[Subfield] | None = None

    @property
    def subfields(self) -> list[Subfield]:
        if self._subfields is None:
            self._subfields = subfields_in(self._text)
        return self._subfields

    @subfields.setter
    def subfields(self, subfields: list[Subfield]) -> None:
        self._subfields = subfields

    def get(self, code: str, default: Any = None) -> Any:
        if self._subfields is not None or len(code) != 1:
            return super().get(code, default)
        _, found, rest = self._text.partition(f"\x1f{code}")
        return rest.partition("\x1f")[0] if found else default

    def get_subfields(self, *codes: str) -> list[str]:
        if self._subfields is not None:
            return super().get_subfields(*codes)
        return _subfields_coded(codes).findall(self._text)

    def __contains__(self, code: str) -> bool:
        if self._subfields is None and len(code) == 1:
            return f"\x1f{code}" in self._text
        return super().__contains__(code)


@lru_cache(maxsize=256)
def _subfields_coded(codes: tuple[str, ...]) -> re.Pattern[str]:
    possible = "".join(code for code in codes if code in _CODES)
    return re.compile(f"\x1f[{possible}]([^\x1f]*)" if possible else "(?!)")


def regular_fields(tags: list[str], texts: list[str]) -> list[Field]:
    """For a record that `regular_json` has taken."""
    return [
        Field(tag, data=text) if is_control(tag) else UnsplitField(tag, text)
        for tag, text in zip(tags, texts, strict=True)
    ]


def regular_json(leader: str, tags: list[str], texts: list[str]) -> str | None:
    """Exactly what `to_json` makes of a record, or None unless it is regular.

    A regular record has its control fields first. Each of its other fields has two digits or
    blanks as indicators, and then subfields with a letter or a digit as code.
    """
    opening, controls = f'{{"leader":{_quoted(leader)},"fields":[', 0
    while controls < len(tags) and is_control(tags[controls]):
        opening += f'{{"{tags[controls]}":{_quoted(texts[controls])}}},'
        controls += 1
    data = "\x1e" + "\x1e".join(map(add, tags[controls:], texts[controls:]))
    if "\\u" in data or data.count("\x1e") != len(tags) - controls:  # These would pass for marks.
        return None
    parts = _MARK.split(_quoted(data))
    parts[1::2] = in_json = [*map(_mark_in_json, parts[1::2])]
    if not all(in_json):
        return None
    fields = "".join(parts)[1:-1].removeprefix(f"{_FIELD_END},")
    return f"{opening}{fields}{_FIELD_END}]}}"


@lru_cache(maxsize=4096)
def _mark_in_json(mark: str) -> str:
    """What stands between the texts of two subfields. It is empty for an irregular mark."""
    if found := _SUBFIELD_START.fullmatch(mark):
        return f'"}},{{"{found[1]}":"'
    if found := _FIELD_START.fullmatch(mark):
        tag, first, second, code = found.groups()
        indicators = f'"ind1":"{first}","ind2":"{second}"'
        return f'{_FIELD_END},{{"{tag}":{{{indicators},"subfields":[{{"{code}":"'
    return ""
