"""The tables that list commands, events, projections and reports leave nothing out."""

import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import stackroom
from stackroom import domain, projections
from stackroom.domain.core.messages import Command, Event
from stackroom.domain.core.registers import Register
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS, EVENTS, ROUTES, projections_of, steps_for
from stackroom.projections.engine.projection import Projection
from stackroom.projections.engine.version import covered_files
from stackroom.projections.reports.index import ALL_REPORTS

ADD_A_LINE = "give it a line in projections/dispatch.py"
# The first changes no table, and the engine itself applies the others.
WITHOUT_PROJECTION = {"Omitted", "Undo", "Correct"}


def modules_in(package):
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [importlib.import_module(each.name) for each in found]


def declared_in(package):
    return [value for module in modules_in(package) for value in vars(module).values()]


def classes(base):
    return {x for x in declared_in(domain) if isinstance(x, type) and issubclass(x, base)}


def test_every_command_is_in_the_dispatch_table_under_its_own_name():
    every = classes(Command)
    # A class that others extend only lends them fields, unless it has an example of its own.
    usable = {each for each in every if "example" in vars(each) or not each.__subclasses__()}
    assert sorted(x.__name__ for x in usable ^ set(COMMANDS.values())) == [], ADD_A_LINE
    assert [name for name, each in COMMANDS.items() if each.__name__ != name] == []


def test_every_event_is_in_the_dispatch_table_once():
    named = {each for each in classes(Event) if isinstance(vars(each).get("name"), str)}
    assert named ^ set(EVENTS.values()) == set(), ADD_A_LINE
    assert sum(map(len, ROUTES.values())) == len(named)
    assert [name for name, each in EVENTS.items() if each.name != name] == []


def test_every_event_has_a_projection_or_is_listed_as_having_none():
    without = {name for name, event in EVENTS.items() if not steps_for(event)}
    advice = "write a projection and name it in projections/dispatch.py, or list it above"
    assert without ^ WITHOUT_PROJECTION == set(), advice


def test_a_route_names_exactly_the_projections_that_handle_its_event():
    modules = [
        each
        for each in modules_in(projections)
        if isinstance(getattr(each, "projection", None), Projection)
    ]
    for route in (route for group in ROUTES.values() for route in group):
        handling = {
            module
            for module in modules
            if any(issubclass(route.event, handled) for handled, _ in module.projection.steps)
        }
        assert set(projections_of(route)) == handling, route.event.name


def test_every_register_and_every_report_is_listed():
    registers = {each.kind: each for each in declared_in(domain) if isinstance(each, Register)}
    assert registers == REGISTERS, "list it in domain/kinds.py"
    reports = [r for module in modules_in(projections) for r in getattr(module, "REPORTS", ())]
    missing = {report.name for report in reports} - ALL_REPORTS.keys()
    assert missing == set(), "list its module in projections/reports/index.py"
    assert len(reports) == len(ALL_REPORTS)


@pytest.mark.lmdb
def test_the_version_of_the_projections_covers_every_module_that_writes_them():
    script = (
        "import sys, stackroom.projections.engine.workspace\n"
        "from stackroom.projections.dispatch import EVENTS, steps_for\n"
        "list(map(steps_for, EVENTS.values()))\n"
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('stackroom.')))"
    )
    root = Path(stackroom.__file__).parent
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    used = {str(Path(each).relative_to(root)) for each in imported}
    assert "store/log/codec.py" in used
    assert used - set(covered_files()) == set()
