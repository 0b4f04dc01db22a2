"""Refusals in words for a reader.

A rule's own message is for staff, and may name another borrower or the reason for a block. So a
reader is told only what follows from its code.
"""

from stackroom.domain.core.messages import RefusalCode

ASK_AT_THE_DESK = "that cannot be done here; ask the library's staff"
NOT_YOUR_LOAN = "you do not have that book on loan"
NO_SUCH_BOOK = "no book has that barcode; check the number on its label"
_CAUSES: dict[RefusalCode, str] = {
    "blocked": "your card is blocked; ask the library's staff",
    "expired": "your card has expired; ask the library's staff to renew it",
    "fine-limit": "you owe more than the limit for borrowing; pay the library first",
    "hold-waiting": "someone is waiting for this book",
    "loan-limit": "you have reached a limit on borrowing; return a book first",
    "no-hold": "you have no hold on that book",
    "not-for-loan": "this book is not for loan",
    "on-hold": "this copy is being kept for someone else",
    "on-loan": "this copy is not recorded as being on the shelf; hand it to the library's staff",
    "recalled": "the library has recalled this book",
    "reference-only": "this book is for use in the library only",
    "renewal-limit": "this loan has had all the renewals allowed",
}


class NotDone(Exception):
    """What a reader asked for was not done. The message is safe to show them."""


def cause_for_reader(code: RefusalCode) -> str:
    return _CAUSES.get(code, ASK_AT_THE_DESK)
