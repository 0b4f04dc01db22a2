"""The files of subjects, series and cross-references."""

from stackroom.domain.books import cross_references, headings
from stackroom.domain.books.finding import heading_term
from stackroom.domain.books.records import (
    CROSS_REFERENCES,
    SERIES,
    SUBJECTS,
    CrossReference,
    Heading,
    file_under,
    note_revision,
    unfile_from,
)
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import Tables
from stackroom.projections.engine.projection import Projection

projection = Projection()


def _add(tables: Tables, register: Register[Heading], record: Heading) -> None:
    register.add(tables, record)
    note_revision(tables, register.kind, record.serial)
    file_under(tables, heading_term(register, record.heading), record.serial)


def _reword(tables: Tables, register: Register[Heading], serial: int, heading: str) -> None:
    unfile(tables, register, serial)
    register.update(tables, serial, heading=heading)
    file_under(tables, heading_term(register, heading), serial)


def unfile(tables: Tables, register: Register[Heading], serial: int) -> None:
    note_revision(tables, register.kind, serial)
    unfile_from(tables, heading_term(register, register.get(tables, serial).heading), serial)


@projection.on(headings.SubjectAdded)
def subject_added(event: headings.SubjectAdded, tables: Tables) -> None:
    subject = Heading(
        heading=event.heading, serial=event.subject, code=event.code, added=event.date
    )
    _add(tables, SUBJECTS, subject)


@projection.on(headings.SubjectChanged)
def subject_changed(event: headings.SubjectChanged, tables: Tables) -> None:
    _reword(tables, SUBJECTS, event.subject, event.heading)


@projection.on(headings.SubjectDeleted)
def subject_deleted(event: headings.SubjectDeleted, tables: Tables) -> None:
    unfile(tables, SUBJECTS, event.subject)
    SUBJECTS.remove(tables, event.subject, event.date)


@projection.on(headings.SeriesAdded)
def series_added(event: headings.SeriesAdded, tables: Tables) -> None:
    series = Heading(heading=event.heading, serial=event.series, code=event.code, added=event.date)
    _add(tables, SERIES, series)


@projection.on(headings.SeriesChanged)
def series_changed(event: headings.SeriesChanged, tables: Tables) -> None:
    _reword(tables, SERIES, event.series, event.heading)


@projection.on(headings.SeriesDeleted)
def series_deleted(event: headings.SeriesDeleted, tables: Tables) -> None:
    unfile(tables, SERIES, event.series)
    SERIES.remove(tables, event.series, event.date)


@projection.on(cross_references.CrossReferenceAdded)
def reference_added(event: cross_references.CrossReferenceAdded, tables: Tables) -> None:
    serial = event.cross_reference
    reference = CrossReference(
        pointer=event.pointer, serial=serial, code=event.code, added=event.date
    )
    CROSS_REFERENCES.add(tables, reference)
    note_revision(tables, CROSS_REFERENCES.kind, serial)


@projection.on(cross_references.CrossReferenceChanged)
def reference_changed(event: cross_references.CrossReferenceChanged, tables: Tables) -> None:
    CROSS_REFERENCES.update(tables, event.cross_reference, pointer=event.pointer)
    note_revision(tables, CROSS_REFERENCES.kind, event.cross_reference)


@projection.on(cross_references.CrossReferenceDeleted)
def reference_deleted(event: cross_references.CrossReferenceDeleted, tables: Tables) -> None:
    CROSS_REFERENCES.remove(tables, event.cross_reference, event.date)
    note_revision(tables, CROSS_REFERENCES.kind, event.cross_reference)
