import pytest
from history.rig import live

from stackroom import Library


@pytest.fixture
def library(tmp_path):
    with Library.create(tmp_path / "library") as library:
        yield live(library)
