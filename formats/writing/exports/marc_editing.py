"""Small changes to a MARC record that leave the rest of it as it was."""

from pymarc import Field, Record, Subfield

from stackroom.formats.reading.marc.records import data_field


def insert(record: Record, field: Field) -> None:
    later = (place for place, each in enumerate(record.fields) if each.tag > field.tag)
    record.fields.insert(next(later, len(record.fields)), field)


def field_of(record: Record, tag: str) -> Field:
    """The first with this tag, made if there is none."""
    if tag not in record:
        insert(record, data_field(tag, "", []))
    return record[tag]


def set_subfield(field: Field, code: str, text: str) -> None:
    codes = [each.code for each in field.subfields]
    place = codes.index(code) if code in codes else sum(each < code for each in codes)
    field.subfields[place : place + (code in codes)] = [Subfield(code, text)] if text else []


def retitle(field: Field, title: str) -> None:
    rest = [each for each in field.subfields if each.code not in "abfhknp6"]
    field.subfields = [Subfield("a", title), *rest]
    field.indicator2 = "0"
