"""What is held about a reader, and forgetting those whose cards have expired."""

import json
from datetime import date

import pytest
from history.rig import ZEBULON, traces

from stackroom import UsageError


def test_the_report_has_all_that_is_held_about_one_reader_and_nothing_of_another(library, clerk):
    clerk.enters(f"""
        2024-04-01 AddPerson person=77 name='Quixotical, Z.'
        2024-04-02 ChargeFee person=77 amount=2 reason=Teapot
        2024-04-03 MergePeople person=77 into={ZEBULON[0]}
        2024-04-04 ChargeBook accession=8 person={ZEBULON[0]} due=2024-04-05
        2024-04-04 ChangePerson person={ZEBULON[0]} location=Cellar
        2024-05-20 SendNotices
    """)
    mistake = library.do("BlockPerson", person=ZEBULON[0], reason="Whistling")
    library.undo(generation=mistake.generation, reason="Wrong person")
    text = json.dumps(library.report("person-data", person=ZEBULON[0]).rows)
    held = [*ZEBULON, "Cellar", "Teapot", "Slow Light", "Whistling. This was undone."]
    assert [each for each in held if each not in text] == []
    assert [each for each in ("Ada", "773A", "Neutron", '"12"', " 12 ") if each in text] == []


@pytest.fixture
def expired(library, clerk):
    clerk.enters(f"""
        2024-04-01 ChangePerson person=12 expires=2024-04-30
        2024-04-01 ChangePerson person={ZEBULON[0]} expires=2024-05-31
        2024-04-01 AddPerson person=77 name=Leaver expires=2024-06-01
        2024-04-02 DeletePerson person=77
        2024-04-03 AddPerson person=77 name=Successor
    """)
    return (date.today() - date(2024, 6, 1)).days


def test_a_preview_lists_who_would_go_and_who_must_stay(library, run, expired):
    said = run(f"forget-expired --days {expired} --dry-run").stdout.splitlines()
    assert said == [
        "12 (Example, Ada), expired 2024-04-30: kept: has books on loan; discharge them first",
        "90417733 (Quixotical, Zebulon), expired 2024-05-31: would be forgotten",
        "1 would be forgotten, 1 kept.",
    ]
    assert traces(library.path)


def test_deleted_people_go_too_and_the_next_holder_of_a_number_stays(library, clerk, expired):
    assert library.forget_expired(expired - 1).generation
    assert traces(library.path, [*ZEBULON, "Leaver"]) == []
    assert clerk.reads("people", "name") == ["Example, Ada", "Successor"]
    assert library.forget_expired(expired - 1).generation is None
    assert library.verify().problems == []


def test_only_those_who_were_previewed_are_forgotten(library, expired):
    assert [each.name for each in library.forget_expired(0, only=["77"]).cards] == ["Leaver"]
    assert traces(library.path)
    with pytest.raises(UsageError, match="0 or more"):
        library.forget_expired(-1)
