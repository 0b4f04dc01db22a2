"""Options that several reports on journals share."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code
from stackroom.domain.core.filing import natural, title_key
from stackroom.domain.journals.records import JOURNALS, Journal
from stackroom.projections.engine.row_cache import sorted_records
from stackroom.projections.reports.declaration import Cut, Options

New = Annotated[bool, Meta(description="Leave out what was listed earlier with `--issue`.")]


class JournalOptions(Options):
    journal: (
        Annotated[Code, Meta(description="The code of one journal. By default, all.")] | None
    ) = None


def by_title(journal: Journal) -> tuple[str, str]:
    return title_key(journal.label), natural(journal.code)


def chosen(cut: Cut, options: JournalOptions) -> list[Journal]:
    """In the order of their titles."""
    if options.journal:
        return [cut.find(JOURNALS, options.journal)]
    return sorted_records(cut.state, JOURNALS.all(cut.state), by_title)
