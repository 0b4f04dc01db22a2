import os
import pty
import subprocess
import sys

import pytest

from stackroom.cli.output import write_file
from stackroom.commands.errors import UsageError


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
    [("a.docx", "cannot tell the format"), ("no/a.pdf", "there is no folder"), ("", "is a folder")],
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
