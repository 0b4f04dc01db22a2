import pytest
from history.rig import live


@pytest.fixture
def library(library):
    return live(library)
