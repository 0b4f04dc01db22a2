"""As much of ASN.1's Basic Encoding Rules (X.690) as Z39.50 needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

UNIVERSAL, CONTEXT, _CONSTRUCTED = 0x00, 0x80, 0x20
INTEGER, OID, EXTERNAL, SEQUENCE = 2, 6, 8, 16
MOST_NESTED = 40


class Malformed(Exception):
    pass


def primitive(tag: int, content: bytes, kind: int = CONTEXT) -> bytes:
    first = bytes([kind | tag]) if tag < 31 else bytes([kind | 31]) + _base_128(tag)
    size = len(content)
    length = bytes([size]) if size < 128 else b"\x84" + size.to_bytes(4)
    return first + length + content


def constructed(tag: int, *parts: bytes, kind: int = CONTEXT) -> bytes:
    return primitive(tag, b"".join(parts), kind | _CONSTRUCTED)


def integer(tag: int, value: int) -> bytes:
    return primitive(tag, value.to_bytes(value.bit_length() // 8 + 1))


def oid(dotted: str) -> bytes:
    """The content of an object identifier, without its tag."""
    first, second, *rest = map(int, dotted.split("."))
    return b"".join(map(_base_128, (40 * first + second, *rest)))


def _base_128(number: int) -> bytes:
    digits = [number & 0x7F]
    while number := number >> 7:
        digits.append(number & 0x7F | 0x80)
    return bytes(reversed(digits))


@dataclass(frozen=True)
class Element:
    kind: int
    tag: int
    content: bytes = b""
    children: tuple["Element", ...] = ()

    def child(self, tag: int, kind: int = CONTEXT) -> "Element | None":
        return next((x for x in self.children if (x.kind, x.tag) == (kind, tag)), None)

    def need(self, tag: int, kind: int = CONTEXT) -> "Element":
        if found := self.child(tag, kind):
            return found
        raise Malformed

    def leaves(self) -> Iterator["Element"]:
        if not self.children:
            yield self
        for child in self.children:
            yield from child.leaves()

    @property
    def octets(self) -> bytes:
        """A string may be sent in pieces."""
        return b"".join(leaf.content for leaf in self.leaves())

    @property
    def number(self) -> int:
        return int.from_bytes(self.content[-8:], signed=True)


class Decoder:
    """Reads from a stream, since an element of indefinite length does not say where it ends."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read, self._place = read, 0

    def element(self, depth: int = 0) -> Element:
        (first,) = self._take(1)
        is_constructed = first & _CONSTRUCTED
        if depth > MOST_NESTED or (depth == 0 and first & 0xE0 != CONTEXT | _CONSTRUCTED):
            raise Malformed  # Every message is constructed, so a web page is told at once.
        kind, tag, length = first & 0xC0, self._tag(first), self._length()
        if not is_constructed:
            if length is None:
                raise Malformed
            return Element(kind, tag, self._take(length))
        children, start = [], self._place
        while length is None or self._place < start + length:
            child = self.element(depth + 1)
            if length is None and child == Element(UNIVERSAL, 0):
                break
            children.append(child)
        return Element(kind, tag, children=tuple(children))

    def _tag(self, first: int) -> int:
        if first & 31 < 31:
            return first & 31
        tag = 0
        for _ in range(4):
            (digit,) = self._take(1)
            tag = tag << 7 | digit & 0x7F
            if digit < 0x80:
                return tag
        raise Malformed

    def _length(self) -> int | None:
        (first,) = self._take(1)
        if first == 0x80:
            return None
        return first if first < 0x80 else int.from_bytes(self._take(first & 0x7F))

    def _take(self, size: int) -> bytes:
        self._place += size
        data = self._read(size)
        if len(data) < size:
            raise EOFError
        return data
