"""Events to the bytes that the log keeps, and back. Personal details are sealed on the way."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import msgspec

from stackroom.domain import vocabulary
from stackroom.domain.messages import Event
from stackroom.domain.people.records import Details, SealedEvent
from stackroom.projections.sources import import_mentioning
from stackroom.store.errors import TooNew
from stackroom.store.keys import Keyring

_encode = msgspec.msgpack.Encoder().encode


def encode(event: Event, keys: Keyring) -> bytes:
    """A MessagePack map of the event's fields by name, without those at their defaults."""
    return encoder(type(event), keys)(event)


def encoder(event: type[Event], keys: Keyring) -> Callable[[Any], bytes]:
    return partial(_sealed, keys) if issubclass(event, SealedEvent) else _encode


def _sealed(keys: Keyring, event: SealedEvent) -> bytes:
    fields = msgspec.to_builtins(event, builtin_types=[bytes])
    fields["details"] = keys.seal(event.person, _encode(event.details))
    return _encode(fields)


def decode(name: str, stored: bytes, keys: Keyring) -> Event:
    try:
        return decoder(event_named(name), keys)(stored)
    except msgspec.DecodeError as error:
        raise unreadable(name, error) from error


def decoder(event: type[Event], keys: Keyring) -> Callable[[bytes], Event]:
    """For many events of one type. Its `DecodeError` is for `unreadable` to explain."""
    return partial(_unsealed, event, keys) if issubclass(event, SealedEvent) else _plain(event)


def unreadable(name: str, error: msgspec.DecodeError) -> TooNew:
    return TooNew(
        f"a {name} event cannot be read ({error}); a later release of Stackroom may have written it"
    )


@cache
def event_named(name: str) -> type[Event]:
    if name not in vocabulary.imported_events():
        import_mentioning("domain", f'name = "{name}"')
    event = vocabulary.imported_events().get(name) or vocabulary.events().get(name)
    if event is None:
        raise TooNew(f"the log holds an event of the unknown type {name}; upgrade Stackroom")
    return event


@cache
def _plain(event: type[Event]) -> Callable[[bytes], Event]:
    return msgspec.msgpack.Decoder(event).decode


def _unsealed(event: type[Event], keys: Keyring, stored: bytes) -> Event:
    fields = msgspec.msgpack.decode(stored)
    details = keys.unseal(fields["person"], fields["details"])
    fields["details"] = details and msgspec.msgpack.decode(details, type=Details)
    return msgspec.convert(fields, event, builtin_types=[bytes])
