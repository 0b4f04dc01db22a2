from stackroom.domain.books.records import BOOKS

REPORT_OPTIONS = {}


def opening(dice):
    return [{"type": "AddBook", "accession": n, "title": f"Title {n}"} for n in range(1, 9)]


def propose(dice):
    return [{"type": "AddBook", "accession": dice.book(), "title": "Added Later"}]


def check(state, day):
    assert all(book.added <= day for book in BOOKS.all(state))
