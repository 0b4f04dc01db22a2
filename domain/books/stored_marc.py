"""The MARC record that is kept with a title, as MARC-in-JSON."""

import msgspec

from stackroom.domain.core import wording
from stackroom.domain.core.messages import Refusal


class DataField(msgspec.Struct):
    ind1: str
    ind2: str
    subfields: list[dict[str, str]]


class _Record(msgspec.Struct):
    leader: str
    fields: list[dict[str, str | DataField]]


_decode = msgspec.json.Decoder(_Record).decode


def check_marc(marc: str) -> None:
    try:
        _decode(marc)
    except (msgspec.DecodeError, RecursionError) as error:
        message = (
            f"{wording.field('marc')} is not MARC-in-JSON ({error}); "
            f"{wording.verb('import books')} reads MARC files"
        )
        raise Refusal("invalid", message, "marc") from None


def fields_in(marc: str) -> list[tuple[str, str | DataField]]:
    """Each field with its tag. A control field is plain text."""
    return [pair for field in _decode(marc).fields for pair in field.items()]


def subfields_of(marc: str, tag: str) -> dict[str, str]:
    """The subfields, by code, of the first field with this tag."""
    for each, field in fields_in(marc):
        if each == tag and isinstance(field, DataField):
            return {code: text for part in reversed(field.subfields) for code, text in part.items()}
    return {}
