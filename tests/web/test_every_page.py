"""Whatever is declared has a page, and no address ends in a fault."""

import re
from urllib.parse import urlencode

import pytest

from stackroom.commands.lines import kebab
from stackroom.commands.outcome import Outcome
from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.reports.index import ALL_REPORTS

pytestmark = pytest.mark.slow

MAIN = """/ /lend /return /renew /check-in /orders /vouchers /search /search?q=1 /search?in=people
/search?in=journals /search?in=orders /search?in=funds /search?in=suppliers /reports /do /batches
/interlibrary /merge /merge?among=titles&look=yes /stock-take /stock-take/findings
/outbox /outbox/all /outbox/batch/0
/search/deleted /history /audit /auditor /compare /catalogue?q=a""".split()  # noqa: SIM905
RECORDS = {"book": "52", "journal": "J1", "person": "12", "order": "5", "fund": "PHYS"}
RECORDS |= {"voucher": "1", "supplier": "V1", "subject": "103", "request": "1", "payment": "1"}


def test_the_main_pages_open_on_an_empty_library(library, visitor_of):
    web = visitor_of(library, catalogue=True)
    assert [path for path in MAIN if web.get(path).status != 200] == []
    assert "An empty library" in web.get("/").text


@pytest.mark.parametrize("cut", [{}, {"generation": "20"}])
def test_the_main_pages_and_each_kind_of_record_open_on_the_demo(demo, visitor_of, cut):
    web = visitor_of(demo, catalogue=True)
    paths = [*MAIN, "/check-in?journal=J2", "/lend?person=5", "/catalogue/journal?id=J1"]
    paths += [f"/show/{kind}?id={code}" for kind, code in RECORDS.items() if not cut]
    suffix = "".join(f"&{name}={value}" for name, value in cut.items())
    closed = [x for x in paths if web.get(x + "?" * ("?" not in x) + suffix).status != 200]
    assert closed == (["/batches"] if cut else [])


def test_every_command_has_a_form_that_offers_all_its_fields(demo, visitor_of):
    web = visitor_of(demo)
    demo.do("AddCountry", country="ZZ", name="Nowhere")
    codes = RECORDS | {"order": "43", "series": "2", "country": "ZZ"}
    demo.do("AddBackVolumes", journal="J1", first_volume=900, last_volume=900)
    demo.do("GatherIssues", journal="J1", volume=900, unit="U")
    codes |= {"unit": "U", "cross-reference": "1", "subject-group": "10"}
    keys = urlencode({REGISTERS[kind].field: code for kind, code in codes.items()})
    for name, command in COMMANDS.items():
        page = web.get(f"/do/{kebab(name)}?{keys}")
        absent = [
            f.name for f in fields_of(command) if not re.search(f'name="{f.name}[".]', page.html)
        ]
        assert (page.status, absent, "Which one?" in page.text) == (200, [], False), name


def test_a_change_asks_which_record_until_one_is_named(stocked, web):
    assert "Which one?" in web.get("/do/change-book").text
    assert "There is no book 99" in web.get("/do/change-book?accession=99").text


@pytest.mark.parametrize("kind", ["book", "journal", "person", "order", "fund", "supplier"])
def test_an_untouched_form_changes_nothing(demo, visitor_of, kind, monkeypatch):
    key, sent = "accession" if kind == "book" else kind, []
    monkeypatch.setattr(demo, "submit", lambda lines, **_: sent.extend(lines) or Outcome())
    visitor_of(demo).send(f"/do/change-{kind}?{key}={RECORDS[kind]}")
    assert [line.keys() - {"type", "id"} for line in sent] == [{key}]
    assert sent[0][key] == RECORDS[kind]


@pytest.mark.slow
def test_every_report_has_a_page(demo, visitor_of):
    web = visitor_of(demo)
    for name, report in ALL_REPORTS.items():
        page = web.get(f"/reports/{name}?person=12&fund=PHYS")
        assert page.status == 200 and report.title in page.text, name


@pytest.mark.slow
@pytest.mark.parametrize(
    "query", ["as_of=soon", "as_of=2999-12-31", "as_of=1000-01-01", "generation=99", "page=-1"]
)
def test_a_wild_query_is_never_a_fault(stocked, web, query):
    for path in (*MAIN, "/show/book?id=1", "/reports/people", "/api/events"):
        assert web.get(f"{path}{'&' if '?' in path else '?'}{query}").status < 500, path


@pytest.mark.parametrize("text", ["%00", "%ff", "x" * 3000, "%20", "%22%3E%3Cscript%3E"])
def test_wild_text_is_never_a_fault_or_markup(stocked, web, text):
    paths = """/search?q= /search?isbn= /lend?person= /lend?name= /check-in?journal= /show/book?id=
    /show/ /do/ /do/change-book?accession= /reports/ /reports/account?person= /issued/ /static/
    /reports/people?format= /audit?kind=book&id= /audit?type= /compare?from= /api/audit?book="""
    for path in paths.split():
        page = web.get(path + text)
        assert page.status < 500, path
        assert path.startswith("/api") or "<script>" not in page.html, path
