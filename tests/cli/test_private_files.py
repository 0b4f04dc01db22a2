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
