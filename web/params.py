"""The fields of a query or a form."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from io import BytesIO
from urllib.parse import parse_qsl

import multipart  # type: ignore[import-untyped]

from stackroom.domain.core.errors import UsageError, quoted

MOST_FIELDS = 1_000


@dataclass(frozen=True)
class Params:
    pairs: tuple[tuple[str, str], ...] = ()
    files: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)

    @classmethod
    def parse(cls, encoded: bytes) -> "Params":
        try:
            text = encoded.decode(errors="replace")
            return cls(tuple(parse_qsl(text, keep_blank_values=True, max_num_fields=MOST_FIELDS)))
        except ValueError:
            raise UsageError(f"there are more than {MOST_FIELDS:,} fields") from None

    @classmethod
    def of_form(cls, body: bytes, content_type: str) -> "Params":
        """Parse a posted form. Uploads are kept off the disk, since they may name borrowers."""
        kind, options = multipart.parse_options_header(content_type)
        if kind != "multipart/form-data":
            return cls.parse(body)
        room = len(body) + 2**17
        try:
            parts = multipart.MultipartParser(
                BytesIO(body), options.get("boundary", ""), spool_limit=room, memory_limit=room
            ).parts()
            return cls(
                tuple((part.name, part.value) for part in parts if part.filename is None),
                tuple((part.filename, part.raw) for part in parts if part.filename),
            )
        except (ValueError, LookupError):
            raise UsageError("the upload did not arrive whole; send it again") from None

    def __contains__(self, name: str) -> bool:
        return any(key == name for key, _ in self.pairs)

    def __iter__(self) -> Iterator[tuple[str, str]]:
        return iter(self.pairs)

    def __getitem__(self, name: str) -> str:
        """The last value of that name, or an empty string."""
        return next((value for key, value in reversed(self.pairs) if key == name), "")

    def all(self, name: str) -> list[str]:
        return [value for key, value in self.pairs if key == name]

    def text(self, name: str) -> str | None:
        return self[name].strip() or None

    def number(self, name: str) -> int | None:
        text = self.text(name)
        if text and not (text.isascii() and text.isdigit() and len(text) < 16):
            raise UsageError(f"{name} must be a whole number, not {quoted(text)}")
        return None if text is None else int(text)

    def without(self, names: Iterable[str]) -> "Params":
        left_out = set(names)
        return Params(tuple(pair for pair in self.pairs if pair[0] not in left_out))
