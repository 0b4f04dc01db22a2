from stackroom.domain.books.finding import copies_of
from stackroom.domain.books.records import BOOKS, WITHDRAWAL_REASONS
from stackroom.domain.circulation.queues import HOLDS
from stackroom.domain.circulation.records import ASIDE
from stackroom.domain.core.registers import MERGED_INTO
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.journals.records import SUBSCRIPTIONS
from stackroom.domain.kinds import REGISTERS
from stackroom.domain.orders.charge_records import CHARGES

REPORT_OPTIONS = {"unused-books": {"years": 1}}


def opening(dice):
    return []


def propose(dice):
    reason = dice.choice(["worn out", "superseded"])
    choices = [
        (12, {"type": "MarkSeen", "accession": dice.book()}),
        (2, {"type": "WithdrawBook", "accession": dice.randint(8, 14), "reason": reason}),
        (3, {"type": "MergeTitles", "accession": dice.book(), "into": dice.book()}),
    ]
    weights, proposals = zip(*choices, strict=True)
    return merged_and_replaced(dice) if dice.random() < 0.3 else dice.choices(proposals, weights)


def merged_and_replaced(dice):
    """The code that a merge frees is given to a new record, so that the pools do not run dry."""
    person, subject, supplier = dice.person(), dice.randint(1, 5), dice.supplier()
    return dice.choice(
        [
            [
                {"type": "MergePeople", "person": person, "into": dice.person()},
                {"type": "AddPerson", "person": person, "name": "Double, Dee"},
            ],
            [
                {"type": "MergeSubjects", "subject": subject, "into": dice.randint(1, 5)},
                {"type": "AddSubject", "subject": subject, "heading": "Topic again"},
            ],
            [
                {"type": "MergeSuppliers", "supplier": supplier, "into": dice.supplier()},
                {"type": "AddSupplier", "supplier": supplier, "name": "Twin", "kind": "vendor"},
            ],
        ]
    )


def check(state, day):
    assert all(BOOKS.get(state, book).deleted for book, _ in state.scan(WITHDRAWAL_REASONS))
    merged = {serial for serial, _ in state.scan(MERGED_INTO)}
    for register in REGISTERS.values():
        for record in register.all(state):
            assert merged.isdisjoint(serials_in(type(record))(record)), record
    assert merged.isdisjoint(row.charge.vendor for _, row in state.scan(CHARGES))
    for _, subscription in state.scan(SUBSCRIPTIONS):
        assert merged.isdisjoint(serials_in(type(subscription))(subscription))
    assert merged.isdisjoint(aside.person for _, aside in state.scan(ASIDE))
    for _, hold in state.scan(HOLDS):
        assert hold.ended or copies_of(state, hold.work)
