"""A repeat is told by what a command says: neither more nor less."""

import hashlib
from datetime import date

import pytest
import random_commands
from support import commands

from stackroom.commands.lines import line_from
from stackroom.commands.repeats import fingerprint
from stackroom.domain.core.shapes import serials_in
from stackroom.domain.people.records import PEOPLE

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
        # A late entry may be preceded by the undoing of what stood in its way.
        written = map(snapshot.event, range(snapshot.head.first, snapshot.head.position))
        event = next(each for each in written if each.name == fields["type"])
        command = line_from(fields, "", 1).command
        named = {
            PEOPLE.get(snapshot.tables, x).code for x in serials_in(type(event), "person")(event)
        }
        for name in {"person", "people", "requester"} & set(command.__struct_fields__):
            value = getattr(command, name) or ()
            if not set([value] if isinstance(value, str) else value) <= named:
                return name
        return None

    for batch in random_commands.batches(seed):
        for fields in batch:
            written = library.submit([fields], again=True).generation
            if written and fields["type"] not in ("ChangePerson", "ForgetPerson"):
                assert not library._workspace.read(lambda s, f=fields: unnamed(s, f)), fields


def test_spelling_out_a_default_says_the_same_as_leaving_it_out(clerk):
    clerk.enters("SetLoanRule days=7 id=rule")
    assert clerk.enters("SetLoanRule days=7 fine_per_day=0.00 id=rule").skipped == 1


@pytest.mark.parametrize("count", [1, 5, 6, 600])
def test_a_batchs_digest_is_of_its_commands_one_after_another_without_their_people(count):
    """The bytes are part of the format, however many commands are encoded at once."""
    charge = line_from({"type": "ChargeBook", "accession": "7", "person": "12", "id": "a"}, "", 1)
    unreadable = line_from({"type": "Nonsense"}, "", 2)
    pair = (
        b"\x92\xaaChargeBook\x82\xa9accession\xa17\xa6person\xc0"
        + (b"\xc4\x10" + hashlib.blake2b(b"a", digest_size=16).digest())
        + b"\xc0"
    )
    found = fingerprint([charge, unreadable] * count, date(2024, 1, 1)).content
    assert found == hashlib.sha256(pair * count).hexdigest()[:32]


def test_an_id_is_known_again_many_pages_later_in_its_own_batch(library):
    books = [{"type": "AddBook", "title": f"Optics {n}", "id": n} for n in range(400)]
    outcome = library.submit(books * 2, date="2024-01-01")
    assert (outcome.accepted, outcome.skipped, outcome.refused) == (400, 400, [])


def test_a_person_who_takes_over_a_number_within_a_batch_has_a_digest_of_their_own(clerk):
    steps = """
        ChargeBook accession=7 person=1
        ChangePerson person=1 new_person=3
        ChangePerson person=2 new_person=1
        ChargeBook accession=8 person=1 id=second
    """
    clerk.enters(SHELF + steps)
    assert clerk.enters("ChargeBook accession=8 person=1 id=second").skipped == 1
