"""Reads that share a transaction give what reads of their own would."""

import threading

import pytest

from stackroom.store.errors import TablesDamaged
from stackroom.store.tables.table_files import TableFile


def names(library):
    return [row["name"] for row in library.viewer("people").whole().rows]


@pytest.fixture
def opened(library, monkeypatch):
    """One person, and a list that grows with each transaction that is opened to read."""
    assert library.do("AddPerson", person=1, name="Example, Ada").accepted
    files, reading = [], TableFile.reading
    monkeypatch.setattr(TableFile, "reading", lambda file: files.append(file) or reading(file))
    return files


def test_many_reads_open_the_tables_once(library, opened):
    found = library.read_together(lambda: (names(library), library.report("loans").rows))
    assert (found, len(opened)) == ((["Example, Ada"], []), 1)
    names(library)
    assert len(opened) == 2


def test_a_report_does_not_depend_on_what_was_read_before_it(library, opened):
    def budget_after_people():
        names(library)
        return library.viewer("budget").whole()

    assert not library.read_together(budget_after_people).names_people


def test_someone_forgotten_meanwhile_is_not_shown(library, opened):
    forgetting = threading.Thread(target=lambda: library.do("ForgetPerson", person=1))

    def work():
        before = names(library)
        if forgetting.ident is None:
            assert before == ["Example, Ada"]
            forgetting.start()
            forgetting.join()
        return before + names(library)

    assert "Example, Ada" not in library.read_together(work)


def test_damage_is_mended_by_a_read_of_its_own(library, opened):
    damaged = library._workspace.folder.tables.current_name()

    def look(snapshot):
        if library._workspace.folder.tables.current_name() == damaged:
            raise TablesDamaged("a page is torn")
        return snapshot.head.number

    assert library.read_together(lambda: library._workspace.read(look)) == 1
