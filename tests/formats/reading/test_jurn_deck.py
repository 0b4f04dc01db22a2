import pytest
from made_files import EXAMPLES
from punched_cards import card, control, distribution, journal, personnel

MASTER = "01000002"


def deck(name):
    return (EXAMPLES / f"decks/jurn-{name}.deck").read_text()


@pytest.fixture(autouse=True)
def loaded(submits):
    assert submits(deck("load")).refused == []


@pytest.fixture
def routes(clerk):
    def read():
        rows = clerk.reads("routing-slips", "journal copy people")
        return {(journal, copy): " ".join(people) for journal, copy, people in rows}

    return read


def test_the_initial_load_makes_people_journals_and_lists(held, routes):
    assert held(
        "journals", "journal frequency copies publisher expires reference_only holdings_note"
    ) == [
        ("101", "monthly", "2", "", "2024-10-31", "no", "V.1- 1948-"),
        ("102", "weekly", "1", "SAMPLE SOCIETY", "2024-10-31", "no", "V.3-9 1960-1966"),
        ("103", "quarterly", "1", "", "2024-10-31", "yes", ""),
    ]
    assert routes() == {
        ("101", 1): "EXAMPLE,A SAMPLE,B",
        ("101", 2): "FICTION,CD",
        ("102", 1): "SAMPLE,B FICTION,CD EXAMPLE,A",
    }


def test_the_sample_update_runs_the_procedures(submits, held, routes):
    assert submits(deck("update")).refused == []
    assert held("people", "person") == ["12", "88", "305", "470"]
    assert held("journals", "title") == [
        "ANNALS OF IMAGINARY AND APPLIED PHYSICS",
        "SPECIMEN METALS WEEKLY",
        "DUMMY REACTOR LETTERS",
    ]
    assert routes() == {
        ("101", 1): "EXAMPLE,A SAMPLE,B",
        ("102", 1): "SAMPLE,B NOBODY,E",
        ("102", 2): "EXAMPLE,A FICTION,CD",
        ("104", 1): "NOBODY,E",
    }


def test_a_corrected_name_keeps_its_place_and_a_deleted_one_leaves(submits, routes):
    submits([MASTER, control(1, 12, 1), personnel(12, "RENAMED,A"), control(1, 12, 2), "1 47 2"])
    assert routes()["101", 1] == "RENAMED,A"


def test_each_card_of_a_journal_can_be_replaced(submits, held, clerk):
    periodical = journal(102, "NEW", frequency="2", address=("", ""))[0]
    cards = {1: periodical, 2: card(c1=" 102", c6="2 NEW ROAD"), 4: " 102 NOTE", 6: " 102 V.11-"}
    changes = [each for n, data in cards.items() for each in (control(2, 102, 5, n), data)]
    assert submits([MASTER, *changes]).refused == []
    assert held("journals", "short_title frequency notes holdings_note")[1] == (
        ("NEW", "bimonthly", "NOTE", "V.3-9 1960-1966\nV.11-")
    )
    assert "2 NEW ROAD" in str(clerk.reads("suppliers", "address"))


def test_a_routed_journal_is_deleted_with_its_lists(submits, held):
    submits([MASTER, control(2, 101, 4)])
    assert held("journals", "journal") == ["102", "103"]


@pytest.mark.parametrize(
    ("cards", "words"),
    [
        ([MASTER, personnel(9, "STRAY,A")], "out of sequence"),
        ([MASTER, control(1, 9, 1)], "needs its data card"),
        ([MASTER, control(2, 101, 5, 901), distribution(102, 12)], "must hold 101"),
        ([MASTER, control(2, 101, 5, 77), " 101 X"], "001 to 008"),
        ([each for each in journal(9, "SHORT", [12]) if len(each) > 4], "six information cards"),
    ],
)
def test_a_mispunched_deck_is_refused_with_the_cause(cards, words, submits):
    (refusal,) = submits(cards).refused
    assert words in refusal.message


def test_a_rejected_list_can_go_in_by_itself(submits, clerk, routes, tmp_path):
    submits(journal(9, "NEW", [12], [99]), keep_going=True, rejects=tmp_path / "mend")
    clerk.enters("AddPerson person=99 name=LATE")
    submits((tmp_path / "mend").read_bytes())
    assert routes()["9", 2] == "LATE"


@pytest.mark.parametrize(
    ("master", "title"), [(deck("reports"), "sent to each"), ("00010003", "PLACEHOLDER")]
)
def test_a_master_card_with_no_changes_prints_reports(master, title, run):
    assert title in run("submit -", input=master).stdout
