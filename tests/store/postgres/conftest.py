import psycopg
import pytest
from history.rig import live
from support import Clerk

from stackroom import Library


@pytest.fixture
def main(tmp_path, database):
    """The clerk at the machine that made the shared library."""
    with Library.create(tmp_path / "main", log=database) as library:
        yield Clerk(live(library))


@pytest.fixture
def branch(main, tmp_path, database):
    with Library.create(tmp_path / "branch", log=database) as library:
        yield Clerk(library)


@pytest.fixture
def admin(database):
    with psycopg.connect(database, autocommit=True) as connection:
        yield connection
