"""A struct's declaration as plain data, for everything that is derived from it."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import cache, reduce
from operator import attrgetter
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import msgspec
from msgspec.structs import replace

_KINDS = {
    str: "text",
    int: "integer",
    bool: "boolean",
    date: "date",
    Decimal: "decimal",
    bytes: "bytes",
}


class Shape(msgspec.Struct, frozen=True):
    """`kind` is one of `_KINDS`, a mark from `fields`, or choice, list, map or struct."""

    kind: str
    nullable: bool = False
    personal: bool = False
    least: int | None = None
    most: int | None = None
    choices: tuple[Any, ...] = ()
    of: str | None = None  # The kind of record that a serial names.
    link: tuple[str, ...] | None = None  # These two are explained at `fields.link`.
    unlinked_as: str = ""
    check: Callable[[str], None] | None = None  # See `fields.checked_by`.
    item: "Shape | None" = None
    struct: Any = None


class Field(msgspec.Struct, frozen=True):
    name: str
    shape: Shape
    required: bool
    default: Any  # UNSET where leaving the field out means "keep what is there".
    help: str = ""  # From Meta(description=...).


@cache
def fields_of(struct: type[msgspec.Struct]) -> tuple[Field, ...]:
    return tuple(
        Field(field.name, _shape(field.type), field.required, _default(field), _help(field.type))
        for field in msgspec.structs.fields(struct)
    )


def _default(field: msgspec.structs.FieldInfo) -> Any:
    if field.default_factory is not msgspec.NODEFAULT:
        return field.default_factory()
    return msgspec.UNSET if field.required else field.default


def _help(hint: Any) -> str:
    if isinstance(hint, msgspec.Meta):
        return hint.description or ""
    if get_origin(hint) not in (Annotated, Union, UnionType):
        return ""
    return next(filter(None, map(_help, reversed(get_args(hint)))), "")


def _shape(hint: Any) -> Shape:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return reduce(_marked, parts[1:], _shape(parts[0]))
    if origin in (Union, UnionType):
        first, *others = (_shape(x) for x in parts if x not in (NoneType, msgspec.UnsetType))
        if others and not all(each.kind == "choice" for each in (first, *others)):
            raise TypeError(f"a field must have one type, not {hint}")
        choices = sum((each.choices for each in others), first.choices)
        return replace(first, nullable=NoneType in parts, choices=choices)
    if origin is Literal:
        return Shape("choice", choices=parts)
    if origin is dict:
        return Shape("map", item=_shape(parts[1]))
    if origin in (list, frozenset) or (origin is tuple and parts[-1] is ...):
        item = _shape(parts[0])
        return Shape("list", personal=item.personal, item=item)
    if hint in _KINDS:
        return Shape(_KINDS[hint])
    personal = any(field.shape.personal for field in fields_of(hint))
    return Shape("struct", personal=personal, struct=hint)


def _marked(shape: Shape, meta: msgspec.Meta) -> Shape:
    limits = {
        "least": meta.min_length if meta.ge is None else meta.ge,
        "most": meta.max_length if meta.le is None else meta.le,
    }
    marks = {name: limit for name, limit in limits.items() if limit is not None}
    return replace(shape, **marks, **(meta.extra or {}))


def _holds(shape: Shape, of: str | None) -> bool:
    if shape.kind == "struct":
        return any(_holds(field.shape, of) for field in fields_of(shape.struct))
    if shape.item:
        return _holds(shape.item, of)
    return shape.kind == "serial" and of in (None, shape.of)


def _walk(shape: Shape, value: Any, of: str | None) -> Iterator[int]:
    if value is None or value is msgspec.UNSET:
        return
    if shape.kind == "struct":
        yield from serials_in(shape.struct, of)(value)
    elif shape.item:
        for item in value.values() if shape.kind == "map" else value:
            yield from _walk(shape.item, item, of)
    else:
        yield value


def _places(struct: type[msgspec.Struct], of: str | None) -> Iterator[tuple[str, Shape]]:
    """Where serials lie, as dotted names that reach into the structs which are always there."""
    for field in fields_of(struct):
        if not _holds(field.shape, of):
            continue
        if field.shape.kind == "struct" and field.required and not field.shape.nullable:
            yield from ((f"{field.name}.{n}", each) for n, each in _places(field.shape.struct, of))
        else:
            yield field.name, field.shape


@cache
def serial_fields(
    struct: type[msgspec.Struct], of: str | None = None
) -> Callable[[Any], Sequence[int | None]]:
    """Like `serials_in` but quicker. Its result may have duplicates, and falsy empty values."""
    places = dict(_places(struct, of))
    if not places:
        return lambda _: ()
    if len(places) == 1:
        only = attrgetter(*places)
        values: Callable[[Any], Sequence[Any]] = lambda value: (only(value),)  # noqa: E731
    else:
        values = attrgetter(*places)
    if all(shape.kind == "serial" for shape in places.values()):  # As in most events.
        return values

    nested = [(at, shape) for at, shape in enumerate(places.values()) if shape.kind != "serial"]

    def serials(value: Any) -> list[int | None]:
        found = list(values(value))
        for at, shape in reversed(nested):
            if held := found[at]:
                found[at : at + 1] = _walk(shape, held, of)
        return found

    return serials


@cache
def serials_in(
    struct: type[msgspec.Struct], of: str | None = None
) -> Callable[[Any], tuple[int, ...]]:
    """A function that lists the serials in such a struct, each once; `of` keeps one kind."""
    fields = serial_fields(struct, of)
    return lambda value: tuple(dict.fromkeys(filter(None, fields(value))))


def names_records(shape: Shape) -> bool:
    return _holds(shape, None)
