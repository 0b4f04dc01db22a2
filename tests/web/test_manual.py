"""The shell examples of the two manual pages, run as they are written."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from stackroom.services.accounts import Accounts

DOCS = Path(__file__).parents[2] / "docs"


def examples(page):
    return "".join(re.findall(r"```sh\n(.*?)```", (DOCS / page).read_text(), re.DOTALL))


def test_the_examples_of_accounts_leave_one_admin(run):
    for line in re.findall(r"^stackroom (staff [^#\n]*)", examples("staff.md"), re.MULTILINE):
        run(line, input="correct horse\n")
    assert run.json("staff list")["rows"] == [{"name": "ada", "role": "admin", "tokens": []}]


@pytest.mark.slow
def test_the_examples_of_the_api_read_lend_and_follow(demo, serving):
    if shutil.which("curl") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("curl is not installed")
    Accounts(demo.path).add("ada", "admin", "correct horse")
    preamble = f"""
        stackroom() {{ "{sys.executable}" -m stackroom -L "{demo.path}" "$@"; }}
        curl() {{ command curl -q --silent --fail --noproxy '*' "$@"; echo; }}
    """
    with serving(demo) as address:
        script = preamble + examples("api.md").replace("http://127.0.0.1:8000", address)
        printed = subprocess.check_output(["sh", "-ec", script], text=True)
    loans, charge, events = map(json.loads, filter(None, printed.splitlines()))
    assert loans["rows"] == demo.report("loans", generation=20).rows
    last = demo.audit(latest=1).rows[0]
    assert (last["generation"], last["operator"]) == (charge["generation"], "ada")
    assert (len(events["rows"]), events["more"]) == (100, True)
