"""`Library`: the Python API, through which the command line and the web desk do their work.

A method imports the modules that only it needs, so that a single command starts quickly.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from datetime import date
from functools import cached_property, partial
from io import BytesIO
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, BinaryIO, Literal, Protocol, Self, TypeVar

from stackroom.commands.arguments import (
    DateLike,
    FilePath,
    optional_date,
    parse_arguments,
    parse_options,
)
from stackroom.commands.generation import Draft, write_generation
from stackroom.commands.lines import line_from, lines_from
from stackroom.commands.outcome import AmendmentOutcome, Outcome
from stackroom.commands.processor import Batch, process
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.library import currency
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import Progress, Workspace, unwatched
from stackroom.projections.reports.running import resolve_cut, run_report
from stackroom.store.folder import Folder
from stackroom.store.log import clock
from stackroom.store.log.chain import Generation

if TYPE_CHECKING:
    from stackroom.formats.reading.decks.recognition import Program
    from stackroom.formats.reading.imports.counts import Imported
    from stackroom.formats.reading.input_file import DateOrder, DecimalMark, File, InputFile, System
    from stackroom.history.backups import Backup
    from stackroom.history.entries import LogEntry
    from stackroom.history.expired_cards import ExpiredCards
    from stackroom.history.following import LoggedEvent
    from stackroom.history.outlines import BatchOutline, EntryOutline, Outline
    from stackroom.history.report_checks import ReportCheck
    from stackroom.history.statements import Signed
    from stackroom.history.trail import Trail
    from stackroom.history.verification import Verification
    from stackroom.projections.catalogue.browsing import PublicCatalogue
    from stackroom.projections.catalogue.viewing import ReportViewer
    from stackroom.projections.engine.read_cache import ReadCache
    from stackroom.projections.listing import Listing
    from stackroom.projections.matches import Match
    from stackroom.projections.record_page import Shown
    from stackroom.projections.reports.declaration import Report
    from stackroom.projections.search.searcher import Searcher
    from stackroom.services.jobs.schedule import DailyJobs
    from stackroom.services.lookup.found import FoundRecord
    from stackroom.services.lookup.searching import Findings
    from stackroom.services.mail.delivery import MailRun
    from stackroom.services.mail.outbox import Outbox
    from stackroom.services.readers.identity import Readers
    from stackroom.store.log.notifications import LibraryNotificationLog, ReadingMapper

T = TypeVar("T", covariant=True)


class _AtCut(Protocol[T]):
    """Reads the library as it was on `day`, as known after a generation."""

    def __call__(self, snapshot: Snapshot, *, known: Generation, day: date) -> T: ...


class Library:
    """One library, in one folder. Threads may share it, and other processes may use the folder."""

    # Opening and closing.

    def __init__(self, path: FilePath = "library", *, progress: Progress = unwatched) -> None:
        """Open the library in a folder. Raises `LibraryError` if it is missing or unusable."""
        self.path = Path(path)
        self._open: Workspace | None = Workspace(Folder(self.path), progress)
        self._open.after_large_change = lambda snapshot: self._searcher.update(snapshot)

    @classmethod
    def create(
        cls,
        path: FilePath = "library",
        *,
        name: str | None = None,
        currency: str | None = None,
        time_zone: str | None = None,
        log: str | None = None,
        operator: str | None = None,
    ) -> Self:
        """Make a library, as generation 0, in a folder that is new or empty.

        Unless told otherwise it is called Library, counts in USD and has this computer's time zone.
        `log` is the URL of a PostgreSQL database in which to keep the log; if a library is there
        already, this joins it.
        """
        from stackroom.commands.creation import create

        create(Path(path), name, currency, operator, log, time_zone=time_zone)
        return cls(path)

    @classmethod
    def restore(
        cls,
        file: FilePath,
        path: FilePath = "library",
        *,
        log: str | None = None,
        progress: Progress = unwatched,
    ) -> Self:
        """Make a library from a backup or exported events, in a folder that is new or empty.

        `log` is the URL of an empty PostgreSQL database in which to keep its log.
        """
        from stackroom.history.copies import restore

        restore(file, path, log, progress)
        library = cls(path, progress=progress)
        library._workspace.read(library._searcher.update)
        return library

    def close(self) -> None:
        workspace, self._open = self._open, None
        if workspace:
            workspace.close()
        if searcher := vars(self).get("_searcher"):
            searcher.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def in_its_time_zone(self) -> AbstractContextManager[None]:
        """For front ends: within this, `clock.today()` is the library's day."""
        return clock.in_zone(self._workspace.time_zone)

    # Entering commands.

    def do(
        self, command: str, /, *, operator: str | None = None, dry_run: bool = False, **fields: Any
    ) -> Outcome:
        """Run one command as one generation. It is never taken for a duplicate."""
        line = line_from({**fields, "type": command}, "do", 1)
        return process(self._workspace, Batch([line], "do", operator, dry_run=dry_run, again=True))

    def submit(
        self,
        commands: Iterable[Mapping[str, Any]],
        *,
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        again: bool = False,
        operator: str | None = None,
        source: str = "python",
    ) -> Outcome:
        """Run commands, each a mapping with a `type`: all or none of them, unless `keep_going`."""
        lines, day = lines_from(commands, source), optional_date(date, "date")
        batch = Batch(lines, source, operator, day, dry_run, keep_going, again)
        return process(self._workspace, batch)

    def submit_files(
        self,
        *files: File,
        type: str | None = None,
        map: Mapping[str, str] | None = None,
        deck: Program | None = None,
        issue: bool = False,
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        again: bool = False,
        rejects: FilePath | BytesIO | None = None,
        operator: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
        header: bool | None = None,
    ) -> Outcome:
        """As `submit`, from JSON, tables or card decks. Refusals are saved to `rejects`.

        A file is a path, `-` for standard input, or a pair of a name and its bytes. `type` is the
        command for rows with no type, `map` names the columns of fields, and `issue` records the
        reports that a deck asks for as printed. The last five options say how to read a file that
        does not say so itself.
        """
        from stackroom.formats.reading.decks.result import DeckOutcome
        from stackroom.formats.reading.submitting import source_label, submit_files
        from stackroom.formats.writing.rejects import Rejects

        if issue and dry_run:
            raise UsageError("a dry run writes nothing, so it cannot issue reports")
        day = optional_date(date, "date")
        saved = Rejects(rejects, files, self.path) if rejects else None
        loaded = self._load(files, encoding, date_order, decimal_mark, sheet, header=header)
        batch = Batch((), source_label(loaded), operator, day, dry_run, keep_going, again)
        with self.in_its_time_zone():
            outcome = submit_files(self._workspace, batch, loaded, type, deck, map or {}, saved)
        if issue and isinstance(outcome, DeckOutcome) and (keep_going or not outcome.refused):
            for each in outcome.requests:
                listing = self.report(
                    each.report, as_of=each.as_of, issue=True, operator=operator, **each.options
                )
                outcome.issued.append(listing.reference or "")
        return outcome

    def import_files(
        self,
        kind: Literal["books", "journals", "people", "loans", "holds", "balances"],
        /,
        *files: File,
        map: Mapping[str, str] | None = None,
        protect: Iterable[str] = (),
        date: DateLike | None = None,
        dry_run: bool = False,
        keep_going: bool = False,
        rejects: FilePath | BytesIO | None = None,
        operator: str | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
        system: System | None = None,
        header: bool | None = None,
    ) -> Imported:
        """Add the records that are new and change those that differ, from MARC or a table.

        `map` names a field's column, or its MARC subfield, as in `{"barcode": "952p"}`. Fields in
        `protect` are not changed in records already held. `system` is the one that exported the
        files, whose layout is then followed. The rest is as for `submit_files`.
        """
        from stackroom.formats.reading.imports.run import run_import
        from stackroom.formats.reading.submitting import source_label
        from stackroom.formats.writing.rejects import Rejects

        day = optional_date(date, "date")
        saved = Rejects(rejects, files, self.path) if rejects else None
        loaded = self._load(files, encoding, date_order, decimal_mark, sheet, system, header)
        batch = Batch((), source_label(loaded), operator, day, dry_run, keep_going)
        with self.in_its_time_zone():
            return run_import(self._workspace, batch, kind, loaded, map or {}, protect, saved)

    def commands_in(
        self,
        *files: File,
        type: str | None = None,
        map: Mapping[str, str] | None = None,
        encoding: str | None = None,
        date_order: DateOrder | None = None,
        decimal_mark: DecimalMark | None = None,
        sheet: str | None = None,
        header: bool | None = None,
    ) -> set[str]:
        """The names of the commands that `submit_files` would try, leaving out card decks."""
        from stackroom.formats.reading.submitting import command_names

        loaded = self._load(files, encoding, date_order, decimal_mark, sheet, header=header)
        return command_names(loaded, type, map or {})

    # Other libraries' catalogues.

    def lookup(
        self,
        query: str,
        *,
        source: str | Sequence[str] = (),
        warn: Callable[[str], object] | None = None,
    ) -> Findings:
        """Ask each `source`, or those switched on, until one has this ISBN, ISSN or title.

        `warn` is told at once of each source that fails.
        """
        from stackroom.services.lookup.searching import look_up
        from stackroom.services.settings import Settings

        addresses = [source] if isinstance(source, str) else source
        return look_up(Settings(self.path), query, addresses, warn)

    def enter_found(
        self, found: FoundRecord, command: str, /, *, operator: str | None = None, **fields: Any
    ) -> Outcome:
        """Run `AddBook`, `PlaceOrder`, `DescribeOrder` or `AddJournal` from a `lookup`'s record."""
        from stackroom.services.lookup.entering import enter

        return enter(self._workspace, found, command, fields, operator)

    # Undoing and correcting.

    def undo(
        self,
        *,
        reason: str,
        generation: int | None = None,
        position: int | Sequence[int] | None = None,
        with_dependents: bool = False,
        dry_run: bool = False,
        operator: str | None = None,
        authorise: Callable[[str], None] | None = None,
    ) -> AmendmentOutcome:
        """Take back a generation, or the entries at some positions, as if they had not been made.

        `authorise` is called with the type of each event that would change, and may raise.
        """
        from stackroom.history.undo import AmendmentRequest, undo

        request = AmendmentRequest(
            reason=reason,
            dry_run=dry_run,
            operator=operator,
            with_dependents=with_dependents,
            authorise=authorise,
        )
        positions = [position] if isinstance(position, int) else list(position or ())
        return undo(self._workspace, request, generation, positions)

    def correct(
        self,
        *,
        reason: str,
        set: Mapping[str, Any] = MappingProxyType({}),
        generation: int | None = None,
        position: int | None = None,
        dry_run: bool = False,
        operator: str | None = None,
        authorise: Callable[[str], None] | None = None,
    ) -> AmendmentOutcome:
        """Change some fields of one entry, and decide it and its dependents again.

        With no fields, the entry is worked out again under rules that have since been corrected.
        """
        from stackroom.history.undo import AmendmentRequest, correct

        request = AmendmentRequest(
            reason=reason, dry_run=dry_run, operator=operator, authorise=authorise
        )
        return correct(self._workspace, request, generation, position, set)

    def forget_expired(
        self,
        days: int,
        *,
        only: Collection[str] | None = None,
        dry_run: bool = False,
        operator: str | None = None,
    ) -> ExpiredCards:
        """Forget everyone whose card expired more than `days` ago, and who has nothing open.

        `only` limits it to these card numbers, such as those that a dry run listed.
        """
        from stackroom.history.expired_cards import forget_expired

        return forget_expired(self._workspace, days, only=only, dry_run=dry_run, operator=operator)

    def entry(self, position: int) -> LogEntry:
        """One entry as it now stands, with the fields that `correct` would start from."""
        from stackroom.history.entries import log_entry

        return self._workspace.read(partial(log_entry, position=position))

    # Reports, searches and records.

    def report(
        self,
        name: str,
        /,
        *,
        as_of: DateLike | None = None,
        generation: int | None = None,
        issue: bool = False,
        operator: str | None = None,
        printer: Callable[[Listing], bytes] | None = None,
        **options: Any,
    ) -> Listing:
        """A report of what was true on `as_of`, as known after `generation`.

        Looking changes nothing; `issue` records it as printed, in a generation of its own.
        `printer` makes the file that it will be printed as, so that its digest is recorded too.
        """
        from stackroom.projections.reports.index import report_named

        report = report_named(name)
        parsed, day = parse_options(report, options), optional_date(as_of, "as_of")

        def look(snapshot: Snapshot, known: Generation, day: date) -> Listing:
            return run_report(snapshot, report, parsed, known, day)[0]

        def record(draft: Draft) -> Listing:
            from stackroom.formats.writing.printings import printings
            from stackroom.history import issuing

            cut = resolve_cut(draft.snapshot, day, generation)
            files = partial(printings, asked=printer)
            listing, event = issuing.issue(draft.snapshot, report, parsed, *cut, files)
            draft.add(event)
            draft.commit(clock.label(operator, "report"))
            return listing

        if issue:
            return write_generation(self._workspace, record)
        return self._read_at(day, generation, look)

    def diff(
        self,
        name: str,
        /,
        *,
        from_date: DateLike | None = None,
        to_date: DateLike | None = None,
        from_generation: int | None = None,
        to_generation: int | None = None,
        **options: Any,
    ) -> Listing:
        """The rows of a report that differ between two times, and the events responsible.

        Each time is a date, a generation or both. The second is by default the present.
        """
        from stackroom.history.diff import diff
        from stackroom.projections.reports.index import report_named

        report = report_named(name)
        parsed = parse_options(report, options)
        first, last = optional_date(from_date, "from_date"), optional_date(to_date, "to_date")
        if first is None and from_generation is None:
            raise UsageError(
                f"say what to compare with: {wording.option('from_date')}, "
                f"{wording.option('from_generation')}, or both"
            )

        def compare(snapshot: Snapshot) -> Listing:
            start = resolve_cut(snapshot, first, from_generation)
            return diff(snapshot, report, parsed, start, resolve_cut(snapshot, last, to_generation))

        return self._workspace.read(compare)

    def search(
        self,
        words: str | None = None,
        *,
        author: str | None = None,
        title: str | None = None,
        subject: str | None = None,
        isbn: str | None = None,
        call_number: str | None = None,
        limit: int = 20,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> Listing:
        """The copies of books, and the journals, that match everything given, best first.

        The result's `extra["total"]` counts those beyond the limit too. If nothing matched and
        another spelling did, `extra["searched_for"]` gives it.
        """
        from stackroom.projections.search.query import Query
        from stackroom.projections.search.results import results

        texts = (words, author, title, subject, isbn, call_number)
        query = parse_arguments(Query, dict(zip(Query.__struct_fields__, texts, strict=True)))
        return self._read_at(
            as_of, generation, partial(results, searcher=self._searcher, query=query, limit=limit)
        )

    def books_under(
        self,
        kind: Literal["subject", "series"],
        code: str,
        *,
        limit: int = 20,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> Listing:
        """For front ends: the books that have a heading, as `search` lists them."""
        from stackroom.projections.search.results import under_heading

        look = partial(under_heading, searcher=self._searcher, kind=kind, code=code, limit=limit)
        return self._read_at(as_of, generation, look)

    def find(
        self,
        kind: str,
        text: str,
        *,
        limit: int = 10,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> list[Match]:
        """The records that a code, a name or part of a name could mean, best first."""
        from stackroom.projections.matches import find

        read = partial(self._read_at, as_of, generation)
        return find(read, self._searcher, self._cache, kind, str(text), limit)

    def next_code(self, kind: str) -> str:
        """A number that no record of this kind has ever had as its code."""
        from stackroom.projections.matches import next_code

        return self._workspace.read(partial(next_code, kind=kind))

    def catalogue(
        self, *, as_of: DateLike | None = None, generation: int | None = None
    ) -> PublicCatalogue:
        """For front ends: the catalogue as readers see it, by title and with nothing private."""
        from stackroom.projections.catalogue.browsing import PublicCatalogue

        return PublicCatalogue(
            lambda work: self._read_at(as_of, generation, work), self._searcher, self._cache.rows
        )

    def viewer(
        self,
        name: str | Report[Any, Any],
        /,
        *,
        as_of: DateLike | None = None,
        generation: int | None = None,
        **options: Any,
    ) -> ReportViewer:
        """For front ends: a report that is cached until what it draws on changes."""
        from stackroom.projections.catalogue.viewing import ReportViewer
        from stackroom.projections.reports.index import report_named

        report = report_named(name) if isinstance(name, str) else name
        return ReportViewer(
            lambda work: self._read_at(as_of, generation, work),
            self._cache,
            self._searcher,
            report,
            parse_options(report, options),
        )

    def read_together(self, work: Callable[[], T]) -> T:
        """For front ends: make many reads quicker. `work` may run twice, and must not write."""
        return self._workspace.read_together(work)

    @property
    def readers(self) -> Readers:
        """For front ends: who has an address, and what they may see and do for themselves."""
        from stackroom.services.readers.identity import Readers

        return Readers(self._workspace)

    def show(
        self,
        kind: str,
        code: str,
        *,
        latest: int = 10,
        former: int | None = None,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> Shown:
        """A record and its latest events: `show("book", "7")`.

        `former=1` gives the record that last had this code and was deleted.
        """
        from stackroom.projections.record_page import show

        return self._read_at(
            as_of,
            generation,
            partial(show, kind=kind, code=str(code), latest=latest, former=former),
        )

    def kinds_with_code(
        self,
        code: str,
        kinds: Sequence[str],
        *,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> list[str]:
        """For front ends: those of these kinds for which `show` would find a record."""
        from stackroom.projections.record_page import kinds_with_code

        return self._read_at(as_of, generation, partial(kinds_with_code, kinds=kinds, code=code))

    def outline(self, *, as_of: DateLike | None = None, generation: int | None = None) -> Outline:
        """Which library this is, and the date and generation that a report would be given."""
        from stackroom.history.outlines import outline

        return self._read_at(as_of, generation, outline)

    # The log.

    def audit(
        self,
        *,
        type: str | None = None,
        first: DateLike | None = None,
        last: DateLike | None = None,
        generation: int | None = None,
        operator: str | None = None,
        former: int | None = None,
        after: int = 0,
        limit: int | None = None,
        latest: int | None = None,
        **records: str,
    ) -> Listing:
        """The events that meet every condition, in log order: `audit(book="7", person="12")`.

        To page, give the last position seen as `after`, and a `limit`. `latest` keeps the last few.
        """
        from stackroom.history.audit_listing import audit_listing

        listing = partial(
            audit_listing,
            records=records,
            former=former,
            type=type,
            first=optional_date(first, "first"),
            last=optional_date(last, "last"),
            generation=generation,
            operator=operator,
            after=after,
            limit=limit,
            latest=latest,
        )
        return self._workspace.read(listing)

    def generation(self, number: int) -> Listing:
        """One batch's listing: each command that it kept, in words."""
        from stackroom.history.generations import one_generation

        return self._workspace.read(partial(one_generation, number=number))

    def generations(self) -> Listing:
        """Every batch, oldest first."""
        from stackroom.history.generations import all_generations

        return self._workspace.read(all_generations)

    def recent_batches(self, limit: int, *, last: int | None = None) -> list[BatchOutline]:
        """Generations, newest first, counting back from `last`."""
        from stackroom.history.outlines import recent_batches

        return self._workspace.read(partial(recent_batches, limit=limit, last=last))

    @property
    def trail(self) -> Trail:
        """For front ends: the audit trail, a page at a time."""
        from stackroom.history.trail import Trail

        return Trail(self._workspace, self._cache.rows)

    def sample_entries(self, generations: Iterable[int], most: int) -> list[list[EntryOutline]]:
        """For front ends: each generation's last entry, and then up to `most` of its first."""
        from stackroom.history.outlines import samples

        return self._workspace.read(partial(samples, numbers=list(generations), most=most))

    def verify(
        self,
        *,
        head: str | None = None,
        against: FilePath | Iterable[FilePath] = (),
        key: FilePath | None = None,
    ) -> Verification:
        """Check the hash chain, replay the log, and compare the projections and issued reports.

        `head` is a generation's hash that was noted elsewhere, and that the chain must still hold.
        So must it the heads of the backups and statements `against`, which are to be signed with
        the public key in the file `key`, or else with the library's own.
        """
        from stackroom.history.verification import verify

        files = [against] if isinstance(against, str | PathLike) else against
        return verify(self._workspace, head, list(map(Path, files)), Path(key) if key else None)

    def statement(self, file: File | None = None) -> Signed:
        """A signed statement of the log's head, or the one for a backup or an issued report.

        A report may also be given as a pair of a name and its bytes.
        """
        from stackroom.formats.reading.vouching import statement_for

        return statement_for(self._workspace, file)

    def public_key(self) -> str:
        """The key that checks this folder's signatures, as OpenSSH writes it."""
        from stackroom.store.signing import Signer

        return Signer(self._workspace.folder.path).public_key()

    def verify_report(self, saved: File | Mapping[str, Any]) -> ReportCheck:
        """Check a saved report against the log alone.

        Give a file in any output format, an issued report's reference, or a report's parsed JSON.
        """
        from stackroom.formats.reading import saved_reports
        from stackroom.history.report_checks import check_against_log

        if isinstance(saved, str | PathLike | tuple):
            return saved_reports.check(self._workspace, saved)
        return check_against_log(self._workspace, saved)

    def reprint(self, reference: str) -> Listing:
        """An issued report, exactly as it was issued."""
        from stackroom.history.report_checks import reprint

        return reprint(self._workspace, reference)

    # Mail and the daily jobs.

    def send_mail(self) -> MailRun:
        """Deliver the notices and letters that are recorded and not yet delivered."""
        from stackroom.services.mail.delivery import send_recorded

        return send_recorded(self.outbox)

    @property
    def outbox(self) -> Outbox:
        """For front ends: each message, and what has become of it."""
        from stackroom.services.mail.outbox import Outbox

        return Outbox(self._workspace)

    @property
    def jobs(self) -> DailyJobs:
        """For front ends: the daily jobs, and when each last succeeded."""
        from stackroom.services.jobs.schedule import DailyJobs

        return DailyJobs(self, self._workspace.folder.backend.notebook)

    # Following the log from another program.

    @cached_property
    def notification_log(self) -> LibraryNotificationLog:
        """The log as a `NotificationLog` of the eventsourcing package. See docs/python.md."""
        from stackroom.store.log.notifications import LibraryNotificationLog

        return LibraryNotificationLog(lambda: self._workspace.folder.log)

    @cached_property
    def mapper(self) -> ReadingMapper[LoggedEvent]:
        """A `Mapper` whose `to_domain_event` reads the notifications of `notification_log`."""
        from stackroom.history.following import EventReader
        from stackroom.store.log.notifications import ReadingMapper

        return ReadingMapper(EventReader(lambda: self._workspace).read)

    # Copies and exports.

    def rebuild(
        self,
        *,
        into: FilePath | None = None,
        as_of: DateLike | None = None,
        generation: int | None = None,
    ) -> int:
        """Make the projections again, or, `into` a new folder, the library as it once stood.

        Returns the latest generation of the result.
        """
        from stackroom.history.copies import copy_into

        day = optional_date(as_of, "as_of")
        if into is not None:
            return copy_into(self._workspace, self.path, Path(into), day, generation)
        if day or generation is not None:
            raise UsageError(
                "a copy of the library as it once was needs a folder of its own; "
                f"name one with {wording.option('into')}"
            )
        head = self._workspace.rebuild(accept_fork=True)
        self._workspace.read(partial(self._searcher.update, afresh=True))
        return head.number

    def backup(self, to: FilePath, *, keep: int | None = None) -> Backup:
        """Write one checked file: `to` itself if it ends in .gz, else a new one in that folder."""
        from stackroom.history.copies import back_up

        return back_up(self._workspace, self.path, Path(to), keep)

    def export_events(self, to: FilePath | BinaryIO, *, anonymous: bool = False) -> None:
        """Write the whole log as JSON Lines; if `anonymous`, as though all were forgotten."""
        from stackroom.history.copies import export_events

        export_events(self._workspace, self.path, to, anonymous=anonymous)

    def export_records(
        self,
        kind: Literal["books", "journals", "people"],
        /,
        format: str = "csv",
        *,
        as_of: DateLike | None = None,
        generation: int | None = None,
        copies: bool = True,
        holdings: bool = False,
    ) -> bytes:
        """A file that imports again: csv, tsv or xlsx; marc, xml or mrk; for journals, kbart.

        In MARC a book's record has a 959 field for each of its `copies`. With `holdings`, a
        holdings record follows each journal's.
        """
        from stackroom.formats.writing.exports.files import export_file

        def export(snapshot: Snapshot, known: Generation, day: date) -> bytes:
            with snapshot.state(known, day) as state:
                return export_file(state, day, kind, format, copies=copies, holdings=holdings)

        return self._read_at(as_of, generation, export)

    def marc_text(
        self, accession: str, *, as_of: DateLike | None = None, generation: int | None = None
    ) -> str:
        """For front ends: a book's MARC record, with any edits, as lines of text."""
        from stackroom.formats.writing.exports.marc import marc_text

        def read(snapshot: Snapshot, known: Generation, day: date) -> str:
            with snapshot.state(known, day) as state:
                return marc_text(state, accession)

        return self._read_at(as_of, generation, read)

    def export_ledger(self, *, as_of: DateLike | None = None, generation: int | None = None) -> str:
        """The budget ledger, as Beancount text."""
        from stackroom.formats.writing.exports.beancount import beancount

        def export(snapshot: Snapshot, known: Generation, day: date) -> str:
            with snapshot.state(known, day) as state:
                return "".join(beancount(state))

        return self._read_at(as_of, generation, export)

    # Internal.

    @property
    def _workspace(self) -> Workspace:
        if self._open is None:
            raise UsageError(f"this Library has been closed; open {self.path} again")
        return self._open

    @cached_property
    def _searcher(self) -> Searcher:
        from stackroom.projections.search.searcher import Searcher

        return Searcher(self.path, self._workspace.progress)

    @cached_property
    def _cache(self) -> ReadCache:
        from stackroom.projections.engine.read_cache import ReadCache

        return ReadCache()

    def _read_at(self, as_of: DateLike | None, generation: int | None, work: _AtCut[T]) -> T:
        asked = optional_date(as_of, "as_of")

        def read(snapshot: Snapshot) -> T:
            known, day = resolve_cut(snapshot, asked, generation)
            return work(snapshot, known=known, day=day)

        return self._workspace.read(read)

    def _load(
        self,
        files: Sequence[File],
        encoding: str | None,
        date_order: DateOrder | None,
        decimal_mark: DecimalMark | None,
        sheet: str | None,
        system: System | None = None,
        header: bool | None = None,
    ) -> list[InputFile]:
        from stackroom.formats.reading.input_file import Hints, load

        if not files:
            raise UsageError("name at least one file")
        code = self._workspace.read(lambda snapshot: currency(snapshot.tables).code)
        hints = Hints(encoding, date_order, decimal_mark, sheet, code, system, header)
        return [load(file, hints) for file in files]
