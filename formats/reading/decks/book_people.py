"""The Book Control Program knew people only by name, as in `SMITH,JA`."""

import re
from collections import defaultdict
from collections.abc import Generator
from datetime import date
from functools import cached_property
from itertools import count

from stackroom.domain.core.filing import name_key
from stackroom.domain.core.messages import Refusal
from stackroom.domain.people.records import PEOPLE
from stackroom.formats.reading.decks.cards import DeckRun, Fields


class Roll:
    def __init__(self, run: DeckRun) -> None:
        self._run = run
        self._free = (f"C{n}" for n in count(1) if not PEOPLE.holder(run.state, f"C{n}"))

    @cached_property
    def _by_name(self) -> defaultdict[str, list[str]]:
        names: defaultdict[str, list[str]] = defaultdict(list)
        for person in PEOPLE.all(self._run.state):
            for key in {_key(person.name), _key(_with_initials(person.name))}:
                names[key].append(person.code)
        return names

    def find(self, name: str) -> str | None:
        if PEOPLE.lookup(self._run.state, name):
            return name
        numbers = self._by_name[_key(name)]
        if len(numbers) > 1:
            message = f"{name} may be person {' or '.join(numbers[:5])}; punch the number instead"
            raise Refusal("invalid", message)
        return next(iter(numbers), None)

    def known(self, name: str) -> str:
        if number := self.find(name):
            return number
        raise Refusal("unknown-record", f"nobody is called {name}; check it, or punch their number")

    def found_or_added(
        self, name: str, day: date, location: str | None = None
    ) -> Generator[Fields, None, str]:
        if name.isdigit() or self.find(name):
            return self.known(name)
        number = next(self._free)
        self._run.warnings.append(f"nobody was called {name}, so they are added as person {number}")
        fields = {"person": number, "name": name, "location": location, "date": day}
        yield {"type": "AddPerson", **fields}
        self._by_name[_key(name)].append(number)
        return number


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, name_key(name)))


def _with_initials(name: str) -> str:
    surname, _, given = name.partition(",")
    return surname + "".join(word[0] for word in re.findall(r"\w+", given))
