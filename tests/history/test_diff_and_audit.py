from datetime import date

import msgspec
import pytest
import random_commands

from stackroom import Library, UsageError
from stackroom.domain.kinds import REGISTERS
from stackroom.history.changes import _describable
from stackroom.history.row_differences import Side, compare
from stackroom.projections.reports.index import ALL_REPORTS


def told(listing):
    """Each difference as (change, row, the types of the events responsible)."""
    types = {event["position"]: event["type"] for event in listing.extra["events"]}
    return [(r["change"], r["row"], [types[at] for at in r["events"]]) for r in listing.rows]


def test_diff_names_the_event_that_added_or_removed_a_row(library):
    assert told(library.diff("loans", from_date="2024-02-02", to_date="2024-02-06")) == [
        ("added", "accession 8", ["ChargeBook"])
    ]
    assert told(library.diff("loans", from_date="2024-02-06", to_date="2024-02-02")) == [
        ("removed", "accession 8", ["ChargeBook"])
    ]


def test_a_row_that_time_alone_changed_has_no_event(library):
    listing = library.diff("loans", from_date="2024-02-28", to_date="2024-03-11")
    assert told(listing) == [
        ("changed", "accession 7", []),
        ("removed", "accession 8", ["DischargeBook"]),
    ]
    assert "overdue: no -> yes" in listing.rows[0]["detail"]


def test_diff_of_one_day_between_generations_finds_the_late_entry(run):
    result = run.json("diff budget --from 2024-02-28 --to 2024-02-28 --from-generation 3")
    (row,) = result["rows"]
    assert (row["before"]["allocated"], row["after"]["allocated"]) == ("1000.00", "1005.00")
    assert [(event["generation"], event["date"]) for event in result["events"]] == [
        (4, "2024-02-20")
    ]
    assert result["from"] == {"as_of": "2024-02-28", "generation": 3}


def test_a_renumbered_borrower_is_the_cause_and_their_other_doings_are_not(library, clerk):
    clerk.enters("""
        2024-04-01 ChangePerson person=12 new_person=13
        2024-04-01 ChargeBook accession=8 person=13
    """)
    assert told(library.diff("loans", from_date="2024-03-31", to_date="2024-04-01")) == [
        ("changed", "accession 7", ["ChangePerson"]),
        ("added", "accession 8", ["ChargeBook"]),
    ]


def test_diff_needs_something_to_compare_with(run):
    assert "--from" in run("diff loans", status=2).stderr
    assert "no generation 9" in run("diff loans --from-generation 9", status=2).stderr


def test_rows_are_paired_by_the_fewest_leading_columns_that_tell_them_apart():
    def side(*rows):
        return Side([dict(zip("abc", row, strict=True)) for row in rows])

    found = compare("abc", side("x1p", "x2p", "y1p", "y1p"), side("x2q", "x3p", "y1p"))
    assert [(each.change, "".join(each.row.values())) for each in found] == [
        ("changed", "x2q"),
        ("added", "x3p"),
        ("removed", "x1p"),
        ("removed", "y1p"),
    ]


def test_an_item_pairs_rows_whose_leading_column_changed():
    (found,) = compare("a", Side([{"a": "old"}], ["1"]), Side([{"a": "new"}], ["1"]))
    assert (found.change, found.fields) == ("changed", ("a",))


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    with Library.create(tmp_path_factory.mktemp("busy") / "library") as library:
        for batch in random_commands.batches(1, count=10):
            library.submit(batch, keep_going=True)
        yield library


def test_for_every_report_the_differences_turn_the_earlier_rows_into_the_later(busy):
    first, last, changed = "2022-02-15", "2022-07-01", 0
    for name in ALL_REPORTS:
        options = random_commands.REPORT_OPTIONS.get(name, {})
        try:
            rows = busy.report(name, as_of=first, **options).rows
            later = busy.report(name, as_of=last, **options).rows
        except UsageError:
            continue  # The record that an option names was not there on both days.
        listing = busy.diff(name, from_date=first, to_date=last, **options)
        for difference in listing.rows:
            changed += 1
            if difference["before"]:
                rows.remove(difference["before"])
            if difference["after"]:
                rows.append(difference["after"])
        assert sorted(map(repr, rows)) == sorted(map(repr, later)), name
        assert all(first < event["date"] <= last for event in listing.extra["events"]), name
    assert changed


def test_audit_shows_each_changed_field_before_and_after(clerk, run):
    clerk.enters("2024-04-01 ChangePerson person=12 new_person=13 location=")
    clerk.enters("2024-04-02 ChangePerson person=13 location=1B")
    _, _, first, second = run.json("audit --person 13")["rows"]
    assert first["changes"] == [
        {"record": "person 13", "field": "location", "before": "773A", "after": None},
        {"record": "person 13", "field": "person", "before": "12", "after": "13"},
    ]
    assert second["changed"] == "location: (none) -> 1B"


def test_audit_data_uses_the_names_and_forms_of_commands(run):
    (charge,) = run.json("audit --book 7 --type charge-book")["rows"]
    assert charge["data"].items() >= {"accession": "7", "person": "12", "due": "2024-03-01"}.items()
    allocation = run.json("audit --fund PHYS --latest 1")["rows"][0]["data"]
    assert (allocation["fund"], allocation["amount"]) == ("PHYS", "5.00")


def test_pages_of_the_trail_join_up_to_the_whole(busy):
    whole, paged = busy.audit().rows, []
    while page := busy.audit(after=paged[-1]["position"] if paged else 0, limit=37).rows:
        paged += page
    assert paged == whole == busy.audit(first="1900-01-01").rows
    assert busy.audit(latest=50).rows == whole[-50:]


def test_a_generation_lists_its_batch(run):
    listed = run.json("generations 3")
    assert (listed["generation"], listed["accepted"]) == (3, 2)
    assert [row["type"] for row in listed["rows"]] == ["DischargeBook", "AllocateFund"]
    assert "the latest is 4" in run("generations 5", status=2).stderr


@pytest.mark.parametrize("code", ["nobody", "x" * 2000, "\udcff"])
def test_an_unknown_record_gets_a_message(run, code):
    assert "there is no book" in run(f"audit --book {code}", status=2).stderr


def test_no_event_alters_a_record_without_the_trail_showing_it(busy):
    shown = {row["position"]: row["changes"] for row in busy.audit().rows}

    def altering(snapshot):
        found = set()
        for register in REGISTERS.values():
            for serial, _ in snapshot.tables.scan(register.records):
                state = snapshot.tables.cut(snapshot.head.position, date.max)
                while position := state.written(register.records, serial):
                    after, state = state, state.cut(position - 1, date.max)
                    before = state.get(register.records, serial)
                    if before and before != after.get(register.records, serial):
                        found.add((position, snapshot.event(position).name))
        return found

    found = busy._workspace.read(altering)
    assert len({name for _, name in found}) > 10
    assert {name for position, name in found if not shown[position]} == set()


def test_a_book_has_the_same_fields_in_the_trail_however_it_came_or_changed(clerk, library):
    clerk.enters(
        """
        ChangeBook accession=7 call_number=QC1 author=Sample
        AddSupplier supplier=V name=Vendor kind=vendor
        PlaceOrder title=Knots vendor=V fund=PHYS price=5
        ReceiveOrder order=1 invoice=A cost=5
        ShelveOrder order=1 accessions=9 call_number=QA1
        """,
        date="2024-04-01",
    )
    (changed,) = library.audit(type="ChangeBook").rows
    (shelved,) = library.audit(type="ShelveOrder").rows[0]["data"]["books"]
    assert (changed["data"]["call_number"], changed["data"]["author"]) == ("QC1", "Sample")
    assert shelved.keys() == library.audit(type="AddBook").rows[0]["data"].keys() - {"marc"}
    assert (shelved["accession"], shelved["title"]) == ("9", "Knots")


def test_a_voucher_lists_the_charges_that_receipts_made(clerk, library):
    clerk.enters(
        """
        AddSupplier supplier=V name=Vendor kind=vendor
        PlaceOrder title=Knots vendor=V fund=PHYS price=5
        ReceiveOrder order=1 invoice=A cost=5
        PrepareVoucher vendor=V
        """,
        date="2024-04-01",
    )
    receipt, voucher = library.audit(order="1", latest=2).rows
    (charge,) = voucher["data"]["charges"]
    assert receipt["data"]["charge"] == charge
    assert f"(charge {charge}, date 2024-04-01, copies 1)" in receipt["changed"]


def test_the_trail_keeps_the_workings_of_the_tables_to_itself(busy):
    rows = busy.audit().rows
    assert {"ReceiveIssue", "PlaceHold", "ReceiveOrder"} <= {row["type"] for row in rows}
    assert not {"serial", "work"} & {name for row in rows for name in row["data"]}
    assert not {"upsets", "resume"} & {each["field"] for row in rows for each in row["changes"]}


def test_a_row_of_a_type_with_no_shape_is_passed_over():
    assert _describable(msgspec.defstruct("Odd", [("either", int | str)])) == ()
