"""Undoing a batch in which a late line made way for itself by undoing an earlier line."""

import pytest

ADA = {"type": "AddPerson", "person": "P1", "name": "Example, Ada", "date": "2024-01-01"}
CHANGES = [
    {"type": "ChangePerson", "person": "P1", "location": "Room 2", "date": "2024-05-01"},
    {"type": "ChangePerson", "person": "P1", "email": "ada@example.org", "date": "2024-04-01"},
]
BOOK = {"type": "AddBook", "accession": "B1", "title": "Optics", "date": "2024-01-01"}
CHARGE = {"type": "ChargeBook", "accession": "B1", "person": "P1"}
LOANS = [
    CHARGE | {"date": "2024-05-01"},
    {"type": "UndoCharge", "accession": "B1", "date": "2024-05-02"},
    CHARGE | {"date": "2024-04-01"},
]


def seen(library):
    people = [(row["location"], row["email"]) for row in library.report("people").rows]
    days = ("2024-04-15", "2024-05-01", "2024-06-01")
    loans = [[row["charged"] for row in library.report("loans", as_of=day).rows] for day in days]
    return people, loans


@pytest.mark.parametrize("lines", [CHANGES, LOANS], ids=["changes", "loans"])
@pytest.mark.parametrize("entered_earlier", range(5))
def test_none_of_the_batch_is_left_and_all_of_it_can_come_back(library, lines, entered_earlier):
    lines = [BOOK, ADA, *lines]
    split = min(entered_earlier, len(lines) - 1)
    for line in lines[:split]:
        assert library.submit([line]).accepted == 1
    before = seen(library)
    batch = library.submit(lines[split:]).generation
    after = seen(library)
    assert after != before

    undone = library.undo(generation=batch, reason="Wrong file")
    assert (undone.refused, seen(library)) == ([], before)
    assert library.undo(generation=batch, reason="Again").refused[0].code == "cannot-undo"
    assert library.undo(generation=undone.generation, reason="Right after all").refused == []
    assert seen(library) == after
    assert library.undo(generation=batch, reason="Wrong file").refused == []
    assert library.submit(lines[split:]).accepted == len(lines) - split
    assert (seen(library), library.verify().problems) == (after, [])
