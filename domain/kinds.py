"""Every kind of record."""

from typing import Any

from stackroom.domain.books.records import BOOKS, CROSS_REFERENCES, SERIES, SUBJECTS
from stackroom.domain.circulation.interlibrary_records import INTERLIBRARY_LOANS
from stackroom.domain.core.registers import Record, Register
from stackroom.domain.journals.binding_records import UNITS
from stackroom.domain.journals.payment_records import PAYMENTS
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS
from stackroom.domain.orders.charge_records import VOUCHERS
from stackroom.domain.orders.records import FUNDS, ORDERS, REQUESTS
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.suppliers.records import COUNTRIES, SUPPLIERS

_ALL: tuple[Register[Any], ...] = (
    BOOKS,
    COUNTRIES,
    CROSS_REFERENCES,
    FUNDS,
    INTERLIBRARY_LOANS,
    JOURNALS,
    ORDERS,
    PAYMENTS,
    PEOPLE,
    REQUESTS,
    SERIES,
    SUBJECTS,
    SUBJECT_GROUPS,
    SUPPLIERS,
    UNITS,
    VOUCHERS,
)
REGISTERS: dict[str, Register[Record]] = {
    register.kind: register for register in sorted(_ALL, key=lambda each: each.kind)
}
