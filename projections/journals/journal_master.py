"""The journal master: journals, their subscriptions, distribution lists and back volumes."""

from msgspec.structs import replace

from stackroom.domain.core.state import Tables
from stackroom.domain.journals.back_volumes import (
    BackVolumesAdded,
    BackVolumesChanged,
    BackVolumesDeleted,
)
from stackroom.domain.journals.records import (
    BACK_VOLUMES,
    DISTRIBUTIONS,
    JOURNALS,
    MARC_RECORDS,
    SUBJECT_GROUPS,
    Distribution,
    FormerCopies,
    Journal,
    Pause,
    Period,
    Run,
    SubjectGroup,
)
from stackroom.domain.journals.routing import DistributionDeleted, Routed
from stackroom.domain.journals.subject_groups import (
    SubjectGroupAdded,
    SubjectGroupChanged,
    SubjectGroupDeleted,
)
from stackroom.domain.journals.subscriptions import (
    SubscriptionChanged,
    SubscriptionDeleted,
    SubscriptionExtended,
    SubscriptionRenewed,
    expiring,
)
from stackroom.domain.journals.titles import (
    JournalAdded,
    JournalChanged,
    JournalDeleted,
    JournalRetitled,
)
from stackroom.projections.engine.projection import Projection
from stackroom.projections.journals.reminder_queue import upset_watch

projection = Projection()


@projection.on(JournalAdded)
def added(event: JournalAdded, tables: Tables) -> None:
    periods = expiring((), event.expires)
    journal = Journal(
        details=event.details,
        periods=periods,
        serial=event.journal,
        code=event.code,
        added=event.date,
    )
    JOURNALS.add(tables, journal)
    if event.marc:
        tables.put(MARC_RECORDS, event.journal, event.marc)


@projection.on(JournalChanged)
def changed(event: JournalChanged, tables: Tables) -> None:
    old = JOURNALS.get(tables, event.journal)
    pauses, former_copies = old.pauses, old.former_copies
    if event.paused_after:
        pauses += (Pause(after=event.paused_after, before=event.date),)
    if event.details.routable_copies != old.details.routable_copies:
        former_copies += (FormerCopies(routable=old.details.routable_copies, until=event.date),)
    JOURNALS.update(
        tables,
        event.journal,
        code=event.code,
        details=event.details,
        periods=expiring(old.periods, event.expires),
        pauses=pauses,
        former_copies=former_copies,
    )
    if event.marc:
        tables.put(MARC_RECORDS, event.journal, event.marc)
    elif event.marc is not None:
        tables.delete(MARC_RECORDS, event.journal)
    if event.details.ends != old.details.ends or event.paused_after:
        upset_watch(tables, event.journal, event.date)


@projection.on(JournalRetitled)
def retitled(event: JournalRetitled, tables: Tables) -> None:
    old = JOURNALS.get(tables, event.journal).details
    details = replace(
        old,
        title=event.title,
        short_title=event.short_title,
        issn=event.issn or old.issn,
        former_titles=(*old.former_titles, event.former_title),
    )
    JOURNALS.update(tables, event.journal, details=details)


@projection.on(JournalDeleted)
def deleted(event: JournalDeleted, tables: Tables) -> None:
    JOURNALS.remove(tables, event.journal, event.date)


@projection.on(SubscriptionRenewed)
def renewed(event: SubscriptionRenewed, tables: Tables) -> None:
    periods = JOURNALS.get(tables, event.journal).periods
    JOURNALS.update(
        tables,
        event.journal,
        periods=(*periods, Period(starts=event.starts, expires=event.expires)),
    )


@projection.on(SubscriptionExtended)
def extended(event: SubscriptionExtended, tables: Tables) -> None:
    *earlier, last = JOURNALS.get(tables, event.journal).periods
    longer = Period(
        starts=last.starts, expires=event.expires, extra_issues=last.extra_issues + event.issues
    )
    JOURNALS.update(tables, event.journal, periods=(*earlier, longer))


@projection.on(SubscriptionChanged)
def period_changed(event: SubscriptionChanged, tables: Tables) -> None:
    periods = list(JOURNALS.get(tables, event.journal).periods)
    periods[event.period - 1] = Period(
        starts=event.starts, expires=event.expires, extra_issues=event.extra_issues
    )
    JOURNALS.update(tables, event.journal, periods=tuple(periods))


@projection.on(SubscriptionDeleted)
def period_deleted(event: SubscriptionDeleted, tables: Tables) -> None:
    periods = list(JOURNALS.get(tables, event.journal).periods)
    del periods[event.period - 1]
    JOURNALS.update(tables, event.journal, periods=tuple(periods))


@projection.on(Routed)
def routed(event: Routed, tables: Tables) -> None:
    distribution = Distribution(people=event.people, departmental=event.departmental)
    tables.put(DISTRIBUTIONS, (event.journal, event.copy), distribution)


@projection.on(DistributionDeleted)
def routing_ended(event: DistributionDeleted, tables: Tables) -> None:
    tables.delete(DISTRIBUTIONS, (event.journal, event.copy))


def _shelve(tables: Tables, journal: int, out: int | None, *new: Run) -> None:
    kept = (run for run in tables.get(BACK_VOLUMES, journal) or () if run.first_volume != out)
    runs = sorted((*kept, *new), key=lambda run: run.first_volume)
    tables.put(BACK_VOLUMES, journal, tuple(runs))


@projection.on(BackVolumesAdded)
def back_volumes_added(event: BackVolumesAdded, tables: Tables) -> None:
    _shelve(tables, event.journal, None, event.run)


@projection.on(BackVolumesChanged)
def back_volumes_changed(event: BackVolumesChanged, tables: Tables) -> None:
    _shelve(tables, event.journal, event.former_first_volume, event.run)


@projection.on(BackVolumesDeleted)
def back_volumes_deleted(event: BackVolumesDeleted, tables: Tables) -> None:
    _shelve(tables, event.journal, event.run.first_volume)


@projection.on(SubjectGroupAdded)
def group_added(event: SubjectGroupAdded, tables: Tables) -> None:
    serial = event.subject_group
    group = SubjectGroup(event.heading, serial=serial, code=event.code, added=event.date)
    SUBJECT_GROUPS.add(tables, group)


@projection.on(SubjectGroupChanged)
def group_changed(event: SubjectGroupChanged, tables: Tables) -> None:
    SUBJECT_GROUPS.update(tables, event.subject_group, code=event.code, name=event.heading)


@projection.on(SubjectGroupDeleted)
def group_deleted(event: SubjectGroupDeleted, tables: Tables) -> None:
    SUBJECT_GROUPS.remove(tables, event.subject_group, event.date)
