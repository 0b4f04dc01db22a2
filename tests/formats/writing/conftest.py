import sys
from types import SimpleNamespace

import pytest
from msgspec.structs import replace


@pytest.fixture
def printed_as(monkeypatch):
    """A listing whose document is the given function."""

    def attach(document, listing):
        module = SimpleNamespace(document=document)
        monkeypatch.setitem(sys.modules, "stackroom.formats.writing.documents.sample", module)
        return replace(listing, document="sample")

    return attach


@pytest.fixture(autouse=True)
def plain_office(monkeypatch):
    monkeypatch.delenv("STACKROOM_PAPER", raising=False)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
