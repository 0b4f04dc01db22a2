"""Merging two records of one title, and two subjects that mean the same."""

from collections import Counter
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.books import rules
from stackroom.domain.books.events import Releasing
from stackroom.domain.books.finding import copies_ever, copies_of, find_book
from stackroom.domain.books.isbn import isbn_key
from stackroom.domain.books.records import (
    BOOKS,
    CROSS_REFERENCES,
    SUBJECTS,
    Book,
    CrossReferenceRef,
    Description,
    SubjectRef,
)
from stackroom.domain.circulation.joined_holds import JoinedHolds, join_holds, waiting_for_own_loan
from stackroom.domain.circulation.queues import HOLDS, QUEUES, Hold
from stackroom.domain.core import wording
from stackroom.domain.core.fields import BookRef, Code
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.messages import (
    Command,
    Decision,
    Event,
    Names,
    Refusal,
    not_before,
    warned,
)
from stackroom.domain.core.state import State, Value
from stackroom.domain.merging import find_pair, records_naming, serials_of


class JoiningCopy(Value):
    book: BookRef
    copy_number: int


class TitlesMerged(Releasing):
    name = "MergeTitles"
    gathers = True
    book: BookRef
    into: BookRef
    work: BookRef  # The first copy with the description that is kept.
    description: Description
    copies: tuple[JoiningCopy, ...]
    holds: JoinedHolds

    def sentence(self, names: Names) -> str:
        return f"Merged the title of {names(self.book)} into that of {names(self.into)}."

    def copied(self) -> object:
        return self.work, self.description, [each.book for each in self.copies], self.holds


class MergeTitles(Command):
    """Make all the copies of a title that was catalogued twice into copies of the other record.

    They take its description, and keep their numbers, call numbers and loans. The two queues of
    holds become one, in the order in which the holds were placed.
    """

    example = "--accession 8 --into 7"
    accession: Annotated[
        Code, Meta(description="The accession number or barcode of any copy of the double.")
    ]
    into: Annotated[
        Code, Meta(description="The accession number or barcode of any copy of the title to keep.")
    ]

    def decide(self, state: State) -> Decision:
        day = self.date
        book, kept = find_book(state, self.accession, day), find_book(state, self.into, day, "into")
        if book.work == kept.work:
            message = (
                f"{BOOKS.describe(book)} and book {kept.code} are copies of one title already; "
                f"check {wording.field('into')}"
            )
            raise Refusal("duplicate", message, "into")
        rules.check_after_description(state, kept, day)
        for work in (book.work, kept.work):
            for each in copies_ever(state, work):
                step = f"{BOOKS.describe(each)} was last used"
                not_before(day, state.last_use(each.serial), step)
        moving, staying = _holds_on(state, book), _holds_on(state, kept)
        crossed = [replace(hold, work=kept.work) for hold in moving]
        crossed += [replace(hold, work=book.work) for hold in staying]
        holds = join_holds(state, moving, staying, lambda hold: replace(hold, work=kept.work), day)
        event = TitlesMerged(
            book=book.serial,
            into=kept.serial,
            work=kept.work,
            description=kept.description,
            copies=_numbered_on(state, book, kept),
            holds=holds,
            former_subjects=book.description.subjects,
            former_series=tuple(each.series for each in book.description.series),
            date=day,
        )
        return warned(
            event, _unlike(book, kept), holds.warning, waiting_for_own_loan(state, crossed)
        )


def _holds_on(state: State, book: Book) -> list[Hold]:
    return [state.need(HOLDS, number) for number in state.get(QUEUES, book.work) or ()]


def _numbered_on(state: State, book: Book, kept: Book) -> tuple[JoiningCopy, ...]:
    """Each volume's copies are numbered on from those of the title that is kept."""
    joined, copies = Counter[str | None](), []
    for each in copies_of(state, book.work):
        volume = each.copy.volume
        number = rules.next_copy_number(state, kept, volume) + joined[volume]
        copies.append(JoiningCopy(book=each.serial, copy_number=number))
        joined[volume] += each.copy.exists
    return tuple(copies)


def _unlike(book: Book, kept: Book) -> str | None:
    ours, theirs = (set(map(isbn_key, each.description.isbns)) for each in (book, kept))
    if ours & theirs:
        return None
    title, kept_title = (title_key(each.label.partition(":")[0]) for each in (book, kept))
    if title == kept_title and not ours:
        return None
    what = "a title" if title != kept_title else f"an ISBN, {book.description.isbns[0]},"
    return (
        f"{BOOKS.describe(book)} had {what} that book {kept.code} does not have; "
        f"if they are different books, use {wording.verb('undo')}"
    )


class SubjectsMerged(Event):
    name = "MergeSubjects"
    gathers = True
    subject: SubjectRef
    into: SubjectRef
    books: tuple[BookRef, ...] = ()
    cross_references: tuple[CrossReferenceRef, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Merged {names(self.subject)} into {names(self.into)}."

    def copied(self) -> object:
        return self.books, self.cross_references


class MergeSubjects(Command):
    """Replace a subject with another on every book and cross-reference, and remove it.

    A cross-reference from one of the two to the other is removed too.
    """

    example = "--subject 102 --into 101"
    subject: Annotated[Code, Meta(description="The code of the subject that is to go.")]
    into: Annotated[Code, Meta(description="The code of the subject to keep.")]

    def decide(self, state: State) -> SubjectsMerged:
        subject, kept = find_pair(state, SUBJECTS, self.subject, self.into, self.date)
        books = records_naming(state, BOOKS, subject.serial, self.date)
        for work in dict.fromkeys(book.work for book in books):
            rules.check_after_copies(state, copies_ever(state, work), self.date)
        references = records_naming(state, CROSS_REFERENCES, subject.serial, self.date)
        return SubjectsMerged(
            subject=subject.serial,
            into=kept.serial,
            books=serials_of(books),
            cross_references=serials_of(references),
            date=self.date,
        )
