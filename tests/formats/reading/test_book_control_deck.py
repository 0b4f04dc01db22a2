import random

import pytest
from made_files import EXAMPLES
from punched_cards import book_card, card, new_book

SAMPLE = (EXAMPLES / "decks/book-control.deck").read_text().splitlines()
TITLE = "PHOTOELASTIC STUDY OF AN IMAGINARY PRESSURE VESSEL"


@pytest.fixture
def loaded(submits):
    assert submits(SAMPLE, date="1974-03-20").refused == []


@pytest.mark.parametrize("seed", range(3))
def test_cards_in_any_order_make_the_same_books(seed, submits, held, clerk):
    assert submits(random.Random(seed).sample(SAMPLE, len(SAMPLE)), date="1974-03-20").refused == []
    columns = "accession title year received price discount call_number subjects series_numbering"
    assert held("books", columns) == [
        (
            "4194",
            TITLE,
            "1974",
            "1974-03-15",
            "12.50",
            "15",
            "TK9203.G4A5",
            "NUCLEAR REACTORS; PRESSURE VESSELS",
            "NO. 23",
        ),
        ("4195", "NEUTRON OPTICS", "1974", "1974-03-15", "", "", "", "", ""),
    ]
    assert held("people", "person name location") == [
        ("C1", "SAMPLE,B", "773A"),
        ("C2", "FICTION,CD", ""),
    ]
    assert clerk.reads("loans", "accession person charged") == [("4194", "C1", "1974-04-01")]


@pytest.mark.parametrize(
    ("punched", "call_number", "reference"),
    [
        ("QA0374.00   Y200", "QA374.Y2", ""),
        ("HD9698.00A22A310    REF", "HD9698.A22A31", "yes"),
        ("Z 0007.05   B200BIBL", "Z7.05.B2 BIBL", ""),
    ],
)
def test_an_expanded_call_number_takes_its_normal_form(
    punched, call_number, reference, submits, held
):
    submits([*new_book(1)[:2], book_card("A", 4, 1, c21=punched)])
    assert held("books", "call_number reference") == [(call_number, reference)]


@pytest.mark.parametrize(
    ("change", "columns", "values"),
    [
        (book_card("C", 1, 4194, c1="OTHER,Z"), "author title", ("OTHER,Z", TITLE)),
        (book_card("C", 1, 4194, c37="SHORT"), "author title", ("EXAMPLE,A", "SHORT")),
        (book_card("C", 2, 4194, c1="TIVE KIND"), "title", TITLE[:32] + "TIVE KIND"),
        (book_card("C", 3, 4194, c39="LOST"), "status publisher", ("lost", "SAMPLE PRESS")),
        (book_card("C", 4, 4194, c44="*"), "series call_number", ("", "TK9203.G4A5")),
        (book_card("C", 5, 4194, c1="*"), "subjects", "PRESSURE VESSELS"),
        (book_card("C", 8, 4194, c1="000007", c7="NO. 9"), "series_numbering", "NO. 23; NO. 9"),
        (book_card("D", 6, 4194, c72="1"), "added_authors added_titles", ("", "")),
        (book_card("D", 5, 4194), "subjects", ""),
        (book_card("X", 1, 4194) + "\n" + book_card("C", 9, 4194, c1="R"), "accession", "4195"),
        (card(c1="PILES", c73="CS00131"), "subjects", "PILES; PRESSURE VESSELS"),
        (card(c1="PILES", c73="C500131"), "subjects", "PILES; PRESSURE VESSELS"),
    ],
    ids=range(12),
)
def test_blank_keeps_and_an_asterisk_clears(change, columns, values, loaded, submits, held):
    assert submits(change).refused == []
    assert held("books", columns)[0] == values


def twice(number, **columns):
    extra = [book_card("A", number, 9, **columns)]
    return new_book(9) + extra * (1 if number in (1, 3, 4) else 2)


@pytest.mark.parametrize(
    ("cards", "number"),
    [
        (new_book(4194), 1),
        *(
            (twice(n), error)
            for n, error in ((1, 4), (2, 5), (3, 6), (4, 7), (6, 8), (7, 9), (5, 10), (8, 11))
        ),
        (twice(9, c7="SAMPLE,B"), 12),
        ([book_card("C", 1, 9, c1="A")], 14),
        (new_book(9)[:2], 30),
        ([book_card("C", 5, 4194, c1="00999")], 40),
        ([card(c1="H", c73="AS00131")], 65),
        ([card(c1="H", c73="CS00999")], 70),
        ([card(c1="H", c73="AS00999")] * 2, 75),
        ([card(c1="H", c73="A X00011")], 80),
        ([card(c73="D X00091")], 85),
        ([card(c1="H", c73="C X00011")] * 2, 90),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_the_listing_has_the_original_error_numbers(cards, number, loaded, submits):
    (refusal,) = submits(cards).refused
    assert refusal.message.startswith(f"ERROR-{number}:")


def test_a_book_returned_and_lent_again_in_one_deck_is_with_the_second_reader(
    loaded, clerk, submits
):
    clerk.enters("AddPerson person=5 name='Smith, Jane A.'", date="1974-01-01")
    lent = book_card("C", 9, 4194, c7="SMITH,JA", c31="050274")
    assert submits([lent, book_card("C", 9, 4194, c1="R", c31="040174")]).refused == []
    assert clerk.reads("loans", "person charged") == [("5", "1974-05-02")]


def test_a_request_deck_prints_its_reports_and_lends_nothing(loaded, run):
    deck = (EXAMPLES / "decks/book-reports.deck").read_text().replace("*  *", "** *") + SAMPLE[0]
    outcome = run.json("submit -", input=deck)
    assert outcome["accepted"] == 0
    assert [each.pop("as_of") for each in outcome["requests"]] == [None] * 4
    assert outcome["requests"] == [
        {"report": "book-05", "options": {}},
        {"report": "book-24", "options": {"people": ["C1"]}},
        {"report": "book-25", "options": {"people": ["C1"]}},
        {"report": "book-27", "options": {"subjects": ["131"]}},
    ]
    assert "Shelf list" in run("submit -", input=deck).stdout


def test_a_rejected_set_is_saved_whole(submits, tmp_path):
    submits(new_book(1) + new_book(2)[:2], keep_going=True, rejects=tmp_path / "mend")
    assert (tmp_path / "mend").read_text().splitlines() == new_book(2)[:2]
