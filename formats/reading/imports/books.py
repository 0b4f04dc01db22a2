"""Importing books. Each entry is one copy."""

from collections.abc import Iterator
from sys import intern

from msgspec.structs import replace

from stackroom.commands.values import parse_struct
from stackroom.domain.books.annotations import (
    ANNOTATIONS,
    EDITS,
    NO_EDITS,
    annotations_in,
    annotations_of,
)
from stackroom.domain.books.cataloguing import AddBook, ChangeBook
from stackroom.domain.books.finding import books_with_control_number, copies_of, lookup_book
from stackroom.domain.books.records import BARCODES, BOOKS, Book
from stackroom.domain.books.stored_marc import marc_of
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.registers import new_serial
from stackroom.domain.core.state import State
from stackroom.domain.library import currency
from stackroom.domain.people.records import PEOPLE
from stackroom.formats.reading.imports import book_columns
from stackroom.formats.reading.imports.book_headings import Headings, comparable, take_headings
from stackroom.formats.reading.imports.book_matching import Alike, Matcher, is_plainly_another
from stackroom.formats.reading.imports.book_values import COPY, DESCRIPTION, value_of
from stackroom.formats.reading.imports.counts import Tally
from stackroom.formats.reading.imports.entries import ImportEntry, Importer, Steps, Values, present
from stackroom.formats.reading.imports.reconciliation import Reconciliation
from stackroom.formats.writing.rejects import Place

MOST_COPIES = 1_000
_INHERITED = ("call_number", "volume", "collection", "loan_class", "material")


class BookImporter(Importer):
    layout = book_columns.LAYOUT

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        super().__init__(state, protected)
        self._matcher, self._headings = Matcher(state), Headings(state)
        # Where this import has met each copy and each description. The first mention stands.
        self._copies: dict[int, Place] = {}
        self._works: dict[int, Place] = {}
        self._reconciliation = Reconciliation(state)
        self._taken: Book | None = None  # What the latest entry was matched to or became.
        self._compared: tuple[Place, int, bool] | None = None  # See `_has_record`.

    @classmethod
    def prepare(cls, entry: ImportEntry) -> None:
        if entry.fault:
            return
        unparsed = {**entry.values}, [*entry.warnings]
        try:
            entry.values, entry.is_parsed = cls._parsed(entry), True
        except Refusal:  # `take` will meet it again.
            entry.values, entry.warnings = unparsed

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        """Rows with accession numbers go first, so that none is given away to a row without."""
        listed = (each for entry in entries for each in book_columns.each_barcode(entry))
        copies = [copy for entry in listed for copy in _each_copy(entry)]
        return sorted(copies, key=lambda entry: "accession" not in entry.values)

    def take(self, entry: ImportEntry) -> Steps:
        status, self._taken = entry.values.get("status"), None
        try:
            return (yield from self._take(entry))
        finally:
            self._reconciliation.note(entry, status, self._taken)

    def stored_record(self, number: str, agency: str) -> str | None:
        for control in (f"({agency}){number}", number):
            for book in books_with_control_number(self.state, control):
                return marc_of(self.state, book.work)
        return None

    def note_unread(self, entry: ImportEntry) -> None:
        self._reconciliation.note(entry, None, None)

    def reconciliation(self) -> list[Tally]:
        return self._reconciliation.tallies()

    def _take(self, entry: ImportEntry) -> Steps:
        values = self._values(entry)
        if entry.marc and (earlier := self._met_in_this_record(entry, values)):
            entry.warnings.append(
                f"barcode {earlier.copy.barcode} is on two items of this record, which are taken "
                "as bound together in one copy"
            )
            return "repeated"
        if held := self._numbered(entry, values):
            return (yield from self._change(entry, held, values))
        alike = self._matcher.alike(values)
        if "accession" not in values:
            if values.get("status") == "no-copy" and alike.titles:
                # The file has only the title, so any copies that the library has are left alone.
                described = {name: values[name] for name in values.keys() & DESCRIPTION}
                return (yield from self._change(entry, alike.titles[0], described, claim=False))
            if held := self._unclaimed(alike, values):
                return (yield from self._change(entry, held, values))
        if entry.marc and alike.titles and self._is_repeat(entry, alike.titles[0], values):
            where = self._where(alike.titles[0])
            entry.warnings.append(f"this record repeats {where}, and is left out")
            return "repeated"
        return (yield from self._add(entry, values, alike))

    @classmethod
    def _parsed(cls, entry: ImportEntry) -> Values:
        book_columns.mend(entry)
        return take_headings(entry) | cls.checked(entry, ChangeBook, accession="0")

    def _values(self, entry: ImportEntry) -> Values:
        values = {**entry.values} if entry.is_parsed else self._parsed(entry)
        if status := values.get("status"):
            values["status"] = intern(status)  # msgspec knows a default by its identity.
        for name, why in self._faults(values):
            entry.leave_out(name, why)
            del values[name]
        return values

    def _faults(self, values: Values) -> list[tuple[str, str]]:
        """What is well formed, but would have the whole book refused."""
        faults, places = [], currency(self.state).places
        if (price := values.get("price")) and (price < 0 or price != round(price, places)):
            faults.append(("price", f"price {price} is negative or has too many decimal places"))
        if not 0 <= (values.get("discount") or 0) <= 100:
            faults.append(("discount", f"discount {values['discount']} is not from 0 to 100"))
        if values.get("requester") and not PEOPLE.lookup(self.state, values["requester"]):
            faults.append(("requester", f"there is no person {values['requester']}"))
        return faults

    def _numbered(self, entry: ImportEntry, values: Values) -> Book | None:
        """The copy that the entry names by accession number or barcode."""
        accession, barcode = values.get("accession"), values.get("barcode")
        held = BOOKS.lookup(self.state, accession) if accession else None
        if held and held.serial in self._copies:
            _, line = self._copies[held.serial]
            message = f"accession number {accession} is on line {line} too; give each copy its own"
            raise Refusal("duplicate", message, "accession")
        bearer = lookup_book(self.state, barcode) if barcode else None
        if bearer is None or bearer == held:
            return held
        is_its_own = not accession and bearer.copy.barcode == barcode
        if is_its_own and entry.marc and self._is_bound_with(values, bearer):
            where = BOOKS.describe(bearer)
            entry.warnings.append(
                f"barcode {barcode} belongs to {where}, so this title is taken as bound with "
                "that, and gets no copy of its own"
            )
            for name in values.keys() & COPY - {"call_number"}:
                del values[name]
            values |= {"status": "no-copy", "copy_note": f"Bound with {where}"}
            return None
        if is_its_own and bearer.serial not in self._copies:
            return bearer
        entry.leave_out("barcode", f"barcode {barcode} belongs to {BOOKS.describe(bearer)}")
        del values["barcode"]
        return held

    def _met_in_this_record(self, entry: ImportEntry, values: Values) -> Book | None:
        serial = self.state.get(BARCODES, values["barcode"]) if values.get("barcode") else None
        is_met = serial and self._copies.get(serial) == entry.place and "accession" not in values
        return BOOKS.get(self.state, serial) if serial and is_met else None

    def _is_bound_with(self, values: Values, bearer: Book) -> bool:
        """Systems give the barcode of a volume to each of the titles that are bound in it."""
        ours, theirs = values.get("control_number"), bearer.description.control_number
        is_other_record = bool(ours and theirs and ours != theirs)
        is_other_title = values.get("title") != bearer.label or bearer.serial in self._copies
        return is_other_record and is_other_title

    def _unclaimed(self, alike: Alike, values: Values) -> Book | None:
        """The copy most like the entry, among those that no other entry has matched."""
        best: tuple[tuple[bool, int], Book] | None = None
        for book in alike.copies(but=self._copies):
            copy = book.copy
            if values.get("barcode") and (copy.barcode or not copy.exists):
                continue
            if copy.volume not in (None, values.get("volume", copy.volume)):
                continue
            distance = bool(copy.barcode), len(self._changes(book, values))
            if distance == (False, 0):
                return book
            if best is None or distance < best[0]:
                best = distance, book
        return best[1] if best else None

    def _is_repeat(self, entry: ImportEntry, book: Book, values: Values) -> bool:
        """Whether an earlier record had this control number, and this one brings no copy."""
        is_earlier = self._works.get(book.work, entry.place) != entry.place
        has_copy = values.get("barcode") or values.get("accession")
        return bool(is_earlier and values.get("control_number") and not has_copy)

    def _where(self, book: Book) -> str:
        file, line = self._works[book.work]
        return f"{file}:{line}"

    def _add(self, entry: ImportEntry, values: Values, alike: Alike) -> Steps:
        described = {**values}
        fields = present({name: described.pop(name) for name in values.keys() - DESCRIPTION})
        first = None
        if alike.titles:
            first = next((b for b in alike.titles if self._shares(entry, b, described)), None)
        if first is None and alike.titles and values.get("control_number") and entry.marc:
            first = alike.titles[0]
            if first.work not in self._works:
                yield from self._change(entry, first, described, claim=False)
        if first is None and not values.get("title"):
            raise Refusal("invalid", "this book is new, and needs a title", "title")
        barcode = fields.get("barcode", "")
        if barcode.isdecimal() and len(barcode) <= 7:  # Keeps numbers and barcodes apart.
            fields.setdefault("accession", barcode)
        if first:
            fields["copy_of"] = first.code
        else:
            fields |= present((yield from self._headings.coded(described))) | {"marc": entry.marc}
        serial = new_serial(self.state)
        yield AddBook(**fields)
        if book := self.state.get(BOOKS.records, serial):
            self._copies[serial] = entry.place
            self._works.setdefault(book.work, entry.place)
            self._taken = book
            self._matcher.note_added(book, alike)
            inherited = _INHERITED if first else ()
            if lent := [x for x in inherited if getattr(book.copy, x) and x not in fields]:
                yield parse_struct(ChangeBook, {"accession": book.code, **dict.fromkeys(lent)})
        return "added"

    def _shares(self, entry: ImportEntry, book: Book, described: Values) -> bool:
        if entry.marc:
            is_same_record = self._works.get(book.work) == entry.place
            return is_same_record or entry.marc == marc_of(self.state, book.work)
        # A row may omit fields that the catalogue has, but must match another row in full.
        return all(
            comparable(name, described.get(name))
            == comparable(name, value_of(self.state, book, name))
            for name in (DESCRIPTION if book.work in self._works else described)
        )

    def _change(
        self, entry: ImportEntry, book: Book, values: Values, *, claim: bool = True
    ) -> Steps:
        changes, self._taken = self._changes(book, values), book
        if entry.marc and self._has_record(entry, book):
            # What was edited here since the record came in is kept.
            changes = {name: changes[name] for name in changes.keys() & COPY - entry.implied}
        elif book.work in self._works and not self._brings_holdings(entry, book):
            if shared := sorted(changes.keys() & DESCRIPTION):
                where = self._where(book)
                entry.warnings.append(f"{where} is the same title, and its {shared[0]} stands")
            changes = {name: changes[name] for name in changes.keys() & COPY}
        elif entry.marc:
            changes |= self._annotations(book, values, entry.marc) | {"marc": entry.marc}
        if "title" in changes and "non_filing" in values:
            changes["non_filing"] = values["non_filing"]
        self._works.setdefault(book.work, entry.place)
        if claim:
            self._copies[book.serial] = entry.place
        if not changes:
            return "unchanged"
        if changes.get("title") and is_plainly_another(book.description, values):
            entry.overwrites = BOOKS.describe(book), changes["title"]
        yield ChangeBook(accession=book.code, **(yield from self._headings.coded(changes)))
        return "changed"

    def _annotations(self, book: Book, values: Values, marc: str) -> Values:
        """Those to give with a new record: to drop an edit, or to keep a protected value."""
        recorded, held = annotations_in(marc), annotations_of(self.state, book.work)
        edits = self.state.get(EDITS, book.work) or NO_EDITS
        given = {name: getattr(recorded, name) for name in edits.names}
        given |= {name: values[name] for name in ANNOTATIONS if name in values}
        return given | {n: getattr(held, n) for n in ANNOTATIONS if n in self._protected}

    def _brings_holdings(self, entry: ImportEntry, book: Book) -> bool:
        """Whether this adds holdings to a record that an earlier file of this import had."""
        return entry.line in entry.parts and entry.marc != marc_of(self.state, book.work)

    def _has_record(self, entry: ImportEntry, book: Book) -> bool:
        """Worked out once for all the copies in a record, which may be thousands."""
        if not self._compared or self._compared[:2] != (entry.place, book.work):
            self._compared = entry.place, book.work, self._is_its_record(book, entry.marc)
        return self._compared[2]

    def _is_its_record(self, book: Book, marc: str | None) -> bool:
        """Whether the book was imported with this MARC record, or would be exported as it."""
        if marc == marc_of(self.state, book.work):
            return True
        from stackroom.formats.reading.marc.records import to_json
        from stackroom.formats.writing.exports.marc_books import record_for

        return marc == to_json(record_for(self.state, copies_of(self.state, book.work)))

    def _changes(self, book: Book, values: Values) -> Values:
        wanted = {n: comparable(n, value) for n, value in values.items() if n != "accession"}
        differing = self.differing(wanted, lambda n: comparable(n, value_of(self.state, book, n)))
        return {name: values[name] for name in differing}


def _each_copy(entry: ImportEntry) -> Iterator[ImportEntry]:
    copies = entry.values.pop("copies", None) or "1"
    if not (
        copies.isascii()
        and copies.isdigit()
        and len(copies) < 9
        and 1 <= int(copies) <= MOST_COPIES
    ):
        entry.warnings.append(f"copies must be from 1 to {MOST_COPIES:,}; one is taken")
        copies = "1"
    own = ("accession", "barcode", "copy_number")
    shared = {name: value for name, value in entry.values.items() if name not in own}
    further = [replace(entry, values={**shared}, warnings=[]) for _ in range(int(copies) - 1)]
    yield from (entry, *further)
