"""The two promises: what was released still opens, reads the same, and answers to the same names.

To record a release, run `python tests/released/test_released.py NAME` from the repository's root.
"""

import copy
import gzip
import inspect
import json
import re
import sys
import tarfile
import tempfile
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import click
import pytest

from stackroom import Library, UsageError
from stackroom.cli.main import stackroom
from stackroom.domain.core.shapes import fields_of
from stackroom.formats.writing.renderers import render
from stackroom.projections.dispatch import COMMANDS, EVENTS
from stackroom.projections.reports.index import ALL_REPORTS

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/library.tar.gz"))


def declared(path, struct, *, stored=False):
    """A line for each field and choice. What is stored must also keep its default."""
    for field in fields_of(struct):
        shape, name = field.shape, f"{path}.{field.name}"
        default = f" = {field.default!r}" if stored and not field.required else ""
        while shape.item:
            shape, name = shape.item, f"{name}[]"
        yield f"{name}: {shape.kind}{default}"
        yield from (f"{name} may be {choice}" for choice in shape.choices)
        if shape.struct:
            yield from declared(name, shape.struct, stored=stored)


def flags(command, path):
    yield from (f"{path} {flag}" for each in command.params for flag in each.opts if "-" in flag)
    if isinstance(command, click.Group) and command.name not in ("do", "report", "diff"):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield f"{path} {name}"
            yield from flags(command.get_command(context, name), f"{path} {name}")


def surface():
    yield from flags(stackroom, "stackroom")
    for name, command in COMMANDS.items():
        yield from declared(f"command {name}", command)
    for name, event in EVENTS.items():
        yield from declared(f"event {name}", event, stored=True)
    for name, report in ALL_REPORTS.items():
        yield from (f"report {name} is also {alias}" for alias in report.aliases)
        yield from declared(f"report {name} option", report.options)
        yield from (f"report {name} column {field.name}" for field in fields_of(report.row))
    manual = (HERE.parents[1] / "docs" / "python.md").read_text().partition("| Method")[2]
    for method in re.findall(r"`(?:Library\.)?(\w+)\(", manual):
        parameters = inspect.signature(getattr(Library, method)).parameters
        yield from (f"Library.{method}({name})" for name in parameters)


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(HERE / request.param / "library.tar.gz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    said = json.loads(gzip.decompress((HERE / request.param / "said.json.gz").read_bytes()))
    with Library(folder) as library:
        yield library, said


def test_there_is_a_release_to_keep_faith_with():
    assert RELEASES


@pytest.mark.parametrize("name", RELEASES)
def test_no_released_name_has_gone_or_changed(name):
    assert set((HERE / name / "surface.txt").read_text().splitlines()) - set(surface()) == set()


def test_a_released_library_verifies_against_its_hash(release):
    library, said = release
    assert library.verify(head=said["head"]).problems == []


def test_a_released_library_gives_the_same_reports(release):
    library, said = release
    for then in said["reports"]:
        if ALL_REPORTS[then["name"]].layout == then["layout"]:
            rows = library.report(then["name"], **then["asked"]).rows
            assert len(rows) == len(then["rows"]), then["name"]
            for row, old in zip(rows, then["rows"], strict=True):
                assert row.items() >= old.items(), then["name"]


def test_a_released_library_still_knows_a_repeated_batch(release):
    library, said = release
    assert library.submit(said["batch"], dry_run=True).duplicate_of == 1


def test_a_released_librarys_issued_report_is_proved_whatever_its_layout(release, monkeypatch):
    library, said = release
    (issued,) = library.audit(type="IssueReport").rows
    saved = copy.deepcopy(said.get("issued")) or json.loads(
        (HERE / "issued-by-1.0.0.json").read_text()
    )
    assert saved["reference"] == issued["data"]["reference"]
    assert library.verify_report(saved).ok
    monkeypatch.setitem(ALL_REPORTS, "book-01", replace(ALL_REPORTS["book-01"], layout=99))
    assert library.verify_report(saved).ok
    saved["rows"][0]["title"] = "Forged"
    assert library.verify_report(saved).status == "differs"


def enter_every_command(library, random_commands):
    """One random history, and then more commands until none is lacking. Returns its first batch."""
    batches = list(random_commands.batches(0, count=40))
    for batch in batches:
        library.submit(batch, keep_going=True, operator="clerk")
    for seed in range(1, 60):
        unseen = [name for name in COMMANDS if not library.audit(type=name, limit=1).rows]
        if not unseen:
            return batches[0]
        later = timedelta(900 + 10 * seed)
        dice = random_commands.Dice(seed)
        dice.day = random_commands.FIRST_DAY + later
        proposed = (
            x for _ in range(300) for x in dice.choice(random_commands.SUBJECTS).propose(dice)
        )
        library.submit(proposed, date=dice.day, keep_going=True, operator="clerk")
    raise SystemExit(f"never entered: {unseen}")


def record(folder):
    """A small library that holds every command, with what it says today."""
    sys.path.insert(0, str(HERE.parent))
    import random_commands

    folder.mkdir()
    (folder / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(set(surface()))))
    with tempfile.TemporaryDirectory() as path, Library.create(path, operator="clerk") as made:
        batch = enter_every_command(made, random_commands)
        issued = json.loads(render(made.report("book-01", issue=True, operator="clerk"), "json"))
        said = {"head": made.verify().head, "batch": batch, "issued": issued, "reports": []}
        for name, report in ALL_REPORTS.items():
            for day in ("2022-06-30", "2024-12-31"):
                asked = {"as_of": day, **random_commands.REPORT_OPTIONS.get(name, {})}
                with suppress(UsageError):  # The record that an option names may be gone by then.
                    rows = made.report(name, **asked).rows
                    entry = {"name": name, "layout": report.layout, "asked": asked, "rows": rows}
                    said["reports"].append(entry)
        text = json.dumps(said, default=str)
        (folder / "said.json.gz").write_bytes(gzip.compress(text.encode()))
        with tarfile.open(folder / "library.tar.gz", "w:gz") as archive:
            for name in ("stackroom.json", "log.mdb", "keys"):
                archive.add(Path(path, name), name)


if __name__ == "__main__":
    record(HERE / sys.argv[1])
