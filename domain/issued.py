"""Reports that were recorded as printed."""

from stackroom.domain.fields import Day
from stackroom.domain.messages import Event, Names
from stackroom.domain.state import Table


class ReportIssued(Event):
    name = "IssueReport"
    report: str
    as_of: Day
    generation: int
    # The `item` of each row that has one, so that a later listing can leave it out.
    items: tuple[str, ...] = ()

    def sentence(self, names: Names) -> str:
        return f"Issued the report {self.report} as of {self.as_of}."


# By report and position.
ISSUED = Table("issued", tuple[str, int], ReportIssued)
