"""Turns the fields of AddJournal or ChangeJournal into a journal's details."""

from typing import Any

from msgspec.structs import replace

from stackroom.domain.core import wording
from stackroom.domain.core.fields import Day
from stackroom.domain.core.messages import Command, Refusal, given
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import State
from stackroom.domain.journals import issn
from stackroom.domain.journals.online import embargo_from
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS, JournalDetails
from stackroom.domain.suppliers.countries import country_fields
from stackroom.domain.suppliers.records import SUPPLIERS

_REGISTERS: dict[str, Register[Any]] = {
    "publisher": SUPPLIERS,
    "vendor": SUPPLIERS,
    "subject": SUBJECT_GROUPS,
    "merged_into": JOURNALS,
}


def details_from(state: State, command: Command, old: JournalDetails | None) -> JournalDetails:
    day, fields = command.date, given(command, JournalDetails)
    for field, register in _REGISTERS.items():
        if code := fields.get(field):
            fields[field] = register.find(state, code, day, field).serial
    if "other_subjects" in fields:
        fields["other_subjects"] = tuple(
            SUBJECT_GROUPS.find(state, code, day, "other_subjects").serial
            for code in dict.fromkeys(fields["other_subjects"] or ())
        )
    if "former_titles" in fields:
        fields["former_titles"] = fields["former_titles"] or ()
    if "country" in fields:
        fields |= country_fields(state, fields["country"], day)
    for field in ("issn", "online_issn"):
        if typed := fields.get(field):
            fields[field] = issn.written(typed, field)
    if typed := fields.get("embargo"):
        fields["embargo"] = embargo_from(typed)
    if old is None:
        return _completed(JournalDetails(**fields), day)
    new = replace(old, **fields)
    if new.is_taken and not old.is_taken:
        new = replace(new, ends=fields.get("ends"))
    if new.status != "merged":
        new = replace(new, merged_into=fields.get("merged_into"))
    return _completed(new, day)


def _completed(details: JournalDetails, day: Day) -> JournalDetails:
    starts, ends = details.licence_starts, details.licence_ends
    if starts and ends and starts > ends:
        message = (
            f"the licence for {details.title} would start on {starts}, after it ends on {ends}"
        )
        raise Refusal("invalid", message, "licence_starts")
    if details.merged_into and details.status != "merged":
        raise Refusal(
            "invalid",
            f"{details.title} is {details.status}; "
            f"with {wording.field('merged_into')}, give the status merged",
            "merged_into",
        )
    return details if details.is_taken or details.ends else replace(details, ends=day)


def still_ended(details: JournalDetails, day: Day) -> str | None:
    """A warning for an entry that treats a journal as current on a day after its end."""
    if details.status_on(day) == details.status:
        return None
    return (
        f"no issue is expected after {details.ends}; to go on taking it, "
        f"clear {wording.field('ends')} with {wording.command('ChangeJournal')}"
    )
