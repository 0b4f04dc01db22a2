"""Saying on any page what has become of the letters that an entry recorded."""

from collections import Counter
from collections.abc import Sequence

from msgspec.structs import replace

from stackroom.commands.outcome import Outcome
from stackroom.projections.listing import Listing
from stackroom.services.mail.envelopes import Envelope, Fate
from stackroom.web.site import Notice
from stackroom.web.visit import Visit
from stackroom.web.wording import counted

LETTER_COMMANDS = ("SendNotices", "SendReminders", "ClaimOrder", "ClaimLateOrders")
# For each fate: its label, and the style of that label.
FATES: dict[Fate, tuple[str, str]] = {
    "in-doubt": ("In doubt", "late"),
    "failed": ("Failed", "late"),
    "held": ("Held for approval", "prepared"),
    "to-print": ("To print", "prepared"),
    "waiting": ("Waiting", "expected"),
    "sending": ("Being sent", "expected"),
    "mailed": ("Mailed", "received"),
    "dealt-with": ("Dealt with by hand", "other"),
    "not-needed": ("No longer needed", "other"),
    "not-mailed": ("Not mailed", "prepared"),
    "undone": ("Undone", "other"),
    "unknown": ("Not in the outbox", "other"),
}
NEEDS_SOMEONE: tuple[Fate, ...] = ("in-doubt", "failed", "held", "to-print")


def in_words(visit: Visit, envelopes: Sequence[Envelope]) -> str:
    """Such as "Mailed: 2. To print: 1."."""
    counts = Counter(each.fate for each in envelopes)
    if set(counts) != {"unknown"}:
        return " ".join(f"{FATES[fate][0]}: {counts[fate]}." for fate in FATES if counts[fate])
    if visit.library.outbox.store.follower():
        return "The outbox has no record of mailing this. If it has not gone, print it."
    return "Nothing was mailed, because mail is not switched on. Print it, or download it."


def as_recorded(visit: Visit, command: str, outcome: Outcome) -> Outcome:
    """Adds that the letters have not yet gone, which is true only when the entry is made."""
    if command not in LETTER_COMMANDS or outcome.generation is None or not outcome.listing:
        return outcome
    envelopes = visit.library.outbox.of_generation(outcome.generation)
    if not envelopes:
        return outcome
    what = counted(len(envelopes), "notice" if command == "SendNotices" else "letter")
    message = f"Recorded {what}. Not yet mailed or printed."
    return replace(outcome, listing=[replace(outcome.listing[0], message=message)])


def about_batch(visit: Visit, outcome: Outcome) -> list[Notice]:
    """A note on the letters that an uploaded batch recorded, if it had any."""
    number, library = outcome.generation, visit.library
    if number is None:
        return []
    if not any(library.audit(generation=number, type=x, limit=1).rows for x in LETTER_COMMANDS):
        return []
    envelopes = library.outbox.of_generation(number)
    recorded = f"this batch recorded {counted(len(envelopes), 'letter')}"
    return [Notice("note", f"{recorded}. {in_words(visit, envelopes)}")] if envelopes else []


def page_of_letters(visit: Visit, command: str, outcome: Outcome) -> str | None:
    """Where to go after recording letters, unless the form leads to their report, to print."""
    if command not in LETTER_COMMANDS or outcome.generation is None:
        return None
    if visit.back("").startswith("/reports/") and not visit.library.outbox.is_on():
        return None
    return visit.url(f"/outbox/batch/{outcome.generation}")


def about_report(visit: Visit, listing: Listing) -> tuple[str, str | None] | None:
    """For a report of letters: whether they have been mailed, and where to see each one."""
    if listing.report not in _RECORDED_BY or not listing.rows or visit.cut:
        return None
    generations = _generations(visit, listing)
    if not generations:
        how = _RECORDED_BY[listing.report]
        return (f"These are drafts, and have not been mailed. {how}", None) if how else None
    outbox = visit.library.outbox
    envelopes = [each for number in generations for each in outbox.of_generation(number)]
    if not envelopes:
        return None
    url = f"/outbox/batch/{generations[0]}" if len(generations) == 1 else "/outbox"
    return in_words(visit, envelopes), visit.url(url)


_RECORDED_BY: dict[str | None, str | None] = {
    "notices": "Send or print them from Today.",
    "reminder-letters": "Send or print them from Today.",
    "order-claims": "Send or print them from Today.",
    "purchase-orders": "Issue records them, and mails them if mail is switched on.",
    "accessions-bulletin": None,
}


def _generations(visit: Visit, listing: Listing) -> list[int]:
    """The batches that recorded the letters that a report shows."""
    rows = []
    if listing.report == "notices" and listing.options.get("sent"):
        latest = visit.library.audit(type="SendNotices", latest=20).rows
        rows = [row for row in latest if not row["amended"]][-1:]
    elif listing.report == "reminder-letters" and listing.rows[0]["sent"]:
        day = listing.rows[0]["date"]
        rows = visit.library.audit(type="SendReminders", first=day, last=day).rows
    elif listing.issued and listing.report in ("purchase-orders", "accessions-bulletin"):
        return [listing.issued]
    return sorted({row["generation"] for row in rows})
