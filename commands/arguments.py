"""Parsing the arguments of a call. A wrong one is a usage error, not a refused command."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from typing import Any, TypeAlias, TypeVar

import msgspec

from stackroom.commands.values import parse_date, parse_struct
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.messages import Refusal
from stackroom.projections.reports.declaration import Options, Report

FilePath: TypeAlias = str | PathLike[str]
DateLike: TypeAlias = date | str
S = TypeVar("S", bound=msgspec.Struct)


def optional_date(value: DateLike | None, keyword: str) -> date | None:
    try:
        return None if value is None else parse_date(value)
    except ValueError as error:
        raise UsageError(f"{wording.option(keyword)} {error}") from None


def parse_arguments(struct: type[S], values: Mapping[str, Any], name: str = "") -> S:
    try:
        return parse_struct(struct, values, name)
    except Refusal as refusal:
        raise UsageError(refusal.message) from None


def parse_options(report: Report[Any, Any], values: Mapping[str, Any]) -> Options:
    options: Options = parse_arguments(report.options, values, wording.report(report.name))
    return options
