"""An issued report stays provable, apart from the cells about someone who has been erased."""

import copy
import hashlib
import hmac
from contextlib import suppress

import pytest
import random_commands
from history.rig import ZEBULON

from stackroom import Library, UsageError
from stackroom.formats.writing.renderers import render
from stackroom.history.report_checks import check_saved, read_saved
from stackroom.projections.reports.index import ALL_REPORTS

THEN = {"as_of": "2024-02-15", "issue": True}


def saved(listing):
    heading = ("report", "as_of", "generation", "options", "reference", "rows")
    return copy.deepcopy({name: getattr(listing, name) for name in heading})


def forget(library):
    assert library.do("ForgetPerson", person=ZEBULON[0]).generation


def unlink(library):
    library.do("SetRetention", days=30)
    assert library.do("UnlinkOldLoans").generation


@pytest.fixture(params=[forget, unlink])
def erase(request):
    return request.param


@pytest.mark.parametrize(
    ("row", "change", "status"),
    [
        (1, {}, "person-forgotten"),
        (1, {"name": "Anyone"}, "person-forgotten"),
        (1, {"due": "2024-12-25"}, "differs"),
        (1, {"title": "Fast Light"}, "differs"),
        (0, {"name": "Example, Eve"}, "differs"),
        (0, {"person": "13"}, "differs"),
    ],
)
def test_only_the_cells_about_them_cannot_be_proved(library, erase, row, change, status):
    file = saved(library.report("loans", **THEN))
    erase(library)
    file["rows"][row] |= change
    check = library.verify_report(file)
    assert (check.status, check.compared) == (status, True)
    assert bool(check.differences) == (status == "differs")
    assert library.verify().problems == []


def test_a_refused_reprint_says_what_cannot_be_done_and_why(library, erase):
    reference = library.report("loans", **THEN).reference
    erase(library)
    with pytest.raises(UsageError, match=r"cannot be printed again.*have since been erased"):
        library.reprint(reference)


@pytest.mark.parametrize("kept", [[0], [1], [0, 1, 1]])
def test_a_row_that_is_dropped_or_added_is_still_found(library, erase, kept):
    file = saved(library.report("loans", **THEN))
    erase(library)
    file["rows"] = [file["rows"][at] for at in kept]
    assert library.verify_report(file).status == "differs"


@pytest.mark.parametrize("form", ["table", "csv", "html", "xlsx"])
def test_other_formats_are_compared_in_the_same_way(library, erase, form):
    listing = library.report("loans", **THEN)
    erase(library)

    def status():
        return library.verify_report((f"loans.{form}", render(listing, form))).status

    assert status() == "person-forgotten"
    listing.rows[1]["accession"] = "18"
    assert status() == "differs"


def test_a_report_that_does_not_show_them_is_proved_in_full(library):
    library.do("DeletePerson", person=ZEBULON[0])
    listing = library.report("people", issue=True)
    forget(library)
    assert library.verify_report(saved(listing)).status == "matches"


def test_a_log_that_gives_other_cells_is_not_excused_by_an_erasure(library, monkeypatch):
    library.report("loans", **THEN)
    forget(library)
    monkeypatch.setattr("stackroom.projections.reports.circulation.loans.status_of", lambda _: "x")
    assert [each.status for each in library.verify().reports] == ["differs"]


def test_the_digest_that_needs_no_key_has_no_name_in_it_and_no_order(library):
    library.report("people", **THEN)
    issued = library._workspace.read(lambda each: each.event(each.head.first))
    content = (
        b'["people",{"by":"name","stopped":"false"},{},"2024-02-15",4,1,'
        b'["person","name","location","email","category","expires","blocked"],'
        b"[[null,null,false],[null,null,false]]]"
    )
    assert issued.impersonal_digest == hmac.digest(hashlib.sha256().digest(), content, "sha256")


def test_once_links_are_sealed_the_whole_digest_needs_a_key_that_unlinking_destroys(library, clerk):
    clerk.enters("""
        2024-04-01 SetRetention days=30
        2024-04-02 ChargeBook accession=8 person=12
        2024-04-03 DischargeBook accession=8
    """)
    library.report("loans", as_of="2024-04-02", issue=True)
    issued = library._workspace.read(lambda each: each.event(each.head.first))
    library.do("UnlinkOldLoans")
    keys = library._workspace.folder.keys.load()
    assert [keys[serial] is None for serial in issued.keyed_with] == [False, True]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_no_true_report_is_called_forged_after_any_erasure(tmp_path, seed):
    erasing = ("ForgetPerson", "SetRetention", "UnlinkOldLoans")
    with Library.create(tmp_path / "library") as library:
        library.do("SetRetention", days=1, date=random_commands.FIRST_DAY)
        for batch in random_commands.batches(seed, count=12):
            library.submit([x for x in batch if x["type"] not in erasing], keep_going=True)
        charges = library.audit(type="ChargeBook").rows
        library.undo(position=charges[3]["position"], reason="Test", with_dependents=True)
        day, files = charges[len(charges) // 2]["date"], []
        for name in ALL_REPORTS:
            options = random_commands.REPORT_OPTIONS.get(name, {})
            with suppress(UsageError):
                files.append(library.report(name, as_of=day, issue=True, **options))
        keys = library._workspace.folder.keys
        keys.save(dict.fromkeys(sorted(keys.load())[:6:2]))  # As if they had been forgotten.
        library.rebuild()
        for step in (lambda _: None, unlink):
            step(library)
            checks = library._workspace.read(lambda each: [_check(each, x) for x in files])
            assert [x.message for x in checks if x.status == "differs"] == []
            assert sum(x.status == "matches" for x in checks) > len(files) / 2
            assert sum("proved except" in x.message for x in checks) > 5


def _check(snapshot, listing):
    return check_saved(snapshot, read_saved(saved(listing)))[0]
