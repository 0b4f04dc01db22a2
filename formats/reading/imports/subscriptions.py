"""Importing journals with what an agent's list adds: the cost, the fund and a cancellation."""

from stackroom.commands.values import parse_date, parse_struct
from stackroom.domain.core import wording
from stackroom.domain.core.errors import quoted
from stackroom.domain.core.messages import Refusal
from stackroom.domain.journals.payment_records import payments_for
from stackroom.domain.journals.payments import AddJournalPayment
from stackroom.domain.journals.records import JOURNALS
from stackroom.formats.reading.imports.entries import ImportEntry, Steps, Values
from stackroom.formats.reading.imports.journal_columns import frequency_of, skips_issues
from stackroom.formats.reading.imports.journals import JournalImporter

_STATUSES = dict.fromkeys(("active", "renewed", "open"), "current")
_STATUSES |= dict.fromkeys(("cancelled", "canceled", "ceased", "inactive"), "discontinued")


class SubscriptionImporter(JournalImporter):
    """The cost becomes a payment that is charged to no fund, since the money was spent before."""

    def take(self, entry: ImportEntry) -> Steps:
        values = entry.values
        terms = {name: values.pop(name, None) for name in ("cost", "currency", "fund", "starts")}
        if status := _STATUSES.get(str(values.get("status")).casefold()):
            values["status"] = status
            if status == "discontinued" and values.get("expires"):
                values.setdefault("ends", values["expires"])
        if terms["fund"]:
            notes = (values.get("staff_notes"), f"Fund: {terms['fund']}")
            values["staff_notes"] = "; ".join(filter(None, notes))
        if skips_issues(frequency := values.get("frequency") or ""):
            entry.warnings.append(
                f"{quoted(frequency)} is entered as {frequency_of(frequency)}; "
                f"say which issues are skipped or combined with {wording.command('SetPattern')}"
            )
        claimed = len(self._claimed)
        verdict = yield from super().take(entry)
        if terms["cost"] and len(self._claimed) > claimed:
            payment = self._payment(entry, next(reversed(self._claimed)), terms)
            if payment:
                entry.general.append("each cost is recorded as a payment, and charged to no fund")
                yield payment
                return "changed" if verdict == "unchanged" else verdict
        return verdict

    def _payment(self, entry: ImportEntry, serial: int, terms: Values) -> AddJournalPayment | None:
        """None if the journal has a payment for that year already."""
        try:
            dated = terms["starts"] or entry.values.get("expires")
            year = (parse_date(dated) if dated else self.day).year
            given = {"journal": JOURNALS.get(self.state, serial).code, "amount": terms["cost"]}
            given |= {"currency": terms["currency"], "year": year}
            payment = parse_struct(AddJournalPayment, given | {"date": self.day})
            if not payment.amount or any(
                each.details.year == year for each in payments_for(self.state, serial)
            ):
                return None
            payment.decide(self.state)  # A bad cost is a warning, and does not refuse the journal.
        except (Refusal, ValueError) as fault:
            why = fault.message if isinstance(fault, Refusal) else f"its start {fault}"
            entry.warnings.append(f"the cost is left out: {why}")
            return None
        return None if "cost" in self._protected else payment
