"""A seed decides every command and every cut, so it reproduces a failure. To run any seeds:

STACKROOM_SEEDS=17,100-199 pytest tests/simulation -k agree_for_three_years

With `-k agree_for_six_years -m slow` they are given to the long run.
"""

import ast
import os
from datetime import date
from pathlib import Path

import pytest

from simulation.model import REPORTS, RULES, Disagreement
from simulation.run import Simulation
from stackroom import Library
from stackroom.projections.dispatch import COMMANDS


def seeds(usual):
    spans = [each.split("-") for each in os.environ.get("STACKROOM_SEEDS", usual).split(",")]
    numbers = [seed for span in spans for seed in range(int(span[0]), int(span[-1]) + 1)]
    return pytest.mark.parametrize("seed", numbers, ids="seed={}".format)


@seeds("1")
def test_the_library_and_the_model_agree_for_three_years(library, seed):
    simulation = Simulation(library, seed).run(commands=1200, years=3)
    assert {name for name, _ in simulation.answers} >= {"ChargeBook", "ReceiveIssue", "PayVoucher"}
    assert all(simulation.rows[name] for name in ("people", "book-01", "loans", "budget"))


@pytest.mark.slow
@seeds("1001-1003")
def test_the_library_and_the_model_agree_for_six_years(library, seed):
    simulation = Simulation(library, seed).run(commands=4000, years=6)
    assert all(simulation.rows[name] for name in REPORTS)


@pytest.mark.slow
def test_every_command_is_accepted_and_every_common_refusal_met(tmp_path):
    answers = set()
    for seed in 1001, 2001, 2002, 2003:
        with Library.create(tmp_path / str(seed)) as library:
            answers |= set(Simulation(library, seed).run(commands=4000, years=6).answers)
    assert {name for name, refusal in answers if not refusal} == set(COMMANDS)
    assert {refusal for _, refusal in answers} >= {
        *("invalid", "unknown-record", "duplicate", "in-use", "future-date", "out-of-order"),
        *("on-loan", "not-on-loan", "renewal-limit", "insufficient-funds", "already-paid"),
    }


def test_the_model_follows_a_late_receipt_that_replaces_an_undone_one(library):
    simulation, order = Simulation(library, seed=1), {"order": "1"}
    for day, name, fields in [
        (1, "AddFund", {"fund": "F", "name": "F"}),
        (1, "AllocateFund", {"fund": "F", "amount": "90"}),
        (1, "AddSupplier", {"supplier": "V", "name": "V", "kind": "vendor"}),
        (1, "PlaceOrder", {"title": "T", "vendor": "V", "fund": "F", "price": "10"}),
        (10, "ReceiveOrder", order | {"invoice": "A", "cost": "11"}),
        (20, "UndoReceipt", order),
        (15, "ReceiveOrder", order | {"invoice": "A", "cost": "12"}),
    ]:
        simulation.submit([{"type": name, "date": date(2020, 1, day), **fields}])
    assert simulation.answers["ReceiveOrder", None] == 2
    for day in 12, 17, 22:
        simulation.compare(date(2020, 1, day), None)
        simulation.compare(date(2020, 1, day), 6)


def test_the_model_has_a_rule_for_every_command():
    assert set(RULES) ^ set(COMMANDS) == set(), "add it to tests/simulation/model/"


def test_the_model_imports_nothing_of_the_product():
    files = [each for each in Path(__file__).parent.rglob("*.py") if each != Path(__file__)]
    nodes = [node for each in files for node in ast.walk(ast.parse(each.read_text("utf-8")))]
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {x.name for node in nodes if isinstance(node, ast.Import) for x in node.names}
    assert "simulation.model.core" in imported
    assert not [name for name in imported if name.startswith(("stackroom", "histories"))]


def test_a_library_that_misdates_returns_is_caught_and_the_seed_reproduces_it(tmp_path):
    class Misdating(Library):
        def submit(self, batch, **options):
            wrong = [
                each | {"date": "2022-06-01"} if each["type"] == "DischargeBook" else each
                for each in batch
            ]
            return super().submit(wrong, **options)

    complaints = []
    for folder in "first", "again":
        with Misdating.create(tmp_path / folder) as library, pytest.raises(Disagreement) as caught:
            Simulation(library, seed=1).run(commands=1200, years=3)
        complaints.append(str(caught.value))
    assert complaints[0] == complaints[1]
