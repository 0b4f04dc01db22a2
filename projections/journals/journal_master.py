"""The journal master: journals, their subscriptions, distribution lists and back volumes."""

from collections.abc import Iterable

from msgspec.structs import replace

from stackroom.domain.books.records import note_revision
from stackroom.domain.core.dates import add_days
from stackroom.domain.core.fields import Day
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
    SUBSCRIPTIONS,
    Distribution,
    FormerCopies,
    FormerTitle,
    Journal,
    Pause,
    Period,
    Run,
    SubjectGroup,
    Subscription,
)
from stackroom.domain.journals.retitling import FormerTitleSet, JournalRetitled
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
)
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _periods(tables: Tables, journal: int) -> tuple[Period, ...]:
    return tables.need(SUBSCRIPTIONS, journal).periods


def _put_periods(tables: Tables, journal: int, periods: Iterable[Period]) -> None:
    tables.put(SUBSCRIPTIONS, journal, Subscription(periods=tuple(periods)))


@projection.on(JournalAdded)
def added(event: JournalAdded, tables: Tables) -> None:
    journal = Journal(
        details=event.details,
        serial=event.journal,
        code=event.code,
        added=event.date,
    )
    note_revision(tables, JOURNALS.kind, event.journal)
    JOURNALS.add(tables, journal)
    _put_periods(tables, event.journal, expiring((), event.expires))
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
    note_revision(tables, JOURNALS.kind, event.journal)
    JOURNALS.update(
        tables,
        event.journal,
        code=event.code,
        details=event.details,
        pauses=pauses,
        former_copies=former_copies,
    )
    if event.sets_expiry:
        periods = expiring(_periods(tables, event.journal), event.expires)
        _put_periods(tables, event.journal, periods)
    if event.marc:
        tables.put(MARC_RECORDS, event.journal, event.marc)
    elif event.marc is not None:
        tables.delete(MARC_RECORDS, event.journal)


@projection.on(JournalRetitled)
def retitled(event: JournalRetitled, tables: Tables) -> None:
    journal = JOURNALS.get(tables, event.journal)
    old, ends = journal.details, add_days(event.starts or event.date, -1)
    began = journal.title_starts
    former = FormerTitle(
        title=event.former_title,
        issn=old.issn,
        online_issn=old.online_issn,
        starts=began if began and began <= ends else None,
        ends=ends,
    )
    details = replace(
        old,
        title=event.title,
        short_title=event.short_title,
        issn=event.issn or old.issn,
        online_issn=event.online_issn or old.online_issn,
        former_titles=(*old.former_titles, event.former_title),
    )
    history = (*journal.title_history, former)
    note_revision(tables, JOURNALS.kind, event.journal)
    JOURNALS.update(tables, event.journal, details=details, title_history=history)


@projection.on(FormerTitleSet)
def former_title_set(event: FormerTitleSet, tables: Tables) -> None:
    journal, new = JOURNALS.get(tables, event.journal), event.former
    titles = list(journal.former_titles)
    places = {each.title: place for place, each in enumerate(titles)}
    if new.title in places:
        titles[places[new.title]] = new
    else:
        titles.append(new)
    titles.sort(key=lambda each: each.ends or each.starts or Day.min)
    details = replace(journal.details, former_titles=tuple(each.title for each in titles))
    note_revision(tables, JOURNALS.kind, event.journal)
    JOURNALS.update(tables, event.journal, details=details, title_history=tuple(titles))


@projection.on(JournalDeleted)
def deleted(event: JournalDeleted, tables: Tables) -> None:
    note_revision(tables, JOURNALS.kind, event.journal)
    JOURNALS.remove(tables, event.journal, event.date)


@projection.on(SubscriptionRenewed)
def renewed(event: SubscriptionRenewed, tables: Tables) -> None:
    earlier = [
        replace(period, agency=period.agency or event.earlier_agency)
        for period in _periods(tables, event.journal)
    ]
    agency = event.agency or (earlier[-1].agency if earlier else None)
    new = Period(starts=event.starts, expires=event.expires, agency=agency)
    _put_periods(tables, event.journal, (*earlier, new))


@projection.on(SubscriptionExtended)
def extended(event: SubscriptionExtended, tables: Tables) -> None:
    *earlier, last = _periods(tables, event.journal)
    longer = replace(last, expires=event.expires, extra_issues=last.extra_issues + event.issues)
    _put_periods(tables, event.journal, (*earlier, longer))


@projection.on(SubscriptionChanged)
def period_changed(event: SubscriptionChanged, tables: Tables) -> None:
    periods = list(_periods(tables, event.journal))
    periods[event.period - 1] = Period(
        starts=event.starts,
        expires=event.expires,
        extra_issues=event.extra_issues,
        agency=event.agency or periods[event.period - 1].agency,
    )
    _put_periods(tables, event.journal, periods)


@projection.on(SubscriptionDeleted)
def period_deleted(event: SubscriptionDeleted, tables: Tables) -> None:
    periods = list(_periods(tables, event.journal))
    del periods[event.period - 1]
    _put_periods(tables, event.journal, periods)


@projection.on(Routed)
def routed(event: Routed, tables: Tables) -> None:
    distribution = Distribution(people=event.people, departmental=event.departmental)
    tables.put(DISTRIBUTIONS, (event.journal, event.copy), distribution)


@projection.on(DistributionDeleted)
def routing_ended(event: DistributionDeleted, tables: Tables) -> None:
    tables.delete(DISTRIBUTIONS, (event.journal, event.copy))


def _replace_run(tables: Tables, journal: int, old: int | None, *new: Run) -> None:
    """`old` is the first volume of the run to take out, if there is one."""
    kept = (run for run in tables.get(BACK_VOLUMES, journal) or () if run.first_volume != old)
    runs = sorted((*kept, *new), key=lambda run: run.first_volume)
    tables.put(BACK_VOLUMES, journal, tuple(runs))


@projection.on(BackVolumesAdded)
def back_volumes_added(event: BackVolumesAdded, tables: Tables) -> None:
    _replace_run(tables, event.journal, None, event.run)


@projection.on(BackVolumesChanged)
def back_volumes_changed(event: BackVolumesChanged, tables: Tables) -> None:
    _replace_run(tables, event.journal, event.former_first_volume, event.run)


@projection.on(BackVolumesDeleted)
def back_volumes_deleted(event: BackVolumesDeleted, tables: Tables) -> None:
    _replace_run(tables, event.journal, event.run.first_volume)


@projection.on(SubjectGroupAdded)
def group_added(event: SubjectGroupAdded, tables: Tables) -> None:
    serial = event.subject_group
    group = SubjectGroup(name=event.heading, serial=serial, code=event.code, added=event.date)
    SUBJECT_GROUPS.add(tables, group)


@projection.on(SubjectGroupChanged)
def group_changed(event: SubjectGroupChanged, tables: Tables) -> None:
    note_revision(tables, SUBJECT_GROUPS.kind, event.subject_group)
    SUBJECT_GROUPS.update(tables, event.subject_group, code=event.code, name=event.heading)


@projection.on(SubjectGroupDeleted)
def group_deleted(event: SubjectGroupDeleted, tables: Tables) -> None:
    note_revision(tables, SUBJECT_GROUPS.kind, event.subject_group)
    SUBJECT_GROUPS.remove(tables, event.subject_group, event.date)
