"""From what AddJournal or ChangeJournal gives to a journal's details."""

from typing import Annotated, Any

from msgspec import Meta
from msgspec.structs import replace

from stackroom.domain.core.fields import Code, Day, Days, Note, Text
from stackroom.domain.core.messages import Command, Refusal, given
from stackroom.domain.core.registers import Register
from stackroom.domain.core.state import State
from stackroom.domain.journals import issn
from stackroom.domain.journals.records import JOURNALS, SUBJECT_GROUPS, JournalDetails
from stackroom.domain.suppliers.countries import country_fields
from stackroom.domain.suppliers.records import SUPPLIERS

Original = Annotated[Text, Meta(description="The title of the journal that it translates.")]
Institution = Annotated[Text, Meta(description="The body behind it, for the institution index.")]
Coverage = Annotated[Text, Meta(description="What can be read online, such as 'v.1 (1987)-'.")]
HoldingsNote = Annotated[
    Note, Meta(description="Holdings in words, shown beside the back volumes.")
]
Marc = Annotated[Note, Meta(description="Its MARC record, as MARC-in-JSON, kept for export.")]
SubjectCode = Annotated[Code, Meta(description="Its main subject group.")]
OwnNumber = Annotated[Code, Meta(description="Quoted in reminders, instead of the supplier's.")]
Expires = Annotated[Day, Meta(description="The last day of the subscription.")]
Transit = Annotated[Days, Meta(description="Days in the post. By default, as for its delivery.")]
Grace = Annotated[Days, Meta(description="Days late before a reminder. By default, by frequency.")]
Ends = Annotated[Day, Meta(description="No issue dated after this day is expected.")]
Kept = Annotated[bool, Meta(description="Whether its volumes are bound and kept.")]
Departmental = Annotated[bool, Meta(description="It stays in a department, and does not return.")]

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
    if old is None:
        return _with_status(JournalDetails(**fields), day)
    new = replace(old, **fields)
    if new.is_taken and not old.is_taken:
        new = replace(new, ends=fields.get("ends"))
    if new.status != "merged":
        new = replace(new, merged_into=fields.get("merged_into"))
    return _with_status(new, day)


def _with_status(details: JournalDetails, day: Day) -> JournalDetails:
    if details.merged_into and details.status != "merged":
        raise Refusal(
            "invalid",
            f"{details.title} is {details.status}; with merged_into, give the status merged",
            "merged_into",
        )
    return details if details.is_taken or details.ends else replace(details, ends=day)
