"""Sources that are slow or send rubbish, and Open Library, as scripted servers."""

import json
import random
import time
from urllib.parse import parse_qs, urlsplit

import pytest
from catalogue_servers import OPTICS_10, OPTICS_13, RECORDS, marc
from local_servers import http, scripted
from pymarc import record_to_xml

from stackroom.services import connections
from stackroom.services.connections import ServerFault
from stackroom.services.lookup.ber import UNIVERSAL, constructed, integer, oid, primitive
from stackroom.services.lookup.queries import parse_query
from stackroom.services.lookup.searching import ask
from stackroom.services.lookup.sources import Source

ACCEPTED, TWO_HITS = constructed(21, integer(12, 1)), constructed(23, integer(23, 2))
CONDITION = [primitive(6, oid("1.2.840.10003.4.1"), UNIVERSAL), primitive(2, b"\x0e", UNIVERSAL)]
LOST_RECORD = constructed(2, constructed(16, *CONDITION, kind=UNIVERSAL))


def sent_record(data, syntax="1.2.840.10003.5.10"):
    external = [primitive(6, oid(syntax), UNIVERSAL), primitive(1, data)]
    return constructed(1, constructed(8, *external, kind=UNIVERSAL))


def presenting(*records):
    named = (constructed(16, constructed(1, each), kind=UNIVERSAL) for each in records)
    return [ACCEPTED, TWO_HITS, constructed(25, constructed(28, *named))]


def sru(content):
    return http(b"<searchRetrieveResponse>" + content + b"</searchRetrieveResponse>")


def trickle():
    yield from http(b"")
    while True:
        time.sleep(0.02)
        yield b" "


def silence():
    time.sleep(5)
    yield b""


GOOD = sent_record(marc(*RECORDS[0]).as_marc())
REFUSAL = b"<diagnostic><uri>info:srw/diagnostic/1/1</uri><message>Shut\n</message></diagnostic>"
FAULTS = [
    ("z3950", http(b"<html>"), "not Z39.50"),
    ("z3950", [], "closed the connection"),
    ("z3950", [ACCEPTED[:-1]], "closed the connection"),
    ("z3950", [constructed(21, integer(12, 0))], "does not let this library in"),
    ("z3950", [b"\xb5\x80" * 500], "not Z39.50"),
    ("z3950", [b"\xb5\x80\x81\x84\x7f\xff\xff\xff"], "more than 5 MB"),
    ("z3950", presenting(LOST_RECORD), "diagnostic 14"),
    ("z3950", presenting(sent_record(b"rubbish")), "cannot be read"),
    ("z3950", presenting(sent_record(b"", "1.2.840.10003.5.1")), "cannot send MARC 21"),
    ("z3950", presenting(sent_record(marc("am", "200  $aTitre").as_marc())), "not MARC 21"),
    ("http", [b"\x00\xff rubbish\r\n\r\n"], "cannot be read"),
    ("http", http(b"", "503 Busy"), "error 503 Service Unavailable"),
    ("http", http(b"<html><p>Welcome</p></html>"), "not SRU"),
    ("http", http(b'<?xml version="1.0" encoding="x"?><a/>'), "not SRU"),
    ("http", http(b'<!DOCTYPE a [<!ENTITY b "c">]><searchRetrieveResponse/>'), "not SRU"),
    ("http", http(b" " * 5_000_001), "more than 5 MB"),
    ("http", http(b"", "302 Found", "location: /again\r\n"), "in a circle"),
    ("http", sru(b"<recordData><dc/></recordData>"), "not MARCXML"),
    ("http", sru(REFUSAL), "refused the search (Shut)"),
    ("https", http(b"plain"), "encrypted connection"),
]


@pytest.mark.parametrize(("scheme", "pieces", "cause"), FAULTS, ids=[each[2] for each in FAULTS])
def test_rubbish_costs_a_message_and_the_next_source_is_asked(
    library, zebra, scheme, pieces, cause
):
    with scripted(lambda request: pieces) as host:
        findings = library.lookup(OPTICS_13, source=[f"{scheme}://{host}/x", f"z3950://{zebra}"])
    assert findings.failures[0].startswith(f"{host}/x ") and cause in findings.failures[0]
    assert len(findings.records) == 1


@pytest.mark.parametrize(("scheme", "pieces"), [("z3950", silence), ("http", trickle)])
def test_a_slow_source_is_given_up(library, monkeypatch, scheme, pieces):
    monkeypatch.setattr(connections, "SECONDS", 0.2)
    with scripted(lambda request: pieces()) as host:
        findings = library.lookup(OPTICS_13, source=f"{scheme}://{host}/x")
    assert findings.failures == [f"{host}/x did not answer within 0.2 seconds"]


def test_a_redirect_to_another_host_is_not_followed(library):
    requests = []

    def answer(request):
        requests.append(request)
        return http(b"", "302 Found", f"location: http://localhost:{host.split(':')[1]}/y\r\n")

    with scripted(answer) as host:
        assert (
            "has moved to http://localhost"
            in library.lookup("a", source=f"http://{host}").failures[0]
        )
    assert len(requests) == 1


def test_one_bad_record_does_not_cost_the_others(library):
    with scripted(lambda request: presenting(LOST_RECORD, GOOD)) as host:
        findings = library.lookup(OPTICS_13, source=f"z3950://{host}/x")
    assert (len(findings.records), findings.failures) == (1, [])


def test_a_damaged_answer_gives_records_or_a_message_and_never_a_traceback(library):
    dice, whole = random.Random(1), b"".join(presenting(LOST_RECORD, GOOD))

    def damaged(request):
        data = bytearray(whole)
        data[dice.randrange(90)] = dice.randrange(256)
        return [data]

    with scripted(damaged) as host:
        results = [library.lookup(OPTICS_13, source=f"z3950://{host}/x") for _ in range(100)]
    assert {(len(each.listing.rows), len(each.failures)) for each in results} >= {(1, 0), (0, 1)}


def test_a_record_with_another_isbn_is_not_added_unasked(run):
    record = b"<recordData>" + record_to_xml(marc(*RECORDS[1])) + b"</recordData>"
    with scripted(lambda request: sru(record)) as host:
        assert "not certain" in run(f"lookup {OPTICS_13} --source http://{host} --add", 2).stderr


def test_open_library_gives_a_record_by_isbn_or_title():
    edition = {
        "key": "/books/OL1M",
        "title": "Neutron optics",
        "subtitle": "a primer",
        "authors": [{"name": "Ada B. Example"}, {"name": "Ben Sample Jr."}],
        "publishers": [{"name": "Sample Press"}],
        "publish_date": "May 16, 1999",
        "identifiers": {"isbn_10": [OPTICS_10]},
        "classifications": {"lc_classifications": ["QC793.5 .E93"]},
    }

    def answer(request):
        url = urlsplit(request.split()[1].decode())
        asked = parse_qs(url.query)
        if url.path == "/search.json":
            works = [{"edition_key": ["OL1M"]}] if asked["title"] == ["neutron optics"] else "?"
            return http(json.dumps({"docs": works}).encode())
        keys = {f"ISBN:{OPTICS_10}", "OLID:OL1M"} & set(asked["bibkeys"][0].split(","))
        return http(json.dumps(dict.fromkeys(keys, edition)).encode())

    with scripted(answer) as host:
        source = Source("Open Library", f"http://{host}", "open-library")
        (by_isbn,), (by_title,) = (
            ask(source, parse_query(x)) for x in (OPTICS_13, "neutron optics")
        )
        with pytest.raises(ServerFault, match="cannot be read"):
            ask(source, parse_query("rubbish"))
    assert by_isbn.book == by_title.book
    names = ("title", "author", "added_authors", "publisher", "year", "call_number")
    assert [by_isbn.book[name] for name in names] == [
        "Neutron optics : a primer",
        "Example, Ada B.",
        ["Sample, Ben, Jr."],
        "Sample Press",
        1999,
        "QC793.5 .E93",
    ]
