"""Events to the bytes that the log keeps, and back. Personal details are encrypted on the way."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, ClassVar, Generic, Protocol, TypeVar

import msgspec

from stackroom.store.errors import TooNew
from stackroom.store.log.keys import Keyring
from stackroom.store.log.pages import Stored

_encode = msgspec.msgpack.Encoder().encode


class Storable(Protocol):
    # Whether the event has `details` that are encrypted under the key of its `person`.
    sealed: ClassVar[bool]


E = TypeVar("E", bound=Storable)


class Codec(Generic[E]):
    """An event is a MessagePack map of its fields by name, without those at their defaults."""

    def __init__(self, types: Mapping[str, type[E]], keys: Keyring) -> None:
        self._types, self._keys = types, keys
        self._decoders: dict[str, Callable[[bytes], E]] = {}

    def encode(self, event: E) -> bytes:
        if not event.sealed:
            return _encode(event)
        fields = msgspec.to_builtins(event, builtin_types=[bytes])
        if "details" in fields:  # Where they are optional, an event may have none.
            fields["details"] = self._keys.seal(fields["person"], _encode(fields["details"]))
        return _encode(fields)

    def decode(self, stored: Stored) -> E:
        decoder = self._decoders.get(stored.topic) or self._decoder_for(stored.topic)
        try:
            return decoder(stored.state)
        except msgspec.DecodeError as error:
            raise TooNew(
                f"a {stored.topic} event cannot be read ({error}); "
                "a later release of Stackroom may have written it"
            ) from error

    def _decoder_for(self, name: str) -> Callable[[bytes], E]:
        kind = self._types.get(name)
        if kind is None:
            raise TooNew(f"the log holds an event of the unknown type {name}; upgrade Stackroom")
        self._decoders[name] = partial(self._unsealed, kind) if kind.sealed else _plain(kind)
        return self._decoders[name]

    def _unsealed(self, kind: type[E], state: bytes) -> E:
        fields = msgspec.msgpack.decode(state)
        if "details" in fields:
            details = self._keys.unseal(fields["person"], fields["details"])
            fields["details"] = details and msgspec.msgpack.decode(details)
        return msgspec.convert(fields, kind, builtin_types=[bytes])


@cache
def _plain(kind: Any) -> Callable[[bytes], Any]:
    return msgspec.msgpack.Decoder(kind).decode
