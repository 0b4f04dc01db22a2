import dataclasses
import hashlib
import hmac
import json
import re

import msgspec
import openpyxl
import pytest
from history.rig import ZEBULON, traces

from stackroom import Library, UsageError
from stackroom.domain.core.fields import PersonCode
from stackroom.domain.people.records import PEOPLE
from stackroom.projections.reports.declaration import Options, Report, Row
from stackroom.projections.reports.index import ALL_REPORTS


def statuses(library):
    return [report.status for report in library.verify().reports]


def revise(monkeypatch, name, **changes):
    monkeypatch.setitem(ALL_REPORTS, name, dataclasses.replace(ALL_REPORTS[name], **changes))


class Chosen(Options):
    people: tuple[PersonCode, ...]
    shout: bool = False


class NameRow(Row):
    name: str


@pytest.fixture
def roll(monkeypatch):
    """A report whose options name people."""

    def rows(cut, options):
        names = (cut.find(PEOPLE, code).name for code in options.people)
        return [NameRow(name.upper() if options.shout else name) for name in names]

    monkeypatch.setitem(ALL_REPORTS, "roll", Report("roll", "Roll", Chosen, NameRow, rows))


def test_an_issued_report_bears_a_reference_and_takes_a_generation(run):
    printed = run("report budget --issue").stdout
    assert re.search(r"Issued as R5-[0-9A-F]{4}-[0-9A-F]{4}", printed)
    assert run.json("report budget")["reference"] is None
    assert run.json("verify")["generation"] == 5


def test_it_is_printed_again_as_it_was_after_late_entries_and_renumbering(library, clerk):
    issued = [library.report(name, as_of="2024-02-28", issue=True) for name in ("budget", "loans")]
    clerk.enters("2024-02-01 AllocateFund fund=PHYS amount=77")
    clerk.enters("2024-02-02 ChangePerson person=12 new_person=13")
    for listing in issued:
        assert library.report(listing.report, as_of="2024-02-28").rows != listing.rows
        assert library.reprint(listing.reference.lower()) == listing
    assert statuses(library) == ["matches", "matches"]


def test_every_report_without_options_can_be_issued_and_proved(library):
    names = [
        name
        for name, report in ALL_REPORTS.items()
        if not any(field.required for field in msgspec.structs.fields(report.options))
    ]
    names.remove("proposed-pattern")  # It needs one of two options.
    for name in names:
        library.report(name, issue=True)
    assert statuses(library) == ["matches"] * len(names)


def test_verify_fails_if_the_log_no_longer_gives_an_issued_report(library, run, monkeypatch):
    reference = library.report("people", issue=True).reference
    revise(monkeypatch, "people", rows=lambda cut, options: [])
    assert reference in run.json("verify", status=1)["problems"][0]
    assert "no longer comes out" in run(f"reprint {reference}", status=2).stderr


def test_a_changed_layout_is_neither_tampering_nor_a_pass(library, run, monkeypatch):
    reference = library.report("people", issue=True).reference
    revise(monkeypatch, "people", layout=99)
    result = run.json("verify")
    assert (result["ok"], result["reports"][0]["status"]) == (True, "layout-changed")
    assert "0 of 1 proved" in run("verify").stdout
    assert run.json(f"verify --report {reference}", status=1)["status"] == "layout-changed"


def test_a_column_added_by_a_later_release_leaves_an_issued_report_true(library, roll, monkeypatch):
    class Wider(NameRow):
        initial: str

    issued = library.report("roll", people="12", issue=True)
    revise(monkeypatch, "roll", row=Wider, rows=lambda cut, _: [Wider("Example, Ada", "A")])
    assert library.reprint(issued.reference) == issued


def test_forgetting_someone_spoils_only_the_reports_that_drew_on_them(library, clerk, roll):
    library.report("people", issue=True)
    library.report("budget", issue=True)
    library.report("roll", people=["12"], shout=True, issue=True)
    library.report("roll", people=["12", ZEBULON[0]], issue=True)
    library.do("ForgetPerson", person=ZEBULON[0])
    library.report("people", as_of="2024-02-01", issue=True)
    assert library.verify().ok
    expected = ["person-forgotten", "matches", "matches", "person-forgotten", "matches"]
    assert statuses(library) == expected
    assert traces(library.path) == []
    assert ZEBULON[0] not in json.dumps(library.audit(type="IssueReport").rows)


def test_the_digest_confirms_a_guessed_name_only_to_the_holder_of_the_key(library, roll, tmp_path):
    library.report("roll", people=["12"], as_of="2024-02-01", issue=True)
    library.export_events(tmp_path / "events")
    lines = [json.loads(line) for line in (tmp_path / "events").read_text().splitlines()]
    key = next(msgspec.convert(line["key"], bytes) for line in lines if "key" in line)
    stored = msgspec.convert(lines[-2]["data"]["digest"], bytes)
    content = (
        b'["roll",{"shout":"false"},{"people":[1]},"2024-02-01",4,1,["name"],[["Example, Ada"]]]'
    )
    assert stored == hmac.digest(hashlib.sha256(key).digest(), content, "sha256")


def test_a_report_that_names_nobody_known_cannot_be_issued(library, roll):
    with pytest.raises(UsageError, match="no person 99"):
        library.report("roll", people="99", issue=True)
    assert library.verify().generation == 4


@pytest.mark.parametrize("issue", ["--issue", ""])
def test_a_saved_json_report_is_proved_and_its_altered_rows_are_named(run, tmp_path, issue):
    file = tmp_path / "loans.json"
    run(f"report loans --as-of 2024-02-15 {issue} -o {file}")
    run("do discharge-book --accession 7 --date 2024-02-14")
    assert run.json(f"verify --report {file}")["compared"]
    saved = json.loads(file.read_text())
    saved["rows"][0]["due"] = "2024-12-25"
    del saved["rows"][1]
    file.write_text(json.dumps(saved))
    changed, removed = run.json(f"verify --report {file}", status=1)["differences"]
    assert (changed["fields"], changed["before"]["due"]) == (["due"], "2024-03-01")
    assert (removed["change"], removed["before"]["accession"]) == ("removed", "8")
    assert "due: 2024-03-01 -> 2024-12-25" in run(f"verify --report {file}", status=1).stdout


@pytest.mark.parametrize(
    "forgery",
    [
        {"as_of": "2024-02-16"},
        {"generation": 3},
        {"report": "loans"},
        {"options": {"by": "number"}},
        {"reference": "R5-0000-0000"},
        {"rows": []},
    ],
)
def test_an_altered_heading_fails(library, run, forgery):
    saved = run.json("report people --issue")
    assert library.verify_report(saved).ok
    assert library.verify_report(saved | forgery).status == "differs"


def test_reordered_rows_fail(library, run):
    saved = run.json("report people")
    saved["rows"].reverse()
    assert "another order" in library.verify_report(saved).message


@pytest.mark.parametrize(("issue", "status"), [("--issue", "matches"), ("", "person-forgotten")])
def test_a_saved_report_of_someone_since_forgotten_is_not_called_forged(
    library, run, issue, status
):
    saved = run.json(f"report people {issue}")
    run(f"do forget-person --person {ZEBULON[0]}")
    assert library.verify_report(saved).status == status


@pytest.mark.parametrize("ending", ["txt", "csv", "html"])
def test_a_report_saved_as_text_is_compared_line_by_line(run, tmp_path, ending):
    file = tmp_path / f"people.{ending}"
    run(f"report people --issue -o {file}")
    assert run.json(f"verify --report {file}")["compared"]
    text = file.read_text("utf-8-sig")
    file.write_text(text, encoding="utf-16", newline="\r\n")
    assert run.json(f"verify --report {file}")["compared"]
    file.write_text(text.replace("773A", "999Z"))
    removed, added = run.json(f"verify --report {file}", status=1)["differences"]
    assert re.search("Example, Ada.*773A", removed["before"]["line"])
    assert re.search("Example, Ada.*999Z", added["after"]["line"])


def test_a_spreadsheet_is_compared_cell_by_cell(run, tmp_path):
    file = tmp_path / "people.xlsx"
    run(f"report people --issue -o {file}")
    assert run.json(f"verify --report {file}")["compared"]
    book = openpyxl.load_workbook(file)
    next(cell for row in book.active for cell in row if cell.value == "773A").value = "999Z"
    book.save(file)
    assert "999Z" in run(f"verify --report {file}", status=1).stdout


def test_a_pdf_passes_only_if_it_is_byte_for_byte_the_same(run, tmp_path):
    file = tmp_path / "people.pdf"
    run(f"report people --issue --paper a4 -o {file}")
    assert run.json(f"verify --report {file}")["compared"]
    file.write_bytes(file.read_bytes() + b"% saved again")
    assert run.json(f"verify --report {file}", status=1)["status"] == "not-compared"


def test_another_library_does_not_vouch_for_a_reference(library, tmp_path):
    reference = library.report("budget", issue=True).reference
    with Library.create(tmp_path / "other") as other:
        assert "issued no report" in other.verify_report(reference).message


@pytest.mark.parametrize(
    "content",
    [b"", b"{", b"{}", b'{"report": 3}', b"PK\x03\x04x", b"%PDF", b"\xff\xfe\x00", b"a,b"],
)
def test_a_file_that_is_no_report_gets_a_message(run, tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert run(f"verify --report {tmp_path}/file", status=2).stderr.startswith("Error: ")
