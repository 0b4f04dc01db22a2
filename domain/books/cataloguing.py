"""Adding, changing and deleting books."""

from typing import Any, TypeAlias, TypeVar

from msgspec import UNSET, UnsetType, to_builtins
from msgspec.structs import fields, replace

from stackroom.domain.books import rules
from stackroom.domain.books.events import BookAdded, BookChanged, BookDeleted
from stackroom.domain.books.fields import (
    Accession,
    AddedAuthors,
    AddedTitles,
    Author,
    Barcode,
    CallNumber,
    Collection,
    ControlNumber,
    CopyNumber,
    CopyOf,
    CopyStatus,
    CostCode,
    Department,
    Discount,
    Edition,
    Expendable,
    Isbn,
    Lccn,
    LoanClass,
    Marc,
    Material,
    NewAccession,
    NonFiling,
    Notes,
    Ordered,
    OtherIsbns,
    Pages,
    Place,
    Price,
    Publisher,
    Received,
    Reference,
    Requester,
    Responsibility,
    SeriesEntries,
    Subjects,
    Title,
    TransmittalLetter,
    Volume,
    Year,
)
from stackroom.domain.books.finding import (
    accession_of,
    copies_ever,
    copies_of,
    find_book,
    similar_code,
)
from stackroom.domain.books.likeness import likely_double, unlike_its_original
from stackroom.domain.books.records import BOOKS, MARC, Book, Copy, Description
from stackroom.domain.circulation.queues import holds_stranded_by_change
from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.magnitudes import far_amount
from stackroom.domain.core.messages import Command, Decision, Refusal, given, warned
from stackroom.domain.core.state import State
from stackroom.domain.deletion import find_to_delete
from stackroom.domain.library import currency
from stackroom.domain.people.records import PEOPLE

Part = TypeVar("Part", Description, Copy)
Fields: TypeAlias = dict[str, Any]

_BLANK = {field.name: field.default for part in (Description, Copy) for field in fields(part)}
_DESCRIBING, _OWN = frozenset(Description.__struct_fields__), frozenset(Copy.__struct_fields__)


class AddBook(Command):
    """Add a book to the catalogue: a new title, or with `copy_of` a further copy of one held.

    A further library copy takes the other's call number, volume, collection, loan class and
    material unless they are given. It is for reference only if `reference` says so.
    """

    example = "--accession 7 --author 'Example, Ada' --title 'Neutron Optics'"
    accession: NewAccession | None = None
    copy_of: CopyOf | None = None
    title: Title | None = None
    author: Author | None = None
    call_number: CallNumber | None = None
    subjects: Subjects = ()
    series: SeriesEntries = ()
    isbn: Isbn | None = None
    publisher: Publisher | None = None
    place: Place | None = None
    year: Year | None = None
    edition: Edition | None = None
    volume: Volume | None = None
    pages: Pages | None = None
    responsibility: Responsibility | None = None
    added_authors: AddedAuthors = ()
    added_titles: AddedTitles = ()
    notes: Notes = ()
    non_filing: NonFiling | None = None
    other_isbns: OtherIsbns = ()
    lccn: Lccn | None = None
    barcode: Barcode | None = None
    copy_number: CopyNumber | None = None
    status: CopyStatus = "library"
    collection: Collection | None = None
    material: Material | None = None
    loan_class: LoanClass | None = None
    reference: Reference = False
    requester: Requester | None = None
    department: Department | None = None
    ordered: Ordered | None = None
    received: Received | None = None
    price: Price | None = None
    discount: Discount | None = None
    cost_code: CostCode | None = None
    transmittal_letter: TransmittalLetter | None = None
    expendable: Expendable = False
    control_number: ControlNumber | None = None
    marc: Marc | None = None

    def decide(self, state: State) -> Decision:
        described: Description | Book
        describing, own = self._given_fields()
        if self.copy_of:
            described = find_book(state, self.copy_of, self.date, "copy_of")
            self._check_same_description(state, described, _stored(state, describing, self.date))
            copy = replace(self._further_copy(state, described), **_stored(state, own, self.date))
        elif self.title:
            described = Description(**_stored(state, describing, self.date))
            copy = Copy(**_stored(state, own, self.date))
        else:
            message = (
                f"{wording.command('AddBook')} needs {wording.field('title')}, "
                f"or {wording.field('copy_of')} for a further copy"
            )
            raise Refusal("invalid", message, "title")
        if self.marc:
            rules.check_marc(self.marc)
        (new,) = rules.new_books(state, self.date, described, copy, [self.accession])
        marc = None if self.copy_of else self.marc
        event = BookAdded(
            book=new.book,
            accession=new.accession,
            description=new.description,
            copy=new.copy,
            copy_of=new.copy_of,
            marc=marc,
            date=self.date,
        )
        typed = new.description if self.isbn else None
        if isinstance(described, Book):
            doubt = unlike_its_original(new, described)
        else:
            doubt = likely_double(state, new)
        return warned(
            event,
            *rules.warnings_about(new.accession, typed, new.copy),
            similar_code(state, new.book, new.accession, new.copy.barcode),
            doubt,
        )

    def _given_fields(self) -> tuple[Fields, Fields]:
        """The fields that are given: of the description, and of the copy."""
        describing, own = {}, {}
        for name in to_builtins(self):  # It leaves out those at their defaults.
            if name in _DESCRIBING:
                describing[name] = getattr(self, name)
            elif name in _OWN:
                own[name] = getattr(self, name)
        return describing, own

    def _check_same_description(self, state: State, book: Book, typed: Fields) -> None:
        differing = _differences(book.description, replace(book.description, **typed))
        if self.marc and self.marc != state.get(MARC, book.work):
            differing.append("marc")
        if differing:
            raise Refusal(
                "invalid",
                f"a copy of {BOOKS.describe(book)} shares its {wording.field(differing[0])}; "
                f"leave that out, or change it for all copies with {wording.command('ChangeBook')}",
                differing[0],
            )

    def _further_copy(self, state: State, book: Book) -> Copy:
        held = book.copy
        number = rules.next_copy_number(state, book, self.volume or held.volume)
        copy = Copy(volume=held.volume, material=held.material, copy_number=number)
        if self.status != "library":
            return copy
        return replace(
            copy,
            call_number=held.call_number,
            collection=held.collection,
            loan_class=held.loan_class,
        )


class ChangeBook(Command):
    """Change or clear any fields of a book but its accession number.

    A change to its description (author, title, imprint, headings and so on) is made to all the
    copies that share it. A new title clears the non-filing count unless that is given too.
    """

    example = "--accession 7 --call-number 'QC793.5 .N4628 E93'"
    accession: Accession
    title: Title | UnsetType = UNSET
    author: Author | UnsetType | None = UNSET
    call_number: CallNumber | UnsetType | None = UNSET
    subjects: Subjects | UnsetType | None = UNSET
    series: SeriesEntries | UnsetType | None = UNSET
    isbn: Isbn | UnsetType | None = UNSET
    publisher: Publisher | UnsetType | None = UNSET
    place: Place | UnsetType | None = UNSET
    year: Year | UnsetType | None = UNSET
    edition: Edition | UnsetType | None = UNSET
    volume: Volume | UnsetType | None = UNSET
    pages: Pages | UnsetType | None = UNSET
    responsibility: Responsibility | UnsetType | None = UNSET
    added_authors: AddedAuthors | UnsetType | None = UNSET
    added_titles: AddedTitles | UnsetType | None = UNSET
    notes: Notes | UnsetType | None = UNSET
    non_filing: NonFiling | UnsetType | None = UNSET
    other_isbns: OtherIsbns | UnsetType | None = UNSET
    lccn: Lccn | UnsetType | None = UNSET
    barcode: Barcode | UnsetType | None = UNSET
    copy_number: CopyNumber | UnsetType | None = UNSET
    status: CopyStatus | UnsetType | None = UNSET
    collection: Collection | UnsetType | None = UNSET
    material: Material | UnsetType | None = UNSET
    loan_class: LoanClass | UnsetType | None = UNSET
    reference: Reference | UnsetType | None = UNSET
    requester: Requester | UnsetType | None = UNSET
    department: Department | UnsetType | None = UNSET
    ordered: Ordered | UnsetType | None = UNSET
    received: Received | UnsetType | None = UNSET
    price: Price | UnsetType | None = UNSET
    discount: Discount | UnsetType | None = UNSET
    cost_code: CostCode | UnsetType | None = UNSET
    transmittal_letter: TransmittalLetter | UnsetType | None = UNSET
    expendable: Expendable | UnsetType | None = UNSET
    control_number: ControlNumber | UnsetType | None = UNSET
    marc: Marc | UnsetType | None = UNSET

    def decide(self, state: State) -> Decision:
        book = BOOKS.find_to_change(state, accession_of(state, self.accession), self.date)
        old = book.description
        description, copy = _revised(state, old, self), _revised(state, book.copy, self)
        if description.title != old.title and self.non_filing is UNSET:
            description = replace(description, non_filing=None)
        rules.check_copy(state, copy, self.date, book)
        shared, marc = _differences(old, description), None
        if self.marc is not UNSET and self.marc != state.get(MARC, book.work):
            shared.append("marc")
            if marc := self.marc:
                rules.check_marc(marc)
        series = {each.series for each in old.series} - {each.series for each in description.series}
        event = BookChanged(
            book=book.serial,
            changed=(*shared, *_differences(book.copy, copy)),
            description=None if description == old else description,
            # Duplicate detection needs the event to name each person that its command named.
            copy=copy if copy != book.copy or self.requester else None,
            other_copies=self._other_copies(state, book) if shared else (),
            marc=marc,
            former_subjects=tuple(sorted(set(old.subjects) - set(description.subjects))),
            former_series=tuple(sorted(series)),
            former_requester=None if copy.requester == book.copy.requester else book.copy.requester,
            date=self.date,
        )
        typed = description if "isbn" in shared else None
        return warned(
            event,
            *rules.warnings_about(book.code, typed, None if copy == book.copy else copy),
            far_amount(currency(state), "price", copy.price, book.copy.price, "the old price"),
            similar_code(state, book.serial, self.barcode or None),
            holds_stranded_by_change(state, book, copy),
        )

    def _other_copies(self, state: State, book: Book) -> tuple[int, ...]:
        rules.check_after_copies(state, copies_ever(state, book.work), self.date)
        return tuple(each.serial for each in copies_of(state, book.work) if each != book)


class DeleteBook(Command):
    """Take one copy out of the catalogue. To keep it listed, change its status instead."""

    example = "--accession 7"
    accession: Accession

    def decide(self, state: State) -> BookDeleted:
        book = find_to_delete(state, BOOKS, accession_of(state, self.accession), self.date)
        return BookDeleted(
            book=book.serial,
            former_subjects=book.description.subjects,
            former_series=tuple(each.series for each in book.description.series),
            former_requester=book.copy.requester,
            date=self.date,
        )


def _revised(state: State, part: Part, change: ChangeBook) -> Part:
    values = given(change, type(part))
    cleared = {name: _BLANK[name] for name, value in values.items() if value is None}
    return replace(part, **_stored(state, values, change.date) | cleared)


def _stored(state: State, values: Fields, day: Day) -> Fields:
    """Turns codes into serials, and a price into minor units."""
    if subjects := values.get("subjects"):
        values["subjects"] = rules.subjects_named(state, subjects, day)
    if series := values.get("series"):
        values["series"] = rules.series_named(state, series, day)
    if requester := values.get("requester"):
        values["requester"] = PEOPLE.find(state, requester, day, "requester").serial
    if values.get("price") is not None:
        values["price"] = currency(state).minor(values["price"], "price")
    return values


def _differences(old: Part, new: Part) -> list[str]:
    return [name for name in old.__struct_fields__ if getattr(old, name) != getattr(new, name)]
