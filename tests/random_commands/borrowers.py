"""Cards, fees, due dates, reserve and interlibrary loans."""

from stackroom.domain.circulation.interlibrary_records import INTERLIBRARY_LOANS
from stackroom.domain.people.records import PEOPLE

REPORT_OPTIONS = {}


def opening(dice):
    rule = {"days": 2, "fine_per_day": "1", "cap_at_price": True, "recall_fine_per_day": "2"}
    return [{"type": "SetLoanRule", "loan_class": "short", "all_categories": True, **rule}]


def interlibrary_loan(dice):
    """Most of the steps of one loan. Numbers recur, so those left out may come later."""
    number = {"interlibrary_loan": str(dice.randint(1, 20))}
    steps = [
        ("Request", {"person": dice.person(), "title": f"Rarity {dice.randint(1, 99)}"}),
        ("Receive", {"due_back": dice.near(2, 40), "lender": "Sample College"}),
        ("Lend", {"override": True}),
        ("Renew", {"due_back": dice.near(2, 60)}),
        ("Discharge", {}),
        ("SendBack", {}),
        ("Cancel", {}),
    ]
    kept = (step for step in steps if dice.random() < 0.85)
    return [{"type": f"{verb}InterlibraryLoan", **number, **fields} for verb, fields in kept]


def propose(dice):
    book, person = {"accession": dice.book()}, {"person": dice.person()}
    money = person | {"amount": dice.amount(3), "reason": f"Reason {dice.randint(1, 99)}"}
    charge, discharge = {"type": "ChargeBook", **book, **person}, {"type": "DischargeBook", **book}
    reserve, due = {"type": "ChargeToPlace", **book, "place": "reserve"}, dice.near(0, 9)
    block = {"type": "BlockPerson", **person, "reason": "No address", "until": dice.near(2, 20)}
    choices = [
        (1, [{"type": "ChangePerson", **person, "expires": dice.near(10, 300)}]),
        (1, [block]),
        (1, [{"type": "ChangePerson", **person, "phone": "555-0100", "notes": "Prefers mail"}]),
        (1, [discharge, charge | {"lent": "2021-12-01", "due": "2021-12-29", "renewals": 1}]),
        (1, [{"type": "PlaceHold", **book, **person, "placed": "2021-12-01"}]),
        (1, [block, charge | {"override": True}, {"type": "UnblockPerson", **person}]),
        (1, [{"type": "ChargeFee", **money}]),
        (1, [{"type": "ChargeFee", **money}, {"type": "WaiveFine", **money}]),
        (2, [{"type": "GiveCredit", **money}, {"type": "RefundCredit", **money}]),
        (2, [charge, {"type": "SetDueDate", **book, "due": dice.near(5, 20)}]),
        (1, [charge | {"due": due}, {"type": "MoveDueDates", "was_due": due, "due": dice.near()}]),
        (1, [discharge, reserve, charge]),
        (1, [discharge, reserve, charge, discharge, discharge]),
        (3, interlibrary_loan(dice)),
    ]
    weights, proposals = zip(*choices, strict=True)
    return dice.choices(proposals, weights)[0]


def check(state, day):
    for loan in INTERLIBRARY_LOANS.all(state):
        assert (loan.status == "lent") == (loan.due is not None)
        assert not loan.due or loan.due <= loan.due_back
        assert not (loan.is_open and PEOPLE.get(state, loan.person).deleted)
