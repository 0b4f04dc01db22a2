"""The links in an event: each place where it ties a reader to a loan, a hold or an account.

They are found by the marks of `fields.link`. These functions work on an event's fields as they are
stored, which is as plain maps and lists.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import msgspec

from stackroom.domain.core.fields import NOBODY
from stackroom.domain.core.messages import Event
from stackroom.domain.core.shapes import Field, fields_of, serial_fields

Fields: TypeAlias = dict[str, Any]
# What was taken out of an event: values by their paths, such as `person` or `lines.2.person`.
Secret: TypeAlias = dict[str, Any]


class ReaderLink(NamedTuple):
    path: str
    value: int
    field: Field
    part: Fields  # The event, or the part of it, that has the field.

    @property
    def things(self) -> Iterator[tuple[str, int]]:
        """What it is about, such as ("book", 7). A link to an account is about nothing else."""
        for name in self.field.shape.link or ():
            if number := self.part.get(name) if self._is_reader else self.value:
                yield name, number

    def reader(self, event: Fields) -> int:
        return self.value if self._is_reader else int(event["person"])

    @property
    def _is_reader(self) -> bool:
        return self.field.shape.of == "person"


@cache
def _leading_to_links(struct: type[msgspec.Struct]) -> list[tuple[Field, Any]]:
    """The marked fields, each with None, and the parts that have some, each with its struct."""
    found = []
    for field in fields_of(struct):
        inner = (field.shape.item or field.shape).struct
        if field.shape.link is not None:
            found.append((field, None))
        elif inner and has_links(inner):
            found.append((field, inner))
    return found


@cache
def has_links(struct: type[msgspec.Struct]) -> bool:
    return bool(_leading_to_links(struct))


def links_in(struct: type[msgspec.Struct], part: Fields, prefix: str = "") -> list[ReaderLink]:
    """Those that have been erased are left out."""
    links = []
    for field, inner in _leading_to_links(struct):
        if not (value := part.get(field.name)):
            continue
        path = prefix + field.name
        if inner is None:
            values = value if field.shape.item else [value]
            links += [ReaderLink(path, each, field, part) for each in values]
        elif field.shape.item:
            for place, each in enumerate(value):
                links += links_in(inner, each, f"{path}.{place}.")
        else:
            links += links_in(inner, value, f"{path}.")
    return links


def take_out(
    kind: type[Event], fields: Fields, wanted: Callable[[int], bool] = lambda _: True
) -> Secret:
    """Remove every link from the fields, and return those that are wanted, by their place.

    What is keyed or sealed with the reader's own key goes too, since trying each key would show
    whose it is.
    """
    links, secret = links_in(kind, fields), Secret()
    for place, (path, value, field, part) in enumerate(links):
        part[field.name] = [] if field.shape.item else NOBODY
        if field.shape.unlinked_as:
            part[field.shape.unlinked_as] = value
        if wanted(place):
            secret[path] = [*secret.get(path, ()), value] if field.shape.item else value
            if field.shape.unlinked_as:
                secret[field.shape.unlinked_as] = 0
    if fields.get("person", NOBODY) == NOBODY:  # Otherwise the event says openly whose they are.
        is_whole = all(map(wanted, range(len(links))))
        for name in ("personal_digest", "details"):
            if (keyed := fields.pop(name, None)) and is_whole:
                secret[name] = keyed
    return secret


def put_back(fields: Fields, secret: Secret) -> None:
    for path, value in secret.items():
        *steps, name = path.split(".")
        part: Any = fields
        for step in steps:
            part = part[int(step) if step.isdigit() else step]
        part[name] = value


def is_unlinked(event: Event) -> bool:
    """Whether the event has lost a reader, or for a guest's loan its book."""
    return has_links(type(event)) and NOBODY in serial_fields(type(event))(event)
