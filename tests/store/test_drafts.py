import os
import signal
import subprocess
import sys

import pytest
from history.rig import hashes, live
from support import Terminal

from stackroom import Library
from stackroom.store.folder import new_folder

KILLED_RESTORE = """
import os, signal, sys
from stackroom import Library
from stackroom.projections.engine.workspace import Workspace

Workspace._ensure_current = lambda _: os.kill(os.getpid(), signal.SIGKILL)
Library.restore(*sys.argv[1:])
"""


@pytest.mark.parametrize("existed", [False, True])
def test_the_next_attempt_clears_what_a_killed_restore_left(library, tmp_path, existed):
    file, target = live(library).backup(tmp_path / "backups").file, tmp_path / "copy"
    if existed:
        target.mkdir()
    killed = subprocess.run([sys.executable, "-c", KILLED_RESTORE, file, target])
    assert killed.returncode == -signal.SIGKILL
    assert (target / "keys").stat().st_size
    assert "is not finished" in Terminal(target)("generations", status=3).stderr
    with Library.restore(file, target) as copy:
        assert hashes(copy) == hashes(library)
    assert sorted(os.listdir(tmp_path)) == ["backups", "copy", "library"]


def test_a_draft_that_is_still_being_made_is_left_alone(tmp_path):
    with new_folder(tmp_path / "copy"):
        assert "another process" in Terminal(tmp_path / "copy")("init", status=3).stderr
        assert (tmp_path / "copy" / "log.mdb").exists()


@pytest.mark.parametrize("names", [["keys", "log.mdb"], ["keys", "stackroom.json.draft", "notes"]])
def test_a_folder_that_is_not_merely_a_draft_is_left_alone(tmp_path, names):
    for name in names:
        (tmp_path / name).write_text("precious")
    assert "is not empty" in Terminal(tmp_path)("init", status=2).stderr
    assert [(tmp_path / name).read_text() for name in names] == ["precious"] * len(names)
