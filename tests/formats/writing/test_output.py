import os
import pty
import subprocess
import sys

import pytest

from stackroom.cli.output import write_file
from stackroom.domain.core.errors import UsageError


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ("a.PDF", b"%PDF"),
        ("a.xlsx", b"PK"),
        ("a.html", b"<!doctype"),
        ("a.json", b"{"),
        ("a.txt", b"People"),
        ("a", b"People"),
        ("a.dat --format json", b"{"),
    ],
)
def test_the_ending_chooses_the_format(run, tmp_path, arguments, start):
    run(f"report people -o {tmp_path}/{arguments}")
    assert (tmp_path / arguments.split()[0]).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("a.docx", "cannot tell the format"),
        ("no/a.pdf", "there is no folder"),
        ("", "is a folder"),
        (f"{'a' * 300}.csv", "too long"),
        ("a.mbox", "no letters or notices"),
        ("mail --format eml", "no letters or notices"),
    ],
)
def test_a_bad_destination_is_refused_before_anything_is_issued(run, tmp_path, name, cause):
    assert cause in run(f"report people --issue -o {tmp_path}/{name}", status=2).stderr
    assert len(run.json("generations")["rows"]) == 1


def test_a_report_without_letters_cannot_be_mail(run):
    assert "no letters or notices" in run("report people --format eml", status=2).stderr


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "a.csv").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UsageError, match="No space left"):
        write_file(tmp_path / "a.csv", b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_a_replaced_file_keeps_its_permissions_and_its_links(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.touch(0o600)
    link.symlink_to(file)
    write_file(link, b"new")
    assert (file.read_bytes(), file.stat().st_mode & 0o777) == (b"new", 0o600)


def test_a_pdf_is_not_dumped_on_a_terminal(library):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "stackroom", "-L", library.path, "report", "people"]
    done = subprocess.run([*command, "--format", "pdf"], stdout=theirs, stderr=subprocess.PIPE)
    os.close(ours)
    os.close(theirs)
    assert done.returncode == 2
    assert b"add -o FILE.pdf" in done.stderr


def test_piped_text_is_the_same_whatever_the_terminal(run, monkeypatch):
    wide = run("audit").stdout
    monkeypatch.setenv("COLUMNS", "30")
    assert run("audit").stdout == wide


def test_mail_that_has_nowhere_to_go_is_not_issued(clerk, run, tmp_path):
    clerk.enters("""
        AddFund fund=F name=Fund
        AddSupplier supplier=A name=A kind=vendor email=a@example.org
        AddSupplier supplier=B name=B kind=vendor email=b@example.org
        PlaceOrder title=One vendor=A fund=F price=0
        PlaceOrder title=Two vendor=B fund=F price=0
    """)
    (tmp_path / "taken").touch()
    line = f"report purchase-orders --issue --format eml -o {tmp_path}"
    assert "can hold one message" in run(f"{line}/one.eml", status=2).stderr
    assert "it is a file" in run(f"{line}/taken", status=2).stderr
    run(f"{line}/mail")
    assert len(list((tmp_path / "mail").iterdir())) == 2


@pytest.mark.parametrize(
    "line",
    [
        "report people --format csv -o {}/log.mdb",
        "audit -o {}/audit.csv",
        "export ledger -o {}/log.mdb",
        "export people -o {}/people.csv",
        "write-reports people --into {}",
    ],
)
def test_nothing_is_written_among_the_librarys_own_files(run, library, line):
    assert "inside the library's folder" in run(line.format(library.path), status=2).stderr
    assert run.json("verify")["ok"]


def test_an_export_is_not_saved_under_the_ending_of_another_format(run, tmp_path):
    assert "csv, tsv, xlsx" in run(f"export books -o {tmp_path}/books.xls", status=2).stderr
