"""Turns what was typed into a picker into a record's code. See templates/picker.html.

A picker is a text box that holds a name or a code. Once a record has been chosen, a hidden field
beside the box holds its code and the text that it was chosen for, so a choice lapses when the
text is changed. A choice with no code asks for a new record.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TYPE_CHECKING, Any
from urllib.parse import quote, unquote

from msgspec.structs import replace

from stackroom.commands.outcome import Outcome
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.matches import Match
from stackroom.web.params import Params

if TYPE_CHECKING:
    from stackroom.web.visit import Visit

# The prefixes of the hidden fields, and of the radio buttons that answer "Which one?".
PICKED, CHOICE = "_picked.", "_choice."
MOST_MATCHES = 10
_USED = (
    "this form has been used once already, with other values. Send it again to make a second "
    "entry, or go to History to correct the first"
)
# Besides the kinds of record, a picker can ask for these, which narrow one down.
_RECORD_KINDS = {"title": "book", "publisher": "supplier"}
# The command that adds a record of each kind, its field for the name, and its other fields.
_ADDING: dict[str, tuple[str, str, dict[str, str]]] = {
    "person": ("AddPerson", "name", {}),
    "book": ("AddBook", "title", {}),
    "subject": ("AddSubject", "heading", {}),
    "series": ("AddSeries", "heading", {}),
    "subject-group": ("AddSubjectGroup", "name", {}),
    "supplier": ("AddSupplier", "name", {"kind": "vendor"}),
    "publisher": ("AddSupplier", "name", {"kind": "publisher"}),
    "fund": ("AddFund", "name", {}),
}
# "Algorithms" is a heading of its own, and not short for "Computer algorithms".
_NAMED_IN_FULL = {"subject", "series", "subject-group"}


def is_like_a_code(text: str) -> bool:
    """One word with a digit in it is far likelier to be a misread barcode than a name."""
    return len(text.split()) == 1 and any(map(str.isdigit, text))


def record_kind(kind: str) -> str:
    return _RECORD_KINDS.get(kind, kind)


@dataclass(frozen=True)
class PickerBox:
    """One text box of a picker, and what its text was taken to mean."""

    text: str = ""
    record: Match | None = None
    is_new: bool = False
    matches: Sequence[Match] = ()  # To choose from, if the text could mean several.
    can_add: bool = False

    @property
    def is_question(self) -> bool:
        return bool(self.matches) or self.can_add

    @property
    def shown(self) -> str:
        return self.record.name if self.record else self.text

    @property
    def token(self) -> str:
        """The value of the hidden field: the code, percent-encoded, then a space and the text."""
        code = quote(self.record.code, safe="") if self.record else ""
        return f"{code} {self.shown}" if self.record or self.is_new else ""


@dataclass
class Picks:
    """The pickers of one request, as `visit.picks`."""

    visit: "Visit"
    unsettled: list[str] = field(default_factory=list)  # The fields whose text needs a choice.
    _new: dict[tuple[str, str], dict[str, Any]] = field(default_factory=dict)
    _assigned: dict[str, str] = field(default_factory=dict)

    @property
    def sent(self) -> Params:
        return self.visit.form if self.visit.form.pairs else self.visit.query

    # From what was sent to codes.

    def code(self, name: str, kind: str, *, add: bool = False) -> str | None:
        """The code of the record in a picker, or None if it is empty or has joined `unsettled`.

        Text that matches nothing and cannot be added is returned, for the command to refuse.
        """
        return next(reversed(self.column(name, kind, add=add)), None)

    def codes(self, name: str, kind: str, *, add: bool = False) -> list[str]:
        """The codes in a list picker, in order."""
        boxes = self.listed(name, kind, self.sent.all(name), add)
        return [code for box in boxes if (code := self._code_of(name, kind, box))]

    def column(self, name: str, kind: str, *, add: bool = False) -> list[str | None]:
        """As `code`, for each of the pickers that share a name, as in the rows of a table."""
        boxes = self.boxes(name, kind, self.sent.all(name), add)
        return [self._code_of(name, kind, box) for box in boxes]

    def new_code(self, kind: str) -> str:
        """A free code for a record that this form adds. A form sent twice gets the same ones."""
        kind = record_kind(kind)
        taken = [code for key, code in self._assigned.items() if key.rpartition(" ")[0] == kind]
        key = f"{kind} {len(taken)}"
        earlier = self.visit.site.assigned_codes.get(self.visit.form["_id"]) or {}
        following = str(int(taken[-1]) + 1) if taken else self.visit.library.next_code(kind)
        self._assigned[key] = earlier.get(key, following)
        return self._assigned[key]

    def submit(self, commands: Iterable[Mapping[str, Any]], *, dry_run: bool = False) -> Outcome:
        """Enter the new records and then these commands, as one batch that is safe to resend."""
        visit, commands = self.visit, list(commands)
        day = min((str(each["date"]) for each in commands if each.get("date")), default=None)
        added = [{**each, "date": day} for each in self._new.values()]
        ids = [f"new {at}" for at in range(len(added))]
        ids += [f"{each['type']} {at or ''}".strip() for at, each in enumerate(commands)]
        lines = [
            {**each, "id": f"web {visit.form_id} {id}"}
            for each, id in zip([*added, *commands], ids, strict=True)
        ]
        for line in lines:
            visit.authorise(line["type"])
        outcome = visit.library.submit(
            lines, again=True, dry_run=dry_run, operator=visit.operator, source="web"
        )
        if outcome.generation:
            visit.site.entered.put(visit.form_id, outcome.generation)
            visit.site.assigned_codes.put(visit.form_id, self._assigned)
        if used := [each for each in outcome.refused if each.field == "id"]:
            outcome.refused = [replace(used[0], message=_USED)]
        return outcome

    @property
    def new_records(self) -> int:
        """How many records `submit` will add before the form's own commands."""
        return len(self._new)

    def _code_of(self, name: str, kind: str, box: PickerBox) -> str | None:
        if box.is_question:
            self.unsettled.append(name)
            return None
        if not box.is_new:
            return box.record.code if box.record else box.text or None
        key, same = REGISTERS[record_kind(kind)].field, (record_kind(kind), box.text.casefold())
        if same not in self._new:
            command, named, others = _ADDING[kind]
            self._new[same] = {"type": command, key: self.new_code(kind), named: box.text, **others}
        code: str = self._new[same][key]
        return code

    # From texts to boxes, for the templates too.

    @staticmethod
    def noun(kind: str) -> str:
        return kind if kind == "publisher" else REGISTERS[record_kind(kind)].noun

    def boxes(
        self, name: str, kind: str, texts: Sequence[str], add: bool = False, only: int | None = None
    ) -> list[PickerBox]:
        """A box for each text, with the choices that were sent beside the pickers of this name."""
        answers = [token for key, token in self.sent if key.startswith(f"{CHOICE}{name}.")]
        tokens = self.sent.all(PICKED + name)[: len(texts)]
        return [
            self._box(kind, text.strip(), [token, *answers], add)
            for at, (text, token) in enumerate(zip_longest(texts, tokens, fillvalue=""))
            if only in (None, at)
        ]

    def listed(
        self, name: str, kind: str, texts: Sequence[str], add: bool = False
    ) -> list[PickerBox]:
        """As `boxes`, without empty ones. One text may hold several names, or several codes."""
        boxes: list[PickerBox] = []
        for box in self.boxes(name, kind, texts, add):
            parts = [box.text] if box.record or box.is_new else self._parts(kind, box.text)
            boxes += [box] if len(parts) == 1 else [self._box(kind, x, [], add) for x in parts]
        return [box for box in boxes if box.text]

    def offer(self, kind: str, text: str, add: bool = False) -> tuple[list[Match], bool]:
        """The records that a text could mean, and whether a new one could be given that name."""
        visit, most = self.visit, MOST_MATCHES * (20 if kind == "title" else 1)
        found = visit.library.find(record_kind(kind), text, limit=most, **visit.cut)
        if kind == "title":  # Any copy stands for them all.
            found = [x for at, x in enumerate(found) if x.work not in {y.work for y in found[:at]}]
        is_held = any(each.fit in ("code", "name") for each in found)
        is_name = bool(text) and not is_like_a_code(text)
        return found[:MOST_MATCHES], add and kind in _ADDING and is_name and not is_held

    @property
    def _is_resent(self) -> bool:
        """A form that added a record must make the same batch again, to be known as a repeat."""
        return self.visit.site.entered.get(self.visit.form["_id"]) is not None

    def _is_free(self, kind: str, text: str) -> bool:
        return self.offer(kind, text, add=True)[1]

    def _parts(self, kind: str, text: str) -> list[str]:
        codes = [each.strip() for each in text.split(",")]
        if len(codes) > 1 and all(
            is_like_a_code(each) or self._coded(kind, each) for each in codes
        ):
            return codes
        return [each.strip() for each in text.split(";")]

    def _coded(self, kind: str, code: str) -> Match | None:
        return next((each for each in self.offer(kind, code)[0] if each.fit == "code"), None)

    def _box(self, kind: str, text: str, tokens: Sequence[str], add: bool) -> PickerBox:
        if not text:
            return PickerBox()
        for code, _, chosen_for in (token.replace("\t", " ").partition(" ") for token in tokens):
            if chosen_for.split() != text.split():
                continue
            if code and (record := self._coded(kind, unquote(code))):
                return PickerBox(text, record)
            if (
                not code
                and add
                and kind in _ADDING
                and (self._is_resent or self._is_free(kind, text))
            ):
                return PickerBox(text, is_new=True)
        found, can_add = self.offer(kind, text, add)
        if found and found[0].fit == "code":
            return PickerBox(text, found[0])
        if self.visit.find(record_kind(kind), text, even_deleted=True):
            return PickerBox(text)  # The command can say what became of that record.
        if record := _sole(kind, text, found):
            return PickerBox(text, record)
        return PickerBox(text, matches=found, can_add=can_add)


def _sole(kind: str, text: str, found: Sequence[Match]) -> Match | None:
    """The one record that the text plainly names. A mistyped barcode must not pass for a title."""
    if is_like_a_code(text) and record_kind(kind) == "book":
        return None
    named = [each for each in found if each.fit == "name"]
    if not named and kind not in _NAMED_IN_FULL:
        named = [each for each in found if each.fit == "words"]
    return named[0] if len(named) == 1 else None
