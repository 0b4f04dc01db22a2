"""A reader that is killed must not make the file of a long-lived writer swell."""

import signal
import subprocess
import sys
from contextlib import closing

from stackroom.store import environment

KILLED_READER = """
import lmdb, os, signal, sys

reading = lmdb.open(sys.argv[1], subdir=False, lib_version=0).begin()
os.kill(os.getpid(), signal.SIGKILL)
"""


def pages_after_rewriting(path):
    """Rewrites one value 200 times after a reader has died, and gives the pages then in use."""
    with closing(environment.open_environment(path, create=True, durable=False)) as file:
        file.write(lambda transaction: transaction.put(b"key", b"first"))
        killed = subprocess.run([sys.executable, "-c", KILLED_READER, path])
        assert killed.returncode == -signal.SIGKILL
        for _ in range(200):
            file.write(lambda transaction: transaction.put(b"key", b"later"))
        return file._lmdb.info()["last_pgno"]


def test_a_writer_uses_again_the_pages_that_a_killed_reader_held(tmp_path, monkeypatch):
    monkeypatch.setattr(environment, "STALE_READER_SECONDS", float("inf"))
    assert pages_after_rewriting(tmp_path / "never checked") > 200
    monkeypatch.setattr(environment, "STALE_READER_SECONDS", 0)
    assert pages_after_rewriting(tmp_path / "checked") < 20
