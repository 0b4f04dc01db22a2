import pytest


def statement(clerk, as_of="2024-01-02", journal="J"):
    (row,) = clerk.reads("holdings", "holdings current lacking", journal=journal, as_of=as_of)
    return row


def receive(clerk, *months):
    lines = (f"2024-{m:02}-16 ReceiveIssue journal=J volume=5 number={m}" for m in months)
    clerk.enters("\n".join(lines))


def test_the_statement_shows_missing_volumes_and_issues_until_they_come(clerk):
    clerk.enters("""
        AddJournal journal=J title=T frequency=monthly status=discontinued
        AddBackVolumes journal=J first_volume=1 last_volume=9 first_year=1991 last_year=1999
        ChangeBackVolumes journal=J first_volume=1 missing_volumes=4 missing_issues=7:2
        2024-02-01 ReceiveIssue journal=J volume=7 number=2
    """)
    held = "v.1-3 (1991-1993), v.5-9 (1995-1999)"
    assert statement(clerk) == (held, None, "v.4; v.7 no.2")
    assert statement(clerk, "2024-02-01") == (held, None, "v.4")


def test_one_issue_of_a_missing_volume_does_not_pass_for_the_volume(clerk):
    clerk.enters("""
        AddJournal journal=J title=T frequency=monthly
        AddBackVolumes journal=J first_volume=1 last_volume=5 missing_volumes=4
        ReceiveIssue journal=J volume=4 number=2
    """)
    assert statement(clerk) == ("v.1-3, v.4 no.2, v.5", None, None)


def test_a_finished_volume_joins_the_holdings_by_itself(serials):
    serials.enters("AddBackVolumes journal=J first_volume=1 last_volume=4 first_year=2020")
    receive(serials, 1, 2, *range(4, 13))
    assert statement(serials, "2024-05-01") == ("v.1-4 (from 2020)", "v.5 no.1-2, 4", "v.5 no.3")
    assert statement(serials, "2024-12-31") == ("v.1-5 (2020-2024)", None, "v.5 no.3")


def test_any_number_of_volumes_can_be_open_at_once(clerk):
    clerk.enters("""
        AddJournal journal=J title=T frequency=monthly transit_days=365
        SetPattern journal=J first_date=2024-01-01 volume=1 number=1 per_volume=2
        2024-06-01 ReceiveIssue journal=J volume=1 number=1
        2024-06-01 ReceiveIssue journal=J volume=2 number=2
        2024-06-01 ReceiveIssue journal=J volume=3 number=1
    """)
    assert statement(clerk, "2024-06-01") == (None, "v.1 no.1; v.2 no.2; v.3 no.1", None)


def test_a_volume_taken_only_in_part_is_shown_by_its_numbers(serials):
    receive(serials, 1, 2, 3)
    serials.enters("2024-03-31 ChangeJournal journal=J status=discontinued")
    assert statement(serials, "2025-06-01") == ("v.5 no.1-3 (2024)", None, None)
    assert serials.reads("volumes", "status") == ["partial"]


def test_an_issue_that_was_never_published_is_no_gap(serials):
    receive(serials, *range(2, 13))
    serials.enters(
        "2024-03-01 RecordReminderResponse journal=J volume=5 number=1 response=never-published"
    )
    assert statement(serials, "2024-12-31") == ("v.5 (2024)", None, None)


def test_a_completed_volume_is_listed_once_if_asked(serials):
    def completed(**options):
        return serials.reads("volumes", "volume held", completed=True, **options)

    receive(serials, *range(1, 13))
    assert completed(as_of="2024-12-15") == []
    serials.library.report("volumes", as_of="2024-12-15", issue=True)
    assert completed(as_of="2024-12-16", new=True, issue=True) == [("5", "1-12")]
    assert completed(as_of="2024-12-31", new=True) == []
    assert completed(as_of="2024-12-31") == [("5", "1-12")]


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ("first_volume=3 last_volume=9", "duplicate"),
        ("first_volume=9 last_volume=7", "invalid"),
        ("first_volume=7 last_volume=9 missing_volumes=6", "invalid"),
        ("first_volume=7 last_volume=9 missing_issues=8", "invalid"),
        ("first_volume=7 last_volume=9 missing_issues=x:2", "invalid"),
        ("first_volume=7 first_year=2000 last_year=1999", "invalid"),
    ],
)
def test_back_volumes_that_make_no_sense_are_refused(serials, fields, code):
    serials.enters("AddBackVolumes journal=J first_volume=1 last_volume=4")
    assert serials.is_refused(f"AddBackVolumes journal=J {fields}").code == code


def test_the_catalogue_refers_from_old_titles_and_has_both_indexes(serials):
    serials.enters("""
        AddSubjectGroup subject_group=10 name=Physics
        AddSubjectGroup subject_group=20 name=Astronomy
        ChangeJournal journal=J subject=10 other_subjects=20
        RetitleJournal journal=J title='Fusion Letters'
        AddJournal journal=K title='The Orbit' frequency=annual subject=20 institution='An Observatory'
    """)  # noqa: E501
    assert serials.reads("journal-catalogue", "section heading title see") == [
        ("Titles", None, "Fusion Letters", None),
        ("Titles", None, "The Orbit", None),
        ("Titles", None, "Plasma Letters", "Fusion Letters"),
        ("Subject index", "Astronomy", "Fusion Letters", None),
        ("Subject index", "Astronomy", "The Orbit", None),
        ("Subject index", "Physics", "Fusion Letters", None),
        ("Institution index", "An Observatory", "The Orbit", None),
        ("Institution index", "Plasma Society", "Fusion Letters", None),
    ]


def test_a_lacking_part_and_an_index_are_cited_as_such(serials, run):
    serials.enters("""
        2024-01-16 ReceiveIssue journal=J volume=5 number=1 part=1
        2024-01-16 MarkIssueMissing journal=J volume=5 number=1 part=2
    """)
    assert serials.reads("holdings", "lacking", as_of="2024-01-31") == ["v.5 no.1 pt.2"]
    index = "do receive-issue --journal J --volume 4 --number index --category index"
    assert "Received v.4 index of" in run(index).stdout


def test_a_back_issue_fills_its_gap_however_that_was_typed(serials):
    run = "AddBackVolumes journal=J first_volume=1 last_volume=4 missing_issues="
    assert serials.is_refused(f"{run}2:9-3").code == "invalid"
    serials.enters(f"""
        {run}3:no.4,4:5/6
        ReceiveIssue journal=J volume=3 number=4
        ReceiveIssue journal=J volume=4 number=5
    """)
    assert serials.reads("holdings", "lacking", as_of="2024-01-01") == ["v.4 no.6"]
