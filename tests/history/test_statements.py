"""Signed statements, checked by OpenSSH as an auditor would, and by `verify --against`."""

import gzip
import hashlib
import json
import subprocess

import pytest
from history.rig import hashes, traces
from support import Clerk, Terminal

from stackroom import Library


@pytest.fixture
def auditor(run, tmp_path):
    """Holds only the public key. Gives a statement's fields, or None if OpenSSH refuses it."""
    (tmp_path / "signers").write_text(run("public-key").stdout)

    def check(path):
        command = ["ssh-keygen", "-Y", "verify", "-I", "stackroom", "-n", "stackroom"]
        files = ["-f", tmp_path / "signers", "-s", f"{path}.sig"]
        done = subprocess.run(command + files, input=path.read_bytes(), capture_output=True)
        fields = dict(line.split(": ") for line in path.read_text().splitlines()[1:])
        return None if done.returncode else fields

    return check


def test_a_statement_of_the_log_passes_until_it_is_altered(library, run, auditor, tmp_path):
    file, known = tmp_path / "now", hashes(library)
    run(f"statement -o {file}")
    expected = {"library": known[0], "generation": "4", "hash": known[4], "subject": "log"}
    assert auditor(file).items() >= expected.items()
    Clerk(library).enters("AddFund fund=NEW name=New")
    assert run.json(f"verify --against {file}")["agreed"] == [str(file)]
    file.write_text(file.read_text().replace(known[4], known[3]).replace("n: 4", "n: 3"))
    assert auditor(file) is None
    assert "proves nothing" in run(f"verify --against {file}", status=1).stdout


@pytest.mark.parametrize(
    "saved_again",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace("\n", " \n\n").encode("utf-8-sig"),
        lambda text: text.rstrip().encode(),
    ],
    ids=["by a Windows shell", "with spaces and a byte-order mark", "without its last newline"],
)
def test_a_statement_that_was_saved_again_still_holds(library, run, tmp_path, saved_again):
    report, file, key = (tmp_path / name for name in ("b.csv", "b.csv.statement", "signers"))
    run(f"report budget --issue -o {report}")
    key.write_text(run("public-key").stdout)
    for each in (file, tmp_path / "b.csv.statement.sig", key):
        each.write_bytes(saved_again(each.read_text()))
    assert library.verify(against=file, key=key).ok
    report.write_text("Forged")
    assert "changed after it was signed" in library.verify(against=file, key=key).problems[0]


def test_a_backup_carries_a_statement_of_its_other_lines_and_no_key(run, auditor, tmp_path):
    backup, file = tmp_path / "b.gz", tmp_path / "b.statement"
    run(f"backup {backup}")
    first, rest = gzip.decompress(backup.read_bytes()).split(b"\n", 1)
    run(f"statement {backup} -o {file}")
    assert file.read_text() == json.loads(first)["statement"]
    assert auditor(file)["digest"] == hashlib.sha256(rest).hexdigest()
    run(f"verify --against {backup} --against {file}")
    Terminal(tmp_path / "restored")(f"restore {backup}")
    secret = (run.path / "signing.key").read_text().splitlines()[3]
    assert traces(tmp_path / "restored", [secret]) == []
    backup.write_bytes(gzip.compress(first + b"\n\n" + rest))
    assert "changed after it was signed" in run(f"verify --against {backup}", status=1).stdout


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_an_issued_report_is_saved_with_a_statement(library, run, auditor, tmp_path, ending):
    report, file = tmp_path / f"b.{ending}", tmp_path / f"b.{ending}.statement"
    run(f"report budget --issue -o {report}")
    said = auditor(file)
    assert said["digest"] == hashlib.sha256(report.read_bytes()).hexdigest()
    assert (said["generation"], said["hash"]) == ("5", hashes(library)[5])
    run(f"verify --against {file}")
    report.write_bytes(report.read_bytes().replace(b"1255", b"9255") + b" ")
    assert "changed after it was signed" in run(f"verify --against {file}", status=1).stdout
    run(f"statement {report} -o {tmp_path}/new", status=2)


@pytest.mark.parametrize("line", ["statement -o {}", "backup {}"])
def test_a_rewritten_log_fails_even_if_the_forger_has_the_key(library, run, tmp_path, line):
    run(line.format(kept := tmp_path / "kept.gz"))
    library.rebuild(generation=3, into=tmp_path / "forged")
    (tmp_path / "forged" / "signing.key").write_bytes((run.path / "signing.key").read_bytes())
    forged = Terminal(tmp_path / "forged")
    forged("do allocate-fund --fund PHYS --amount 9000")
    forged("verify")
    assert "which the log lacks" in forged(f"verify --against {kept}", status=1).stdout


def test_another_key_is_believed_only_when_it_is_named(library, run, auditor, tmp_path):
    run(f"backup {(backup := tmp_path / 'b.gz')}")
    with Library.restore(backup, tmp_path / "restored") as restored:
        assert "has no key" in restored.verify(against=backup).warnings[0]
        assert restored.public_key() != library.public_key()
        assert "another key" in restored.verify(against=backup).problems[0]
        assert restored.verify(against=backup, key=tmp_path / "signers").ok
    Terminal(restored.path)(f"statement -o {tmp_path}/other")
    assert auditor(tmp_path / "other") is None


def test_a_damaged_key_does_not_prevent_a_backup(library, tmp_path, caplog):
    file = library.backup(tmp_path / "signed.gz").file
    (library.path / "signing.key").write_text("garbage")
    file = library.backup(tmp_path / "unsigned.gz").file
    assert "not signed" in caplog.text
    (library.path / "signing.key").unlink()
    assert "is not signed" in library.verify(against=file).warnings[0]


@pytest.mark.parametrize("content", [b"", b"{}", b"\x1f\x8b", b"Stackroom statement 1\n"])
def test_a_file_that_is_no_evidence_never_passes(run, tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    run(f"verify --against {tmp_path}/file", status=1 if content == b"\x1f\x8b" else 2)
