"""Issued reports whose rows, and not only whose cells, depend on who had what."""

import copy

import pytest
from retention.desk_year import TODAY, UNLINK, work

from stackroom.formats.writing.renderers import render


def saved(listing):
    heading = ("report", "as_of", "generation", "options", "reference", "rows")
    return copy.deepcopy({name: getattr(listing, name) for name in heading})


def status(library, listing, form):
    file = saved(listing) if form == "json" else (f"saved.{form}", render(listing, form))
    return library.verify_report(file).status


@pytest.mark.parametrize(
    ("name", "options", "change"),
    [
        ("annual-report", {}, {"count": 99}),
        ("fines", {}, {"owed": "0.01"}),
        ("fines-due", {}, {"amount": "0.01"}),
        ("account", {"person": "cy"}, {"owed": "0.01"}),
    ],
)
def test_one_that_lost_no_row_is_proved_in_full(library, clerk, name, options, change):
    listing = work(library).report(name, as_of=TODAY, issue=True, **options)
    clerk.enters(UNLINK)
    assert [status(library, listing, form) for form in ("json", "html")] == ["matches"] * 2
    assert library.reprint(listing.reference).rows == listing.rows
    listing.rows[-1] |= change
    assert [status(library, listing, form) for form in ("json", "csv")] == ["differs"] * 2


@pytest.mark.parametrize(("name", "options"), [("fines", {}), ("account", {"person": "bo"})])
def test_one_that_did_confirms_no_guess_but_keeps_its_length(library, clerk, name, options):
    listing = work(library).report(name, as_of="2024-02-12", issue=True, **options)
    clerk.enters(UNLINK)
    assert status(library, listing, "json") == "person-forgotten"
    listing.rows[-1]["owed"] = "0.01"
    assert status(library, listing, "json") == "person-forgotten"
    listing.rows.append(listing.rows[-1])
    assert status(library, listing, "json") == "differs"


def test_an_annual_report_whose_counts_changed_is_proved_by_its_digests(library, clerk):
    period = {"as_of": TODAY, "since": "2024-02-01"}
    listing = work(library).report("annual-report", issue=True, **period)
    clerk.enters(UNLINK)
    assert "except in its counts" in library.verify_report(listing.reference).message
    assert [status(library, listing, form) for form in ("json", "html")] == ["matches"] * 2
    next(row for row in listing.rows if row["measure"] == "active-readers")["count"] += 1
    assert [status(library, listing, x) for x in ("json", "html")] == ["differs", "not-compared"]


def test_an_annual_report_that_was_not_issued_is_excused_only_its_counts(library, clerk):
    listing = work(library).report("annual-report", as_of=TODAY, since="2024-02-01")
    clerk.enters(UNLINK)
    assert status(library, listing, "json") == "person-forgotten"
    listing.rows[0]["count"] += 1
    assert status(library, listing, "json") == "differs"
