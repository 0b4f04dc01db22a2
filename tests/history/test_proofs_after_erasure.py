"""After an erasure a file is proved whole by its proof key, and in part without it."""

import copy
import dataclasses
import hashlib
import hmac
import io
import json
from contextlib import suppress

import openpyxl
import pytest
import random_commands
from history.rig import ZEBULON, traces
from msgspec.structs import replace

from stackroom import Library, UsageError
from stackroom.cli.statements import write_statement
from stackroom.formats.reading.saved_text import LINES_OF
from stackroom.formats.writing.renderers import render
from stackroom.history.report_checks import check_saved, read_saved
from stackroom.projections.reports.index import ALL_REPORTS

THEN = {"as_of": "2024-02-15", "issue": True}


def saved(listing):
    """Its JSON, without the proof key."""
    heading = ("report", "as_of", "generation", "options", "reference", "rows")
    return copy.deepcopy({name: getattr(listing, name) for name in heading})


def forget(library):
    assert library.do("ForgetPerson", person=ZEBULON[0]).generation


def unlink(library):
    library.do("SetRetention", days=30)
    assert library.do("UnlinkOldLoans").generation


@pytest.fixture(params=[forget, unlink])
def erase(request):
    return request.param


@pytest.mark.parametrize(
    ("row", "change", "status"),
    [
        (1, {}, "person-forgotten"),
        (1, {"name": "Anyone"}, "person-forgotten"),
        (1, {"due": "2024-12-25"}, "differs"),
        (1, {"title": "Fast Light"}, "differs"),
        (0, {"name": "Example, Eve"}, "differs"),
        (0, {"person": "13"}, "differs"),
    ],
)
def test_only_the_cells_about_them_cannot_be_proved(library, erase, row, change, status):
    file = saved(library.report("loans", **THEN))
    erase(library)
    file["rows"][row] |= change
    check = library.verify_report(file)
    assert (check.status, check.compared) == (status, True)
    assert bool(check.differences) == (status == "differs")
    assert library.verify().problems == []


def test_a_refused_reprint_says_what_cannot_be_done_and_why(library, erase):
    reference = library.report("loans", **THEN).reference
    erase(library)
    with pytest.raises(UsageError, match=r"cannot be printed again.*have since been erased"):
        library.reprint(reference)


@pytest.mark.parametrize("kept", [[0], [1], [0, 1, 1]])
def test_a_row_that_is_dropped_or_added_is_still_found(library, erase, kept):
    file = saved(library.report("loans", **THEN))
    erase(library)
    file["rows"] = [file["rows"][at] for at in kept]
    assert library.verify_report(file).status == "differs"


@pytest.mark.parametrize("form", ["table", "csv", "html", "xlsx"])
def test_other_formats_are_compared_in_the_same_way(library, erase, form):
    listing = replace(library.report("loans", **THEN), proof_key=None)
    erase(library)

    def status():
        return library.verify_report((f"loans.{form}", render(listing, form))).status

    assert status() == "person-forgotten"
    listing.rows[1]["accession"] = "18"
    assert status() == "differs"


def status_of(library, listing, form):
    return library.verify_report((f"saved.{form}", render(listing, form))).status


@pytest.mark.parametrize(
    ("name", "options"),
    [("loans", {}), ("book-24", {"people": [ZEBULON[0]]})],
    ids=["list", "letter"],
)
def test_a_file_is_proved_whole_by_its_proof_key(library, erase, name, options):
    forms = ("json", "table", "html", "xlsx")
    listing = library.report(name, **THEN, **options)
    erase(library)
    assert traces(library.path, [listing.proof_key]) == []
    assert {status_of(library, listing, form) for form in forms} == {"matches"}
    assert status_of(library, replace(listing, proof_key=f"PK-{'0' * 32}"), "json") == "differs"
    listing.rows[-1]["name" if name == "loans" else "borrower"] = "Anyone"
    assert {status_of(library, listing, form) for form in forms} == {"differs"}


def test_so_is_a_pdf_that_was_made_at_its_issue(library, erase):
    listing = library.report("book-24", printer=lambda each: render(each, "pdf"), **THEN)
    erase(library)
    assert status_of(library, listing, "pdf") == "matches"
    listing.rows[0]["title"] = "Fast Light"
    assert status_of(library, listing, "pdf") == "not-compared"


def test_the_key_leaves_a_csv_its_columns_and_a_table_its_last_line(library):
    listing = library.report("loans", **THEN)
    header, row, _ = render(listing, "csv").decode().splitlines()
    assert header.endswith(",status,report_reference") and row.endswith(listing.reference)
    *lines, last = render(listing, "table").decode().splitlines()
    assert last == f"Issued as {listing.reference}" and f"Proof key {listing.proof_key}" in lines


@pytest.mark.parametrize("form", ["table", "html", "xlsx"])
def test_whoever_takes_names_out_of_a_file_is_told_of_its_key(library, form):
    listing = library.report("loans", **THEN)
    shown = "\n".join(LINES_OF[form](render(listing, form)))
    assert listing.proof_key in shown and "take out the key too" in shown


def test_a_title_that_looks_like_a_key_does_not_make_a_csv_forged(library):
    library.do("ChangeBook", accession="7", title=f"PK-{'0' * 32}", date="2024-02-14")
    listing = library.report("loans", **THEN)
    forget(library)
    assert status_of(library, listing, "csv") == "person-forgotten"


@pytest.mark.parametrize(("form", "alone"), [("csv", "person-forgotten"), ("pdf", "not-compared")])
def test_the_statement_beside_a_file_settles_what_the_log_cannot(library, tmp_path, form, alone):
    listing = library.report("loans", printer=lambda each: render(each, form), **THEN)
    (file := tmp_path / f"loans.{form}").write_bytes(true := render(listing, form))
    statement = tmp_path / f"loans.{form}.statement"
    write_statement(library.statement(file), statement)
    forget(library)
    assert library.verify_report(file).status == "matches"
    if form == "csv":
        file.write_bytes(true.decode("utf-8-sig").replace("\r\n", "\n").encode("utf-16"))
        assert library.verify_report(file).status == "matches"

    listing.rows[1]["name"] = "Anyone"
    file.write_bytes(forged := render(listing, form))
    assert library.verify_report(file).status == "differs"
    digests = (hashlib.sha256(each).hexdigest() for each in (true, forged))
    statement.write_text(statement.read_text().replace(*digests))
    assert library.verify_report(file).status == alone


def test_a_file_that_was_saved_again_is_not_called_forged(library):
    listing = library.report("book-24", **THEN)
    forget(library)
    text = render(listing, "table").decode().replace("\n", "\r\n").encode("utf-16")
    assert library.verify_report(("letters.txt", text)).status == "matches"
    openpyxl.load_workbook(io.BytesIO(render(listing, "xlsx"))).save(again := io.BytesIO())
    assert library.verify_report(("letters.xlsx", again.getvalue())).status == "text-only"


def test_the_proof_key_outlives_a_change_of_layout_too(library, monkeypatch):
    listing = library.report("loans", **THEN)
    forget(library)
    monkeypatch.setitem(ALL_REPORTS, "loans", dataclasses.replace(ALL_REPORTS["loans"], layout=99))
    assert [status_of(library, listing, form) for form in ("json", "html")] == ["matches"] * 2
    listing.rows[1]["name"] = "Anyone"
    assert status_of(library, listing, "json") == "differs"


def test_the_digest_of_a_file_needs_a_key_that_is_this_reports_alone(library):
    other, listing = (
        library.report("loans", as_of=x, issue=True) for x in ("2024-02-14", "2024-02-15")
    )
    issued = library._workspace.read(lambda each: each.event(each.head.first))
    table = render(listing, "table")
    assert hmac.digest(listing.proof_key.encode(), table, "sha256") in issued.files
    assert other.proof_key != listing.proof_key
    assert library.report("budget", issue=True).proof_key is None


def test_a_file_that_was_not_issued_is_excused_only_the_cells_about_erased_readers(library):
    file = saved(library.report("book-18", as_of="2024-02-15"))
    unlink(library)
    assert library.verify_report(file).status == "person-forgotten"
    kept, unlinked = sorted(file["rows"], key=lambda row: row["accession"])
    for row, name in (unlinked, "call_number"), (kept, "publisher"):
        row[name] = "Forged"
        assert library.verify_report(file).status == "differs"
        row[name] = None


def test_a_reader_who_was_forgotten_before_the_issue_can_be_unlinked_after_it(library):
    library.do("DischargeBook", accession="7", date="2024-02-14")
    forget(library)
    library.report("loans", **THEN)
    unlink(library)
    assert [each.status for each in library.verify().reports] == ["person-forgotten"]


def test_a_report_that_does_not_show_them_is_proved_in_full(library):
    library.do("DeletePerson", person=ZEBULON[0])
    listing = library.report("people", issue=True)
    forget(library)
    assert library.verify_report(saved(listing)).status == "matches"


def test_a_log_that_gives_other_cells_is_not_excused_by_an_erasure(library, monkeypatch):
    library.report("loans", **THEN)
    forget(library)
    monkeypatch.setattr("stackroom.projections.reports.circulation.loans.status_of", lambda _: "x")
    assert [each.status for each in library.verify().reports] == ["differs"]


def test_the_digest_that_needs_no_key_has_no_name_in_it_and_no_order(library):
    library.report("people", **THEN)
    issued = library._workspace.read(lambda each: each.event(each.head.first))
    content = (
        b'["people",{"by":"name","stopped":"false"},{},"2024-02-15",4,1,'
        b'["person","name","location","email","category","expires","blocked"],'
        b"[[null,null,false],[null,null,false]]]"
    )
    assert issued.impersonal_digest == hmac.digest(hashlib.sha256().digest(), content, "sha256")


def test_once_links_are_sealed_the_whole_digest_needs_a_key_that_unlinking_destroys(library, clerk):
    clerk.enters("""
        2024-04-01 SetRetention days=30
        2024-04-02 ChargeBook accession=8 person=12
        2024-04-03 DischargeBook accession=8
    """)
    library.report("loans", as_of="2024-04-02", issue=True)
    issued = library._workspace.read(lambda each: each.event(each.head.first))
    library.do("UnlinkOldLoans")
    keys = library._workspace.folder.keys.load()
    assert [keys[serial] is None for serial in issued.keyed_with] == [False, True]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_no_true_report_is_called_forged_after_any_erasure(tmp_path, seed):
    erasing = ("ForgetPerson", "SetRetention", "UnlinkOldLoans")
    with Library.create(tmp_path / "library") as library:
        library.do("SetRetention", days=1, date=random_commands.FIRST_DAY)
        for batch in random_commands.batches(seed, count=12):
            library.submit([x for x in batch if x["type"] not in erasing], keep_going=True)
        charges = library.audit(type="ChargeBook").rows
        library.undo(position=charges[3]["position"], reason="Test", with_dependents=True)
        day, files = charges[len(charges) // 2]["date"], []
        for name in ALL_REPORTS:
            options = random_commands.REPORT_OPTIONS.get(name, {})
            with suppress(UsageError):
                files.append(library.report(name, as_of=day, issue=True, **options))
        keys = library._workspace.folder.keys
        keys.save(dict.fromkeys(sorted(keys.load())[:6:2]))  # As if they had been forgotten.
        library.rebuild()
        for step in (lambda _: None, unlink):
            step(library)
            checks = library._workspace.read(lambda each: [_check(each, x) for x in files])
            assert [x.message for x in checks if x.status == "differs"] == []
            assert sum(x.status == "matches" for x in checks) > len(files) / 2
            assert sum("proved except" in x.message for x in checks) > 5
            whole = library._workspace.read(lambda each: [_check(each, x, True) for x in files])
            assert [x.message for x in whole if not x.ok] == []


def _check(snapshot, listing, has_key=False):
    file = json.loads(render(listing, "json")) if has_key else saved(listing)
    return check_saved(snapshot, read_saved(file))[0]
