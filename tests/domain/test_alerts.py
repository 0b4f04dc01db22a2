import pytest


@pytest.fixture(autouse=True)
def readers(clerk):
    clerk.enters("""
        AddPerson person=1 name=Ada email=ada@example.org
        AddPerson person=2 name='Ada E' email=ae@example.org
        AddJournal journal=J1 title=Optics frequency=monthly
        JoinAlert person=1 journal=J1
        JoinAlert person=1 bulletin=yes
        JoinAlert person=2 journal=J1
    """)


def test_a_reader_joins_once_and_leaves_once(clerk):
    assert clerk.is_refused("JoinAlert person=1 journal=J1").code == "duplicate"
    assert clerk.is_refused("JoinAlert person=1").code == "invalid"
    assert clerk.is_refused("LeaveAlert person=2 bulletin=yes").code == "unknown-record"
    clerk.enters("2024-02-01 LeaveAlert person=1 journal=J1")
    assert clerk.is_refused("2024-01-20 JoinAlert person=1 journal=J1").code == "out-of-order"
    assert clerk.reads("alerts", "journal person") == [(None, "1"), ("J1", "2")]
    assert clerk.reads("alerts", "person", journal="J1", as_of="2024-01-31") == ["1", "2"]


def test_a_merge_keeps_each_alert_once_and_undoing_it_parts_them(clerk, library):
    merge = clerk.enters("MergePeople person=1 into=2")
    assert clerk.reads("alerts", "journal person") == [(None, "2"), ("J1", "2")]
    library.undo(generation=merge.generation, reason="Two people")
    assert clerk.reads("alerts", "journal", person="2") == ["J1"]


@pytest.mark.parametrize(
    ("command", "left"),
    [
        ("DeletePerson person=1", [("J1", "2")]),
        ("ForgetPerson person=1", [("J1", "2")]),
        ("DeleteJournal journal=J1", [(None, "1")]),
    ],
)
def test_an_alert_ends_with_its_reader_or_its_journal(clerk, command, left):
    clerk.enters(command)
    assert clerk.reads("alerts", "journal person") == left


def test_a_notice_before_the_due_date_is_made_only_when_asked_for_and_only_once(clerk):
    clerk.enters("""
        AddBook accession=7 title=Lenses
        ChargeBook accession=7 person=1 due=2024-01-20
    """)
    assert clerk.reads("notices", "kind", as_of="2024-01-18") == []
    assert clerk.reads("notices", "kind", as_of="2024-01-16", due_within=3) == []
    assert clerk.reads("notices", "kind", as_of="2024-01-17", due_within=3) == ["due-soon"]
    clerk.enters("2024-01-17 SendNotices due_within=3")
    assert clerk.reads("notices", "kind", as_of="2024-01-20", due_within=3) == []
    assert clerk.reads("notices", "kind", as_of="2024-01-21", due_within=3) == ["overdue"]
