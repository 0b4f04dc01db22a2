"""A throw-away PostgreSQL server on loopback, for the benchmark and the tests."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

ABSENT = "PostgreSQL's initdb and pg_ctl are not installed"


def programs() -> Path | None:
    """The folder of the server's programs, which Debian keeps off the path."""
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return next((Path(each).resolve().parent for each in reversed(found) if each), None)


class Cluster:
    def __init__(self, folder: Path, *, durable: bool) -> None:
        self.data, self.password = folder / "data", os.urandom(12).hex()
        self._folder, self._numbers = folder, itertools.count(1)
        self._user = "postgres" if os.geteuid() == 0 else None  # The server will not run as root.
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        (folder / "password").write_text(self.password)
        if self._user:
            for path in (folder, folder / "password"):
                shutil.chown(path, self._user)
        access = ("--username=clerk", "--auth=scram-sha-256", "--pwfile=password")
        self._run("initdb", "--no-sync", "--encoding=UTF8", "--locale=C", *access)
        with (self.data / "postgresql.conf").open("a") as settings:
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {self.port}\n"
                f"unix_socket_directories = ''\nfsync = {durable}\n"
            )

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://clerk@127.0.0.1:{self.port}/{database}"

    def start(self, *settings: str) -> None:
        """Each setting, as name=value, lasts until the server stops."""
        options = [f"--options=-c {setting}" for setting in settings]
        self._run("pg_ctl", "start", "--log=server.log", *options)

    def stop(self) -> None:
        """As abruptly as a crash."""
        if (self.data / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--mode=immediate")

    @contextmanager
    def database(self) -> Iterator[str]:
        """The URL of a new, empty database."""
        import psycopg

        name = f"library_{next(self._numbers)}"
        with psycopg.connect(self.url(), autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {name}".encode())
        yield self.url(name)
        with psycopg.connect(self.url(), autocommit=True) as admin:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)".encode())

    def _run(self, program: str, *arguments: str) -> None:
        command = [f"{programs()}/{program}", f"--pgdata={self.data}", *arguments]
        done = subprocess.run(
            command, user=self._user, cwd=self._folder, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(f"{program} failed: {done.stderr}")


@contextmanager
def running(*, durable: bool) -> Iterator[Cluster]:
    """Meanwhile the environment has its password, and nothing that could lead to another server."""
    others = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
    with (
        tempfile.TemporaryDirectory(prefix="stackroom-postgres-") as folder,
        patch.dict(os.environ, others, clear=True),
    ):
        cluster = Cluster(Path(folder), durable=durable)
        os.environ["PGPASSWORD"] = cluster.password
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.stop()
