"""An existing journal's values as a file would give them, with names in place of serials."""

from stackroom.domain.core.state import State
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS, Journal
from stackroom.domain.suppliers.records import SUPPLIERS, country_name


def value_of(state: State, journal: Journal, name: str) -> object:
    details = journal.details
    match name:
        case "journal":
            return journal.code
        case "expires":
            return journal.subscription(state).expires
        case "country":
            return country_name(state, details)
        case "publisher" | "vendor" if serial := getattr(details, name):
            return SUPPLIERS.get(state, serial).label
        case "subject" if details.subject:
            return SUBJECT_GROUPS.get(state, details.subject).label
        case "other_subjects":
            return tuple(SUBJECT_GROUPS.get(state, each).label for each in details.other_subjects)
        case "merged_into" if details.merged_into:
            return JOURNALS.get(state, details.merged_into).code
    return getattr(details, name)
