"""Issued reports whose rows, and not only whose cells, depend on who had what."""

import json

import pytest
from msgspec.structs import replace
from retention.desk_year import TODAY, UNLINK, work

from stackroom import Library
from stackroom.domain.history.issued import ISSUED
from stackroom.formats.writing.renderers import render


def status(library, listing, form):
    return library.verify_report((f"saved.{form}", render(listing, form))).status


@pytest.mark.parametrize(
    ("name", "options", "change"),
    [
        ("annual-report", {}, {"count": 99}),
        ("loans", {}, {"name": "Anyone"}),
        ("fines", {}, {"owed": "0.01"}),
        ("fines-due", {}, {"amount": "0.01"}),
        ("account", {"person": "cy"}, {"owed": "0.01"}),
    ],
)
def test_one_that_lost_nothing_is_proved_in_full_by_the_log(library, clerk, name, options, change):
    listing = work(library).report(name, as_of=TODAY, issue=True, **options)
    clerk.enters(UNLINK)
    again = library.reprint(listing.reference)
    assert again.rows == listing.rows
    assert [status(library, each, "html") for each in (listing, again)] == ["matches"] * 2
    again.rows[-1] |= change
    assert [status(library, again, form) for form in ("json", "csv")] == ["differs"] * 2


# Each loses rows, or parts of rows, when the loans of February are unlinked.
REGROUPED = [
    ("fines", {}, "owed"),
    ("fines-due", {}, "amount"),
    ("account", {"person": "bo"}, "owed"),
    ("notices", {"sent": True}, "fine"),
    ("person-data", {"person": "bo"}, "what"),
    ("book-24", {"people": ["cy", "twin"]}, "title"),
]


def test_one_that_did_is_proved_by_its_proof_key_in_every_row(library, clerk, tmp_path):
    work(library)
    clerk.enters("2024-02-09 ChargeFee person=cy amount=4.00 reason=Locker")  # It stays unpaid.
    days = {"book-24": "2024-02-15"}
    issued = [
        (library.report(name, as_of=days.get(name, "2024-02-12"), issue=True, **options), column)
        for name, options, column in REGROUPED
    ]
    clerk.enters(UNLINK)
    assert {each.status for each in library.verify().reports} == {"person-forgotten"}
    with Library.restore(library.backup(tmp_path / "out").file, tmp_path / "restored") as restored:
        assert {status(restored, listing, "html") for listing, _ in issued} == {"matches"}
    for listing, column in issued:
        assert status(library, listing, "json") == "matches"
        for row, form in (0, "json"), (-1, "xlsx"):
            file = replace(listing, rows=[dict(each) for each in listing.rows])
            file.rows[row][column] = "0.01"
            assert status(library, file, form) == "differs", listing.report


def test_without_that_key_a_true_guess_and_a_false_one_get_the_same_answer(library, clerk):
    listing = work(library).report("fines", as_of="2024-02-12", issue=True)
    clerk.enters(UNLINK)
    true = json.loads(render(replace(listing, proof_key=None), "json"))
    false = true | {"rows": [true["rows"][0] | {"person": "ada", "name": "Reader-ada"}]}
    (answer,) = {(x.status, x.message) for x in map(library.verify_report, (true, false))}
    assert answer[0] == "person-forgotten" and "has no proof key" in answer[1]
    assert library.verify_report(true | {"rows": true["rows"] * 2}).status == "differs"


def test_an_annual_report_whose_counts_changed_is_proved_by_its_digests(library, clerk):
    period = {"as_of": TODAY, "since": "2024-02-01"}
    listing = work(library).report("annual-report", issue=True, **period)
    clerk.enters(UNLINK)
    assert "except in its counts" in library.verify_report(listing.reference).message
    assert [status(library, listing, form) for form in ("json", "html")] == ["matches"] * 2
    next(row for row in listing.rows if row["measure"] == "active-readers")["count"] += 1
    assert [status(library, listing, form) for form in ("json", "html")] == ["differs"] * 2


def test_an_annual_report_that_was_not_issued_is_excused_only_its_counts(library, clerk):
    listing = work(library).report("annual-report", as_of=TODAY, since="2024-02-01")
    clerk.enters(UNLINK)
    assert status(library, listing, "json") == "person-forgotten"
    listing.rows[0]["count"] += 1
    assert status(library, listing, "json") == "differs"


def test_so_is_the_csv_of_one_that_was(library, clerk):
    listing = work(library).report("annual-report", as_of=TODAY, since="2024-02-01", issue=True)
    clerk.enters(UNLINK)
    assert status(library, listing, "csv") == "person-forgotten"
    listing.rows[0]["count"] += 1
    assert status(library, listing, "csv") == "differs"


def test_the_tables_do_not_keep_who_was_in_a_list_of_unlinked_loans(library, clerk):
    work(library).report("loans", as_of="2024-02-12", issue=True)
    clerk.enters(UNLINK)
    ((_, row),) = library._workspace.read(lambda each: each.tables.scan(ISSUED, "loans"))
    assert row.keyed_with == ()
    assert library.verify().problems == []
