"""Reports that were recorded as printed."""

from stackroom.domain.core.fields import Day, PersonRef
from stackroom.domain.core.messages import Event, Names
from stackroom.domain.core.state import Table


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
    # The people whose keys the digest is made with, so that it confirms nothing once one is
    # forgotten. Not typed as serials: being on a list is no part of someone's trail.
    keyed_with: tuple[int, ...] = ()
    # The `item` of each row that has one, so that a later listing can leave it out.
    items: tuple[str, ...] = ()
    # Digests of the files that it was printed as, keyed like `digest`.
    files: tuple[bytes, ...] = ()
    unicode: str = ""  # The version of the Unicode tables that it was sorted with.
    # A digest of the rows, in no order and without the columns that say who anyone is. It proves
    # the rest of the report after an erasure, and so it is keyed only with `impersonal_keyed_with`.
    impersonal_digest: bytes = b""
    impersonal_keyed_with: tuple[int, ...] = ()
    personal_columns: tuple[str, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Issued the report {self.report} as of {self.as_of}, as {self.reference}."


# By report and position.
ISSUED = Table("issued", tuple[str, int], ReportIssued)
