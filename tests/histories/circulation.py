from stackroom.domain.books.records import BOOKS
from stackroom.domain.circulation.records import LOANS
from stackroom.domain.people.records import PEOPLE

REPORT_OPTIONS = {}


def opening(dice):
    return []


def propose(dice):
    return [
        {"type": "ChargeBook", "accession": dice.book(), "person": dice.person()},
        {"type": "DischargeBook", "accession": dice.book()},
    ]


def check(state, day):
    for book, loan in state.scan(LOANS):
        assert not BOOKS.get(state, book).deleted
        assert not PEOPLE.get(state, loan.person).deleted
