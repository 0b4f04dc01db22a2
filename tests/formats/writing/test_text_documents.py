import json

from formats.writing.samples import ORDERS
from msgspec.structs import replace

from formats.writing import samples
from stackroom.formats.writing.renderers import render


def test_a_letter_goes_to_each_addressee_with_their_own_rows(printed_as):
    first, second = render(printed_as(samples.letters, ORDERS), "table").decode().split("- " * 35)
    assert first.splitlines() == [
        "Sample Library",
        "-" * 72,
        "",
        "Example Books",
        "1 Sample Street",
        "Exampleton",
        "",
        " " * 60 + "1 March 2024",
        "",
        "Purchase order",
        "",
        "Please supply these books.",
        "",
        "Order  Title    Price",
        "-----  ------  ------",
        "1      Optics   12.50",
        "3      Tides   110.00",
        "",
        "[ ] Will supply                     [ ] Out of print",
        "",
    ]
    assert "L'Être et le néant" in second


def test_a_slip_keeps_to_its_width_and_leaves_out_absent_fields(printed_as):
    assert render(printed_as(samples.slips, ORDERS), "table").decode().splitlines()[:6] == [
        "On order                           1",
        "------------------------------------",
        "Title   Optics",
        "Vendor  Example Books",
        "",
        "||| 1 |||",
    ]


def test_a_postcard_as_text_says_who_it_is_for(printed_as):
    assert render(printed_as(samples.postcards, ORDERS), "table").startswith(b"Example Books\n1 S")


def test_a_document_with_no_pieces_says_so(printed_as):
    assert b"Nothing to list." in render(
        printed_as(samples.cards, replace(ORDERS, rows=[])), "table"
    )


def test_formats_for_programs_still_give_the_rows(printed_as):
    assert json.loads(render(printed_as(samples.letters, ORDERS), "json"))["rows"] == ORDERS.rows
