"""The reports that were issued, and checking a reference or a file against the log."""

from stackroom.domain.core.errors import UsageError, quoted
from stackroom.domain.history.issued import ReportIssued
from stackroom.history.issuing import REFERENCE
from stackroom.history.report_checks import ReportCheck
from stackroom.web.pages.auditor import issued_reports
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit

DIFFERENCES_SHOWN = 50


def state(visit: Visit) -> str:
    for entry in visit.library.audit(type=ReportIssued.name, latest=1).rows:
        return f"The latest is {entry['data']['reference']}, of {entry['date']}"
    return "None has been issued"


# An auditor, who may change nothing, can check a report.
SECTION = SettingsSection("issued", "Issued reports", state, "read-only")


def show(visit: Visit, refusal: str | None = None, check: ReportCheck | None = None) -> Answer:
    return SECTION.page(
        visit, refusal, check=check, most=DIFFERENCES_SHOWN, **issued_reports(visit)
    )


def check(visit: Visit) -> Answer:
    try:
        return show(visit, check=visit.library.verify_report(_subject(visit)))
    except UsageError as error:
        return show(visit, str(error))


def _subject(visit: Visit) -> str | tuple[str, bytes]:
    """Any other text would be taken for the name of a file on the server."""
    if visit.form.files:
        return visit.form.files[0]
    typed = "".join(visit.form["reference"].split()).upper()
    if not typed:
        raise UsageError("type a reference, or choose a file")
    if not REFERENCE.fullmatch(typed):
        raise UsageError(f"{quoted(typed)} is not a reference, which looks like R12-3FA9-C2D1")
    return typed


ROUTES = [SECTION.get(show), SECTION.post(check, megabytes=50)]
