"""Messages to readers: loan notices, word of a journal's issue, and the accessions bulletin."""

from collections.abc import Iterator
from itertools import groupby

from stackroom.domain.circulation.notices import NoticeLine, NoticesSent
from stackroom.domain.circulation.records import ASIDE, LOANS
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State
from stackroom.domain.history.issued import ISSUED, ReportIssued
from stackroom.domain.journals.checkin import IssueReceived, check_ins_of
from stackroom.domain.journals.issues import Issue
from stackroom.domain.journals.kardex import kardex_of
from stackroom.domain.journals.numbering import cited
from stackroom.domain.journals.records import JOURNALS
from stackroom.domain.people.alerts import ALERTS, BULLETIN, subscribers
from stackroom.domain.people.records import PEOPLE
from stackroom.formats.writing.documents import loan_notices
from stackroom.formats.writing.documents.book_listing import shelf_mark
from stackroom.formats.writing.pieces import Addressee
from stackroom.formats.writing.stationery import long_date
from stackroom.history.issuing import again
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.listing import Listing
from stackroom.projections.reports.books.citation import sentence
from stackroom.projections.reports.circulation.notices import NoticeOptions, notice_rows
from stackroom.services.mail.kinds.kind import SIGNATURE, Content, MessageKind, listing_of, living

BULLETIN_REPORT = "accessions-bulletin"
LARGE_BATCH = 100  # More entries than a day's post: probably back issues from a file.
_HOW_TO_STOP = "You asked the library for these messages. To stop them, reply and say so."


class _ToReader(MessageKind):
    def addressee(self, state: State, serial: int) -> Addressee | None:
        person = living(PEOPLE, state, serial)
        return Addressee(person.name, person.location, person.email) if person else None


class NoticeMail(_ToReader):
    name, title, entries = "notice", "Loan notice", ("SendNotices",)
    about = "Tells a borrower of books that are overdue, due soon, recalled or ready to collect."
    body = f"To $name\n\n$details\n\n{SIGNATURE}"
    headings = tuple(request for _, request, _ in loan_notices.WORDING.values())
    sample = Content(
        "Overdue notice",
        "Overdue. Please return or renew:\n\n"
        "  Sample Optics (QC1 .S2)\n  Book 7. Was due 2024-03-01.",
    )

    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        assert isinstance(event, NoticesSent)
        first_lines: dict[int, int] = {}
        for place, line in enumerate(event.lines):
            first_lines.setdefault(line.person, place)
        return {place: person for person, place in first_lines.items() if person}

    def serial(self, event: Event, part: int) -> int | None:
        assert isinstance(event, NoticesSent)
        return event.lines[part].person

    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        assert isinstance(event, NoticesSent)
        state = snapshot.tables
        lines = [x for x in event.lines if x.person == serial and _still_applies(state, x)]
        if not lines:
            return None
        listing = listing_of(
            snapshot, "notices", lambda cut: notice_rows(cut, NoticeOptions(), event.date, lines)
        )
        return Content(loan_notices.subject(listing.rows), loan_notices.as_text(listing), listing)


def _still_applies(state: State, line: NoticeLine) -> bool:
    """A notice may wait for days, and must not ask for a book that has come back meanwhile."""
    person = PEOPLE.surviving(state, line.person).serial
    if line.kind == "hold":
        aside = state.get(ASIDE, line.book)
        return bool(aside and aside.hold and aside.person == person)
    loan = state.get(LOANS, line.book)
    return bool(loan and not loan.claimed and (loan.person, loan.due) == (person, line.due))


class _Alert(_ToReader):
    is_printable = False

    def is_wanted(self, state: State, event: Event, serial: int) -> bool:
        topic = event.journal if isinstance(event, IssueReceived) else BULLETIN
        return bool(state.get(ALERTS, (PEOPLE.surviving(state, serial).serial, topic)))


class IssueAlertMail(_Alert):
    name, title, entries = "issue-alert", "New issue of a journal", ("ReceiveIssue",)
    about = "Goes to the readers who have joined a journal's alert, when an issue is checked in."
    body = f"To $name\n\nThis issue has come:\n\n$details\n\n{_HOW_TO_STOP}\n\n{SIGNATURE}"
    sample = Content("Sample Letters, v.5 no.2", "Sample Letters, v.5 no.2")

    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        assert isinstance(event, IssueReceived)
        then = snapshot.tables.cut(position, event.date)
        readers = subscribers(then, event.journal)
        is_news = readers and not event.replacement and _check_ins(then, event) == 1
        return dict(enumerate(readers)) if is_news else {}

    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        assert isinstance(event, IssueReceived)
        journal = living(JOURNALS, snapshot.tables, event.journal)
        if not journal or not _check_ins(snapshot.tables, event):
            return None
        issue = event.cited_as or cited(event.volume, event.number, event.part)
        lines = (f"{journal.label}, {issue}", event.description, journal.details.url)
        return Content(f"{journal.label}, {issue}", "\n".join(filter(None, lines)))

    def reason_to_hold(self, snapshot: Snapshot, position: int, event: Event) -> str | None:
        is_large = snapshot.generation_of(position).events > LARGE_BATCH
        return "the issue was one of a large batch, and may be a back issue" if is_large else None


def _check_ins(state: State, event: IssueReceived) -> int:
    kardex = kardex_of(state, JOURNALS.get(state, event.journal))
    issue = Issue(volume=event.volume, number=event.number, part=event.part or "", date=event.date)
    return len(set(check_ins_of(kardex, issue)))  # A combined issue is under each of its numbers.


class BulletinMail(_Alert):
    name, title, entries = "bulletin", "Accessions bulletin", ("IssueReport",)
    about = "Goes to the readers who have asked for it, when the bulletin is issued."
    is_same_for_all = True
    body = f"To $name\n\nThese titles are new.\n\n$details\n\n{_HOW_TO_STOP}\n\n{SIGNATURE}"
    sample = Content(
        "New books, 1 March 2024 to 31 March 2024",
        "OPTICS\n\n1. Example, Ada. Sample Optics. 2024.\n   QC1 .S2",
    )

    def parts(self, snapshot: Snapshot, position: int, event: Event) -> dict[int, int]:
        assert isinstance(event, ReportIssued)
        if event.report != BULLETIN_REPORT or not event.rows:
            return {}
        return dict(enumerate(subscribers(snapshot.tables.cut(position, Day.max), BULLETIN)))

    def content(self, snapshot: Snapshot, event: Event, serial: int) -> Content | None:
        assert isinstance(event, ReportIssued)
        _, listing = again(snapshot, event)
        period = " to ".join(long_date(day.isoformat()) for day in _period(event))
        if listing is None:
            return None
        return Content(f"New books, {period}", "\n\n".join(_bulletin(listing)))

    def reason_to_hold(self, snapshot: Snapshot, position: int, event: Event) -> str | None:
        assert isinstance(event, ReportIssued)
        first, last = _period(event)
        for (_, at), earlier in snapshot.tables.scan(ISSUED, BULLETIN_REPORT):
            if at < position and _period(earlier)[0] <= last and first <= earlier.as_of:
                return f"bulletin {earlier.reference} covered some of the same days"
        return None


def _period(issued: ReportIssued) -> tuple[Day, Day]:
    since = issued.options.get("since")
    return Day.fromisoformat(since) if since else issued.as_of.replace(day=1), issued.as_of


def _bulletin(listing: Listing) -> Iterator[str]:
    for heading, rows in groupby(listing.rows, lambda x: (x["heading"] or "Other titles").upper()):
        yield heading
        for row in rows:
            words = " ".join(filter(None, (sentence(row["author"]), row["citation"])))
            yield f"{row['number']}. {words}\n   {shelf_mark(row) or ''}".rstrip()
