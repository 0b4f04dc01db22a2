import random

import pytest
from formats.writing.samples import ORDERS, listing_of
from msgspec.structs import replace

from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import Setup
from stackroom.formats.writing.widths import wrap


def lines(listing, columns=None):
    return render(listing, "table", Setup(columns=columns)).decode().splitlines()


def test_a_report_has_its_cut_options_groups_totals_and_reference():
    listing = listing_of(
        "fund call_number isbn note price:money",
        ("Physics", "QC1", "1", None, "5.00"),
        ("Physics", "QC22", "2", None, "110.00"),
        (None, "Z3", "3", None, "-1.00"),
        library="Sample Library",
        currency="EUR",
        as_of="2024-03-01",
        generation=4,
        options={"funds": ["A", "B"], "late_only": True, "all": False, "vendor": None},
        group="fund",
        totals={"price": "114.00"},
        reference="R5-AAAA-BBBB",
    )
    assert lines(listing) == [
        "Sample",
        "Sample Library, as of 2024-03-01 (generation 4), amounts in EUR",
        "Funds: A; B; Late only",
        "",
        "Call number  ISBN   Price",
        "-----------  ----  ------",
        "== Physics ==",
        "QC1          1       5.00",
        "QC22         2     110.00",
        "",
        "== (none) ==",
        "Z3           3      -1.00",
        "-----------  ----  ------",
        "Total              114.00",
        "",
        "Issued as R5-AAAA-BBBB",
    ]


def test_an_empty_listing_says_so():
    assert lines(listing_of("title")) == ["Sample", "", "Nothing to list."]


def test_wide_and_combining_characters_stay_in_line():
    listing = listing_of("title n", ("高麗", "a"), ("t︠s︡ar", "b"), ("Cafe\u0301", "c"))
    assert lines(listing)[4:] == ["高麗   a", "t︠s︡ar   b", "Café   c"]


def test_control_characters_never_reach_a_terminal():
    listing = listing_of("text n", ("a\x1b[2Jb\x07\u202ec\x9b\ud800\td\r\ne", "1"), title="\x1bT")
    assert lines(listing) == ["T", "", "Text      N", "--------  -", "a[2Jbc d  1", "e"]


def test_prose_wraps_on_a_terminal_while_dates_stay_whole():
    listing = listing_of("due:date title", ("2024-03-01", "An introduction to the theory of tides"))
    assert lines(listing, 32)[4:] == [
        "2024-03-01  An introduction to",
        "            the theory of tides",
    ]
    assert lines(listing)[4:] == ["2024-03-01  An introduction to the theory of tides"]


def test_too_many_columns_for_the_terminal_are_turned_into_paragraphs():
    listing = listing_of("charged due returned", ("2024-03-01", "2024-03-29", "2024-04-02"))
    assert lines(listing, 24)[2:] == [
        "Charged   2024-03-01",
        "Due       2024-03-29",
        "Returned  2024-04-02",
    ]


@pytest.mark.parametrize("columns", [20, 33, 47, 80, 100])
def test_wrapping_keeps_within_the_width_and_loses_nothing(columns):
    listing = listing_of("n a b", ("1", "x" * 150, "zz zzz " * 30), ("2", "x x", "z"))
    printed = lines(listing, columns)
    assert max(map(len, printed)) <= columns
    assert ("".join(printed).count("x"), "".join(printed).count("z")) == (152, 151)


def test_print_shortens_times_and_hashes_and_leaves_out_what_is_for_scripts():
    row = "2024-03-01T09:30:59+01:00", "0123456789abcdef" * 4, "7"
    listing = listing_of("recorded hash position", row, unprinted=("position",))
    assert lines(listing)[4:] == ["2024-03-01 09:30  0123456789abcdef"]


@pytest.mark.parametrize("output_format", ["table", "html", "pdf"])
def test_a_document_may_be_another_listing(printed_as, output_format):
    narrow = replace(ORDERS, title="Titles", columns=ORDERS.columns[4:5])
    wide = printed_as(lambda _: narrow, ORDERS)
    assert render(wide, output_format) == render(narrow, output_format)


def test_two_cramped_columns_of_prose_become_one():
    row = "1", "Changed the title of book seven.", "title from Tides to Waves"
    assert lines(listing_of("n sentence changed", row), 48)[4:] == [
        "1  Changed the title of book seven.",
        "   Changed: title from Tides to Waves",
    ]


def test_the_quick_way_of_wrapping_agrees_with_measuring_each_word():
    dice = random.Random(1)
    for _ in range(3000):
        text = "".join(dice.choices(["a", "éb ", "cde ", "fghij ", " "], k=dice.randint(1, 12)))
        room = dice.randint(1, 14)
        assert wrap(text, room) == wrap(text, room, len)


def test_a_name_too_long_for_its_column_breaks_at_its_hyphen():
    assert wrap("Featherstone-Haughtonbury, A", 20) == ["Featherstone-", "Haughtonbury, A"]
    assert wrap("Due 2024-03-01", 12) == ["Due", "2024-03-01"]
