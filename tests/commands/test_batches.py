import json
from datetime import timedelta

import pytest
from support import commands

from stackroom.store.log import clock

SHELF = """
    AddPerson person=1 name="Alder, A"
    AddPerson person=2 name="Birch, B"
    AddBook accession=7 title="Neutron Optics"
"""
MIXED = commands("""
    ChargeBook accession=8 person=1
    ChargeBook accession=7 person=1
    ChargeBook accession=7 person=2
""")


@pytest.fixture(autouse=True)
def shelf(clerk):
    clerk.enters(SHELF)


def codes(outcome):
    return [(refusal.line, refusal.code) for refusal in outcome.refused]


def stored(library):
    folder = library._workspace.folder
    return folder.log.head(), folder.keys.load()


def test_one_refusal_keeps_the_whole_batch_out_and_all_are_listed(library, clerk):
    outcome = library.submit(MIXED)
    assert codes(outcome) == [(1, "unknown-record"), (3, "on-loan")]
    assert (outcome.generation, outcome.accepted) == (None, 1)
    assert clerk.reads("loans", "accession") == []


def test_keep_going_keeps_the_good_commands(library, clerk):
    assert library.submit(MIXED, keep_going=True).generation == 2
    assert clerk.reads("loans", "accession person") == [("7", "1")]


def test_a_batch_with_nothing_accepted_makes_no_generation(library):
    assert library.submit(MIXED[:1], keep_going=True).generation is None
    assert library.submit([]).generation is None


def test_a_dry_run_writes_neither_event_nor_key(library, clerk):
    before = stored(library)
    outcome = library.submit(commands("AddPerson person=3 name=Cedar"), dry_run=True)
    assert (outcome.generation, outcome.accepted) == (None, 1)
    assert stored(library) == before
    assert clerk.reads("people", "person") == ["1", "2"]


def test_a_command_takes_its_own_date_else_the_batchs_else_today(library):
    library.submit(
        commands("2024-02-01 AddPerson person=3 name=C\nAddPerson person=4 name=D"),
        date="2024-03-01",
    )
    library.do("AddPerson", person="5", name="E")
    dates = [row["date"] for row in library.audit(first="2024-01-02", type="AddPerson").rows]
    assert dates == ["2024-02-01", "2024-03-01", clock.today().isoformat()]


def test_tomorrow_is_refused(library):
    outcome = library.do("AddPerson", person="3", name="C", date=clock.today() + timedelta(1))
    assert codes(outcome) == [(1, "future-date")]


def test_a_command_cannot_be_dated_before_a_record_it_names(clerk):
    refusal = clerk.is_refused("2023-12-31 ChargeBook accession=7 person=1")
    assert refusal.code == "out-of-order"
    assert "book 7 (Neutron Optics) was added on 2024-01-01" in refusal.message


def test_a_late_return_changes_what_was_true_but_not_what_was_known(clerk):
    clerk.enters("2024-02-01 ChargeBook accession=7 person=1")
    clerk.enters("2024-02-10 DischargeBook accession=7")
    assert clerk.reads("loans", "person", as_of="2024-02-09") == ["1"]
    assert clerk.reads("loans", "person", as_of="2024-02-10") == []
    assert clerk.reads("loans", "person", as_of="2024-02-10", generation=2) == ["1"]
    assert clerk.reads("people", "person", as_of="2023-12-31") == []


class TestRepeats:
    LOAN = "ChargeBook accession=7 person={}\nDischargeBook accession=7"

    def submit(self, library, person=1, date="2024-02-01", **options):
        return library.submit(commands(self.LOAN.format(person)), date=date, **options)

    def test_the_same_batch_changes_nothing_unless_asked_again(self, library):
        self.submit(library)
        repeat = self.submit(library)
        assert (repeat.generation, repeat.duplicate_of, repeat.refused) == (None, 2, [])
        assert self.submit(library, again=True).generation == 3

    def test_spelling_and_where_the_date_comes_from_do_not_matter(self, library):
        self.submit(library)
        respelt = [
            {"person": 1, "accession": 7, "type": "charge-book", "date": "2024-02-01", "due": None},
            {"type": "DischargeBook", "accession": " 7 ", "date": "2024-02-01"},
        ]
        assert library.submit(respelt).duplicate_of == 2

    def test_a_batch_that_differs_only_in_who_it_names_is_new(self, library):
        self.submit(library)
        assert self.submit(library, person=2).generation == 3

    def test_an_undated_batch_is_new_on_another_day_with_a_warning(self, library):
        self.submit(library)
        outcome = self.submit(library, date="2024-02-02")
        assert outcome.generation == 3
        assert "generation 2 had the same commands" in outcome.warnings[0].message

    def test_a_repeat_warns_of_what_was_refused_the_first_time(self, library):
        library.submit(MIXED, keep_going=True)
        outcome = library.submit(MIXED, keep_going=True)
        assert outcome.duplicate_of == 2
        assert outcome.warnings[0].message.startswith("2 of these commands were refused")

    def test_a_repeat_is_known_after_renumbering_and_does_not_bring_back_the_forgotten(
        self, library, clerk
    ):
        clerk.enters("ChangePerson person=1 new_person=10\nForgetPerson person=2")
        assert library.submit(commands(SHELF), date="2024-01-01").duplicate_of == 1

    def test_do_is_never_a_repeat(self, library):
        made = [library.do("ChangePerson", person="1", location="A").generation for _ in "12"]
        assert made == [2, 3]

    def test_an_id_is_done_once_within_and_across_batches(self, library):
        charge = {"type": "ChargeBook", "accession": "7", "person": "1", "id": "scan-1"}
        first = library.submit([charge, charge], date="2024-02-01")
        assert (first.accepted, first.skipped) == (1, 1)
        later = library.submit([charge], date="2024-02-02")
        assert (later.generation, later.skipped, later.refused) == (None, 1, [])

    @pytest.mark.parametrize(
        "other", [{"person": 2}, {"due": "2024-05-01"}, {"date": "2024-02-02"}]
    )
    def test_an_id_with_other_content_is_refused(self, library, other):
        charge = {"type": "ChargeBook", "accession": "7", "person": "1", "id": "scan-1"}
        library.submit([charge], date="2024-02-01")
        assert codes(library.submit([charge | other])) == [(1, "duplicate")]


class TestAtTheTerminal:
    def test_an_unreadable_line_and_an_unknown_field_are_named_and_nothing_is_written(
        self, run, library, tmp_path
    ):
        batch = tmp_path / "batch.jsonl"
        batch.write_text(
            '{"type": "AddPerson", "person": "3", "name": "Cedar"}\n'
            '{"type": "AddPerson", "person": \n'
            '{"type": "AddPerson", "person": "4", "name": "Elm", "locaton": "A"}\n'
            '{"type": "ChargeBok"}\n'
        )
        before = stored(library)
        refused = run.json(f"submit {batch}", status=1)["refused"]
        assert [(each["file"], each["line"], each["code"]) for each in refused] == [
            (str(batch), line, "invalid") for line in (2, 3, 4)
        ]
        assert "did you mean location?" in refused[1]["message"]
        assert "did you mean ChargeBook?" in refused[2]["message"]
        assert stored(library) == before

    def test_the_listing_says_what_became_of_each_line(self, run):
        text = run("submit - --date 2024-02-01", 1, "\n".join(map(json.dumps, MIXED))).stdout
        assert "REFUSED unknown-record: there is no book 8" in text
        assert "Charged book 7 (Neutron Optics) to person 1 (Alder, A), due 2024-02-29." in text
        assert "Nothing was written: 1 accepted, 2 refused." in text

    def test_a_missing_library_is_reported_and_not_created(self, run, tmp_path):
        run.path = tmp_path / "elsewhere"
        assert "there is no library at" in run("report loans", status=3).stderr
        assert not run.path.exists()

    @pytest.mark.parametrize(
        ("line", "cause"),
        [
            ("init", "is not empty"),
            ("submit nowhere.jsonl", "nowhere.jsonl"),
            ("report laons", "did you mean loans?"),
            ("report loans --as-of 2024-02-30", "not a day of the calendar"),
            ("report loans --generation 9", "the latest is 1"),
            ("do charge-bok", "did you mean charge-book?"),
            ("audit --book 99", "there is no book 99"),
        ],
    )
    def test_wrong_usage_names_its_cause(self, run, line, cause):
        assert cause in run(line, status=2).stderr
