import pytest

ORDER = "PlaceOrder title='Cold Atoms' author='Example, Ada' vendor=V fund=A price=40"


def test_an_order_passes_from_request_to_shelf_with_nothing_typed_twice(clerk):
    clerk.enters("""
        AddPerson person=12 name='Reader, Rae'
        2024-01-05 RequestBook title=Ferns author='Frond, F' year=2023 requester=12 fund=B price=25
        2024-01-10 PlaceOrder request=1 vendor=V discount=20 copies=2
        2024-02-01 ReceiveOrder order=1 invoice=1 cost=20 copies=1
        2024-03-01 ReceiveOrder order=1 invoice=2 cost=22
        2024-03-05 ShelveOrder order=1 copies=1 call_number='QK522 .F7'
        2024-03-09 ShelveOrder order=1 accessions=77 barcodes=X77
    """)
    days = ("01-10", "02-01", "03-01", "03-05", "03-09")
    assert [clerk.reads("orders", "status", as_of=f"2024-{day}")[0] for day in days] == [
        "on-order",
        "part-received",
        "in-process",
        "in-process",
        "shelved",
    ]
    assert clerk.reads("requests", "status order", status="all") == [("ordered", "1")]
    assert clerk.reads("on-order", "order") == []
    first, second = (r["data"]["books"][0] for r in clerk.library.audit(type="ShelveOrder").rows)
    assert (second["accession"], second["copy_of"]) == ("77", first["accession"])
    assert (first["author"], first["year"]) == ("Frond, F", 2023)
    fields = ("call_number", "requester", "copy_number", "received", "price", "discount", "barcode")
    assert [[book[name] for name in fields] for book in (first, second)] == [
        ["QK522 .F7", "12", 1, "2024-02-01", "25.00", "20", None],
        ["QK522 .F7", "12", 2, "2024-03-01", "22.00", None, "X77"],
    ]


def test_a_forgotten_requester_leaves_the_order_and_no_name(clerk):
    clerk.enters(f"AddPerson person=12 name='Reader, Rae'\n{ORDER} requester=12")
    assert clerk.reads("order-slips", "requester") == ["Reader, Rae"]
    clerk.enters("ForgetPerson person=12")
    assert clerk.reads("order-slips", "requester") == ["(forgotten)"]
    files = (file for file in clerk.library.path.rglob("*") if file.is_file())
    assert not any(b"Reader, Rae" in file.read_bytes() for file in files)


def test_a_request_is_settled_once(clerk):
    clerk.enters("RequestBook title=Ferns")
    assert clerk.is_refused("PlaceOrder request=1 vendor=V price=5").field == "fund"
    clerk.enters("DeclineRequest request=1 comment='Out of scope'")
    assert clerk.is_refused("PlaceOrder request=1 vendor=V fund=A price=5").code == "duplicate"
    assert clerk.reads("requests", "notes", status="declined") == ["Out of scope"]


def test_orders_take_the_next_number_and_none_twice(clerk):
    clerk.enters(f"{ORDER}\n{ORDER} order=9\n{ORDER}")
    assert clerk.reads("orders", "order") == ["1", "9", "10"]
    assert clerk.is_refused(f"{ORDER} order=9").code == "duplicate"


@pytest.mark.parametrize(
    ("again", "warned"),
    [
        ("title='The cold atoms: a primer'", True),
        ("title='Cold Atoms' author='A. Example'", True),
        ("title='Atomes froids' isbn=978-0-306-40615-7", True),
        ("title='Cold Atoms' author='Other, Otto'", False),
        ("title='Cold Atoms' volume=2", False),
        ("title='Warm Atoms'", False),
    ],
)
def test_a_title_on_order_or_held_is_warned_of(clerk, warnings, again, warned):
    clerk.enters(f"{ORDER} isbn=0306406152 volume=1")
    reorder = f"PlaceOrder {again} vendor=V fund=A price=1"
    assert warnings(reorder) == ["this may be on order already: order 1 (Cold Atoms)"] * warned
    clerk.enters("CancelOrder order=2\nReceiveOrder order=1 invoice=1 cost=1\nShelveOrder order=1")
    assert warnings(reorder) == ["the library may hold this already: book 1 (Cold Atoms)"] * warned


def test_proceedings_that_came_as_a_journals_issue_are_warned_of(clerk, warnings):
    clerk.enters("""
        AddJournal journal=J1 title='Optics Letters' frequency=irregular
        ReceiveIssue journal=J1 volume=3 number=2 category=proceedings description='Cold Atoms'
    """)
    (warning,) = warnings(ORDER)
    assert "journal J1 (Optics Letters)" in warning


def test_a_change_moves_the_encumbrance_of_what_is_outstanding(clerk, totals):
    clerk.enters(f"""
        {ORDER} copies=2
        ReceiveOrder order=1 invoice=1 cost=40 copies=1
        ChangeOrder order=1 fund=B copies=4 price=50 author=
    """)
    assert totals("A") == "1000.00 0.00 40.00 0.00 960.00"
    assert totals("B") == "1000.00 150.00 0.00 0.00 850.00"
    assert clerk.reads("orders", "author title") == [(None, "Cold Atoms")]
    assert clerk.is_refused("ChangeOrder order=1 price=334").code == "insufficient-funds"
    assert clerk.is_refused("ChangeOrder order=1 copies=1").field == "copies"


def test_undoing_a_receipt_restores_the_order_and_frees_the_invoice_line(clerk, totals):
    receipt = "ReceiveOrder order=1 invoice=1 copies=1"
    clerk.enters(f"{ORDER} copies=2\n{receipt} cost=400\nUndoReceipt order=1")
    assert totals() == "1000.00 80.00 0.00 0.00 920.00"
    clerk.enters(f"{receipt} cost=40\nCancelOrder order=1\nUndoReceipt order=1")
    assert totals() == "1000.00 0.00 0.00 0.00 1000.00"
    assert clerk.reads("orders", "status") == ["cancelled"]


@pytest.mark.parametrize(
    ("step", "way_out"),
    [
        ("PrepareVoucher vendor=V", "VoidVoucher voucher=1"),
        ("ShelveOrder order=1", "DeleteBook accession=1"),
    ],
)
def test_a_receipt_is_undone_only_after_what_followed_it(clerk, step, way_out):
    clerk.enters(f"{ORDER}\nReceiveOrder order=1 invoice=1 cost=40\n{step}")
    assert clerk.is_refused("UndoReceipt order=1").code == "in-use"
    clerk.enters(way_out, date="2024-02-01")
    assert clerk.is_refused("2024-01-31 UndoReceipt order=1").code == "out-of-order"
    clerk.enters("2024-02-01 UndoReceipt order=1")
    assert clerk.reads("orders", "status") == ["on-order"]
    assert clerk.reads("shelved", "accession") == []


@pytest.mark.parametrize(
    ("steps", "code"),
    [
        ("ReceiveOrder order=1 invoice=1 cost=1 copies=3", "invalid"),
        ("ReceiveOrder order=1 invoice=1 cost=-1", "invalid"),
        ("2024-01-31 ReceiveOrder order=1 invoice=1 cost=1", "out-of-order"),
        ("CancelOrder order=1\nReceiveOrder order=1 invoice=1 cost=1", "cancelled"),
        ("ReceiveOrder order=1 invoice=1 cost=1\nCancelOrder order=1", "duplicate"),
        ("ShelveOrder order=1", "invalid"),
        ("UndoReceipt order=1", "invalid"),
        ("ChangeOrder order=1 discount=101", "invalid"),
        ("ChangeOrder order=1 currency=EUR rate=2", "invalid"),
        ("ReceiveOrder order=1 invoice=1 cost=1\nShelveOrder order=1 barcodes=X,X", "duplicate"),
        ("ReceiveOrder order=1 invoice=1 cost=1\nShelveOrder order=1 status=desk", "invalid"),
        ("ReceiveStandingItem standing_order=1 volume=1 invoice=1 cost=1", "invalid"),
    ],
)
def test_a_step_that_cannot_follow_is_refused(clerk, steps, code):
    clerk.enters(f"2024-02-01 {ORDER} copies=2")
    assert clerk.is_refused(steps, date="2024-02-02").code == code


@pytest.mark.parametrize(
    "line",
    [
        "ReceiveOrder order=1 copies=1 cost=40",
        "RecordInvoice vendor=V fund=A amount=40",
        "ReceiveStandingItem standing_order=2 volume=14 cost=40",
    ],
)
def test_a_line_of_an_invoice_is_entered_once(clerk, line):
    clerk.enters(
        f"{ORDER} copies=3\nPlaceStandingOrder title=S vendor=V fund=A\n{line} invoice=a-1"
    )
    assert clerk.is_refused(f"{line} invoice=A-1").code == "duplicate"
    clerk.enters(f"{line} invoice=A-1 line=2")
    assert (
        clerk.is_refused("RecordInvoice vendor=V fund=B amount=1 invoice=A-1 line=2").field
        == "invoice"
    )
    clerk.enters("RecordInvoice vendor=W fund=A amount=40 invoice=A-1")


def test_items_on_a_standing_order_are_charged_and_shelved_one_by_one(clerk, totals):
    clerk.enters("""
        PlaceStandingOrder title='Advances in Optics' vendor=V fund=A
        2024-03-01 ReceiveStandingItem standing_order=1 volume=15 invoice=2 cost=96
        2024-04-01 CancelOrder order=1
        2024-02-01 ReceiveStandingItem standing_order=1 volume=14 invoice=1 cost=95
        2024-03-02 ShelveOrder order=3
    """)
    assert totals() == "1000.00 0.00 191.00 0.00 809.00"
    assert clerk.reads("orders", "status volume standing_order", as_of="2024-03-31") == [
        ("standing", None, None),
        ("in-process", "15", "1"),
        ("shelved", "14", "1"),
    ]
    late = "2024-04-02 ReceiveStandingItem standing_order=1 volume=16 invoice=3 cost=97"
    assert clerk.is_refused(late).code == "cancelled"


def test_the_notes_on_an_order_stay_out_of_the_catalogue(clerk, library):
    clerk.enters("""
        PlaceOrder title=Knots vendor=V fund=A price=5 notes=Rush
        ReceiveOrder order=1 invoice=1 cost=5
        ShelveOrder order=1
    """)
    assert clerk.reads("order-slips", "notes", orders="1") == ["Rush"]
    assert b"Rush" not in library.export_records("books")
