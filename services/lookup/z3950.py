"""A Z39.50 client with the three services that a look-up needs: Init, Search and Present.

The numbers are the tags of the standard's ASN.1 module, and each is named where it is used.
"""

import socket
from collections.abc import Callable
from functools import reduce
from urllib.parse import unquote, urlsplit

from pymarc import Record

from stackroom.formats.reading.input_file import InputFile
from stackroom.formats.reading.marc.binary import read_binary
from stackroom.services import connections
from stackroom.services.connections import Allowance, ServerFault, excerpt
from stackroom.services.lookup import ber
from stackroom.services.lookup.ber import UNIVERSAL, Element, constructed, integer, primitive
from stackroom.services.lookup.queries import MOST_RECORDS, LookupQuery
from stackroom.services.lookup.sources import Source

PORT = 210
INIT, SEARCH, PRESENT, CLOSE = 20, 22, 24, 48  # A response's tag is one more than its request's.
BIB_1, MARC_21 = ber.oid("1.2.840.10003.3.1"), ber.oid("1.2.840.10003.5.10")
USE_ATTRIBUTES = {"isbn": 7, "issn": 8, "title": 4}
RESULT_SET = b"default"
_DIAGNOSTICS = {
    2: "has a temporary fault",
    **dict.fromkeys((109, 235), "has no such database"),
    114: "cannot be searched in that way",
    236: "does not let this library in",
    **dict.fromkeys((227, 238, 239), "cannot send MARC 21"),
}


def search(source: Source, query: LookupQuery) -> list[Record]:
    url, allowance = urlsplit(source.url), Allowance()
    address = (url.hostname, url.port or PORT)
    with (
        socket.create_connection(address, connections.SECONDS) as connection,
        connection.makefile("rb") as stream,
    ):

        def read(size: int) -> bytes:
            allowance.spend(size)
            return stream.read(size)

        def exchange(tag: int, fields: list[bytes]) -> Element:
            connection.sendall(constructed(tag, *fields))
            return _checked(ber.Decoder(read).element(), tag + 1)

        try:
            return _converse(exchange, unquote(url.path.strip("/")), query)
        except ber.Malformed:
            raise ServerFault("sent something that is not Z39.50; check its address") from None
        except EOFError:
            raise ServerFault("closed the connection before it had answered") from None


def _converse(
    exchange: Callable[[int, list[bytes]], Element], database: str, query: LookupQuery
) -> list[Record]:
    if not exchange(INIT, _init()).need(12).number:  # result
        raise ServerFault("does not let this library in")
    count = exchange(SEARCH, _search(database, query)).need(23).number  # resultCount
    if count <= 0:
        return []
    response = exchange(PRESENT, _present(min(count, MOST_RECORDS)))
    records, faults = [], []
    for named in response.need(28).children[:MOST_RECORDS]:  # responseRecords
        try:
            records.append(_record(named.need(1)))
        except ServerFault as fault:
            faults.append(fault)
    if faults and not records:
        raise faults[0]
    return records


def _init() -> list[bytes]:
    return [
        primitive(3, b"\x05\xe0"),  # protocolVersion: 1, 2 and 3
        primitive(4, b"\x06\xc0"),  # options: search and present
        integer(5, 1_048_576),  # preferredMessageSize
        integer(6, 1_048_576),  # exceptionalRecordSize
        primitive(111, b"Stackroom"),  # implementationName
    ]


def _search(database: str, query: LookupQuery) -> list[bytes]:
    use = constructed(
        ber.SEQUENCE, integer(120, 1), integer(121, USE_ATTRIBUTES[query.index]), kind=UNIVERSAL
    )
    operands = (  # op, attrTerm, attributes and term
        constructed(0, constructed(102, constructed(44, use), primitive(45, term.encode())))
        for term in query.terms
    )
    operator = constructed(46, primitive({"and": 0, "or": 1}[query.operator], b""))
    rpn = reduce(lambda left, right: constructed(1, left, right, operator), operands)
    return [
        integer(13, 0),  # smallSetUpperBound. These three ask for a count and no records.
        integer(14, 1),  # largeSetLowerBound
        integer(15, 0),  # mediumSetPresentNumber
        primitive(16, b"\xff"),  # replaceIndicator
        primitive(17, RESULT_SET),
        constructed(18, primitive(105, database.encode())),  # databaseNames
        constructed(21, constructed(1, primitive(ber.OID, BIB_1, UNIVERSAL), rpn)),  # query
    ]


def _present(count: int) -> list[bytes]:
    return [
        primitive(31, RESULT_SET),
        integer(30, 1),  # resultSetStartPoint
        integer(29, count),  # numberOfRecordsRequested
        constructed(19, primitive(0, b"F")),  # recordComposition: full records
        primitive(104, MARC_21),  # preferredRecordSyntax
    ]


def _checked(response: Element, expected: int) -> Element:
    if response.tag == CLOSE:
        raise ServerFault("closed the connection before it had answered")
    if response.tag != expected:
        raise ber.Malformed
    if diagnostic := response.child(130) or response.child(205):  # One, or several.
        raise _fault(diagnostic)
    return response


def _record(choice: Element) -> Record:
    if diagnostic := choice.child(2):  # surrogateDiagnostic
        raise _fault(diagnostic)
    external = choice.need(1).need(ber.EXTERNAL, UNIVERSAL)  # retrievalRecord
    if external.need(ber.OID, UNIVERSAL).content != MARC_21:
        raise ServerFault("cannot send MARC 21")
    for read in read_binary(InputFile("record", external.need(1).octets)):  # octet-aligned
        if isinstance(read.record, Record):
            return read.record
    raise ServerFault("sent a record that cannot be read")


def _fault(diagnostic: Element) -> ServerFault:
    """A diagnostic holds the name of its set, a condition and perhaps some detail."""
    leaves = [*diagnostic.leaves(), Element(UNIVERSAL, 0)]
    if len(leaves) < 3:
        raise ber.Malformed
    condition, detail = leaves[1].number, excerpt(leaves[2].content.decode(errors="replace"))
    meaning = _DIAGNOSTICS.get(condition, "refused the search")
    return ServerFault(f"{meaning} (diagnostic {condition}{f': {detail}' if detail else ''})")
