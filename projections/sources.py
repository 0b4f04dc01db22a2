"""The package's own source, searched so that a process imports only the modules that it uses.

Importing every subject takes longer than most commands do. An index of them could go stale; the
source cannot, and is read anyway for the projections' version.
"""

import importlib
import os
from collections.abc import Iterator
from functools import cache
from types import ModuleType

_ROOT = os.path.dirname(os.path.dirname(__file__))


def source_of(path: str) -> bytes:
    """`path` is from the package's root."""
    with open(f"{_ROOT}/{path}", "rb", buffering=0) as file:
        return file.read()


@cache
def sources_in(folder: str) -> dict[str, bytes]:
    """By path, in alphabetical order."""
    return {path: source_of(path) for path in sorted(_modules(folder))}


def _modules(folder: str) -> Iterator[str]:
    for name in os.listdir(f"{_ROOT}/{folder}"):
        if name.endswith(".py") and name[:-3].isidentifier() and name != "__init__.py":
            yield f"{folder}/{name}"
        elif os.path.isfile(f"{_ROOT}/{folder}/{name}/__init__.py"):
            yield from _modules(f"{folder}/{name}")


def import_mentioning(folder: str, *phrases: str, any_case: bool = False) -> list[ModuleType]:
    """Import the modules under a folder that hold one of these phrases as whole words."""
    wanted = [phrase.encode(errors="replace") for phrase in phrases]
    return [
        importlib.import_module(f"stackroom.{path[:-3].replace('/', '.')}")
        for path, source in sources_in(folder).items()
        if any(_holds(source.lower() if any_case else source, phrase) for phrase in wanted)
    ]


def _holds(source: bytes, phrase: bytes) -> bool:
    place = source.find(phrase)
    while place >= 0:
        end = place + len(phrase)
        if not source[place - 1 : place].isalnum() and not source[end : end + 1].isalnum():
            return True
        place = source.find(phrase, place + 1)
    return False
