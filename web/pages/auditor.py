"""What an auditor is given: the public key, and signed statements of the log and of reports."""

import io
import zipfile

from litestar import Response

from stackroom.domain.history.issued import ReportIssued
from stackroom.history.evidence import SIGNATURE, STATEMENT
from stackroom.history.statements import Signed
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.store.signing import allowed_signer
from stackroom.web.access import Problem
from stackroom.web.pages.reports import as_file
from stackroom.web.routing import get
from stackroom.web.tables import page_of
from stackroom.web.visit import Answer, Visit

REPORTS_PER_PAGE = 50


def index(visit: Visit) -> Answer:
    return visit.page("auditor", **issued_reports(visit))


def issued_reports(visit: Visit) -> dict[str, object]:
    """What issued_list.html shows: one page of the issued reports, newest first."""
    trail = visit.library.audit(type=ReportIssued.name).rows
    issued = [row for row in reversed(trail) if row["generation"] <= visit.outline.generation]
    page = page_of(len(issued), visit.query.number("page"), REPORTS_PER_PAGE)
    titles = {name: report.title for name, report in ALL_REPORTS.items()}
    return {"issued": issued[page.part], "page": page, "titles": titles}


def public_key(visit: Visit) -> Answer:
    line = allowed_signer(visit.library.public_key())
    return attachment("signers", f"{line}\n".encode(), "application/octet-stream")


def log_statement(visit: Visit) -> Answer:
    stem = f"log-{visit.library.outline().as_of}"
    return _zipped(stem, _statement_files(stem, visit.library.statement()))


def signed_report(visit: Visit, reference: str) -> Answer:
    """The file comes with its statement, which holds for these bytes only."""
    if visit.query["format"] == "eml":
        raise Problem(400, "e-mails cannot be signed; choose another format")
    listing = visit.library.reprint(reference)
    if visit.query["format"] == "csv" and not listing.rows:
        raise Problem(400, "a CSV file with no rows bears no reference; choose another format")
    stem = f"{listing.report}-{listing.reference}"
    name, data = as_file(visit, listing, stem)
    signed = visit.library.statement((name, data))
    return _zipped(stem, {name: data, **_statement_files(name, signed)})


def _statement_files(subject: str, signed: Signed) -> dict[str, bytes]:
    name = subject + STATEMENT
    return {name: signed.statement.encode(), name + SIGNATURE: signed.signature.encode()}


def _zipped(stem: str, files: dict[str, bytes]) -> Answer:
    """A ZIP file also keeps a mail program from changing the line endings of what was signed."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return attachment(f"{stem}.zip", content.getvalue(), "application/zip")


def attachment(name: str, data: bytes, media_type: str) -> Answer:
    headers = {"content-disposition": f'attachment; filename="{name}"'}
    return Response(data, media_type=media_type, headers=headers)


ROUTES = [
    get("/auditor", index),
    get("/auditor/key", public_key),
    get("/auditor/statement", log_statement),
    get("/issued/{reference:str}/signed", signed_report),
]
