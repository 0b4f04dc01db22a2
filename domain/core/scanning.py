"""Matching a code as a barcode scanner sends it to the code that is on record."""

import re
from collections.abc import Callable

from stackroom.domain.core.registers import R, Register
from stackroom.domain.core.state import State, Tables

_SYMBOLOGY = re.compile(r"\][A-Za-z]\d(.+)")  # The prefix that says which kind of barcode it was.
_CODE_39 = re.compile(r"\*(.+)\*")
# Short numbers are left alone, since A12B is more likely to be a code of its own.
_CODABAR = re.compile(r"[A-Da-d](\d{6,})[A-Da-d]")
_LONG_NUMBER = re.compile(r"\d{6,}")
UPC_DIGITS = 12


def index_spelling(tables: Tables, register: Register[R], serial: int, code: str) -> None:
    if code != code.upper() and code != code.lower():
        tables.put(register.mixed_case, (code.lower(), serial), code)


def other_cases(state: State, register: Register[R], code: str) -> set[str]:
    """The codes that may be on record and that differ from this one only in case."""
    if code.upper() == code.lower():
        return set()
    mixed = (spelling for _, spelling in state.scan(register.mixed_case, code.lower()))
    return {code.upper(), code.lower(), *mixed} - {code}


def sole_match(
    state: State, register: Register[R], code: str, serial_of: Callable[[str], int | None]
) -> int | None:
    """The one record that a code could be a scan of, for a code that matches none exactly."""
    forms = _forms(code)
    spellings = forms.union(*(other_cases(state, register, form) for form in forms))
    serials = set(filter(None, map(serial_of, spellings)))
    return serials.pop() if len(serials) == 1 else None


def _forms(code: str) -> set[str]:
    """The code with and without the characters that scanners can be set to add or drop."""
    forms = {code}
    for wrapping in (_SYMBOLOGY, _CODE_39, _CODABAR):
        if wrapped := wrapping.fullmatch(code):
            code = wrapped[1]
            forms.add(code)
    if _LONG_NUMBER.fullmatch(code):
        forms |= {f"{start}{code}{stop}" for start in "ABCD" for stop in "ABCD"}
        # A UPC-A barcode is the same bars as the EAN-13 one that begins with a zero.
        if len(code) == UPC_DIGITS:
            forms.add(f"0{code}")
        elif len(code) == UPC_DIGITS + 1:
            forms.add(code.removeprefix("0"))
    return forms
