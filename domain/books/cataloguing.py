"""Adding, changing and deleting books."""

from typing import Any, TypeAlias, TypeVar

from msgspec import UNSET, UnsetType, structs, to_builtins
from msgspec.structs import replace

from stackroom.domain.books import fields, rules
from stackroom.domain.books.annotations import (
    ANNOTATIONS,
    EDITS,
    NO_EDITS,
    Annotations,
    Edits,
    annotations_of,
    doubtful_links,
    edited,
)
from stackroom.domain.books.events import BookAdded, BookChanged, BookDeleted
from stackroom.domain.books.finding import (
    accession_of,
    copies_ever,
    copies_of,
    find_book,
    similar_code,
)
from stackroom.domain.books.likeness import likely_double, unlike_its_original
from stackroom.domain.books.records import BOOKS, Book, Copy, Description
from stackroom.domain.books.stored_marc import marc_of
from stackroom.domain.circulation.copies import check_on_shelf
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

_BLANK = {
    field.name: field.default for part in (Description, Copy) for field in structs.fields(part)
}
_DESCRIBING, _OWN = frozenset(Description.__struct_fields__), frozenset(Copy.__struct_fields__)


class AddBook(Command):
    """Add a book to the catalogue: a new title, or with `copy_of` a further copy of one held.

    A further library copy takes the other's call number, volume, collection, loan class and
    material unless they are given. It is for reference only if `reference` says so.

    For an e-book or anything else with nothing to shelve, give the `status` no-copy.
    """

    example = "--accession 7 --author 'Example, Ada' --title 'Neutron Optics'"
    accession: fields.NewAccession | None = None
    copy_of: fields.CopyOf | None = None
    title: fields.Title | None = None
    author: fields.Author | None = None
    call_number: fields.CallNumber | None = None
    subjects: fields.Subjects = ()
    series: fields.SeriesEntries = ()
    isbn: fields.Isbn | None = None
    publisher: fields.Publisher | None = None
    place: fields.Place | None = None
    year: fields.Year | None = None
    edition: fields.Edition | None = None
    volume: fields.Volume | None = None
    pages: fields.Pages | None = None
    responsibility: fields.Responsibility | None = None
    added_authors: fields.AddedAuthors = ()
    added_titles: fields.AddedTitles = ()
    notes: fields.Notes = ()
    non_filing: fields.NonFiling | None = None
    other_isbns: fields.OtherIsbns = ()
    lccn: fields.Lccn | None = None
    barcode: fields.Barcode | None = None
    copy_number: fields.CopyNumber | None = None
    status: fields.CopyStatus = "library"
    collection: fields.Collection | None = None
    material: fields.Material | None = None
    loan_class: fields.LoanClass | None = None
    reference: fields.Reference = False
    requester: fields.Requester | None = None
    department: fields.Department | None = None
    ordered: fields.Ordered | None = None
    received: fields.Received | None = None
    price: fields.Price | None = None
    discount: fields.Discount | None = None
    cost_code: fields.CostCode | None = None
    transmittal_letter: fields.TransmittalLetter | None = None
    expendable: fields.Expendable = False
    control_number: fields.ControlNumber | None = None
    marc: fields.BookMarc | None = None
    contents: fields.Contents | None = None
    summary: fields.Summary | None = None
    local_notes: fields.LocalNotes = ()
    genres: fields.Genres = ()
    keywords: fields.Keywords = ()
    links: fields.Links = ()
    language: fields.Language | None = None
    copy_note: fields.CopyNote | None = None
    staff_note: fields.StaffNote | None = None

    def decide(self, state: State) -> Decision:
        described: Description | Book
        describing, own, annotating = self._given_fields()
        if self.copy_of:
            described = find_book(state, self.copy_of, self.date, "copy_of")
            typed_fields = _stored(state, describing, self.date)
            self._check_same_description(state, described, typed_fields, annotating)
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
        (new,) = rules.new_books(state, self.date, described, copy, [self.accession])
        marc = None if self.copy_of else self.marc
        edits = NO_EDITS if self.copy_of else edited(NO_EDITS, annotating, marc)
        event = BookAdded(
            book=new.book,
            accession=new.accession,
            description=new.description,
            copy=new.copy,
            copy_of=new.copy_of,
            marc=marc,
            edits=edits if edits.names else None,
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
            *doubtful_links(new.accession, self.links),
        )

    def _given_fields(self) -> tuple[Fields, Fields, Fields]:
        """The fields that are given: of the description, of the copy, and the annotations."""
        describing, own, annotating = {}, {}, {}
        for name in to_builtins(self):  # It leaves out those at their defaults.
            if name in _DESCRIBING:
                describing[name] = getattr(self, name)
            elif name in _OWN:
                own[name] = getattr(self, name)
            elif name in ANNOTATIONS and (value := getattr(self, name)):
                annotating[name] = value
        return describing, own, annotating

    def _check_same_description(
        self, state: State, book: Book, typed: Fields, annotating: Fields
    ) -> None:
        differing = _differences(book.description, replace(book.description, **typed))
        differing += _reannotated(state, book, annotating)
        if self.marc and self.marc != marc_of(state, book.work):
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
    accession: fields.Accession
    title: fields.Title | UnsetType = UNSET
    author: fields.Author | UnsetType | None = UNSET
    call_number: fields.CallNumber | UnsetType | None = UNSET
    subjects: fields.Subjects | UnsetType | None = UNSET
    series: fields.SeriesEntries | UnsetType | None = UNSET
    isbn: fields.Isbn | UnsetType | None = UNSET
    publisher: fields.Publisher | UnsetType | None = UNSET
    place: fields.Place | UnsetType | None = UNSET
    year: fields.Year | UnsetType | None = UNSET
    edition: fields.Edition | UnsetType | None = UNSET
    volume: fields.Volume | UnsetType | None = UNSET
    pages: fields.Pages | UnsetType | None = UNSET
    responsibility: fields.Responsibility | UnsetType | None = UNSET
    added_authors: fields.AddedAuthors | UnsetType | None = UNSET
    added_titles: fields.AddedTitles | UnsetType | None = UNSET
    notes: fields.Notes | UnsetType | None = UNSET
    non_filing: fields.NonFiling | UnsetType | None = UNSET
    other_isbns: fields.OtherIsbns | UnsetType | None = UNSET
    lccn: fields.Lccn | UnsetType | None = UNSET
    barcode: fields.Barcode | UnsetType | None = UNSET
    copy_number: fields.CopyNumber | UnsetType | None = UNSET
    status: fields.CopyStatus | UnsetType | None = UNSET
    collection: fields.Collection | UnsetType | None = UNSET
    material: fields.Material | UnsetType | None = UNSET
    loan_class: fields.LoanClass | UnsetType | None = UNSET
    reference: fields.Reference | UnsetType | None = UNSET
    requester: fields.Requester | UnsetType | None = UNSET
    department: fields.Department | UnsetType | None = UNSET
    ordered: fields.Ordered | UnsetType | None = UNSET
    received: fields.Received | UnsetType | None = UNSET
    price: fields.Price | UnsetType | None = UNSET
    discount: fields.Discount | UnsetType | None = UNSET
    cost_code: fields.CostCode | UnsetType | None = UNSET
    transmittal_letter: fields.TransmittalLetter | UnsetType | None = UNSET
    expendable: fields.Expendable | UnsetType | None = UNSET
    control_number: fields.ControlNumber | UnsetType | None = UNSET
    marc: fields.BookMarc | UnsetType | None = UNSET
    contents: fields.Contents | UnsetType | None = UNSET
    summary: fields.Summary | UnsetType | None = UNSET
    local_notes: fields.LocalNotes | UnsetType | None = UNSET
    genres: fields.Genres | UnsetType | None = UNSET
    keywords: fields.Keywords | UnsetType | None = UNSET
    links: fields.Links | UnsetType | None = UNSET
    language: fields.Language | UnsetType | None = UNSET
    copy_note: fields.CopyNote | UnsetType | None = UNSET
    staff_note: fields.StaffNote | UnsetType | None = UNSET

    def decide(self, state: State) -> Decision:
        book = BOOKS.find_to_change(state, accession_of(state, self.accession), self.date)
        old = book.description
        description, copy = _revised(state, old, self), _revised(state, book.copy, self)
        if description.title != old.title and self.non_filing is UNSET:
            description = replace(description, non_filing=None)
        rules.check_copy(state, copy, self.date, book)
        if book.copy.exists and not copy.exists:
            check_on_shelf(state, book, self.date)
        shared, marc = _differences(old, description), None
        if self.marc is not UNSET and self.marc != marc_of(state, book.work):
            shared.append("marc")
            marc = self.marc
        edits = self._edits(state, book)
        if edits or "marc" in shared:
            shared += _reannotated(state, book, given(self, Annotations))
        series = {each.series for each in old.series} - {each.series for each in description.series}
        event = BookChanged(
            book=book.serial,
            changed=(*shared, *_differences(book.copy, copy)),
            description=None if description == old else description,
            # Duplicate detection needs the event to name each person that its command named.
            copy=copy if copy != book.copy or self.requester else None,
            other_copies=self._other_copies(state, book) if shared or edits else (),
            marc=marc,
            edits=edits,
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
            *doubtful_links(book.code, self.links if self.links and "links" in shared else ()),
        )

    def _edits(self, state: State, book: Book) -> Edits | None:
        """All the title's edited annotations, if this command changes any."""
        if not (annotating := given(self, Annotations)):
            return None
        marc = marc_of(state, book.work) if self.marc is UNSET else self.marc
        old = state.get(EDITS, book.work) or NO_EDITS
        new = edited(old, annotating, marc)
        return None if new == old else new

    def _other_copies(self, state: State, book: Book) -> tuple[int, ...]:
        rules.check_after_copies(state, copies_ever(state, book.work), self.date)
        return tuple(each.serial for each in copies_of(state, book.work) if each != book)


class DeleteBook(Command):
    """Take one copy out of the catalogue. To keep it listed, change its status instead."""

    example = "--accession 7"
    accession: fields.Accession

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


def _reannotated(state: State, book: Book, annotating: Fields) -> list[str]:
    """The names of the given annotations that are not as the book has them."""
    held = annotations_of(state, book.work) if annotating else None
    return [n for n, value in annotating.items() if (value or None) != (getattr(held, n) or None)]


def _differences(old: Part, new: Part) -> list[str]:
    return [name for name in old.__struct_fields__ if getattr(old, name) != getattr(new, name)]
