"""What a user sees, whether the loans were entered before the retention was set or after."""

import pytest
from retention.desk_year import FINISHED, OPENING, RETAIN, TODAY, UNLINK, work
from support import Clerk, commands

from stackroom import Library
from stackroom.domain.core.shapes import fields_of
from stackroom.formats.writing.renderers import render
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.reports.index import ALL_REPORTS

either_way = pytest.mark.parametrize("retained", [True, False], ids=["sealed", "older"])


def loans_by_category(clerk, as_of=TODAY, **options):
    rows = clerk.reads("annual-report", "section name measure count", as_of=as_of, **options)
    return {(name, measure): count for section, name, measure, count in rows if section == "loans"}


@either_way
def test_no_report_or_trail_names_the_reader_at_any_date_or_generation(library, clerk, retained):
    work(library, retained=retained)
    known = clerk.enters(UNLINK).generation - 1
    assert clerk.reads("loans", "accession person name", as_of="2024-02-14", generation=known) == [
        ("3", None, "(unlinked)")
    ]
    assert clerk.reads("holds", "person", as_of="2024-01-28") == [None, None]
    assert clerk.reads("discharges", "person fine", as_of="2024-01-27") == [(None, "1.75")]
    assert clerk.reads("cash", "person amount") == [(None, "1.75")]
    assert clerk.reads("interlibrary-loans", "person", finished=True) == [None, "di"]
    assert clerk.reads("account", "kind", person="ada") == ["registered", "on-loan"]
    assert [row["type"] for row in library.audit(person="ada").rows] == ["AddPerson", "ChargeBook"]
    assert "Reader-" not in str(library.audit(book="2").rows + library.audit(book="3").rows)
    for name, report in ALL_REPORTS.items():
        if "person" in report.row.__struct_fields__ and name != "people":
            for day in "2024-01-24", "2024-01-28", "2024-02-12":
                rows = library.report(name, as_of=day).rows
                assert "Reader-" not in str(rows), (name, day)


@either_way
def test_open_loans_debts_statistics_and_hashes_stay(library, clerk, retained):
    work(library, retained=retained)
    hashes = [row["hash"] for row in library.generations().rows]
    days = "2024-01-31", "2024-03-04", TODAY
    counted = [loans_by_category(clerk, day, since="2024-01-01") for day in days]
    clerk.enters(UNLINK)
    assert clerk.reads("loans", "accession person") == [("1", "ada"), ("4", "di")]
    assert clerk.reads("fines-due", "person accession title amount", as_of=TODAY) == [
        ("cy", "6", "Book 6", "1.00"),
        ("cy", None, "New card", "2.00"),
    ]
    assert [loans_by_category(clerk, day, since="2024-01-01") for day in days] == counted
    assert counted[-1]["student", "loans"] == counted[-1]["faculty", "loans"] == 4
    assert counted[-1]["student", "active-readers"] == 2
    assert [row["hash"] for row in library.generations().rows][:-1] == hashes
    assert (library.verify().problems, library.verify().warnings) == ([], [])


def test_active_readers_are_left_blank_for_a_period_that_was_not_counted(library, clerk):
    work(library)
    clerk.enters(UNLINK)
    figures = loans_by_category(clerk, since="2024-02-01")
    assert (figures["student", "loans"], figures["student", "active-readers"]) == (3, None)
    listing = library.report("annual-report", as_of=TODAY, since="2024-02-01")
    assert b"not known" in render(listing, "html")


def test_with_a_retention_the_annual_report_covers_the_year_for_statistics(library, clerk):
    work(library)
    before = loans_by_category(clerk)
    clerk.enters(UNLINK)
    assert loans_by_category(clerk) == before
    assert before["student", "active-readers"] == 2
    page = render(library.report("annual-report", as_of=TODAY), "html")
    assert b"1 January 2024 to 20 June 2024" in page


def test_loans_and_holds_from_an_earlier_system_keep_their_categories(clerk):
    clerk.enters(f"""{OPENING}\n{RETAIN}
        2024-02-01 ChargeBook accession=1 person=ada lent=2023-11-05 due=2024-03-01
        2024-02-01 ChargeBook accession=2 person=cy lent=2024-01-20 due=2024-03-01
        2024-02-01 PlaceHold accession=2 person=bo placed=2024-01-21
        2024-02-02 CancelHold accession=2 person=bo
        2024-02-03 DischargeBook accession=1
        2024-02-03 DischargeBook accession=2
        {UNLINK}
    """)
    figures = loans_by_category(clerk, since="2023-01-01")
    assert {key: count for key, count in figures.items() if count} == {
        ("student", "loans"): 1,
        ("faculty", "loans"): 1,
        ("student", "holds"): 1,
    }


@either_way
@pytest.mark.parametrize("cut", [{"generation": 3}, {"as_of": "2024-04-02"}], ids=str)
def test_a_copy_from_before_the_unlinking_is_unlinked_too(library, clerk, tmp_path, cut, retained):
    work(library, retained=retained)
    clerk.enters(UNLINK)
    library.rebuild(into=tmp_path / "copy", **cut)
    with Library(tmp_path / "copy") as copy:
        assert Clerk(copy).reads("loans", "person", as_of="2024-02-15") == [None, "twin"]
        Clerk(copy).enters("2024-02-20 ChargeBook accession=12 person=ada")
        assert ("12", "ada") in Clerk(copy).reads("loans", "accession person")
        assert copy.verify().problems == []


def test_an_unlinked_entry_cannot_be_amended_and_a_kept_one_can(library, clerk):
    work(library)
    unlinking = clerk.enters(UNLINK).generation
    old, recent = (library.audit(book=x, type="DischargeBook").rows[0] for x in "36")
    (refusal,) = library.undo(position=old["position"], reason="Slip").refused
    assert "has been unlinked" in refusal.message
    assert "have been unlinked" in clerk.is_refused("UndoDischarge accession=3", TODAY).message
    assert library.undo(generation=unlinking, reason="Regret").refused[0].code == "cannot-undo"
    change = {"date": "2024-03-23"}
    assert library.correct(position=recent["position"], set=change, reason="Drop").refused == []
    assert clerk.reads("fines", "person owed", as_of=TODAY) == [("cy", "2.50")]


def test_a_batch_that_is_sent_again_does_not_bring_its_links_back(library, clerk):
    clerk.enters(f"{OPENING}\n{RETAIN}")
    first = library.submit(commands(FINISHED)).generation
    clerk.enters(UNLINK)
    assert library.submit(commands(FINISHED)).duplicate_of == first
    assert library.submit(commands(FINISHED)[:1]).skipped == 1


def test_a_lost_book_that_is_found_after_unlinking_credits_nobody(library, clerk):
    work(library)
    clerk.enters(UNLINK)
    assert clerk.is_refused("DischargeBook accession=2 credit=5", TODAY).field == "credit"
    assert (
        "has been unlinked" in clerk.enters("DischargeBook accession=2", TODAY).warnings[0].message
    )
    assert clerk.reads("fines", "person", as_of=TODAY) == ["cy"]


def test_it_is_off_until_set_and_can_be_switched_off_again(clerk):
    assert "no retention is set" in clerk.is_refused("UnlinkOldLoans").message
    assert clerk.is_refused("SetRetention").field == "days"
    clerk.enters("SetRetention days=0")
    assert clerk.enters("UnlinkOldLoans").listing[0].message.startswith("Found nothing")
    clerk.enters("SetRetention")
    assert clerk.is_refused("UnlinkOldLoans").code == "invalid"


def test_setting_it_after_the_first_loan_warns_that_those_are_only_hidden(library, clerk):
    clerk.enters(f"{OPENING}\nChargeBook accession=1 person=ada")
    assert "stay in the log" in clerk.enters(RETAIN).warnings[0].message


def test_an_event_of_the_loan_desk_marks_every_reader_that_it_names():
    def unmarked(struct):
        for field in fields_of(struct):
            shape = field.shape.item or field.shape
            if shape.of == "person" and field.shape.link is None:
                yield field.name
            elif shape.struct:
                yield from unmarked(shape.struct)

    at_the_desk = (x for x in EVENTS.values() if ".circulation." in x.__module__)
    assert {event.name for event in at_the_desk if list(unmarked(event))} == {
        "BlockPerson",
        "UnblockPerson",
        "ChargeToGuest",
    }
