import pytest


@pytest.fixture
def queued(clerk):
    """Both copies are out to person 1, and people 2 and 3 are waiting, in that order."""
    clerk.enters("""
        ChargeBook accession=1 person=1
        ChargeBook accession=2 person=1
        2024-01-03 PlaceHold accession=1 person=3
        2024-01-02 PlaceHold accession=1 person=2
    """)
    return clerk


def queue(clerk, day="2024-01-10"):
    return clerk.reads("holds", "person status pickup_by", as_of=day)


def test_any_copy_fills_the_oldest_hold_and_the_clerk_is_told(queued):
    outcome = queued.enters("2024-01-05 DischargeBook accession=2")
    assert outcome.listing[0].message.endswith("Hold it for person 2 (Birch, B) until 2024-01-12.")
    assert queue(queued) == [("2", "ready", "2024-01-12"), ("3", "waiting", None)]


def test_a_held_copy_goes_only_to_its_holder(queued):
    queued.enters("2024-01-05 DischargeBook accession=2")
    assert queued.is_refused("2024-01-06 ChargeBook accession=2 person=3").code == "on-hold"
    queued.enters("2024-01-06 ChargeBook accession=2 person=2")
    assert queue(queued) == [("3", "waiting", None)]
    assert queued.reads("in-circulation", "status") == ["on-loan", "on-loan"]


def test_a_hold_blocks_renewal_only_while_it_waits(queued):
    assert queued.is_refused("2024-01-04 RenewLoan accession=1").code == "hold-waiting"
    queued.enters(
        "CancelHold accession=2 person=3\nDischargeBook accession=2\nRenewLoan accession=1",
        date="2024-01-05",
    )


def test_an_uncollected_copy_passes_on_the_day_after_its_last(queued):
    queued.enters("2024-01-05 DischargeBook accession=2\n2024-01-12 ExpireHolds")
    assert queue(queued, "2024-01-13")[0] == ("2", "expired", "2024-01-12")
    queued.enters("2024-01-13 ExpireHolds")
    assert queue(queued, "2024-01-13") == [("3", "ready", "2024-01-20")]


def test_two_copies_that_expire_together_do_not_fill_one_hold_twice(queued):
    queued.enters(
        """
        DischargeBook accession=1
        DischargeBook accession=2
        PlaceHold accession=1 person=1
        2024-01-20 ExpireHolds
        """,
        date="2024-01-05",
    )
    assert queued.reads("in-circulation", "accession person") == [("1", "1")]


def test_cancelling_a_ready_hold_passes_its_copy_on(queued):
    queued.enters("DischargeBook accession=2\nCancelHold accession=1 person=2", date="2024-01-06")
    assert queued.reads("holds", "accession person") == [("2", "3")]


def test_a_return_dated_before_the_hold_leaves_the_copy_to_be_pulled(queued):
    outcome = queued.enters("2024-01-01 DischargeBook accession=2")
    assert "FillHold" in outcome.warnings[0].message
    assert queued.reads("holds-to-pull", "accession person") == [("2", "2")]
    assert queued.is_refused("2024-01-01 FillHold accession=2").code == "out-of-order"
    queued.enters("2024-01-04 FillHold accession=2")
    assert queued.reads("holds-to-pull", "accession") == []


def test_borrowing_another_copy_frees_the_one_on_the_hold_shelf(clerk):
    outcome = clerk.enters("""
        PlaceHold accession=1 person=2
        FillHold accession=1
        ChargeBook accession=2 person=2
    """)
    assert outcome.listing[-1].message.endswith("Take book 1 (Optics) off the hold shelf.")
    assert clerk.reads("in-circulation", "accession") == ["2"]
    assert queue(clerk) == []


@pytest.mark.parametrize("other", ["volume=v.2", "reference=yes"])
def test_another_volume_or_a_reference_copy_fills_no_hold(queued, other):
    queued.enters(f"ChangeBook accession=2 {other}\nDischargeBook accession=2", date="2024-01-05")
    assert queued.reads("holds", "status") == ["waiting", "waiting"]
    assert queued.reads("holds-to-pull", "accession") == []


@pytest.mark.parametrize(
    "steps",
    [
        "DischargeBook accession=2\nUndoDischarge accession=2",
        "DischargeBook accession=2\nChargeBook accession=2 person=2\nUndoCharge accession=2",
    ],
)
def test_an_undo_gives_the_holder_their_place_back(queued, steps):
    queued.enters(steps, date="2024-01-05")
    assert queue(queued) == [("2", "waiting", None), ("3", "waiting", None)]


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("PlaceHold accession=2 person=2", "duplicate"),
        ("PlaceHold accession=2 person=1", "duplicate"),
        ("PlaceHold accession=4 person=1", "not-for-loan"),
        ("CancelHold accession=3 person=2", "no-hold"),
        ("FillHold accession=3", "no-hold"),
        ("DeletePerson person=2", "in-use"),
    ],
)
def test_what_makes_no_sense_for_a_queue_is_refused(queued, command, code):
    assert queued.is_refused(command, date="2024-01-05").code == code


def test_a_queue_outlives_the_copy_it_was_placed_on_but_keeps_the_last(clerk):
    clerk.enters("PlaceHold accession=1 person=2\nDeleteBook accession=1")
    assert clerk.reads("holds", "accession") == ["2"]
    assert clerk.is_refused("DeleteBook accession=2").code == "in-use"


@pytest.mark.parametrize(
    ("loan", "is_warned"),
    [
        ("ChargeBook accession=1 person=1", True),
        ("ChargeToGuest accession=2 name=Visitor", True),
        ("ChargeBook accession=1 person=2", False),
        ("ChargeBook accession=3 person=1", False),
        ("FillHold accession=2\nChargeBook accession=1 person=1", False),
    ],
)
def test_lending_a_title_that_someone_else_is_waiting_for_gives_a_warning(clerk, loan, is_warned):
    clerk.enters("PlaceHold accession=1 person=2")
    warnings = clerk.enters(loan).warnings
    assert ["a hold is waiting" in each.message for each in warnings] == [True] * is_warned
