"""A struct's declaration as plain data, for everything that is derived from it."""

from collections.abc import Callable, Iterator
from functools import cache
from operator import attrgetter
from typing import Any

import msgspec
from msgspec import inspect

_KINDS: dict[type[inspect.Type], str] = {
    inspect.StrType: "text",
    inspect.IntType: "integer",
    inspect.BoolType: "boolean",
    inspect.DateType: "date",
    inspect.DecimalType: "decimal",
    inspect.BytesType: "bytes",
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
    info = inspect.type_info(struct)
    assert isinstance(info, inspect.StructType)
    return tuple(
        Field(
            field.name,
            _shape(field.type),
            field.required,
            msgspec.UNSET if field.default is msgspec.NODEFAULT else field.default,
            _help(field.type),
        )
        for field in info.fields
    )


def _help(of: inspect.Type) -> str:
    if isinstance(of, inspect.UnionType):
        return "".join(map(_help, of.types))
    if isinstance(of, inspect.Metadata):
        return str((of.extra_json_schema or {}).get("description", ""))
    return ""


def _shape(of: inspect.Type) -> Shape:
    match of:
        case inspect.Metadata():
            return msgspec.structs.replace(_shape(of.type), **(of.extra or {}))
        case inspect.UnionType():
            (only,) = (each for each in of.types if not isinstance(each, inspect.NoneType))
            return msgspec.structs.replace(_shape(only), nullable=True)
        case inspect.LiteralType():
            return Shape("choice", choices=of.values)
        case inspect.CollectionType():
            item = _shape(of.item_type)
            return Shape("list", False, item.personal, of.min_length, of.max_length, item=item)
        case inspect.DictType():
            return Shape("map", item=_shape(of.value_type))
        case inspect.StructType():
            personal = any(field.shape.personal for field in fields_of(of.cls))
            return Shape("struct", personal=personal, struct=of.cls)
        case inspect.StrType():
            return Shape("text", most=of.max_length)
        case inspect.IntType():
            return Shape("integer", least=of.ge, most=of.le)
    return Shape(_KINDS[type(of)])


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


@cache
def serials_in(
    struct: type[msgspec.Struct], of: str | None = None
) -> Callable[[Any], tuple[int, ...]]:
    """A function that lists the serials in such a struct, each once; `of` keeps one kind."""
    fields = [field for field in fields_of(struct) if _holds(field.shape, of)]
    kinds = {f.shape.of for f in fields if f.required and not f.shape.nullable} - {None}
    if len(kinds) == len(fields) > 1:  # Most events: plain fields that cannot name one record.
        return attrgetter(*(field.name for field in fields))
    if len(kinds) == len(fields) == 1:
        name = fields[0].name
        return lambda value: (getattr(value, name),)
    return lambda value: tuple(
        dict.fromkeys(
            serial
            for field in fields
            for serial in _walk(field.shape, getattr(value, field.name), of)
        )
    )
