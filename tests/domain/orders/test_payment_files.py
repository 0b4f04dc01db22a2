"""No sequence of commands puts one invoice line in two payment files without a warning.

The test knows each line as the vendor's paper has it, by an amount that no other line has. The
clerk enters those lines again and again, in different ways, and mends and voids at random.
"""

import random
from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from stackroom import UsageError

# By invoice, the amounts of its lines. Each is also the number of the order that it is for.
PAPER = {"A-1": (11, 12), "B-2": (21,), "C-3": (31, 32)}
STEPS = {
    "enter": 6,
    "prepare": 6,
    "issue": 6,
    "void": 4,
    "pay": 1,
    "undo": 3,
    "correct": 3,
    "unreceive": 1,
}


class Office:
    def __init__(self, library, seed):
        self.library, self.dice, self.day = library, random.Random(seed), date(2024, 2, 1)
        self.generations, self.charges = [], []
        self.first_file, self.repeats = {}, Counter()
        for amount in (amount for amounts in PAPER.values() for amount in amounts):
            self.do(
                "PlaceOrder", order=amount, title=f"T{amount}", vendor="V", fund="A", price=amount
            )
        self.generations.clear()

    def step(self):
        self.day += timedelta(1)
        getattr(self, self.dice.choices(list(STEPS), list(STEPS.values()))[0])()

    def do(self, name, **fields):
        outcome = self.library.submit([{"type": name, **fields}], date=self.day, again=True)
        return self.note(outcome.generation)

    def note(self, generation):
        self.generations += [generation] if generation else []
        return generation

    def spelled(self, invoice):
        return self.dice.choice([invoice, invoice.lower(), invoice.replace("-", " ")])

    def enter(self):
        dice, invoice = self.dice, self.dice.choice(list(PAPER))
        amounts, number, fund = PAPER[invoice], self.spelled(invoice), dice.choice("AB")
        amount = dice.choice(amounts)
        line = {"line": amounts.index(amount) + 1} if dice.random() < 0.3 else {}
        way = dice.randrange(3)
        if way == 0:
            lines = [{"amount": x, **dice.choice([{"order": x}, {"fund": fund}])} for x in amounts]
            dice.shuffle(lines)
            made = self.do(
                "EnterInvoice", vendor="V", invoice=number, lines=lines, total=sum(amounts)
            )
        elif way == 1:
            made = self.do("ReceiveOrder", order=amount, invoice=number, cost=amount, **line)
        else:
            made = self.do(
                "RecordInvoice", vendor="V", fund=fund, invoice=number, amount=amount, **line
            )
        self.charges += [(made, invoice)] if made else []

    def prepare(self):
        if self.dice.random() < 0.3:
            self.do("PrepareAllVouchers")
        else:
            only = self.dice.sample(list(PAPER), self.dice.randint(0, 1))
            self.do("PrepareVoucher", vendor="V", invoices=only)

    def voucher(self):
        return self.dice.choice(self.library.report("vouchers").rows[-2:] or [{"voucher": "1"}])[
            "voucher"
        ]

    def void(self):
        self.do("VoidVoucher", voucher=self.voucher())

    def pay(self):
        self.do("PayVoucher", voucher=self.voucher())

    def unreceive(self):
        self.do("UndoReceipt", order=self.dice.choice(self.dice.choice(list(PAPER.values()))))

    def undo(self):
        if self.generations:
            chosen = self.dice.choice(self.generations[-6:])
            self.note(
                self.library.undo(generation=chosen, reason="Slip", with_dependents=True).generation
            )

    def correct(self):
        if self.charges:
            chosen, invoice = self.dice.choice(self.charges)
            changes = self.dice.choice(
                [{"invoice": self.spelled(invoice)}, {"vendor": "W"}, {"fund": "B"}]
            )
            self.note(
                self.library.correct(generation=chosen, set=changes, reason="Slip").generation
            )

    def issue(self):
        as_of = self.day - timedelta(self.dice.choice([0, 0, 0, 5]))
        file = self.library.report(
            "payment-file", as_of=as_of, reprint=self.dice.random() < 0.2, issue=True
        )
        earlier = dict(self.first_file)
        for row in file.rows:
            lines = self.library.report(
                "invoice-vouchers", as_of=as_of, voucher=row["voucher"]
            ).rows
            for amount in (Decimal(line["total"]) for line in lines):
                self.first_file.setdefault(amount, file.reference)
                if amount in earlier:
                    assert earlier[amount] in (row["warning"] or ""), (amount, row)
                    self.repeats[amount] += 1


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(n, marks=pytest.mark.slow) for n in range(2, 40))]
)
def test_a_line_in_a_second_payment_file_has_a_warning_that_names_the_first(clerk, seed):
    office = Office(clerk.library, seed)
    for _ in range(100):
        office.step()
    assert office.repeats
    assert clerk.library.verify().problems == []


@pytest.mark.parametrize(
    ("first", "again"),
    [
        ("ReceiveOrder order=1 invoice=A-7 cost=5", "ReceiveOrder order=1 invoice=A-1 cost=6"),
        (
            "RecordInvoice vendor=V fund=A invoice=A-7 amount=5",
            "RecordInvoice vendor=V fund=A invoice=A-1 amount=5",
        ),
        (
            "RecordInvoice vendor=W fund=A invoice=A-1 amount=5",
            "RecordInvoice vendor=V fund=A invoice=A-1 amount=5",
        ),
    ],
)
def test_a_line_is_known_again_under_its_right_number_or_vendor(clerk, first, again):
    clerk.enters("PlaceOrder title=Ferns vendor=V fund=A price=5")
    mistake = clerk.enters(f"{first}\nPrepareAllVouchers").generation
    file = clerk.library.report("payment-file", issue=True)
    clerk.library.undo(generation=mistake, reason="Typo")
    clerk.enters(f"{again}\nPrepareAllVouchers")
    (warning,) = clerk.reads("payment-file", "warning")
    assert file.reference in warning


def test_the_lines_of_an_invoice_may_be_paid_in_turn_with_no_warning(clerk):
    for amount in 11, 12:
        clerk.enters(
            f"RecordInvoice vendor=V fund=A invoice=A-1 amount={amount}\nPrepareAllVouchers"
        )
        assert clerk.reads("payment-file", "warning", issue=True) == [None]


def test_a_file_cannot_be_issued_from_a_generation_before_the_last_file(clerk):
    prepared = clerk.enters(
        "RecordInvoice vendor=V fund=A invoice=A-1 amount=5\nPrepareAllVouchers"
    )
    first = clerk.library.report("payment-file", issue=True)
    with pytest.raises(UsageError, match=first.reference):
        clerk.library.report("payment-file", generation=prepared.generation, issue=True)
