"""An import from start to end: read the files, plan under the writer's lock, and count."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from msgspec.structs import asdict

from stackroom.commands.deciding_ahead import process_ahead
from stackroom.commands.lines import Line
from stackroom.commands.outcome import Outcome, Refused, Remark
from stackroom.commands.processor import Batch, process_plan
from stackroom.commands.repeated_files import Original
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest, quoted
from stackroom.domain.core.messages import Refusal
from stackroom.formats.reading.imports.balances import BalanceImporter
from stackroom.formats.reading.imports.books import BookImporter
from stackroom.formats.reading.imports.circulation import HoldImporter, LoanImporter
from stackroom.formats.reading.imports.counts import Imported, Tally
from stackroom.formats.reading.imports.entries import ImportEntry, Importer, Verdict
from stackroom.formats.reading.imports.files import ImportFile, open_source
from stackroom.formats.reading.imports.people import PeopleImporter
from stackroom.formats.reading.imports.subscriptions import SubscriptionImporter
from stackroom.formats.reading.input_file import InputFile, Unreadable
from stackroom.formats.reading.table import folded
from stackroom.formats.writing.rejects import Place, Raw, Rejects
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Progress, Workspace
from stackroom.store.log import clock
from stackroom.store.log.chain import Label

IMPORTERS: dict[str, type[Importer]] = {
    "books": BookImporter,
    "journals": SubscriptionImporter,
    "people": PeopleImporter,
    "loans": LoanImporter,
    "holds": HoldImporter,
    "balances": BalanceImporter,
}

# So many books would keep the desks waiting for a second, and are decided before the lock is taken.
MANY_RECORDS = 3_000


def run_import(
    workspace: Workspace,
    batch: Batch,
    kind: str,
    sources: Sequence[InputFile],
    mapping: Mapping[str, str],
    protect: Iterable[str],
    rejects: Rejects | None,
) -> Imported:
    if kind not in IMPORTERS:
        raise UsageError(f"only {', '.join(IMPORTERS)} can be imported, not {kind!r}")
    importer = IMPORTERS[kind]
    field = _field_finder(kind, importer.layout.kinds)
    chosen = {field(name): str(column).strip() for name, column in mapping.items()}
    protected = frozenset(map(field, [protect] if isinstance(protect, str) else protect))
    files = [
        open_source(source, kind, importer, chosen, workspace, keep_raw=bool(rejects))
        for source in sources
    ]
    if rejects and len({file.form for file in files} - {None}) > 1:
        raise UsageError("rejects can be saved from one kind of file only; import these apart")
    attempts: list[_Attempt] = []  # Only the latest is kept.
    original = Original([file.content for file in files], batch.date or clock.today())

    def plan(snapshot: Snapshot) -> Iterator[Line]:
        taker = importer(snapshot.tables, protected)
        taker.day = batch.date or clock.today()
        attempts[:] = [_Attempt(taker, keep_raw=bool(rejects))]
        return attempts[-1].lines(files, workspace.progress)

    def stamp(snapshot: Snapshot, label: Label, refused: Sequence[Refused]) -> Label:
        # Keep no digest of the file if a row was refused: it may name someone who has no key.
        return label if refused else original.stamped(snapshot, label)

    outcome = None
    if kind == "books" and sum(file.records for file in files) >= MANY_RECORDS:
        outcome = process_ahead(workspace, batch, plan, stamp)
    if outcome is None:
        for file in files:
            file.finish_reading()
        outcome = process_plan(workspace, batch, plan, stamp)
    if not (outcome.accepted or outcome.refused) and (earlier := workspace.read(original.earlier)):
        outcome.duplicate_of = earlier.number
    imported = attempts[-1].counted(outcome, files)
    if outcome.refused and not batch.keep_going:
        imported.reconciliation = []
    if rejects:
        raws = chain(*(file.raws() for file in files), attempts[-1].raws.items())
        rejects.save(imported, raws if outcome.refused else ())
    return imported


def _field_finder(kind: str, fields: Iterable[str]) -> Callable[[str], str]:
    by_folded = {folded(field): field for field in fields}

    def field(name: str) -> str:
        if folded(name) not in by_folded:
            hint = nearest(name, fields) or f"; they have {', '.join(fields)}"
            raise UsageError(f"{kind} have no field {name!r} to import{hint}")
        return by_folded[folded(name)]

    return field


def _overwrite_warning(held: str, given: str, generation: int | None) -> str:
    change = f"{held} with {quoted(given)}, which looks like a different one"
    if generation is None:
        return f"this would replace {change}; if it is, give it a number of its own"
    return (
        f"this replaces {change}; if it is, take back generation {generation} with "
        f"{wording.verb('undo')}, and import it again with a number of its own"
    )


class _Attempt:
    """If another writer gets in first, all of this is worked out again."""

    def __init__(self, importer: Importer, *, keep_raw: bool) -> None:
        self._importer, self._keep_raw = importer, keep_raw
        self.raws: dict[Place, Raw] = {}
        self._places: set[Place] = set()
        self._verdicts: list[tuple[Place, Verdict]] = []
        self._warnings: list[Remark] = []
        self._overwritten: list[tuple[Place, str, str]] = []
        self._tallies: list[Tally] = []

    def lines(self, files: Sequence[ImportFile], progress: Progress) -> Iterator[Line]:
        for file in files:
            try:
                entries = file.entries(progress, self._importer)
                if file.form == "table":
                    rows = self._importer.arranged(list(entries))
                    entries = progress(rows, len(rows), "Importing")
                for entry in entries:
                    yield from self._lines_of(entry)
            except Unreadable as fault:
                yield Line(file.source.name, fault.line, Refusal("invalid", fault.message))
        self._tallies = self._importer.reconciliation()

    def _lines_of(self, entry: ImportEntry) -> Iterator[Line]:
        place = entry.place
        self._places.add(place)
        for line in entry.parts:
            self._places.add((entry.file, line))
        if self._keep_raw and entry.raw:
            self.raws[place] = entry.raw
        try:
            if entry.fault:
                self._importer.note_unread(entry)
                raise Refusal("invalid", entry.fault)
            steps = self._importer.take(entry)
            while True:
                yield Line(*place, next(steps))
        except StopIteration as done:
            self._verdicts.append((place, done.value))
            for warning in entry.warnings:
                self._warnings.append(Remark(*place, warning))
            for warning in entry.general:
                self._warnings.append(Remark(entry.file, None, warning))
            if entry.overwrites:
                self._overwritten.append((place, *entry.overwrites))
        except Refusal as refusal:
            yield Line(*place, refusal.with_traceback(None))

    def counted(self, outcome: Outcome, files: Sequence[ImportFile]) -> Imported:
        refused = Counter((each.file, each.line) for each in outcome.refused)
        counts: Counter[Verdict] = Counter()
        for place, verdict in self._verdicts:
            if refused[place] and verdict in ("added", "changed"):
                refused[place] -= 1
            else:
                counts[verdict] += 1
        for file in files:
            if file.form and not any(name == file.source.name for name, _ in self._places):
                file.source.warn("there are no records in it")
        order = {file.source.name: place for place, file in enumerate(files)}
        general = [each for file in files for each in file.source.warnings.values()]
        overwritten = [
            Remark(
                file=file, line=line, message=_overwrite_warning(held, given, outcome.generation)
            )
            for (file, line), held, given in self._overwritten
            if (file, line) not in refused
        ]
        outcome.warnings = sorted(
            dict.fromkeys([*general, *overwritten, *self._warnings, *outcome.warnings]),
            key=lambda each: (order.get(each.file or "", 0), each.line or 0),
        )
        outcome.refused.sort(key=lambda each: (order[each.file], each.line))
        return Imported(
            **asdict(outcome),
            records=len(self._places),
            added=counts["added"],
            changed=counts["changed"],
            unchanged=counts["unchanged"],
            repeated=counts["repeated"],
            columns=[file.columns for file in files if file.columns],
            reconciliation=self._tallies if self._places else [],
        )
