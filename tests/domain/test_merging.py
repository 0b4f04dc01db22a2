"""Merging people, titles, subjects and suppliers, and the warnings of a likely double."""

import pytest


def warnings(outcome):
    return [each.message for each in outcome.warnings]


@pytest.fixture
def desk(clerk):
    clerk.enters("""
        SetLoanRule days=14 fine_per_day=0.25
        AddPerson person=P1 name="Alder, Ann"
        AddPerson person=P2 name="Birch, Bo"
        AddPerson person=P9 name="Alder, Annie" email=ann@example.org
        AddBook accession=1 title="Cold Atoms" price=40
        AddBook accession=2 title="Cold atoms: a primer"
        AddBook accession=3 copy_of=2
        AddBook accession=4 title="Warm Atoms"
    """)
    return clerk


def test_a_merged_person_hands_on_loans_fines_holds_and_desk_copies(desk, library):
    desk.enters("""
        2024-02-01 ChargeBook accession=1 person=P9
        2024-02-19 DischargeBook accession=1
        2024-03-01 ChargeBook accession=1 person=P9
        2024-03-01 ChargeBook accession=4 person=P2
        2024-03-02 PlaceHold accession=4 person=P9
        2024-03-02 ChangeBook accession=3 status=desk requester=P9
        2024-03-02 AddJournal journal=J1 title=Letters frequency=monthly
        2024-03-02 AddDistribution journal=J1 copy=1 people=P9,P2,P1
    """)
    merge = desk.enters("2024-03-05 MergePeople person=P9 into=P1")

    def state(day):
        return (
            desk.reads("loans", "person", as_of=day),
            desk.reads("fines", "person owed", as_of=day),
            desk.reads("holds", "person", as_of=day),
            library.show("book", "3", as_of=day).record["requester"],
            desk.reads("people", "person", as_of=day, by="number"),
        )

    apart = (["P9", "P2"], [("P9", "1.00")], ["P9"], "P9", ["P1", "P2", "P9"])
    assert "ann@example.org" in warnings(merge)[0]
    assert state("2024-03-04") == apart
    assert state("2024-03-05") == (["P1", "P2"], [("P1", "1.00")], ["P1"], "P1", ["P1", "P2"])
    assert len(library.report("journals-by-person", person="P1").rows) == 1
    assert "merged into person P1" in desk.is_refused("PayFine person=P9 amount=1").message
    assert desk.is_refused("2024-03-04 PayFine person=P1 amount=1").code == "out-of-order"
    assert library.undo(generation=merge.generation, reason="Two people").refused == []
    assert state("2024-03-05") == apart


def test_a_merged_person_hands_on_their_block_credit_and_interlibrary_loan(desk):
    desk.enters("""
        ChargeFee person=P1 amount=5 reason=Damage
        GiveCredit person=P9 amount=2 reason=Overpaid
        RequestInterlibraryLoan person=P9 title="Rare Atoms"
        BlockPerson person=P9 reason="Address unknown"
        MergePeople person=P9 into=P1
    """)
    assert desk.reads("fines", "person owed") == [("P1", "3.00")]
    assert desk.reads("interlibrary-loans", "person") == ["P1"]
    assert desk.is_refused("ChargeBook accession=1 person=P1").code == "blocked"


def test_two_holds_that_become_one_keep_the_earlier_place(desk):
    desk.enters("""
        AddPerson person=P3 name="Cedar, Cy"
        2024-02-01 ChargeBook accession=1 person=P2
        2024-02-02 PlaceHold accession=1 person=P9
        2024-02-03 PlaceHold accession=1 person=P3
        2024-02-04 PlaceHold accession=1 person=P1
        2024-02-05 MergePeople person=P9 into=P1
    """)
    assert desk.reads("holds", "person placed") == [("P1", "2024-02-02"), ("P3", "2024-02-03")]


def test_a_correction_before_a_merge_carries_through_it(desk, library):
    charge = desk.enters("2024-02-01 ChargeBook accession=1 person=P2")
    desk.enters("2024-02-05 MergePeople person=P9 into=P1")
    (entry,) = library.audit(generation=charge.generation).rows
    desk.enters("2024-02-06 ChangePerson person=P2 location=12A")
    outcome = library.correct(position=entry["position"], set={"person": "P9"}, reason="Slip")
    assert outcome.refused == []
    assert desk.reads("loans", "person", as_of="2024-02-04") == ["P9"]
    assert desk.reads("loans", "person") == ["P1"]


def test_undoing_a_loan_that_a_merge_moved_leaves_the_merge(desk, library):
    charge = desk.enters("2024-02-01 ChargeBook accession=1 person=P9")
    desk.enters("2024-02-01 ChargeBook accession=2 person=P9")
    desk.enters("2024-02-05 MergePeople person=P9 into=P1")
    outcome = library.undo(generation=charge.generation, reason="Slip", with_dependents=True)
    assert outcome.refused == []
    assert desk.reads("loans", "accession person") == [("2", "P1")]


@pytest.mark.parametrize("named", ["P1", "P9"])
def test_forgetting_either_merged_record_forgets_both(desk, library, named):
    desk.enters("2024-02-01 ChargeBook accession=1 person=P9")
    merge = desk.enters("2024-02-02 MergePeople person=P9 into=P1")
    assert desk.is_refused(f"2024-02-03 ForgetPerson person={named}").code == "in-use"
    desk.enters(f"2024-02-03 DischargeBook accession=1\n2024-02-04 ForgetPerson person={named}")
    names = desk.reads("people", "name", as_of="2024-02-01")
    assert sorted(names) == ["(forgotten)", "(forgotten)", "Birch, Bo"]
    assert "Alder" not in str(library.audit().rows)
    verified = library.verify()
    assert (verified.problems, verified.warnings) == ([], [])
    undo = library.undo(generation=merge.generation, reason="Test", with_dependents=True)
    assert [each.code for each in undo.refused] == ["cannot-undo"]


def test_titles_merge_while_their_copies_are_out_and_their_queues_join(desk, library):
    desk.enters("""
        2024-02-01 ChargeBook accession=1 person=P1
        2024-02-01 ChargeBook accession=2 person=P1
        2024-02-02 PlaceHold accession=3 person=P9
        2024-02-03 PlaceHold accession=1 person=P2
        2024-02-04 PlaceHold accession=1 person=P9
    """)
    merge = desk.enters("2024-02-05 MergeTitles accession=3 into=1")
    copies = [("Cold Atoms", 1), ("Cold Atoms", 2), ("Cold Atoms", 3), ("Warm Atoms", 1)]
    assert desk.reads("book-08", "title copy_number") == copies
    assert desk.reads("book-08", "title", as_of="2024-02-04")[1] == "Cold atoms: a primer"
    assert desk.reads("holds", "person") == ["P9", "P2"]
    back = desk.enters("2024-02-06 DischargeBook accession=2")
    assert "Hold it for person P9" in back.listing[0].message
    undo = library.undo(generation=merge.generation, reason="Test", with_dependents=True)
    assert undo.refused == []
    assert desk.reads("book-08", "copy_number") == [1, 1, 2, 1]
    assert len(desk.reads("holds", "person")) == 3


@pytest.mark.parametrize(
    ("details", "is_unlike"),
    [
        ("name='Birch, Ann B.'", False),
        ("name='Married, A.' email=ANN@example.org", False),
        ("name='Álder, A.'", False),
        ("name='Cedar, Cy'", True),
    ],
)
def test_merging_people_with_unlike_names_warns(desk, details, is_unlike):
    desk.enters(f"ChangePerson person=P9 name='Alder, Ann'\nAddPerson person=P5 {details}")
    said = warnings(desk.enters("MergePeople person=P5 into=P9"))
    assert ["different people" in each for each in said] == [True] * is_unlike


def test_merging_into_a_card_that_expires_sooner_warns(desk):
    desk.enters("ChangePerson person=P1 expires=2025-06-30")
    desk.enters("ChangePerson person=P9 expires=2024-06-30")
    (said,) = warnings(desk.enters("MergePeople person=P1 into=P9"))
    assert "only until 2024-06-30" in said


@pytest.mark.parametrize(
    ("hold", "merge"),
    [
        ("accession=1 person=P9", "MergePeople person=P9 into=P1"),
        ("accession=1 person=P9", "MergePeople person=P1 into=P9"),
        ("accession=3 person=P1", "MergeTitles accession=2 into=1"),
        ("accession=3 person=P1", "MergeTitles accession=1 into=2"),
    ],
)
def test_a_merge_that_leaves_a_reader_waiting_for_their_own_loan_warns(desk, hold, merge):
    desk.enters(f"ChargeBook accession=1 person=P1\nPlaceHold {hold}")
    assert "who has book 1 (Cold Atoms) on loan" in warnings(desk.enters(merge))[-1]


def test_a_merged_number_is_traced_through_later_merges_and_warns_if_it_comes_back(desk, library):
    desk.enters("2024-02-01 MergePeople person=P9 into=P1")
    desk.enters("2024-03-01 MergePeople person=P1 into=P2")
    trace = "into person P1 (Alder, Ann) on 2024-02-01, and is now person P2 (Birch, Bo)"
    assert trace in desk.is_refused("ChargeBook accession=1 person=P9").message
    imported = library.import_files("people", ("people.csv", b"ID,Name\nP9,Annie Alder\n"))
    assert trace in warnings(imported)[0]


def test_a_return_dated_before_a_merge_is_told_how_to_get_in(desk, library):
    desk.enters("2024-02-01 ChargeBook accession=1 person=P9")
    merge = desk.enters("2024-03-01 MergePeople person=P9 into=P1")
    late = "2024-02-17 DischargeBook accession=1"
    assert "take back the merge" in desk.is_refused(late).message
    library.undo(generation=merge.generation, reason="Book drop")
    desk.enters(f"{late}\n2024-03-01 MergePeople person=P9 into=P1")
    assert desk.reads("fines", "person owed") == [("P1", "0.50")]


def test_correcting_the_block_of_a_merged_and_forgotten_person_says_why_it_cannot_be(desk, library):
    block = desk.enters("2024-02-02 BlockPerson person=P9 reason=Moved")
    desk.enters("2024-02-03 MergePeople person=P9 into=P1\n2024-02-04 ForgetPerson person=P1")
    outcome = library.correct(
        generation=block.generation, set={"date": "2024-02-01"}, reason="Slip"
    )
    assert "has been forgotten" in outcome.refused[0].message


def test_merging_unlike_titles_warns(desk):
    assert "different books" in warnings(desk.enters("MergeTitles accession=4 into=1"))[0]


def test_a_merged_subject_leaves_its_books_and_references_to_the_other(clerk, library):
    clerk.enters("""
        AddSubject subject=1 heading=Atoms
        AddSubject subject=2 heading=Atome
        AddBook accession=1 title=Both subjects=2,1
        AddBook accession=2 title=One subjects=2
        AddCrossReference heading=Particles subject=2
        AddCrossReference heading=Atoms subject=2 kind=see-also
    """)
    merge = clerk.enters("2024-02-01 MergeSubjects subject=2 into=1")
    before = [("Atome", "Both"), ("Atome", "One"), ("Atoms", "Both")]
    assert clerk.reads("book-27", "subject title") == [("Atoms", "Both"), ("Atoms", "One")]
    assert clerk.reads("book-27", "subject title", as_of="2024-01-31") == before
    assert clerk.reads("book-14", "subject see") == [("Particles", "Atoms")]
    assert len(library.search("particles").rows) == 2
    library.undo(generation=merge.generation, reason="Test")
    assert clerk.reads("book-27", "subject title") == before


@pytest.fixture
def vendors(clerk):
    clerk.enters("""
        AddSupplier supplier=V1 name="Example Books" kind=vendor
        AddSupplier supplier=V2 name="Exampel Books" kind=vendor
        AddFund fund=F name=Physics
        AllocateFund fund=F amount=1000
        AddJournal journal=J1 title=Letters frequency=monthly vendor=V2
        PlaceOrder title=Optics vendor=V2 fund=F price=40
        RecordInvoice vendor=V1 fund=F invoice=A-1 amount=10
        RecordInvoice vendor=V2 fund=F invoice=B-1 amount=25
    """)
    return clerk


def test_a_merged_supplier_hands_on_journals_orders_and_invoices(vendors, library):
    assert len(library.report("purchase-orders", issue=True, as_of="2024-01-02").rows) == 1
    merge = vendors.enters("2024-02-01 MergeSuppliers supplier=V2 into=V1")
    apart = [("V1", "10.00"), ("V2", "25.00")]
    assert vendors.reads("vendor-spending", "vendor total") == [("V1", "35.00")]
    assert vendors.reads("vendor-spending", "vendor total", as_of="2024-01-31") == apart
    assert vendors.reads("orders", "vendor") == ["V1"]
    assert library.show("journal", "J1").record["vendor"] == "V1"
    assert library.report("purchase-orders").rows == []
    again = "2024-02-02 RecordInvoice vendor=V1 fund=F invoice=B-1 amount=25"
    assert vendors.is_refused(again).code == "duplicate"
    vendors.enters("2024-02-02 PrepareVoucher vendor=V1")
    assert vendors.reads("vouchers", "vendor total") == [("V1", "35.00")]
    library.undo(generation=merge.generation, reason="Test", with_dependents=True)
    assert vendors.reads("vendor-spending", "vendor total") == apart


def test_a_subscription_period_follows_its_merged_vendor(vendors, library):
    vendors.enters("""
        AddJournal journal=J2 title=Notes frequency=monthly expires=2023-12-31
        RenewSubscription journal=J2 expires=2024-12-31 vendor=V2
        SetPattern journal=J2 first_date=2024-01-15 volume=1 number=1 per_volume=12
        MergeSuppliers supplier=V2 into=V1
    """)
    assert set(vendors.reads("reminders", "to", as_of="2024-06-01")) == {"V1"}


def test_an_invoice_paid_under_the_merged_supplier_is_not_paid_again_in_silence(vendors):
    vendors.enters("""
        PrepareVoucher vendor=V2
        PayVoucher voucher=1 cheque=7001
        MergeSuppliers supplier=V2 into=V1
        VoidVoucher voucher=1
    """)
    assert "cheque 7001" in warnings(vendors.enters("PrepareVoucher vendor=V1"))[0]


def test_suppliers_that_have_the_same_invoice_line_are_not_merged(vendors):
    vendors.enters("RecordInvoice vendor=V1 fund=F invoice=B-1 amount=25")
    refusal = vendors.is_refused("MergeSuppliers supplier=V2 into=V1")
    assert (refusal.code, "B-1" in refusal.message) == ("duplicate", True)


def test_impossible_merges_are_refused(desk):
    desk.enters("2024-03-01 ChargeBook accession=2 person=P9")
    codes = {
        "MergePeople person=P1 into=P1": "invalid",
        "MergePeople person=P1 into=P7": "unknown-record",
        "2024-02-01 MergePeople person=P9 into=P1": "out-of-order",
        "MergeTitles accession=2 into=3": "duplicate",
        "2024-02-01 MergeTitles accession=3 into=1": "out-of-order",
    }
    assert {line: desk.is_refused(line).code for line in codes} == codes


def test_a_likely_double_is_named_when_it_is_added(desk):
    desk.enters("""
        AddSupplier supplier=V1 name="Sample & Sons Ltd." kind=vendor
        AddBook accession=5 title=Optics author="Example, Ada" isbn=0-306-40615-2 year=2020
    """)
    doubles = {
        "AddPerson person=A name='ann ALDER'": "person P1",
        "AddPerson person=B name=Other email=Ann@Example.org": "person P9",
        "AddPerson person=C name='Alder, Anton'": None,
        "AddSupplier supplier=V2 name='Sample and Sons' kind=publisher": "supplier V1",
        "AddSupplier supplier=V3 name='Sample Press' kind=publisher": None,
        "AddBook title='The warm atoms'": "book 4",
        "AddBook title='Optiks' isbn=9780306406157": "book 5",
        "AddBook title=Optics author='Sample, Sam'": None,
        "AddBook title=Optics author='Example, A.' year=2023": None,
        "AddBook copy_of=5": None,
    }
    for line, other in doubles.items():
        said = warnings(desk.enters(line))
        assert [other in each and "Merge" in each for each in said] == [True] * bool(other), line
