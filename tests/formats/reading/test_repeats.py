import pytest
from made_files import EXAMPLES
from punched_cards import new_book

from stackroom.commands.repeated_files import Original
from stackroom.projections.engine.fold import GENERATIONS

DECKS = EXAMPLES / "decks"
PEOPLE = "person,name\n1,Alder\n"
BAD_CARD = f"{'':6}{'NOBODY,Z':<66}C9   999"


@pytest.mark.parametrize("name", ["jurn-load.deck", "book-control.deck"])
def test_a_deck_submitted_again_changes_nothing(run, name):
    line = f"submit {DECKS / name} --date 1974-03-20"
    assert run.json(line)["generation"] == 1
    run("do add-person --person 777 --name Later")
    again = run.json(line)
    assert (again["generation"], again["duplicate_of"], again["refused"]) == (None, 1, [])
    assert "duplicate" in {each["code"] for each in run.json(f"{line} --again", 1)["refused"]}


def test_a_deck_is_new_on_another_day_with_a_warning(submits):
    submits(new_book(1))
    outcome = submits(new_book(1), date="2024-01-02")
    assert (outcome.duplicate_of, len(outcome.refused)) == (None, 1)
    assert "generation 1 had the same cards" in outcome.warnings[0].message


def test_another_deck_on_the_same_day_is_no_repeat(submits):
    submits(new_book(1))
    assert submits(new_book(2)).generation == 2


def test_a_repeat_says_that_cards_were_refused_and_keeps_no_digest_of_them(submits):
    assert len(submits([*new_book(1), BAD_CARD], keep_going=True).refused) == 1
    outcome = submits([*new_book(1), BAD_CARD.replace("NOBODY", "ANYONE")])
    assert outcome.duplicate_of == 1
    assert "refused the first time" in outcome.warnings[0].message


def test_an_import_that_changes_nothing_names_the_one_that_it_repeats(imports, clerk):
    imports("people", PEOPLE)
    again = imports("people", PEOPLE)
    assert (again.generation, again.duplicate_of, again.unchanged) == (None, 1, 1)
    assert imports("people", PEOPLE.replace(",", ";")).duplicate_of is None
    clerk.enters("ChangePerson person=1 name=Birch")
    mended = imports("people", PEOPLE)
    assert (mended.duplicate_of, mended.changed) == (None, 1)


def test_the_file_that_named_someone_cannot_be_confirmed_once_they_are_forgotten(imports, library):
    def recognised(snapshot):
        day = snapshot.event(snapshot.tables.need(GENERATIONS, 1).first).date
        return Original([PEOPLE.encode()], day).earlier(snapshot) is not None

    imports("people", PEOPLE)
    assert library._workspace.read(recognised)
    library.do("ForgetPerson", person="1")
    assert not library._workspace.read(recognised)


def test_a_file_cannot_be_confirmed_once_loans_have_been_unlinked(imports, library, clerk):
    clerk.enters("SetRetention days=1")
    imports("people", PEOPLE)
    clerk.enters("AddBook accession=7 title=Optics")
    assert imports("people", PEOPLE).duplicate_of == 2
    clerk.enters("""
        2024-01-01 AddPerson person=2 name=Birch
        2024-01-02 ChargeBook accession=7 person=2
        2024-01-03 DischargeBook accession=7
        2024-03-01 UnlinkOldLoans
    """)
    assert imports("people", PEOPLE).duplicate_of is None
