import pytest


@pytest.fixture
def stocked(clerk):
    clerk.enters("""
        AddPerson person=12 name='Example, Ada'
        AddSubject subject=101 heading=Neutrons
        AddBook accession=1 title=Atoms subjects=101 call_number=QC1
        AddBook accession=2 title=Optics control_number=X1
        AddBook accession=3 copy_of=2
    """)
    return clerk


def titles(clerk, **cut):
    return clerk.reads("book-08", "title", **cut)


def test_a_copy_joins_another_title_from_that_day_and_keeps_its_own_details(stocked):
    stocked.enters("2024-02-01 MoveCopy accession=1 copy_of=3")
    assert stocked.reads("book-08", "title copy_number call_number")[0] == ("Optics", 3, "QC1")
    assert titles(stocked, as_of="2024-01-31") == ["Atoms", "Optics", "Optics"]
    assert stocked.library.search("atoms").rows == []
    assert len(stocked.library.search("optics").rows) == 3
    stocked.enters("DeleteSubject subject=101\nChangeBook accession=2 title=Light", "2024-03-01")
    assert titles(stocked) == ["Light"] * 3


def test_a_copy_on_its_own_is_changed_alone(stocked):
    stocked.enters("""
        MoveCopy accession=3
        ChangeBook accession=3 title=Third
        ChangeBook accession=2 title=Second
    """)
    assert titles(stocked) == ["Atoms", "Second", "Third"]
    record = stocked.library.show("book", "3").record
    assert (record["copy_number"], record["control_number"], record["other_copies"]) == (
        1,
        None,
        [],
    )


def test_a_first_copy_that_leaves_is_no_longer_changed_with_the_rest(stocked):
    stocked.enters("MoveCopy accession=2 copy_of=1\nChangeBook accession=3 title=Light")
    assert titles(stocked) == ["Atoms", "Atoms", "Light"]


@pytest.mark.parametrize(
    ("before", "move", "code"),
    [
        ("", "accession=3 copy_of=2", "duplicate"),
        ("", "accession=1", "duplicate"),
        ("", "accession=2", "invalid"),
        ("", "accession=1 copy_of=9", "unknown-record"),
        ("ChargeBook accession=3 person=12", "accession=3 copy_of=1", "in-use"),
        ("PlaceHold accession=2 person=12", "accession=3 copy_of=1", "in-use"),
    ],
)
def test_a_move_that_makes_no_sense_is_refused(stocked, before, move, code):
    assert stocked.is_refused(f"{before}\nMoveCopy {move}").code == code


@pytest.mark.parametrize(
    "late",
    ["ChangeBook accession=2 year=2020", "PlaceHold accession=3 person=12", "AddBook copy_of=3"],
)
def test_nothing_that_rests_on_its_description_can_be_dated_before_the_move(stocked, late):
    stocked.enters("2024-02-01 MoveCopy accession=3 copy_of=1")
    assert stocked.is_refused(late, "2024-01-15").code == "out-of-order"
