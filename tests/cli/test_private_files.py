"""Who may read the files that the command line saves."""

import stat

import pytest


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_only_its_owner_may_read_an_export_of_people(run, tmp_path, ending):
    file = tmp_path / f"people.{ending}"
    file.touch()
    file.chmod(0o644)
    run(f"export people -o {file}")
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    file.chmod(0o644)
    run(f"export books -o {file}")
    assert stat.S_IMODE(file.stat().st_mode) == 0o644


@pytest.mark.parametrize(
    ("words", "mode"),
    [
        ("report people", 0o600),
        ("report people --issue", 0o600),
        ("audit", 0o600),
        ("report budget", 0o644),
    ],
)
def test_only_its_owner_may_read_a_listing_that_names_readers(run, tmp_path, words, mode):
    run("do add-person --person 5 --name Example")
    file = tmp_path / "listing.csv"
    file.touch()
    file.chmod(0o644)
    run(f"{words} -o {file}")
    assert stat.S_IMODE(file.stat().st_mode) == mode


def test_a_file_of_rejects_that_was_there_already_becomes_private(run, tmp_path):
    (batch := tmp_path / "batch.jsonl").write_text('{"type": "DeletePerson", "person": "5"}')
    (file := tmp_path / "rejects.jsonl").touch()
    file.chmod(0o644)
    run(f"submit {batch} --rejects {file}", status=1)
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
