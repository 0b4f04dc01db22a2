"""A repeat is told by what a command says: neither more nor less."""

import histories
import pytest
from support import commands

from stackroom.commands.lines import line_from
from stackroom.domain.people.records import PEOPLE
from stackroom.domain.shapes import serials_in

SHELF = """
    AddPerson person=1 name="Alder, A"
    AddPerson person=2 name="Birch, B"
    AddBook accession=7 title="Neutron Optics" requester=1
    AddBook accession=8 title="Slow Neutrons"
    SetTerm term=spring last=2024-05-31
"""


@pytest.mark.parametrize(
    ("line", "first"),
    [
        ("ChangeBook accession=7 requester=", "1"),
        ("ChangeBook accession=8 requester=", ""),
        ("SendNotices person=", "1"),
        ("CarryLoans term=spring person=", "1"),
    ],
)
def test_a_command_that_changed_nothing_is_no_repeat_of_one_for_someone_else(clerk, line, first):
    def submit(person):
        return clerk.library.submit(commands(line + person), date="2024-01-02")

    clerk.enters(SHELF)
    generation = submit(first).generation
    assert submit(first).duplicate_of == generation
    assert submit("2").generation == generation + 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_an_event_names_everyone_whom_its_command_named(library, seed):
    """Or else no key could tell that command from one for someone else."""

    def unnamed(snapshot, fields):
        event, command = snapshot.event(snapshot.head.first), line_from(fields, "", 1).command
        named = {
            PEOPLE.get(snapshot.tables, x).code for x in serials_in(type(event), "person")(event)
        }
        for name in {"person", "people", "requester"} & set(command.__struct_fields__):
            value = getattr(command, name) or ()
            if not set([value] if isinstance(value, str) else value) <= named:
                return name
        return None

    for batch in histories.batches(seed):
        for fields in batch:
            written = library.submit([fields], again=True).generation
            if written and fields["type"] not in ("ChangePerson", "ForgetPerson"):
                assert not library._workspace.read(lambda s, f=fields: unnamed(s, f)), fields


def test_spelling_out_a_default_says_the_same_as_leaving_it_out(clerk):
    clerk.enters("SetLoanRule days=7 id=rule")
    assert clerk.enters("SetLoanRule days=7 fine_per_day=0.00 id=rule").skipped == 1
