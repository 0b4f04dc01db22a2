"""Merged titles and merged subjects."""

from stackroom.domain.books.events import CopyMoved
from stackroom.domain.books.merging import SubjectsMerged, TitlesMerged
from stackroom.domain.books.records import (
    BOOKS,
    CROSS_REFERENCES,
    REDESCRIBED,
    SUBJECTS,
    note_revision,
)
from stackroom.domain.core.state import Tables
from stackroom.domain.merging import repointed
from stackroom.projections.books import book_master, heading_files
from stackroom.projections.engine.projection import Projection
from stackroom.projections.merges.holds import move_holds

projection = Projection()


@projection.on(TitlesMerged)
def titles_merged(event: TitlesMerged, tables: Tables) -> None:
    for copy in event.copies:
        move = CopyMoved(
            book=copy.book,
            description=event.description,
            copy_of=event.work,
            copy_number=copy.copy_number,
            date=event.date,
        )
        book_master.moved(move, tables)
    move_holds(tables, event.holds, work=event.work)


@projection.on(SubjectsMerged)
def subjects_merged(event: SubjectsMerged, tables: Tables) -> None:
    for serial in event.books:
        book = BOOKS.get(tables, serial)
        book_master.revise(tables, book, repointed(book, event.subject, event.into))
        tables.put(REDESCRIBED, book.work, event.date)
    for serial in event.cross_references:
        pointer = repointed(CROSS_REFERENCES.get(tables, serial).pointer, event.subject, event.into)
        if pointer.subject == pointer.from_subject:
            CROSS_REFERENCES.remove(tables, serial, event.date)
        else:
            CROSS_REFERENCES.update(tables, serial, pointer=pointer)
        note_revision(tables, CROSS_REFERENCES.kind, serial)
    heading_files.unfile(tables, SUBJECTS, event.subject)
    SUBJECTS.merge(tables, event.subject, event.into, event.date)
