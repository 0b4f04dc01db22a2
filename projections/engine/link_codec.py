"""Seals the links between readers and loans as events are stored, and erases them as they are read.

Everything reads the log through this, so an unlinked loan names `NOBODY` in every table, at every
date and generation. docs/format.md describes the bytes.
"""

from collections.abc import Callable
from functools import cached_property

import msgspec

from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Event
from stackroom.domain.core.state import State, Value
from stackroom.domain.retention.links import Fields, Secret, has_links, put_back, take_out
from stackroom.domain.retention.records import LAST_UNLINKING, RETENTION, UNLINKING_IN_FORCE
from stackroom.projections.dispatch import EVENTS
from stackroom.store.log import link_keys
from stackroom.store.log.codec import Codec
from stackroom.store.log.keys import Keyring
from stackroom.store.log.pages import Stored

_pack, _unpack = msgspec.msgpack.Encoder().encode, msgspec.msgpack.Decoder().decode


class KeptLinks(Value):
    """What an unlinking seals under its own key."""

    # By position: what is still needed of the events that it covers.
    secrets: dict[int, Secret] = {}
    # Who has been counted as active in the year that it cuts through.
    counted: tuple[int, ...] = ()


class LinkCodec:
    def __init__(self, tables: State, keys: Keyring, stored_at: Callable[[int], Stored]) -> None:
        self._tables, self._keys, self._stored_at = tables, keys, stored_at
        self._plain = Codec(EVENTS, keys)
        self.unlinking = tables.get(UNLINKING_IN_FORCE, 0)
        self._upto = self.unlinking.upto if self.unlinking else 0

    def encode(self, event: Event) -> bytes:
        state = self._plain.encode(event)
        if event.name == "SetRetention":
            # Digests are keyed with this key too, and a backup has only the keys that events name.
            return self._sealed(_unpack(state), {}, self._key_of_last_unlinking())
        if not has_links(type(event)) or self._tables.get(RETENTION, 0) is None:
            return state
        fields = _unpack(state)
        secret = take_out(type(event), fields)
        return self._sealed(fields, secret, self._key_for(event.date)) if secret else state

    def decode(self, stored: Stored) -> Event:
        event = self._plain.decode(stored)
        if event.sealed_links or (stored.position <= self._upto and has_links(type(event))):
            return self._plain.decode(
                Stored(stored.position, stored.topic, _pack(self.fields(stored)))
            )
        return event

    def fields(self, stored: Stored) -> Fields:
        """An event's stored fields, with the links that it still has."""
        fields: Fields = _unpack(stored.state)
        sealed = fields.pop("sealed_links", None)
        if self._is_covered(stored.position, fields["date"]):
            take_out(EVENTS[stored.topic], fields)  # They are in the clear if it is old enough.
            put_back(fields, self.kept.secrets.get(stored.position, {}))
        elif sealed and (opened := self._open(sealed)):
            put_back(fields, _unpack(opened))
        return fields

    @cached_property
    def kept(self) -> KeptLinks:
        if self.unlinking is None:
            return KeptLinks()
        opened = self._open(_unpack(self._stored_at(self.unlinking.position).state)["kept_links"])
        return msgspec.msgpack.decode(opened, type=KeptLinks) if opened else KeptLinks()

    def _is_covered(self, position: int, day: str) -> bool:
        last = self.unlinking
        return last is not None and position <= last.upto and day < last.before.isoformat()

    def _key_for(self, day: Day) -> int:
        last = self._tables.get(LAST_UNLINKING, 0)
        is_late = last and day < last.before
        return self._key_of_last_unlinking() if is_late else link_keys.month_key(day)

    def _key_of_last_unlinking(self) -> int:
        last = self._tables.get(LAST_UNLINKING, 0)
        return link_keys.unlinking_key(last.number if last else 0)

    def _sealed(self, fields: Fields, secret: Secret, key: int) -> bytes:
        return _pack(fields | {"sealed_links": link_keys.seal_links(self._keys, key, secret)})

    def _open(self, sealed: bytes) -> bytes | None:
        key = self._keys.key(link_keys.key_serial(sealed))
        return key and link_keys.open_links(key, sealed)
