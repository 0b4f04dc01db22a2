"""Reports that were recorded as printed."""

from stackroom.domain.core.fields import Day, PersonRef
from stackroom.domain.core.messages import Event, Names
from stackroom.domain.core.state import Table


def generation_that_issued(reference: str) -> int:
    return int(reference[1:].partition("-")[0])


class ReportIssued(Event):
    name = "IssueReport"
    permanent = True
    report: str
    as_of: Day
    generation: int
    reference: str
    layout: int
    columns: tuple[str, ...]
    rows: int
    digest: bytes
    # The options as they would be typed, except those that name people, which hold serials.
    options: dict[str, str] = {}
    people: dict[str, tuple[PersonRef, ...]] = {}
    # The keys that the digest is made with, so that it confirms nothing once one is destroyed.
    # Not typed as people's serials: being on a list is no part of someone's trail.
    keyed_with: tuple[int, ...] = ()
    # The `item` of each row that has one, so that a later listing can leave it out.
    items: tuple[str, ...] = ()
    # Digests of the files that it was printed as, and by format of their text; see `proof_keys`.
    files: tuple[bytes, ...] = ()
    texts: dict[str, bytes] = {}
    unicode: str = ""  # The version of the Unicode tables that it was sorted with.
    # The rest are only for a report that an erasure could change.
    # A digest of the rows, in no order and without the columns that say who anyone is. It proves
    # the rest of the report after an erasure, and so it is keyed only with `impersonal_keyed_with`.
    impersonal_digest: bytes = b""
    impersonal_keyed_with: tuple[int, ...] = ()
    personal_columns: tuple[str, ...] = ()
    # Counts of what was empty or erased in those columns already. An erasure there changes them.
    erased_cells: tuple[int, ...] = ()

    @property
    def has_proof_key(self) -> bool:
        return bool(self.erased_cells)

    @property
    def issued_in(self) -> int:
        """The generation that recorded it."""
        return generation_that_issued(self.reference)

    def sentence(self, names: Names) -> str:
        return f"Issued the report {self.report} as of {self.as_of}, as {self.reference}."


# By report and position. The rows lack `keyed_with`, so check a report by its event in the log.
ISSUED = Table("issued", tuple[str, int], ReportIssued)
