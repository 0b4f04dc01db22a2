"""Issues and volumes: what was expected, and what came."""

from collections.abc import Iterator
from itertools import chain
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.core.state import State
from stackroom.domain.journals.binding_records import is_gathered, units_of
from stackroom.domain.journals.claims_made import awaited
from stackroom.domain.journals.holdings import Volume, VolumeStatus, checked_in_volumes, years_of
from stackroom.domain.journals.issues import ARRIVALS, FINAL_ANSWERS, SPECIALS, Category, CheckIn
from stackroom.domain.journals.kardex import Kardex, kardex_of
from stackroom.domain.journals.next_issue import LOOK_AHEAD_DAYS
from stackroom.domain.journals.numbering import Label, cited, tidy, with_part
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.domain.journals.standing import IssueStatus, Standing, receipts_in
from stackroom.domain.journals.waits import Waits
from stackroom.projections.engine.row_cache import for_each
from stackroom.projections.reports.declaration import Cut, Options, Report, Row
from stackroom.projections.reports.journals.choosing import JournalOptions, New, chosen


class IssuesOptions(JournalOptions):
    until: Annotated[Day, Meta(description="The last date of issue to list.")] | None = None
    volume: Annotated[Label, Meta(description="List only this volume.")] | None = None
    outstanding: Annotated[
        bool, Meta(description="List only issues that are awaited or being claimed.")
    ] = False


class IssueRow(Row):
    journal: str
    title: str
    volume: str
    number: str
    part: str | None
    season: str | None
    issue_date: Day
    expected: Day
    status: IssueStatus
    received: Day | None
    gap: bool  # A later issue has come, and no copy of this one.
    came_as: tuple[str, ...]  # Combined numbers and parts.
    lacking_copies: tuple[int, ...]
    reminders: int
    promised: Day | None
    category: str | None
    description: str | None
    cover: str | None  # For a journal with captions or cover dates of its own.


def issues(cut: Cut, options: IssuesOptions) -> Iterator[IssueRow]:
    """Each issue and its status, by date. A gap is a missing issue after which another has come."""
    return chain.from_iterable(
        for_each(cut.state, chosen(cut, options), _issues_of, cut.date, options)
    )


def _issues_of(state: State, journal: Journal, day: Day, options: IssuesOptions) -> list[IssueRow]:
    kardex, until = kardex_of(state, journal), options.until or day
    waits = kardex.waits(day)
    ahead = max(until, add_days(day, LOOK_AHEAD_DAYS))
    listed = awaited(kardex, ahead) if options.outstanding else kardex.issues(ahead)
    known = [kardex.standing(issue) for issue in listed]
    came = (at for at, each in enumerate(known) if each.has_come and each.issue.is_in_sequence)
    latest, rows = max(came, default=0), []
    for at, standing in enumerate(known):
        issue = standing.issue
        if options.outstanding and (standing.is_complete or standing.answer in FINAL_ANSWERS):
            continue
        if issue.date <= until and (not options.volume or tidy(options.volume) == issue.volume):
            rows.append(_issue_row(day, kardex, standing, waits, at < latest))
    return rows


def _issue_row(
    day: Day, kardex: Kardex, standing: Standing, waits: Waits, overtaken: bool
) -> IssueRow:
    issue, receipts = standing.issue, standing.receipts
    special = next((r for r in receipts if r.category != "regular" or r.description), None)
    cover_date = next((each.cover_date for each in receipts if each.cover_date), None)
    cover = (replace(issue, cover_date=None) if cover_date else issue).cited
    came_as = (
        with_part(each.number, each.part) if each.part != issue.part else each.number
        for each in receipts
        if (each.number, each.part) != (issue.number, issue.part)
    )
    return IssueRow(
        journal=kardex.journal.code,
        title=kardex.journal.label,
        volume=issue.volume,
        number=issue.number,
        part=issue.part or None,
        season=issue.season,
        issue_date=cover_date or issue.date,
        expected=standing.expected(waits),
        status=standing.status(waits, day),
        received=standing.received,
        gap=overtaken and not standing.is_held and standing.answer != "never-published",
        came_as=tuple(dict.fromkeys(came_as)),
        lacking_copies=standing.lacking,
        reminders=len(standing.reminders),
        promised=standing.promised,
        category=special.category if special else None,
        description=special.description if special else None,
        cover=None if cover == cited(*issue.key) else cover,
    )


class VolumesOptions(JournalOptions):
    completed: Annotated[
        bool,
        Meta(
            description="List only volumes with every issue in, and not yet gathered for binding."
        ),
    ] = False
    new: New = False


class VolumeRow(Row):
    journal: str
    title: str
    volume: str
    years: str | None
    status: VolumeStatus
    held: str | None
    lacking: str | None
    last_received: Day | None
    kept: bool


def volumes(cut: Cut, options: VolumesOptions) -> Iterator[VolumeRow]:
    """The volumes that are checked in: open, complete, incomplete, or partial if not all taken."""
    given = cut.already_issued("volumes") if options.new else set()
    found = for_each(cut.state, chosen(cut, options), _volumes_of, cut.date, options.completed)
    return (row for rows in found for row in rows if row.item not in given)


def _volumes_of(state: State, journal: Journal, day: Day, only_ready: bool) -> list[VolumeRow]:
    units, rows = units_of(state, journal.serial), []
    for volume in checked_in_volumes(kardex_of(state, journal), day):
        is_complete = volume.status == "complete" and volume.is_held
        is_ready = is_complete and not is_gathered(units, volume.volume, volume.held)
        if is_ready or not only_ready:
            row = VolumeRow(
                journal=journal.code,
                title=journal.label,
                volume=volume.volume,
                years=years_of(volume),
                status=volume.status,
                held=_held(volume),
                lacking=volume.ranges(volume.lacking) or None,
                last_received=volume.last_received,
                kept=journal.details.kept,
                item=f"{journal.serial}:{volume.volume}" if is_complete else "",
            )
            rows.append(row)
    return rows


def _held(volume: Volume) -> str | None:
    numbers = ", ".join(filter(None, (volume.ranges(volume.held), *volume.extras)))
    if volume.is_shelved and not volume.sequence:
        return f"back volume, with {numbers}" if numbers else "back volume"
    return numbers or None


class ArrivalRow(Row):
    journal: str
    title: str
    volume: str
    number: str
    part: str | None
    received: Day
    category: Category | None
    description: str | None


def _still_in(kardex: Kardex, volume: str, number: str, position: int) -> CheckIn | None:
    receipts = receipts_in(kardex.story(volume, number))
    return next((each for each in receipts if each.position == position), None)


def _arrival(kardex: Kardex, volume: str, receipt: CheckIn, item: str = "") -> ArrivalRow:
    return ArrivalRow(
        journal=kardex.journal.code,
        title=kardex.journal.label,
        volume=volume,
        number=receipt.number,
        part=receipt.part or None,
        received=receipt.date,
        category=None if receipt.category == "regular" else receipt.category,
        description=receipt.description,
        item=item,
    )


class SpecialOptions(JournalOptions):
    category: Annotated[Category, Meta(description="List only this kind of issue.")] | None = None
    new: New = False


def special_issues(cut: Cut, options: SpecialOptions) -> Iterator[ArrivalRow]:
    """Special, review, index and proceedings issues, supplements, and any with a description."""
    given = cut.already_issued("special-issues") if options.new else set()
    for journal in chosen(cut, options):
        kardex, rows = kardex_of(cut.state, journal), {}
        for (_, position), (volume, number) in cut.state.scan(SPECIALS, journal.serial):
            receipt = _still_in(kardex, volume, number, position)
            if receipt and options.category in (None, receipt.category):
                item = f"{journal.serial}:{volume}:{number}:{receipt.part}"
                if item not in given and item not in rows:
                    rows[item] = _arrival(kardex, volume, receipt, item)
        yield from sorted(rows.values(), key=_by_number)


def _by_number(row: ArrivalRow) -> tuple[str, str, str]:
    return natural(row.volume), natural(row.number), natural(row.part or "")


class ArrivalsOptions(Options):
    since: Annotated[Day, Meta(description="List arrivals from this day on.")] | None = None


def arrivals(cut: Cut, options: ArrivalsOptions) -> list[ArrivalRow]:
    """The issues that came on the report's date, for the notice board."""
    rows: dict[tuple[int, str, str, str], ArrivalRow] = {}
    state, since = cut.state, options.since
    came = state.scan(ARRIVALS, since=since) if since else state.scan(ARRIVALS, cut.date)
    for (_, position), (serial, volume, number) in came:
        kardex = kardex_of(cut.state, JOURNALS.get(cut.state, serial))
        if not kardex.journal.deleted and (receipt := _still_in(kardex, volume, number, position)):
            key = (serial, volume, number, receipt.part)
            rows.setdefault(key, _arrival(kardex, volume, receipt))
    return sorted(rows.values(), key=lambda row: (title_key(row.title), _by_number(row)))


REPORTS = [
    Report(
        "issues",
        "Issues",
        IssuesOptions,
        IssueRow,
        issues,
        "--journal J1 --until 2024-12-31",
        group="title",
        document="journal_issues",
        layout=2,
    ),
    Report(
        "volumes",
        "Volumes",
        VolumesOptions,
        VolumeRow,
        volumes,
        "--completed --new --issue",
        layout=2,
    ),
    Report(
        "special-issues",
        "Special issues",
        SpecialOptions,
        ArrivalRow,
        special_issues,
        "--new --issue",
    ),
    Report(
        "arrivals",
        "Journals received",
        ArrivalsOptions,
        ArrivalRow,
        arrivals,
        "-o board.pdf",
        unprinted=("journal",),
    ),
]
