import pytest


@pytest.fixture
def routed(serials):
    serials.enters("""
        AddPerson person=1 name='Okafor, N' location=773A
        AddPerson person=2 name='Berg, B' location=735A
        AddDistribution journal=J copy=1 people=1,2
    """)
    return serials


@pytest.mark.parametrize(
    ("pattern", "slips"),
    [
        ("frequency=daily", 31),
        ("frequency=weekly", 5),
        ("frequency=weekly weekdays=mon,wed,fri", 15),
        ("frequency=biweekly", 2),
        ("frequency=semimonthly", 2),
        ("frequency=monthly days_of_month=1,11,21", 3),
        ("frequency=annual", 1),
        ("frequency=irregular", 1),
    ],
)
def test_a_month_has_a_slip_for_each_issue_it_can_bring(routed, pattern, slips):
    routed.enters(
        f"SetPattern journal=J first_date=2024-01-01 volume=1 number=1 per_volume=9 {pattern}"
    )
    assert routed.reads("routing-slips", "people") == [["Okafor, N", "Berg, B"]] * slips


def test_a_slip_gives_names_and_locations_and_the_way_back(routed, run):
    words = " ".join(run("report routing-slips").stdout.split())
    assert "1 Okafor, N 773A ____ 2 Berg, B 735A" in words
    assert "Then return to" in words
    routed.enters("ChangeDistribution journal=J copy=1 departmental=yes")
    assert "Keep in the department" in run("report routing-slips").stdout


def test_a_deleted_person_leaves_the_list_and_their_successor_does_not_join_it(routed):
    routed.enters("""
        2024-02-01 DeletePerson person=1
        2024-02-02 AddPerson person=1 name=Newcomer
        2024-03-01 DeletePerson person=2
    """)
    days = ("2024-01-31", "2024-02-02", "2024-03-01")
    assert [routed.reads("routing-slips", "people", as_of=day) for day in days] == [
        [["Okafor, N", "Berg, B"]],
        [["Berg, B"]],
        [],
    ]


@pytest.mark.parametrize(
    ("change", "slips"),
    [
        ("expires=2024-01-31", 1),
        ("status=discontinued", 0),
        ("ends=2024-03-31", 1),
        ("ends=2024-02-29", 0),
    ],
)
def test_slips_go_on_while_issues_may_come(routed, change, slips):
    routed.enters(f"ChangeJournal journal=J {change}")
    assert len(routed.reads("routing-slips", "copy", as_of="2024-03-01")) == slips


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("AddDistribution journal=J copy=1 people=2", "duplicate"),
        ("AddDistribution journal=J copy=2 people=2", "invalid"),
        ("ChangeDistribution journal=J copy=1 people=2,2", "invalid"),
        ("ChangeDistribution journal=J copy=1 people=9", "unknown-record"),
        ("DeleteDistribution journal=J copy=2", "unknown-record"),
        ("ChangeJournal journal=J reference_only=yes", "in-use"),
        ("DeleteJournal journal=J", "in-use"),
    ],
)
def test_lists_and_copies_must_agree(routed, command, code):
    assert routed.is_refused(command).code == code


def test_a_copy_cannot_be_routed_before_it_was_taken(routed):
    routed.enters("2024-03-01 ChangeJournal journal=J copies=2")
    refusal = routed.is_refused("2024-02-01 AddDistribution journal=J copy=2 people=2")
    assert refusal.code == "out-of-order"


def test_each_persons_journals_are_listed_by_name_and_title(routed):
    routed.enters("""
        AddJournal journal=K title='An Atom' frequency=weekly
        AddDistribution journal=K copy=1 people=2
    """)
    assert routed.reads("journals-by-person", "person journal place") == [
        ("2", "K", 1),
        ("2", "J", 2),
        ("1", "J", 1),
    ]
    assert routed.reads("journals-by-person", "journal", person="1") == ["J"]
