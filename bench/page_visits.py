"""The pages that `pages` asks for, with the work at the desks that goes on between them."""

import random
from contextlib import suppress
from datetime import date, timedelta
from string import ascii_uppercase
from typing import Any

from stackroom import Library, UsageError
from stackroom.bench.catalogue import Language
from stackroom.bench.large_library import FUNDS, VENDORS

# Most of these are common only in real records, so the searches mean little without samples.
COMMON_WORDS = (
    *("history", "science", "the", "united states", "university press", "american history"),
    *("history of the", "world war", "music", "social science", "new york", "john smith"),
)
WORDS = ("history", "science", "music", "american", "law", "physics", "war", "art", "report")
MISSPELT = ("histroy", "sceince", "amercian", "univeristy", "goverment")
ISSUE_FIELDS = ("journal", "volume", "number")
SIGNED_IN = "Readers' accounts"
READER, READERS_LOANS = 1, 30  # The one who signs in is a heavy borrower.

# A name in braces is filled in afresh for each request; see `Visits.address`.
PAGES = {
    "Public": (
        *("/catalogue", "/catalogue?q={word}", "/catalogue?q={common}", "/catalogue?q={title}"),
        *("/catalogue?q={misspelt}", "/catalogue?q={word}&with=language:eng&from=1950"),
        *("/catalogue?q={word}&sort={order_of_hits}", "/catalogue?q={word}&page={page}"),
        *("/catalogue?q={word}&with=availability:On the shelf", "/catalogue?author={surname}"),
        *("/catalogue?with=subject:{heading}", "/catalogue?with=form:Book"),
        *("/catalogue/book?id={book}", "/catalogue/citation?id={book}", "/catalogue/new"),
        *("/catalogue/new.atom", "/catalogue/journals", "/catalogue/journals?letter={letter}"),
        "/catalogue/journal?id={journal}",
    ),
    SIGNED_IN: (
        *("/catalogue/account", "/catalogue/account/data", "/catalogue/account/suggest"),
        *("/catalogue/account/borrow?barcode={book}", "/catalogue/book?id={book}"),
        "/catalogue/journal?id={journal}",
    ),
    "Today": ("/",),
    "Loan desk": (
        *("/lend", "/lend?person={person}", "/lend?name={name}", "/return", "/renew"),
        *("/lend?person={person}&title={title}", "/interlibrary", "/stock-take"),
    ),
    "Journals": (
        *("/check-in", "/check-in?journal={journal}", "/journals", "/journals/renewals"),
        *("/journals/binding", "/journals/subscribe", "/journals/routing?journal={journal}"),
        "/journals/renew-one?journal={journal}",
    ),
    "Orders": (
        *("/orders", "/vouchers", "/orders/new", "/orders/receive", "/orders/shelve"),
        *("/orders/receive?vendor={vendor}", "/look-up?q={title}"),
    ),
    "Staff search": (
        *("/search?q={word}", "/search?q={common}", "/search?q={title}", "/search?q={book}"),
        *("/search?q={name}", "/search?in=people", "/search?in=orders&q={name}"),
        *("/search/deleted", "/pick/person?q={name}", "/pick/order?q={name}"),
        *("/pick/journal?q={name}", "/pick/book?q={title}", "/pick/subject?q={word}"),
    ),
    "Records": (
        *("/show/book?id={book}", "/show/person?id={person}", "/show/order?id={order}"),
        *("/show/subject?id={subject}", "/show/journal?id={journal}", "/show/fund?id={fund}"),
        *("/show/supplier?id={vendor}", "/show/book?id={book}&as_of={past}"),
    ),
    "History": (
        *("/history", "/history?page={page}", "/history?filter=charged", "/audit"),
        *("/audit?page={page}", "/audit?filter=charged", "/audit?kind=person&id={person}"),
        *("/audit?type=ChargeBook&sort=newest", "/audit?from={past}"),
        *("/history?filter={name}", "/audit?filter={name}"),
    ),
    "Forms and settings": (
        *("/do", "/do/add-book", "/do/change-book?accession={book}", "/do/place-order"),
        *("/batches", "/outbox", "/reports", "/settings", "/settings/loan-rules"),
        *("/settings/calendar", "/settings/funds", "/settings/privacy", "/settings/jobs"),
    ),
    "The day's reports": (
        *("/reports/loans", "/reports/in-circulation?overdue=yes", "/reports/notices"),
        *("/reports/holds", "/reports/holds-to-pull", "/reports/discharges", "/reports/budget"),
        *("/reports/fines-due", "/reports/use", "/reports/on-order", "/reports/people"),
        *("/reports/account?person={person}", "/reports/late-orders", "/reports/reminders"),
    ),
    "Shelf list": (
        *("/reports/book-05", "/reports/book-05?page={page}", "/reports/book-05?as_of={past}"),
        "/reports/book-05?first={letter}&last={letter}Z",
        "/reports/book-05?first=QA&last=QA&sort=title",
    ),
}
# These read every book, or make a report twice, and are timed apart.
WHOLE_REPORTS = (
    "/reports/book-01",
    "/reports/book-05?sort=title",
    "/reports/book-05?filter=history",
    "/reports/unused-books?years=1",
    "/reports/annual-report",
    "/stock-take/findings",
    "/merge?among=titles&look=yes",
    "/compare?report=loans",
)


class Visits:
    """Seeded, so that every run on a new library asks for the same pages."""

    def __init__(self, library: Library, titles: int) -> None:
        self._library, self._titles = library, titles
        self._dice, self._language = random.Random(1), Language()
        self._lent: list[str] = []
        late = library.report("issues", outstanding=True).rows
        self._awaited = self._dice.sample(late, len(late))

    def address(self, pattern: str) -> str:
        dice, book = self._dice, self._book()
        while not book["subjects"]:
            book = self._book()
        subject = book["subjects"][0]
        return pattern.format(
            book=book["accession"],
            title=" ".join([x for x in book["title"].split() if x.isalpha()][:3]) or "report",
            surname=(book["author"] or "Smith").partition(",")[0].replace("&", ""),
            subject=subject,
            heading=self._heading(subject),
            word=dice.choice(WORDS),
            common=dice.choice(COMMON_WORDS),
            misspelt=dice.choice(MISSPELT),
            order_of_hits=dice.choice(("newest", "oldest", "title", "author", "shelf")),
            page=dice.randint(2, 20),
            letter=dice.choice(ascii_uppercase),
            past=date.today() - timedelta(dice.randint(1, 700)),
            person=self._person(),
            name=dice.choice(self._language.words[:500])[:4],
            order=dice.randint(1, self._titles // 40),
            journal=f"J{dice.randrange(self._titles // 200)}",
            fund=f"F{dice.randrange(FUNDS)}",
            vendor=f"V{dice.randrange(VENDORS)}",
        )

    def scan(self) -> None:
        """A return and a loan, so that as many books stay out."""
        if self._lent:
            self._library.do("DischargeBook", accession=self._lent.pop())
        while not self._lent:
            book = self._book()["accession"]
            if self._library.do("ChargeBook", accession=book, person=self._person()).accepted:
                self._lent.append(book)

    def lend_to_reader(self) -> None:
        out = sum(row["person"] == str(READER) for row in self._library.report("loans").rows)
        while out < READERS_LOANS:
            book = self._book()["accession"]
            out += self._library.do("ChargeBook", accession=book, person=READER).accepted

    def other_work(self) -> None:
        """A new book, reader and order, and an issue checked in."""
        do, language = self._library.do, self._language
        outcomes = [
            do("AddBook", title=language.phrase(2, 8), call_number="QA76"),
            do("AddPerson", person=self._library.next_code("person"), name=language.name()),
            do("PlaceOrder", title=language.phrase(2, 8), price="9.50", vendor="V1", fund="F1"),
        ]
        if self._awaited:
            issue = self._awaited.pop()
            outcomes.append(do("ReceiveIssue", **{x: issue[x] for x in ISSUE_FIELDS}))
        assert not any(each.refused for each in outcomes), outcomes

    def _book(self) -> dict[str, Any]:
        while True:
            with suppress(UsageError):  # A record that could not be imported has left a gap.
                code = str(self._dice.randint(1, self._titles))
                book = self._library.show("book", code, latest=0).record
                if not book["deleted"]:
                    return book

    def _heading(self, subject: str) -> str:
        heading: str = self._library.show("subject", subject, latest=0).record["heading"]
        return heading.partition("--")[0].replace("&", "")

    def _person(self) -> int:
        return self._dice.randint(1, self._titles // 20)
