"""A log that was replaced is never taken for the one that it replaced."""

import shutil

import pytest
from history.rig import hashes, live
from support import Clerk, Terminal

from stackroom import Library, LibraryError
from stackroom.projections.engine import workspace


@pytest.fixture
def forked(tmp_path):
    """A closed library with a rewritten log, and the hash of the generation that it lost."""
    with Library.create(tmp_path / "library") as library:
        lost = hashes(live(library))[4]
        library.rebuild(generation=3, into=tmp_path / "other")
    with Library(tmp_path / "other") as other:
        for _ in range(2):
            Clerk(other).enters("2024-02-20 AllocateFund fund=PHYS amount=9000")
    shutil.copy(other.path / "log.mdb", library.path / "log.mdb")
    return library.path, lost


@pytest.mark.parametrize("gone", ["nothing", "projections", "seen"])
@pytest.mark.parametrize("upgraded", [False, True])
def test_a_replaced_log_stops_everything_until_it_is_accepted(forked, monkeypatch, gone, upgraded):
    path, lost = forked
    run = Terminal(path)
    if gone != "nothing":
        (path / gone).rename(path.parent / gone)
    with monkeypatch.context() as patch:
        if upgraded:
            patch.setattr(workspace, "version", lambda: 0)
        for line in ("report budget", "do add-fund --fund A --name A", f"backup {path}.gz"):
            assert lost in run(line, status=3).stderr
        assert "the log has been replaced" in run("verify", status=1).stdout
        run("report budget", status=3)
    assert run.json("rebuild") == {"generation": 5}
    assert run.json("report budget")["rows"][0]["allocated"] == "19250.00"
    assert lost in run.json("verify")["warnings"][0]


def test_projections_that_were_replaced_along_with_the_log_do_not_hide_it(forked, tmp_path):
    path, lost = forked
    shutil.rmtree(path / "projections")
    shutil.copytree(tmp_path / "other" / "projections", path / "projections")
    assert lost in Terminal(path)("report budget", status=3).stderr


def test_a_backup_that_the_log_contradicts_is_kept_and_reported(forked, tmp_path):
    run = Terminal(tmp_path / "other")
    run(f"backup {tmp_path}/backups")
    (evidence,) = (tmp_path / "backups").iterdir()
    run(f"rebuild --generation 3 --into {tmp_path}/again/other")
    again = Terminal(tmp_path / "again" / "other")
    assert evidence.name in again(f"backup {tmp_path}/backups --keep 1", status=3).stderr
    assert len(list((tmp_path / "backups").iterdir())) == 2


@pytest.mark.lmdb
def test_reopening_a_restored_library_never_writes_to_the_old_one(library, tmp_path):
    file = library.backup(tmp_path / "backups").file
    library.path.rename(tmp_path / "aside")
    before = (tmp_path / "aside" / "log.mdb").read_bytes()
    with Library.restore(file, library.path) as restored:
        with pytest.raises(LibraryError, match="moved or replaced"):
            library.do("AddFund", fund="OLD", name="Old")
        assert restored.do("AddFund", fund="NEW", name="New").generation == 5
    library.close()
    assert (tmp_path / "aside" / "log.mdb").read_bytes() == before
    assert Terminal(library.path).json("verify")["generation"] == 5
