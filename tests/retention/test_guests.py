"""A guest's first entry names them openly, so they are forgotten along with their last loan."""

import pytest
from retention.desk_year import OPENING, RETAIN, TODAY, UNLINK
from support import Clerk

from stackroom import Library

VISIT = """
    2024-02-01 AddJournal journal=J1 title=Letters frequency=monthly
    2024-02-01 ChargeToGuest accession=1 person=G name=Guestling
    2024-02-02 DischargeBook accession=1
"""


@pytest.fixture
def visited(library, clerk):
    clerk.enters(f"{OPENING}\n{RETAIN}")
    clerk.enters(VISIT)
    return library


def remembered(library):
    return "Guestling" in str(library.audit().rows)


@pytest.mark.parametrize(
    "since",
    [
        "2024-03-01 ChargeBook accession=2 person=G\n2024-03-02 DischargeBook accession=2",
        "2024-03-01 ChangePerson person=G email=g@example.org",
        "2024-03-01 DeletePerson person=G",
        "2024-03-01 BlockPerson person=G reason=Noise until=2024-03-09",
        """2024-03-01 ChargeToGuest accession=2 person=H name=Guestling
        2024-03-02 MergePeople person=G into=H
        2024-03-03 DischargeBook accession=2""",
    ],
)
def test_one_who_has_not_been_back_is_forgotten(visited, clerk, since):
    clerk.enters(since)
    assert "Forgot " in clerk.enters(UNLINK).listing[0].message
    assert not remembered(visited)
    assert len(clerk.reads("people", "person", as_of=TODAY)) == 5
    assert (visited.verify().problems, visited.verify().warnings) == ([], [])


@pytest.mark.parametrize(
    "since",
    [
        "2024-03-01 ChargeBook accession=2 person=G",
        "2024-03-01 ChargeFee person=G amount=1.00 reason=Copies",
        "2024-05-01 ChangePerson person=G email=g@example.org",
        "2024-03-01 BlockPerson person=G reason=Noise",
        "2024-03-01 ChangePerson person=G category=student",
        "2024-03-01 ChangePerson person=G expires=2025-01-01",
        "2024-03-01 ChangePerson person=G new_person=77",
        "2024-03-01 JoinAlert person=G journal=J1",
        "2024-03-01 MergePeople person=G into=ada",
        "2024-03-01 MergePeople person=ada into=G",
    ],
)
def test_one_who_is_still_there_or_has_become_a_reader_stays_without_the_loan(
    visited, clerk, since
):
    clerk.enters(since)
    assert "Forgot" not in clerk.enters(UNLINK).listing[0].message
    assert remembered(visited)
    assert clerk.reads("loans", "person", as_of="2024-02-01") == [None]
    assert "Guestling" not in str(visited.audit(book="1").rows)


def test_one_who_was_kept_goes_later_even_if_no_link_does(visited, clerk):
    clerk.enters("2024-05-01 ChangePerson person=G email=g@example.org")
    clerk.enters(UNLINK)
    assert "Forgot 1 guest " in clerk.enters("2024-07-20 UnlinkOldLoans").listing[0].message
    assert not remembered(visited)
    assert clerk.enters("2024-08-20 UnlinkOldLoans").listing[0].message.startswith("Found nothing")


def test_making_a_reader_of_a_guest_warns_and_can_be_undone(visited, clerk):
    for change in (
        "ChangePerson person=G category=student",
        "ChangePerson person=G new_person=77",
        "MergePeople person=G into=ada",
    ):
        outcome = clerk.enters(f"2024-03-01 {change}")
        assert "no longer be forgotten as a guest" in str(outcome.warnings)
        assert visited.undo(generation=outcome.generation, reason="Afresh").refused == []
    visited.do("UnlinkOldLoans", date=TODAY)
    assert not remembered(visited)


def test_lending_to_a_guest_in_another_category_warns(visited, clerk):
    lend = "2024-03-01 ChargeToGuest name=Passing"
    assert "will keep who" not in str(clerk.enters(f"{lend} accession=1").warnings)
    assert "will keep who" in str(clerk.enters(f"{lend} accession=2 category=student").warnings)


def test_merging_a_guest_does_not_suggest_making_a_guest_of_the_reader(visited, clerk):
    clerk.enters("2024-03-01 AddPerson person=77 name=Guestling")
    merged = clerk.enters("2024-03-01 MergePeople person=G into=77")
    assert "category" not in str(merged.warnings)


def test_one_whose_entry_was_undone_goes_too(library, clerk):
    clerk.enters(f"{OPENING}\n{RETAIN}")
    slip = clerk.enters("2024-02-01 ChargeToGuest accession=1 name=Guestling").generation
    library.undo(generation=slip, reason="Never lent")
    clerk.enters(UNLINK)
    assert not remembered(library)
    assert (library.verify().problems, library.verify().warnings) == ([], [])


def test_earlier_entries_can_still_be_undone(visited, clerk):
    change = clerk.enters("2024-03-01 ChangePerson person=G location=Hall").generation
    clerk.enters(UNLINK)
    assert visited.undo(generation=change, reason="Slip").refused == []
    assert len(clerk.reads("people", "person", as_of=TODAY)) == 5
    assert visited.verify().problems == []


@pytest.mark.parametrize("cut", [{"generation": 1}, {"generation": 2}, {"as_of": "2024-02-01"}])
def test_a_copy_from_before_does_not_know_them(visited, clerk, tmp_path, cut):
    clerk.enters(UNLINK)
    visited.rebuild(into=tmp_path / "copy", **cut)
    with Library(tmp_path / "copy") as copy:
        Clerk(copy).enters("2024-07-01 AddPerson person=G name=Newcomer")
        assert not remembered(copy)
        assert copy.verify().problems == []
