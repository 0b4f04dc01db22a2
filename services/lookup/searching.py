"""Asking the sources in turn, until one has a record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import msgspec

from stackroom.domain.core.errors import UsageError
from stackroom.projections.listing import Listing, columns_of
from stackroom.services.connections import ServerFault, within_time
from stackroom.services.lookup import open_library, sru, z3950
from stackroom.services.lookup.found import FoundRecord, FoundRow, found_in
from stackroom.services.lookup.queries import LookupQuery, parse_query
from stackroom.services.lookup.sources import LISTED, LookupSettings, Source, source_at
from stackroom.services.settings import Settings

_CLIENTS = {"sru": sru.search, "z3950": z3950.search, "open-library": open_library.search}


@dataclass
class Findings:
    query: LookupQuery
    records: list[FoundRecord] = field(default_factory=list)  # From the last source that was asked.
    failures: list[str] = field(default_factory=list)  # A message for each source that failed.
    asked: int = 0  # How many sources were asked.

    @property
    def listing(self) -> Listing:
        rows = [msgspec.to_builtins(x.row(choice)) for choice, x in enumerate(self.records, 1)]
        return Listing(
            title="Look-up",
            columns=columns_of(FoundRow),
            rows=rows,
            extra={"failures": self.failures},
        )


def look_up(
    settings: Settings, typed: str, addresses: Sequence[str], warn: Callable[[str], object] | None
) -> Findings:
    findings = Findings(query := parse_query(typed))
    for source in _sources(settings, addresses):
        findings.asked += 1
        try:
            findings.records = ask(source, query)
        except ServerFault as fault:
            findings.failures.append(f"{source.name} {fault}")
            if warn:
                warn(findings.failures[-1])
        if findings.records:
            break
    return findings


def ask(source: Source, query: LookupQuery) -> list[FoundRecord]:
    """Raises `ServerFault`. Records that have the number which was asked for come first."""
    records = within_time(partial(_CLIENTS[source.protocol], source, query))
    titled = [each for each in records if any(f.get("a") for f in each.get_fields("245"))]
    if records and not titled:
        raise ServerFault("sent records that have no title, or are not MARC 21")
    found = (found_in(source, record, query) for record in titled)
    return sorted(found, key=lambda each: not each.has_the_number)


def _sources(settings: Settings, addresses: Sequence[str]) -> list[Source]:
    names = {each.address: each.name for each in settings.read(LookupSettings).sources}
    if addresses or names:
        return [source_at(address, names.get(address, "")) for address in addresses or names]
    raise UsageError(
        "no source is switched on; switch one on at the web desk, under Settings, or name one "
        f"as the source: its address, or one of {', '.join(LISTED)}"
    )
