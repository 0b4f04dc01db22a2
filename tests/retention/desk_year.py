"""Half a year at a loan desk, with every way in which a reader can be tied to a book.

On `TODAY`, a retention of 30 days unlinks what ended before May.
"""

from support import Clerk

TODAY = "2024-06-20"
UNLINK = f"{TODAY} UnlinkOldLoans"
RETAIN = "2024-01-01 SetRetention days=30"
PEOPLE = {"ada": "student", "bo": "student", "cy": "faculty", "di": "faculty", "twin": "faculty"}
BOOKS = range(1, 15)

OPENING = "\n".join(
    [
        *(f"AddPerson person={x} name=Reader-{x} category={y}" for x, y in PEOPLE.items()),
        *(f"AddBook accession={number} title='Book {number}'" for number in BOOKS),
        "SetLoanRule days=14 fine_per_day=0.25",
    ]
)

FINISHED = """
    2024-01-08 ChargeBook accession=1 person=ada id=first
    2024-01-09 PlaceHold accession=1 person=bo
    2024-01-09 PlaceHold accession=1 person=cy
    2024-01-10 RecallBook accession=1 due=2024-01-20
    2024-01-24 SendNotices person=ada
    2024-01-27 DischargeBook accession=1
    2024-01-27 PayFine person=ada amount=1.75
    2024-01-28 SendNotices
    2024-01-29 CancelHold accession=1 person=bo
    2024-01-30 ChargeBook accession=1 person=cy
    2024-02-05 RenewLoan accession=1
    2024-02-06 ClaimReturned accession=1
    2024-02-07 DischargeBook accession=1
    2024-02-08 ChargeBook accession=2 person=bo
    2024-02-12 DeclareLost accession=2 replacement=31.00
    2024-02-13 WaiveFine person=bo amount=31.00 reason='Flooded basement'
    2024-02-14 ChargeBook accession=3 person=twin
    2024-02-15 ChargeBook accession=4 person=twin due=2024-12-01
    2024-02-16 MergePeople person=twin into=di
    2024-02-17 DischargeBook accession=3
    2024-03-01 RequestInterlibraryLoan person=cy title='Rare Earths'
    2024-03-02 CancelInterlibraryLoan interlibrary_loan=1
    2024-03-04 ChargeBook accession=5 person=bo
    2024-03-04 UndoCharge accession=5
    2024-03-04 ChargeToGuest accession=8 person=guest name=Passing
    2024-03-04 DischargeBook accession=8
"""
# Still open, unpaid or recent on `TODAY`. So is the loan of book 4, above.
STANDING = """
    2024-03-05 ChargeBook accession=1 person=ada due=2024-09-01
    2024-03-06 PlaceHold accession=1 person=bo
    2024-03-07 ChargeBook accession=6 person=cy
    2024-03-25 DischargeBook accession=6
    2024-03-26 ChargeFee person=cy amount=2.00 reason='New card'
    2024-04-01 RequestInterlibraryLoan person=di title='Slow Light'
    2024-04-25 ChargeBook accession=7 person=bo
    2024-05-03 DischargeBook accession=7
"""
# Each reader with each book, or interlibrary loan, that they may still be tied to.
STILL_LINKED = {
    ("ada", "1", "2024-03-05"),
    ("bo", "1", "2024-03-06"),
    ("twin", "4", "2024-02-15"),
    ("twin", "4", "2024-02-16"),
    ("cy", "6", "2024-03-07"),
    ("cy", "6", "2024-03-25"),
    ("cy", None, "2024-03-26"),
    ("di", "Slow Light", "2024-04-01"),
    ("bo", "7", "2024-04-25"),
    ("bo", "7", "2024-05-03"),
}


def work(library, *, retained=True):
    """Without `retained`, the retention is set only after all of it."""
    clerk = Clerk(library)
    batches = [OPENING, FINISHED, STANDING]
    batches.insert(1 if retained else 3, RETAIN)
    for batch in batches:
        clerk.enters(batch)
    return library
