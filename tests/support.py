"""Tests speak the user's language: commands as `do` takes them, and reports as rows."""

import json
import os
import shlex
import subprocess
import sys

from click.testing import CliRunner

from stackroom.cli.main import stackroom


def commands(text):
    """Lines like `2024-03-01 ChargeBook accession=7 person=12`; the date is optional."""
    parsed = []
    for line in filter(str.strip, text.splitlines()):
        words = shlex.split(line)
        dated = {"date": words.pop(0)} if words[0][0].isdigit() else {}
        parsed.append({"type": words[0], **dated, **dict(w.split("=", 1) for w in words[1:])})
    return parsed


class Clerk:
    def __init__(self, library):
        self.library = library

    def enters(self, text, date="2024-01-01"):
        """Submit commands that must all be accepted."""
        outcome = self.library.submit(commands(text), date=date, again=True)
        assert outcome.refused == []
        return outcome

    def is_refused(self, text, date="2024-01-01"):
        """The one refusal that these commands meet."""
        (refusal,) = self.library.submit(commands(text), date=date, again=True).refused
        return refusal

    def reads(self, report, columns, **options):
        """A report's rows as tuples of the named columns, or as values if one is named."""
        names = columns.split()
        rows = [tuple(r[n] for n in names) for r in self.library.report(report, **options).rows]
        return [row[0] for row in rows] if len(names) == 1 else rows


class Terminal:
    def __init__(self, path):
        self.path = path

    def __call__(self, line, status=0, input=None):
        arguments = ["-L", str(self.path), *shlex.split(line)]
        result = CliRunner().invoke(stackroom, arguments, input=input, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def json(self, line, status=0, input=None):
        return json.loads(self(f"{line} --format json", status, input).stdout)


def verify_in_another_process(library):
    """Each process orders sets in its own way, and no table may depend on that."""
    command = [sys.executable, "-m", "stackroom", "-L", str(library.path), "verify"]
    environment = os.environ | {"PYTHONHASHSEED": "random"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
