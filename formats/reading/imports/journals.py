"""Importing journals. They are known by code, else control number, else ISSN, else title."""

import re
from collections import defaultdict
from collections.abc import Generator, Iterator
from typing import Any

from stackroom.commands.values import parse_struct
from stackroom.domain.core.errors import quoted
from stackroom.domain.core.filing import name_key, title_key
from stackroom.domain.core.messages import Command, Refusal
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import State
from stackroom.domain.journals import issn
from stackroom.domain.journals.online import embargo_from
from stackroom.domain.journals.records import JOURNALS, MARC_RECORDS, SUBJECT_GROUPS, Journal
from stackroom.domain.journals.subject_groups import AddSubjectGroup
from stackroom.domain.journals.titles import AddJournal, ChangeJournal
from stackroom.domain.suppliers.directory import AddSupplier
from stackroom.domain.suppliers.records import SUPPLIERS
from stackroom.formats.reading.imports import journal_columns
from stackroom.formats.reading.imports.entries import ImportEntry, Importer, Steps, Values, present
from stackroom.formats.reading.imports.holdings import enter_holdings
from stackroom.formats.reading.imports.journal_values import value_of
from stackroom.formats.reading.imports.likeness import is_another_title

_CONTROL_FIELDS = re.compile(r'\{"00[13]":"[^"]*"\}')
_NAMED: dict[str, Register[Any]] = {"publisher": SUPPLIERS, "vendor": SUPPLIERS}
_NAMED |= {"subject": SUBJECT_GROUPS, "other_subjects": SUBJECT_GROUPS}


def next_code(state: State, register: Register[Any]) -> str:
    return str(register.highest_number(state) + 1)


class JournalImporter(Importer):
    layout = journal_columns.LAYOUT

    def __init__(self, state: State, protected: frozenset[str]) -> None:
        super().__init__(state, protected)
        self._claimed: dict[int, int] = {}  # The line on which each journal was met.
        self._titles: set[str] = set()
        self._repeats: dict[tuple[str, int], int] = {}
        self._index: defaultdict[str, list[int]] = defaultdict(list)
        for journal in JOURNALS.all(state):
            self._enter(journal)
        self._codes = {
            register.kind: {name_key(each.label): each.code for each in register.all(state)}
            for register in (SUPPLIERS, SUBJECT_GROUPS)
        }

    def arranged(self, entries: list[ImportEntry]) -> list[ImportEntry]:
        """KBART gives a journal a row for each range of its coverage; the first takes them all."""
        firsts: dict[tuple[object, ...], ImportEntry] = {}
        for entry in entries:
            journal_columns.gather_coverage(entry)
            values = entry.values
            self._titles.add(_title(values.get("title") or ""))
            if entry.fault or "journal" in values:
                continue
            key = tuple(values.get(name) for name in ("title", "issn", "online_issn", "title_id"))
            if (first := firsts.setdefault(key, entry)) is not entry:
                self._repeats[entry.place] = first.line
                ranges = filter(None, (first.values.get("coverage"), values.get("coverage")))
                if coverage := "; ".join(dict.fromkeys(ranges)):
                    first.values["coverage"] = coverage
        # Those with codes first, so that none is given away; and a successor before its parts.
        return sorted(entries, key=lambda x: ("journal" not in x.values, "merged_into" in x.values))

    def take(self, entry: ImportEntry) -> Steps:
        if line := self._repeats.get(entry.place):
            entry.warnings.append(f"this is the journal of line {line}; only its coverage is taken")
            return "repeated"
        suggested = entry.values.get("title_id")
        names = {name: entry.values.pop(name) for name in _NAMED if name in entry.values}
        values = self._values(entry)
        code = values.pop("journal", None)
        held = JOURNALS.lookup(self.state, code) if code else self._match(entry, values)
        # Holdings in a later file add to a title that an earlier file brought.
        if held and held.serial in self._claimed and entry.line not in entry.parts:
            where = f"{JOURNALS.describe(held)} is on line {self._claimed[held.serial]} too"
            if code:
                raise Refusal("duplicate", f"{where}; give each its own code", "journal")
            entry.warnings.append(f"{where}, so this record is left out")
            return "repeated"
        if held:
            self._claimed[held.serial] = entry.line
            verdict = yield from self._change(entry, held, values, names)
            has_more = yield from self._holdings(entry, held.serial)
            return "changed" if has_more else verdict
        if "title" not in values:
            raise Refusal("invalid", "this journal is new, and needs a title", "title")
        if not code and suggested and re.fullmatch(r"[\w. -]{1,30}", suggested):
            code = None if JOURNALS.lookup(self.state, suggested) else " ".join(suggested.split())
        code = code or next_code(self.state, JOURNALS)
        fields = present(values | (yield from self._coded(entry, names)))
        if "frequency" not in fields:
            fields["frequency"] = "irregular"
            entry.general.append("journals with no known frequency are entered as irregular")
        yield AddJournal(journal=code, **fields, marc=entry.marc)
        if added := JOURNALS.lookup(self.state, code):
            self._claimed[added.serial] = entry.line
            self._enter(added)
            yield from self._holdings(entry, added.serial)
        return "added"

    def stored_record(self, number: str, agency: str) -> str | None:
        found = self._under(f"001 {number}")
        return next((self.state.get(MARC_RECORDS, journal.serial) for journal in found), None)

    def _holdings(self, entry: ImportEntry, serial: int) -> Generator[Command, None, bool]:
        if not entry.holdings:
            return False
        journal = JOURNALS.get(self.state, serial)
        return (yield from enter_holdings(self.state, journal, entry.holdings, entry.warnings))

    def _values(self, entry: ImportEntry) -> Values:
        given = entry.values
        if text := given.pop("frequency", None):
            if frequency := journal_columns.frequency_of(text):
                given["frequency"] = frequency
            else:
                entry.leave_out("frequency", f"the frequency {quoted(text)} has no equivalent here")
        for name in ("issn", "online_issn"):
            if text := given.get(name):
                try:  # A spreadsheet drops the zeros from one that has no hyphen.
                    whole = text.zfill(8) if re.fullmatch("[0-9]{5,7}", text) else text
                    given[name] = issn.written(whole[:100], name)
                except Refusal as refusal:
                    entry.leave_out(name, refusal.message)
        if text := given.get("embargo"):
            try:
                given["embargo"] = embargo_from(text[:100])
            except Refusal as refusal:
                entry.leave_out("embargo", refusal.message)
        if given.get("merged_into") and not JOURNALS.lookup(self.state, given["merged_into"][:100]):
            entry.leave_out("merged_into", f"there is no journal {quoted(given['merged_into'])}")
        return self.checked(entry, ChangeJournal, journal="0")

    def _change(self, entry: ImportEntry, held: Journal, values: Values, names: Values) -> Steps:
        if entry.marc and self._has_record(held, entry.marc):
            return "unchanged"
        changes = self.differing(values, lambda name: value_of(self.state, held, name))
        renamed = self.differing(
            {name: self._keys(name, text) for name, text in names.items()},
            lambda name: _keys(value_of(self.state, held, name)),
        )
        changes |= yield from self._coded(entry, {name: names[name] for name in renamed})
        if entry.marc:
            changes["marc"] = entry.marc
        if not changes:
            return "unchanged"
        if (title := changes.get("title")) and is_another_title(held.details.title, title):
            entry.overwrites = JOURNALS.describe(held), title
        yield ChangeJournal(journal=held.code, **changes)
        return "changed"

    def _has_record(self, held: Journal, marc: str) -> bool:
        from stackroom.formats.reading.marc.records import to_json
        from stackroom.formats.writing.exports.marc_journals import record_for

        kept = self.state.get(MARC_RECORDS, held.serial)
        return marc == kept or marc == to_json(record_for(self.state, held))

    def _enter(self, journal: Journal) -> None:
        details = journal.details
        control = _control(self.state.get(MARC_RECORDS, journal.serial))
        found = re.search(r'"001":"([^"]*)"', control)
        number = f"001 {found[1].strip()}" if found else None
        for term in {control, number, details.issn, details.online_issn, _title(details.title)}:
            if term:
                self._index[term].append(journal.serial)

    def _under(self, *terms: str | None) -> Iterator[Journal]:
        for term in filter(None, terms):
            yield from (JOURNALS.get(self.state, each) for each in self._index.get(term, ()))

    def _match(self, entry: ImportEntry, values: Values) -> Journal | None:
        title, control = _title(values.get("title") or ""), _control(entry.marc)
        issns = set(filter(None, (values.get("issn"), values.get("online_issn"))))

        def likeness(journal: Journal) -> int:
            theirs = set(filter(None, (journal.details.issn, journal.details.online_issn)))
            their_title = _title(journal.label)
            number = _control(self.state.get(MARC_RECORDS, journal.serial))
            if control and number:
                is_other = their_title != title and issns and theirs and not issns & theirs
                return 5 if control == number and not is_other else 0
            if journal.serial in self._claimed:
                return 0
            if their_title == title:
                return (
                    4 if issns == theirs else 3 if issns & theirs else int(not (issns and theirs))
                )
            # Retitled, unless its old title is in the file too: those may share an ISSN.
            return 2 if issns & theirs and their_title not in self._titles else 0

        best = max(self._under(control, *sorted(issns), title), key=likeness, default=None)
        return best if best and likeness(best) else None

    def _keys(self, field: str, given: Any) -> object:
        """A supplier or a subject group may be given by its code or by its name."""
        texts = [given] if isinstance(given, str) else given or ()
        found = ((_NAMED[field].lookup(self.state, text[:100]), text) for text in texts)
        return _keys(tuple(record.label if record else text for record, text in found))

    def _coded(self, entry: ImportEntry, names: Values) -> Generator[Command, None, Values]:
        """With codes for suppliers and subject groups, adding those that the library lacks."""
        coded: Values = {}
        for field, given in names.items():
            codes = []
            try:
                for name in [given] if isinstance(given, str) else given or ():
                    codes.append((yield from self._code(field, name)))
            except Refusal as refusal:
                entry.leave_out(field, f"the {field}'s {refusal.message}")
                continue
            coded[field] = tuple(codes) if field == "other_subjects" else next(iter(codes), None)
        return coded

    def _code(self, field: str, name: str) -> Generator[Command, None, str]:
        register = _NAMED[field]
        codes = self._codes[register.kind]
        if register.lookup(self.state, name[:100]):
            return name
        if name_key(name) not in codes:
            code = next_code(self.state, register)
            if register is SUPPLIERS:
                yield parse_struct(AddSupplier, {"supplier": code, "name": name, "kind": field})
            else:
                yield parse_struct(AddSubjectGroup, {SUBJECT_GROUPS.field: code, "name": name})
            codes[name_key(name)] = code
        return codes[name_key(name)]


def _title(title: str) -> str:
    return f"title {title_key(title) or title}"


def _control(marc: str | None) -> str:
    return "".join(_CONTROL_FIELDS.findall(marc or ""))


def _keys(names: object) -> object:
    texts = names if isinstance(names, tuple) else (names,) if names else ()
    return tuple(dict.fromkeys(map(name_key, map(str, texts))))
