"""MARCXML, by itself or inside an OAI-PMH or SRU answer. Entities are never expanded."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse
from pymarc import Field, Record

from stackroom.formats.reading import limits
from stackroom.formats.reading.input_file import Unreadable
from stackroom.formats.reading.marc.mnemonic import as_mnemonic
from stackroom.formats.reading.marc.records import Read, data_field, is_control, record_of


def read_marcxml(text: str) -> Iterator[Read]:
    number = depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.NESTING:
                raise Unreadable(f"this XML is nested more than {limits.NESTING} deep", number + 1)
            if event == "end" and _name(element) == "record":
                if record := _record(element):
                    number += 1
                    yield Read(number, record, as_mnemonic(record))
                element.clear()
    except DefusedXmlException:
        raise Unreadable(
            "this XML declares entities, which are not read; remove its DOCTYPE"
        ) from None
    except ParseError as error:
        message = f"the XML cannot be read from this record on: {error}"
        raise Unreadable(message, number + 1) from None
    if not number and _name(element) != "collection":
        raise Unreadable("this XML holds no MARC records; only MARCXML can be imported")


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _record(element: Element) -> Record | None:
    leader, fields = "", []
    for child in element:
        name, text = _name(child), child.text or ""
        tag = re.sub("[^ -~]", "9", child.get("tag", "999")).rjust(3, "0")[:3]
        subfields = [((each.get("code") or "a")[0], "".join(each.itertext())) for each in child]
        if name == "leader":
            leader = text
        elif name not in ("controlfield", "datafield"):
            continue
        elif is_control(tag):
            fields.append(Field(tag, data=" ".join(value for _, value in subfields) or text))
        else:
            indicators = (child.get("ind1") or " ")[0] + child.get("ind2", " ")
            fields.append(
                data_field(
                    tag, indicators, subfields if len(child) or not text.strip() else [("a", text)]
                )
            )
    return record_of(leader, fields) if leader or fields else None
