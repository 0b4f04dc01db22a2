import pytest


@pytest.fixture(autouse=True)
def readers(clerk):
    clerk.enters("""
        AddPerson person=10 name="Ångström, A" location=Annex email=a@example.org
        AddPerson person=2 name="baker, B"
        AddBook accession=7 title=Optics
    """)


def test_people_file_by_name_or_naturally_by_number(clerk):
    assert clerk.reads("people", "person") == ["10", "2"]
    assert clerk.reads("people", "person", by="number") == ["2", "10"]


def test_a_change_keeps_what_it_leaves_out_and_clears_what_it_empties(clerk):
    clerk.enters("2024-02-01 ChangePerson person=10 name=Alder email=")
    assert clerk.reads("people", "name location email")[0] == ("Alder", "Annex", None)
    assert clerk.reads("people", "name", as_of="2024-01-31")[0] == "Ångström, A"


def test_loans_and_the_trail_follow_a_new_number(clerk, library):
    clerk.enters("ChargeBook accession=7 person=2\nChangePerson person=2 new_person=20")
    assert clerk.reads("loans", "person") == ["20"]
    types = [row["type"] for row in library.audit(person="20").rows]
    assert types == ["AddPerson", "ChargeBook", "ChangePerson"]


@pytest.mark.parametrize(
    ("earlier", "refused", "code"),
    [
        ("ChangePerson person=2 location=A", "AddPerson person=2 name=Twin", "duplicate"),
        ("AddPerson person=3 name=C", "ChangePerson person=2 new_person=3", "duplicate"),
        ("ChangePerson person=2 location=A", "ChangePerson person=2 location=B", "out-of-order"),
        ("ChargeBook accession=7 person=2", "DeletePerson person=2", "in-use"),
        ("ChargeBook accession=7 person=2", "ForgetPerson person=2", "in-use"),
        (
            "ChargeBook accession=7 person=2\nDischargeBook accession=7",
            "DeletePerson person=2",
            "out-of-order",
        ),
        ("DeletePerson person=2", "AddPerson person=2 name=Next", "out-of-order"),
        ("DeletePerson person=2", "ChargeBook accession=7 person=2", "unknown-record"),
    ],
)
def test_a_command_dated_the_day_before_another_is_refused(clerk, earlier, refused, code):
    clerk.enters(earlier, date="2024-03-01")
    assert clerk.is_refused(refused, date="2024-02-29").code == code


def test_a_number_used_again_is_a_new_person_and_the_former_can_be_forgotten(clerk, library):
    clerk.enters("DeletePerson person=2\nAddPerson person=2 name=Cedar", date="2024-03-01")
    assert len(library.audit(person="2").rows) == 1
    assert len(library.audit(person="2", former=1).rows) == 2
    clerk.enters("2024-03-02 ForgetPerson person=2 former=1")
    assert clerk.reads("people", "name") == ["Ångström, A", "Cedar"]
    assert clerk.reads("people", "name", as_of="2024-02-01") == ["Ångström, A", "(forgotten)"]


@pytest.mark.lmdb
def test_personal_details_never_reach_the_log_in_the_clear(library):
    log = (library.path / "log.mdb").read_bytes()
    assert b"Optics" in log
    for detail in ("Ångström", "baker", "Annex", "a@example.org"):
        assert detail.encode() not in log
