"""What `undo` and `correct` promise, whatever the entry is about."""

import json
import tarfile
from base64 import b64decode
from datetime import date, timedelta
from pathlib import Path

import pytest
from history.rig import hashes
from support import commands

from stackroom import Library, UsageError

RELEASED = Path(__file__).parents[1] / "released" / "1.0.0" / "library.tar.gz"
# In the library that these tests start with: see rig.PAST.
CHARGE, ALLOCATION, LATE_ALLOCATION = 10, 15, 17


def allocated(library, **cut):
    return library.report("budget", **cut).rows[0]["allocated"]


def test_earlier_generations_hashes_and_issued_reports_show_what_was_believed(library):
    issued = library.report("budget", as_of="2024-06-30", issue=True)
    before = hashes(library)
    assert library.correct(position=ALLOCATION, set={"amount": 25}, reason="Slip").generation == 6
    assert library.undo(generation=4, reason="Twice").generation == 7
    assert [allocated(library, generation=n) for n in (4, 6, 7)] == [
        "1255.00",
        "1030.00",
        "1025.00",
    ]
    assert hashes(library)[:6] == before
    assert library.reprint(issued.reference) == issued
    assert library.verify().problems == []


def test_verifying_a_report_names_the_generations_that_have_since_changed_it(
    library, run, tmp_path
):
    run(f"report budget --as-of 2024-06-30 --issue -o {tmp_path}/budget.csv")
    assert run.json(f"verify --report {tmp_path}/budget.csv")["changed_by"] == []
    library.do("AddPerson", person="13", name="Sample, Sam")
    library.undo(generation=4, reason="Twice")
    library.do("AllocateFund", fund="PHYS", amount=9, date="2024-07-01")
    library.do("AllocateFund", fund="PHYS", amount=9, date="2024-06-01")
    check = library.verify_report(tmp_path / "budget.csv")
    assert (check.ok, check.changed_by) == (True, [7, 9])
    assert "generations 7, 9" in run(f"verify --report {tmp_path}/budget.csv").stdout


def test_the_audit_trail_and_the_report_say_who_corrected_what_and_why(library):
    library.correct(generation=4, set={"amount": 50}, reason="Dropped a nought", operator="kim")
    first, version, amendment = library.audit(fund="PHYS", after=LATE_ALLOCATION - 1).rows
    marked = first["amended"]
    assert (marked["status"], marked["operator"], marked["generation"]) == ("corrected", "kim", 5)
    assert marked["reason"] == "Dropped a nought"
    assert (version["replaces"], version["amended"]) == (LATE_ALLOCATION, None)
    assert version["changed"] == "amount: 5.00 -> 50.00"
    assert amendment["type"] == "Correct"
    (row,) = library.report("corrections").rows
    assert (row["operator"], row["reason"], row["action"]) == (
        "kim",
        "Dropped a nought",
        "corrected",
    )
    assert "amount 5.00" in row["before"] and "amount 50.00" in row["after"]
    (change,) = library.diff("budget", from_generation=4).rows
    assert change["events"] == [amendment["position"]]


def test_an_entry_is_corrected_again_under_its_first_position_and_each_step_can_be_undone(library):
    for amount in (6, 7):
        library.correct(position=LATE_ALLOCATION, set={"amount": amount}, reason="Slip")
    assert allocated(library) == "1257.00"
    refused = library.undo(generation=5, reason="No slip")
    assert refused.refused[0].code == "has-dependents"
    assert [each.generation for each in refused.dependents] == [6]
    assert library.undo(generation=5, reason="No slip", with_dependents=True).generation == 7
    assert allocated(library) == "1255.00"
    library.undo(generation=7, reason="It was one")
    assert allocated(library) == "1257.00"
    library.undo(generation=6, reason="It was 6")
    assert allocated(library) == "1256.00"
    assert library.verify().problems == []


def test_a_dry_run_lists_dependents_and_effects_and_writes_nothing(library):
    before = hashes(library)
    outcome = library.undo(generation=2, reason="Test", with_dependents=True, dry_run=True)
    assert (outcome.generation, outcome.accepted) == (None, 4)
    assert [(each.type, each.action) for each in outcome.dependents] == [
        ("DischargeBook", "undone")
    ]
    assert [(x.report, x.change, x.row) for x in outcome.effects] == [
        ("loans", "removed", "accession 7")
    ]
    assert hashes(library) == before
    assert len(library.report("loans").rows) == 1


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("undo --generation 0", "cannot-undo", "CreateLibrary"),
        ("undo --generation 1", "has-dependents", "Charged book 7"),
        ("correct --position 10 --set date=2999-01-01", "future-date", "today is"),
        ("correct --position 10 --set person=99", "unknown-record", "no person 99"),
        ("correct --position 10 --set persn=12", "invalid", "did you mean person"),
        ("correct --position 10 --set person=", "invalid", "blank"),
        ("correct --position 10 --set person=12", "invalid", "change nothing"),
        ("correct --position 10 --set due=soon", "invalid", "must be a date"),
        ("correct --position 11 --set date=2024-03-11", "out-of-order", "Discharged book 8"),
    ],
)
def test_a_refusal_writes_nothing_and_says_why(library, run, line, code, cause):
    before = hashes(library)
    (refusal,) = run.json(f"{line} --reason Test", status=1)["refused"]
    assert refusal["code"] == code
    assert cause in refusal["message"]
    assert hashes(library) == before


def test_naming_no_entry_or_giving_no_reason_is_a_usage_error(library):
    for arguments, cause in [
        ({}, "say which"),
        ({"generation": 4, "position": 10}, "say which"),
        ({"generation": 9}, "no generation 9"),
        ({"position": 99}, "no entry 99"),
        ({"position": 13}, "closes generation 2"),
        ({"generation": 4, "reason": " "}, "reason"),
    ]:
        with pytest.raises(UsageError, match=cause):
            library.undo(**{"reason": "Test"} | arguments)
    with pytest.raises(UsageError, match="has 3 entries"):
        library.correct(generation=2, set={"due": "2024-03-02"}, reason="Test")


def test_what_has_been_undone_cannot_be_undone_or_corrected_until_it_is_back(library):
    library.undo(generation=4, reason="Test")
    for outcome in (
        library.undo(generation=4, reason="Test"),
        library.undo(position=LATE_ALLOCATION, reason="Test"),
        library.correct(generation=4, set={"amount": 1}, reason="Test"),
    ):
        assert outcome.refused[0].code == "cannot-undo"
        assert "to bring it back" in outcome.refused[0].message


def test_an_undone_batch_or_id_may_be_submitted_again_and_a_corrected_one_is_a_duplicate(library):
    batch = commands("2024-05-01 AllocateFund fund=PHYS amount=1 id=grant")
    library.undo(generation=library.submit(batch).generation, reason="Test")
    again = library.submit(batch)
    assert (again.duplicate_of, again.accepted) == (None, 1)
    library.correct(generation=again.generation, set={"amount": 2}, reason="Test")
    assert library.submit(batch).duplicate_of == again.generation
    assert library.submit(batch, again=True).skipped == 1
    assert allocated(library) == "1257.00"


def test_a_due_date_that_was_given_stays_and_one_that_was_worked_out_follows(library, clerk):
    clerk.enters("2024-04-02 ChargeBook accession=8 person=12")
    library.correct(generation=5, set={"date": "2024-04-01"}, reason="Test")
    library.correct(position=CHARGE, set={"date": "2024-02-02"}, reason="Test")
    assert clerk.reads("loans", "due") == ["2024-03-01", "2024-04-29"]


def test_backups_and_copies_keep_corrections(library, tmp_path):
    library.correct(generation=4, set={"date": "2024-04-20"}, reason="Test")
    library.correct(position=ALLOCATION, set={"date": "2024-02-12"}, reason="Test")
    Library.restore(library.backup(tmp_path / "backups").file, tmp_path / "restored").close()
    library.rebuild(as_of="2024-02-29", into=tmp_path / "february")
    for name in ("restored", "february"):
        with Library(tmp_path / name) as copy:
            assert allocated(copy, as_of="2024-02-29") == "1250.00"
            assert allocated(copy, as_of="2024-02-29", generation=4) == "1005.00"
            assert copy.verify().problems == []


def test_what_was_typed_is_stored_without_anything_personal(library, tmp_path):
    library.correct(position=3, set={"name": "Quixotic, Zebedee"}, reason="Test")
    library.export_events(tmp_path / "events", anonymous=True)
    lines = [json.loads(line) for line in (tmp_path / "events").read_text().splitlines()[1:]]
    typed = b"".join(b64decode(line["data"].get("typed", "")) for line in lines)
    assert b"Neutron Optics" in typed
    assert [word for word in (b"Zeb", b"90417733", b"zq@", b"Turret") if word in typed] == []


@pytest.mark.lmdb
def test_an_entry_of_the_first_release_is_corrected_and_the_guess_is_stated(tmp_path):
    with tarfile.open(RELEASED) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(tmp_path / "old")
    with Library(tmp_path / "old") as old:
        head, said = old.verify().head, []
        for row in old.audit(type="ChargeBook", latest=6).rows:
            earlier = date.fromisoformat(row["date"]) - timedelta(1)
            outcome = old.correct(position=row["position"], set={"date": earlier}, reason="Test")
            if outcome.generation:
                assert old.entry(row["position"]).date == earlier
                said += [each.message for each in outcome.warnings]
        assert any("earlier release" in each and "due" in each for each in said)
        last = old.audit(type="DischargeBook", latest=1).rows[0]["position"]
        assert old.undo(position=last, reason="Test", with_dependents=True).generation
        assert old.verify(head=head).problems == []
