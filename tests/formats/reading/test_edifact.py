"""EDIFACT invoices. The files are made up here, with their counts worked out as they are built."""

import pytest

BOOKS = [
    "LIN+1++9780000000002:EN", "IMD+L+050+:::FERNS", "QTY+47:2", "MOA+203:76",
    "LIN+2", "IMD+L+050+:::MOSSES", "QTY+47:1", "MOA+203:24", "RFF+LI:2",
]  # fmt: skip
JOURNAL = [
    "LIN+1", "PIA+5+X1:SA+0000-0019:IS", "IMD+L+050+:::EXAMPLE LETTERS", "QTY+47:1",
    "DTM+194:20240101:102", "DTM+206:20241231:102", "MOA+203:310.5",
    "ALC+C++++G74::28", "MOA+8:10.5",
]  # fmt: skip
STRANGER = [
    "LIN+3", "IMD+L+050+:::AN UNORDERED BOOK?: THE GARDENER?'S C",
    "IMD+L+050+:::OMPANION", "MOA+203:9",
]  # fmt: skip


def message(number, lines, *summary, kind="380"):
    body = [f"UNH+M{number}+INVOIC:D:96A:UN", f"BGM+{kind}+{number}", "CUX+2:USD:4", *lines]
    body += ["UNS+S", *summary]
    return [*body, f"UNT+{len(body) + 1}+M{number}"]


def interchange(*messages):
    segments = [
        "UNB+UNOC:3+5550001:ZZ+LIB:ZZ+240301:0600+77",
        *(x for each in messages for x in each),
    ]
    return "UNA:+.? '" + "".join(f"{each}'" for each in [*segments, f"UNZ+{len(messages)}+77"])


GOOD = interchange(message("E1", BOOKS, "CNT+1:3", "CNT+2:2", "MOA+86:100"))


@pytest.fixture
def send(clerk):
    clerk.enters("""
        AddSupplier supplier=V name='Example Books' kind=vendor
        AddFund fund=A name=Art
        AddFund fund=S name=Serials
        AllocateFund fund=A amount=1000
        AllocateFund fund=S amount=1000
        PlaceOrder title=Ferns vendor=V fund=A price=40 copies=3 isbn=0000000000
        PlaceOrder title='Mosses of the north' vendor=V fund=A price=25
        AddJournal journal=J title='Example Letters' frequency=monthly issn=0000-0019 vendor=V
    """)

    def submit(text, encoding="utf-8", date="2024-03-01"):
        return clerk.library.submit_files(("upload", text.encode(encoding)), date=date)

    return submit


@pytest.mark.parametrize(
    "text",
    [
        GOOD,
        GOOD.replace("'", "'\r\n"),
        "\n".join(GOOD[at : at + 80] for at in range(0, len(GOOD), 80)),
        "\ufeff" + GOOD.removeprefix("UNA:+.? '"),
        GOOD.replace("+.?", "+,?").replace("203:76", "203:76,00").replace("'", "~"),
    ],
    ids=["plain", "a segment a line", "wrapped", "no advice", "other punctuation"],
)
def test_lines_are_matched_to_orders_by_isbn_and_by_number(clerk, send, text):
    outcome = send(text)
    assert (outcome.refused, outcome.warnings) == ([], [])
    assert clerk.reads("invoices", "vendor invoice order total") == [
        ("V", "E1", "1", "76.00"),
        ("V", "E1", "2", "24.00"),
    ]
    assert clerk.reads("orders", "encumbered") == ["40.00", "0.00"]


def test_tax_and_charges_outside_the_lines_are_spread_over_them(clerk, send):
    summary = "MOA+79:100", "MOA+86:112", "MOA+124:10", "ALC+C", "MOA+8:4", "ALC+A", "MOA+8:2"
    assert send(interchange(message("E1", BOOKS, *summary))).refused == []
    assert clerk.reads("invoices", "tax postage discount total") == [
        ("7.60", "3.04", "1.52", "85.12"),
        ("2.40", "0.96", "0.48", "26.88"),
    ]


def test_a_subscription_goes_to_the_fund_that_last_paid_for_it(clerk, send):
    file = interchange(message("E2", JOURNAL, "MOA+9:310.5", "ALC+C", "MOA+8:10.5"))
    assert "journal J (Example Letters), which has no fund yet" in send(file).refused[0].message
    clerk.enters("RecordInvoice vendor=V fund=S journal=J invoice=OLD amount=300")
    assert send(file).refused == []
    assert clerk.reads("invoices", "fund description total", invoice="E2") == [
        ("S", "Example Letters: 2024-01-01 to 2024-12-31", "310.50")
    ]


def test_lines_that_match_nothing_are_listed_and_can_be_given_a_fund(clerk, send):
    file = interchange(message("E1", BOOKS + STRANGER, "MOA+86:109"))
    listed = "line 3 (AN UNORDERED BOOK: THE GARDENER'S COMPANION, 9) matches no order"
    (refusal,) = send(file).refused
    assert listed in refusal.message
    clerk.enters("SetInvoiceSender sender=5550001 vendor=V fund=S")
    (warning,) = send(file).warnings
    assert listed in warning.message
    assert clerk.reads("invoices", "fund") == ["A", "A", "S"]


def test_a_sender_and_its_invoices_follow_a_merged_vendor(clerk, send):
    file = interchange(message("E1", STRANGER, "MOA+86:9"))
    clerk.enters("AddSupplier supplier=W name=Other kind=vendor")
    clerk.enters("SetInvoiceSender sender=5550001 vendor=W fund=S")
    assert send(file).refused == []
    clerk.enters("2024-03-02 MergeSuppliers supplier=W into=V")
    (refusal,) = send(file, date="2024-03-09").refused
    assert "invoice E1 from supplier V (Example Books) was entered" in refusal.message


def test_a_quoted_order_with_another_title_gets_a_warning(send):
    (warning,) = send(GOOD.replace("MOSSES", "LICHENS")).warnings
    assert "line 2 (LICHENS, order 2, 24) is charged to order 2 (Mosses of" in warning.message


def test_an_unknown_sender_is_named(send):
    (refusal,) = send(interchange(message("E1", STRANGER, "MOA+86:9"))).refused
    assert "from the sender 5550001" in refusal.message


def test_a_file_may_hold_an_invoice_and_a_credit_note(clerk, send):
    credit = message("C1", BOOKS[4:], "MOA+129:24", kind="381")
    assert send(interchange(message("E1", BOOKS, "MOA+79:100"), credit)).accepted == 2
    assert clerk.reads("invoices", "total") == ["76.00", "24.00", "-24.00"]


def test_a_later_credit_note_finds_its_order_by_isbn(clerk, send):
    clerk.enters("EnterInvoice vendor=V invoice=E1 lines=120:1 total=120")
    assert send(interchange(message("C1", BOOKS[:4], "MOA+86:76", kind="381"))).refused == []
    assert clerk.reads("orders", "cost") == ["44.00", "0.00"]


def test_the_same_file_is_not_charged_twice(send):
    send(GOOD)
    assert [each.code for each in send(GOOD, date="2024-03-09").refused] == ["duplicate"]


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_accents_are_read_in_either_encoding(send, encoding):
    file = interchange(
        message("E1", [*BOOKS, "LIN+3", "IMD+L+050+:::Études", "MOA+203:1"], "MOA+9:101")
    )
    assert "Études" in send(file, encoding).refused[0].message


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("UNT+17", "UNT+18", "should have 18 segments (UNT), but has 17"),
        ("UNZ+1", "UNZ+2", "should have 2 messages (UNZ), but has 1"),
        ("CNT+2:2", "CNT+2:3", "should have 3 lines (CNT), but has 2"),
        ("CNT+1:3", "CNT+1:2", "should have 2 copies (CNT), but has 3"),
        ("86:100", "86:101", "a total of 101, but its lines come to 100"),
        ("203:76", "203:7x", "'7x' where a number should be"),
        ("MOA+203:76", "PRI+AAA:38", "line 1 of invoice E1 has no amount"),
        ("INVOIC", "ORDERS", "only invoices"),
        ("UNZ+1+77'", "", "stops before its end"),
    ],
)
def test_a_wrong_count_or_total_refuses_the_file(clerk, send, old, new, said):
    (refusal,) = send(GOOD.replace(old, new)).refused
    assert said in refusal.message
    assert clerk.reads("invoices", "total") == []


def test_a_file_that_is_cut_anywhere_is_refused(send):
    assert all(send(GOOD[:length]).refused for length in range(6, len(GOOD) - 1, 3))
