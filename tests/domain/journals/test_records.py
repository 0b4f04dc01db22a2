import pytest


@pytest.fixture
def listed(serials):
    serials.enters("""
        AddCountry country=04 name=Canada
        AddSubjectGroup subject_group=22 name=Geology
        AddSubjectGroup subject_group=10 name=Physics
        ChangeSupplier supplier=P country=canada
        ChangeJournal journal=J subject=10 delivery=air-mail translation_of=Plasmabriefe
        AddJournal journal='220404 CJES' title='The Earth' frequency=weekly subject=22 country=04
        ChangeJournal journal='220404 CJES' other_subjects=10 acquired=exchange kept=no form=book
        ChangeJournal journal='220404 CJES' reference_only=yes status=new
    """)
    return serials


EARTH = "220404 CJES"


@pytest.mark.parametrize(
    ("by", "rows"),
    [
        ("title", [(None, EARTH), (None, "J")]),
        ("number", [(None, EARTH), (None, "J")]),
        ("subject", [("Geology", EARTH), ("Physics", EARTH), ("Physics", "J")]),
        ("country", [("Canada", EARTH), (None, "J")]),
        ("frequency", [("weekly", EARTH), ("monthly", "J")]),
        ("publisher", [("Plasma Society", "J"), (None, EARTH)]),
        ("vendor", [("Harbour Subscriptions", "J"), (None, EARTH)]),
        ("delivery", [("air-mail", "J"), (None, EARTH)]),
        ("status", [("current", "J"), ("new", EARTH)]),
        ("form", [("book", EARTH), ("issue", "J")]),
    ],
)
def test_journals_are_listed_in_any_grouping(listed, run, by, rows):
    assert listed.reads("journals", "heading journal", by=by) == rows
    assert run(f"report journals --by {by}").stdout.count("Plasma Letters") == 1


@pytest.mark.parametrize(
    ("only", "journal"),
    [
        ("gratis", EARTH),
        ("not-kept", EARTH),
        ("reference-only", EARTH),
        ("translated", "J"),
        ("circulating", "J"),
        ("departmental", "J"),
    ],
)
def test_a_list_can_keep_one_kind_of_journal(listed, only, journal):
    listed.enters(
        "AddPerson person=1 name=A\nAddDistribution journal=J copy=1 people=1 departmental=y"
    )
    assert listed.reads("journals", "journal", only=only) == [journal]


def test_changed_codes_are_followed_everywhere_history_included(listed):
    listed.enters("""
        2024-01-16 ReceiveIssue journal=J
        2024-03-15 SendReminders
        2024-03-16 ChangeJournal journal=J new_journal=PL
        2024-03-16 ChangeSupplier supplier=P new_supplier=PS
        2024-03-16 ChangeCountry country=04 new_country=CA name=Kanada
        2024-03-16 ChangeSubjectGroup subject_group=10 new_subject_group=11 name=Physik
    """)
    assert listed.reads("journals", "journal publisher subjects")[1] == ("PL", "PS", ["Physik"])
    assert listed.reads("suppliers", "supplier country", by="country")[0] == ("PS", "Kanada")
    assert listed.reads("issues", "status", journal="PL", as_of="2024-02-01") == ["received"]
    assert [row["type"] for row in listed.library.audit(journal="PL").rows] == [
        *("AddJournal", "ChangeJournal", "SetPattern", "ChangeJournal"),
        *("ReceiveIssue", "SendReminders", "ChangeJournal"),
    ]


@pytest.mark.parametrize(
    ("release", "deletion"),
    [
        ("ChangeJournal journal=J vendor=", "DeleteSupplier supplier=V"),
        (f"ChangeJournal journal='{EARTH}' subject=", "DeleteSubjectGroup subject_group=22"),
        (f"DeleteJournal journal='{EARTH}'", "DeleteSubjectGroup subject_group=22"),
        (
            f"DeleteJournal journal='{EARTH}'\nChangeSupplier supplier=P country=",
            "DeleteCountry country=04",
        ),
    ],
)
def test_a_record_cannot_be_deleted_on_a_day_when_it_was_in_use(listed, release, deletion):
    assert listed.is_refused(deletion).code == "in-use"
    listed.enters(release, date="2024-03-01")
    assert listed.is_refused(deletion, date="2024-02-29").code == "out-of-order"
    listed.enters(deletion, date="2024-03-01")


def test_a_journal_with_issues_is_deleted_only_on_purpose_and_its_code_starts_afresh(serials):
    serials.enters("ReceiveIssue journal=J")
    assert serials.is_refused("DeleteJournal journal=J").code == "in-use"
    serials.enters("""
        DeleteJournal journal=J with_holdings=yes
        AddJournal journal=J title=Another frequency=annual
    """)
    assert serials.reads("issues", "number", journal="J") == []
    assert serials.reads("reminders", "number") == []


def test_a_merged_journal_names_its_successor_which_then_stays(listed):
    listed.enters(f"ChangeJournal journal=J status=merged merged_into='{EARTH}'")
    assert "Merged into The Earth" in listed.reads("holdings", "notes", journal="J")[0]
    assert listed.is_refused(f"DeleteJournal journal='{EARTH}'").code == "in-use"
    assert listed.is_refused("ChangeJournal journal=J merged_into=J").code == "invalid"


def test_a_country_need_not_be_on_the_list(clerk):
    clerk.enters("AddSupplier supplier=S name=S kind=vendor country=Sweden")
    assert clerk.reads("suppliers", "country") == ["Sweden"]


def test_an_issn_is_tidied_and_a_wrong_check_digit_warns(serials):
    assert serials.enters("ChangeJournal journal=J issn=2434561x").warnings == []
    assert serials.reads("journals", "issn") == ["2434-561X"]
    assert (
        "check digit"
        in serials.enters("ChangeJournal journal=J issn=1234-5678").warnings[0].message
    )
    assert serials.is_refused("ChangeJournal journal=J online_issn=1234").code == "invalid"


def test_suppliers_and_countries_file_without_a_leading_article(clerk):
    clerk.enters("""
        AddSupplier supplier=1 name='Royal Press' kind=publisher country=Peru
        AddSupplier supplier=2 name='The Optical Society' kind=publisher country='The Netherlands'
        AddJournal journal=1 title=Acta frequency=annual publisher=1
        AddJournal journal=2 title=Beams frequency=annual publisher=2
    """)
    assert clerk.reads("suppliers", "supplier") == ["2", "1"]
    assert clerk.reads("suppliers", "supplier", by="country") == ["2", "1"]
    assert clerk.reads("journals", "journal", by="publisher") == ["2", "1"]


def test_the_regular_titles_that_await_a_pattern_are_listed(serials):
    serials.enters("""
        AddJournal journal=K title=Arcs frequency=monthly
        AddJournal journal=L title=Occasions frequency=irregular
        AddJournal journal=M title=Ceased frequency=monthly status=discontinued
    """)
    assert serials.reads("journals", "journal", only="no-pattern") == ["K"]
