"""An SRU client. Servers differ in the names of their indexes and of MARCXML, so it tries each."""

from urllib.parse import parse_qsl, urlsplit
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml.ElementTree import fromstring
from pymarc import Record

from stackroom.formats.reading.input_file import Unreadable
from stackroom.formats.reading.marc.marcxml import read_marcxml
from stackroom.services.connections import ServerFault, excerpt, fetch
from stackroom.services.lookup.queries import MOST_RECORDS, LookupQuery
from stackroom.services.lookup.sources import Source

INDEXES = {
    "isbn": ("bath.isbn", "dc.identifier", "alma.isbn", "isbn", "cql.serverChoice"),
    "issn": ("bath.issn", "dc.identifier", "alma.issn", "issn", "cql.serverChoice"),
    "title": ("dc.title", "bath.title", "alma.title", "title", "cql.serverChoice"),
}
VERSIONS = ("1.1", "1.2", "2.0")
SCHEMAS = ("marcxml", "MARC21-xml", "marc21", "info:srw/schema/1/marcxml-v1.1")
# The parameter that each of these diagnostics finds fault with. For any other it may be the query.
_FAULTY_PARAMETER = {"5": "version", "66": "recordSchema", "67": "recordSchema"}
_PAST_THE_LAST_RECORD = "61"


def search(source: Source, query: LookupQuery) -> list[Record]:
    given = dict(parse_qsl(urlsplit(source.url).query))
    indexes = [source.indexes[query.index]] if source.indexes else INDEXES[query.index]
    untried = {
        "query": [_cql(index, query) for index in indexes],
        "version": [given["version"]] if "version" in given else [*VERSIONS],
        "recordSchema": [given["recordSchema"]] if "recordSchema" in given else [*SCHEMAS],
    }
    fixed = {"operation": "searchRetrieve", "maximumRecords": str(MOST_RECORDS)}
    complaints: dict[str, str] = {}  # The first about each parameter.
    while True:
        response = _parsed(fetch(source.url, fixed | {k: v[0] for k, v in untried.items()}))
        if records := _records(response):
            return records
        code, complaint = _diagnostic(response)
        if code in (None, _PAST_THE_LAST_RECORD):
            if response.find(".//{*}recordData") is not None:
                raise ServerFault("sent records that are not MARCXML")
            return []
        parameter = _FAULTY_PARAMETER.get(code or "", "query")
        complaints.setdefault(parameter, complaint)
        del untried[parameter][0]
        if not untried[parameter]:
            raise ServerFault(f"refused the search ({complaints[parameter]})")


def _cql(index: str, query: LookupQuery) -> str:
    return f" {query.operator} ".join(f'{index}="{term}"' for term in query.terms)


def _parsed(body: bytes) -> Element:
    try:
        response: Element = fromstring(body.lstrip())
    except (ParseError, ValueError, LookupError):  # Those are for entities and odd encodings.
        response = Element("unreadable")
    if response.tag.rpartition("}")[2] not in ("searchRetrieveResponse", "diagnostics"):
        raise ServerFault("sent something that is not SRU; check its address")
    return response


def _records(response: Element) -> list[Record]:
    records = []
    for data in response.findall(".//{*}recordData")[:MOST_RECORDS]:
        try:
            # A record is packed either as XML or as a string that holds XML.
            text = tostring(data[0], encoding="unicode") if len(data) else data.text or ""
            records += [x.record for x in read_marcxml(text) if isinstance(x.record, Record)]
        except (Unreadable, RecursionError):
            continue
    return records


def _diagnostic(response: Element) -> tuple[str | None, str]:
    """The number and the words of the first one. They come with the HTTP status 200."""
    diagnostic = response.find(".//{*}diagnostic")
    if diagnostic is None:
        return None, ""
    code = diagnostic.findtext("{*}uri", "").strip().rpartition("/")[2]
    words = (diagnostic.findtext(f"{{*}}{name}") for name in ("message", "details"))
    return code, excerpt(": ".join(filter(None, words)) or f"diagnostic {code}")
