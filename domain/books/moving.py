"""Moving a copy that was entered under the wrong description."""

from msgspec.structs import asdict, replace

from stackroom.domain.books import rules
from stackroom.domain.books.annotations import NO_EDITS, annotations_of, edited
from stackroom.domain.books.events import CopyMoved
from stackroom.domain.books.fields import Accession, CopyOf
from stackroom.domain.books.finding import accession_of, copies_ever, copies_of, find_book
from stackroom.domain.books.records import BOOKS, Book
from stackroom.domain.circulation.queues import queue
from stackroom.domain.core import wording
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete


class MoveCopy(Command):
    """Make a book a copy of another title, or without `copy_of` a title of its own.

    It keeps its numbers, its call number and its history. On its own it keeps its description
    too, and `ChangeBook` then changes that for this copy alone.
    """

    example = "--accession 8 --copy-of 7"
    accession: Accession
    copy_of: CopyOf | None = None

    def decide(self, state: State) -> CopyMoved:
        # The title that it leaves loses a copy, so the rules for deleting a book apply.
        book = find_to_delete(state, BOOKS, accession_of(state, self.accession), self.date)
        if queue(state, book):
            message = f"{BOOKS.describe(book)} has holds; fill or cancel them first"
            raise Refusal("in-use", message, "accession")
        edits = NO_EDITS
        if self.copy_of:
            joined = self._joined(state, book, self.copy_of)
            description, work = joined.description, joined.work
            number = rules.next_copy_number(state, joined, book.copy.volume)
        else:
            self._check_can_stand_alone(state, book)
            description, work, number = replace(book.description, control_number=None), None, 1
            edits = edited(edits, asdict(annotations_of(state, book.work)), None)
        return CopyMoved(
            book=book.serial,
            description=description,
            copy_of=work,
            copy_number=number,
            edits=edits if edits.names else None,
            former_subjects=book.description.subjects,
            former_series=tuple(each.series for each in book.description.series),
            date=self.date,
        )

    def _joined(self, state: State, book: Book, code: str) -> Book:
        joined = find_book(state, code, self.date, "copy_of")
        if joined.work == book.work:
            message = (
                f"{BOOKS.describe(book)} has that description already; "
                f"check {wording.field('copy_of')}"
            )
            raise Refusal("duplicate", message, "copy_of")
        rules.check_after_description(state, joined, self.date)
        return joined

    def _check_can_stand_alone(self, state: State, book: Book) -> None:
        if copies_of(state, book.work) == [book]:
            message = (
                f"{BOOKS.describe(book)} has no other copy; "
                f"change it with {wording.command('ChangeBook')}"
            )
            raise Refusal("duplicate", message, "accession")
        # A description is identified by its first copy, so that copy cannot start a second one.
        if later := [each for each in copies_of(state, book.serial) if each != book]:
            raise Refusal(
                "invalid",
                f"{BOOKS.describe(book)} was the first copy of a description that book "
                f"{later[0].code} has; move the later copies instead",
                "accession",
            )
        rules.check_after_copies(state, copies_ever(state, book.serial), self.date)
