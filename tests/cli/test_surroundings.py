"""The program and the API among odd file names, locales, streams and callers."""

import decimal
import json
import os
import subprocess
import sys

import pytest

from stackroom import Library, UsageError


def program(library, line, **environment):
    return subprocess.run(
        ["sh", "-c", f'"$0" -m stackroom -L "$1" {line}', sys.executable, library.path],
        capture_output=True,
        env=os.environ | environment,
    )


@pytest.mark.skipif(sys.platform == "darwin", reason="its file names are always UTF-8")
@pytest.mark.parametrize("verb", ["submit --type AddPerson", "import people"])
def test_a_file_name_need_not_be_utf_8(run, tmp_path, verb):
    path = tmp_path / os.fsdecode(b"lecteurs-\xe9.csv")
    path.write_text("person,name\n1,Alder\n2,\n")
    (refused,) = run.json(f"{verb} {path}", status=1)["refused"]
    assert refused["file"].endswith("lecteurs-\ufffd.csv")


def test_an_argument_in_another_encoding_is_refused_as_such(clerk):
    assert "is not UTF-8" in clerk.is_refused("AddPerson person=1 name=Andr\udce9").message


def test_a_name_that_the_locale_cannot_show_does_not_fail_a_command(library):
    line = "do add-person --person 1 --name Łoś"
    done = program(library, line, PYTHONIOENCODING="latin-1")
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, b"ok Added person 1 (?o?).")


@pytest.mark.parametrize("line", ["report people >&-", "submit - <&-"])
def test_a_closed_stream_counts_as_an_empty_one(library, line):
    assert program(library, line).returncode == 0


@pytest.mark.parametrize(
    "line",
    [
        "report --format json people",
        "report --format=json people",
        "diff --format json people --from 2024-01-01",
        "staff --format json list",
        "do --format json add-fund --fund F --name Physics",
    ],
)
def test_the_format_may_come_straight_after_the_verb(run, line):
    assert isinstance(json.loads(run(line).stdout), dict)


def test_the_longest_codes_fit_in_the_tables(clerk):
    code = "\U00020000" * 50
    clerk.enters(f"""
        SetLoanRule category={code} loan_class={code} days=7
        SetLoanRule category={code} loan_class={code} days=9
    """)
    assert clerk.is_refused(f"SetLoanRule category={code}x days=7").field == "category"
    assert clerk.is_refused(f"AddFund fund={chr(0x1D160) * 100} name=F").field == "fund"


def test_money_is_exact_whatever_the_callers_decimal_context(clerk):
    with decimal.localcontext(prec=4):
        clerk.enters("AddFund fund=F name=Physics\nAllocateFund fund=F amount=12345.67")
        assert clerk.reads("budget", "allocated") == ["12345.67"]


def test_a_closed_library_says_so_even_while_another_has_its_folder_open(library):
    with Library(library.path) as other:
        pass
    with pytest.raises(UsageError, match="has been closed"):
        other.do("AddFund", fund="F", name="Physics")
    assert library.report("budget").rows == []


@pytest.mark.parametrize("number", [0.0, False, "0"])
def test_a_generation_of_the_wrong_type_is_not_taken_for_damage(library, number):
    with pytest.raises(UsageError, match="whole number"):
        library.report("people", generation=number)


@pytest.mark.parametrize("given", [{"type": "AddFund"}, ["AddFund"], [None]])
def test_a_batch_must_be_of_mappings(library, given):
    with pytest.raises(UsageError, match="mapping"):
        library.submit(given)
