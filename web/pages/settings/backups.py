"""Taking a backup by hand: to download, or into the daily folder. Exporting the records."""

from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, NamedTuple

from stackroom.domain.core.errors import UsageError
from stackroom.library import Library
from stackroom.services.jobs.tasks import JobFailed, JobSettings, back_up
from stackroom.services.settings import Settings
from stackroom.store.errors import LibraryError
from stackroom.store.log import clock
from stackroom.web.pages.auditor import attachment
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.visit import Answer, Visit

JOB = "backup"


class RecordExport(NamedTuple):
    label: str
    kind: Literal["books", "journals", "people"]
    format: str
    ending: str


EXPORTS = {
    f"{each.kind}.{each.ending}": each
    for each in (
        RecordExport("MARC", "books", "marc", "mrc"),
        RecordExport("MARCXML", "books", "xml", "xml"),
        RecordExport("Excel", "books", "xlsx", "xlsx"),
        RecordExport("MARC", "journals", "marc", "mrc"),
        RecordExport("KBART", "journals", "kbart", "txt"),
        RecordExport("Excel", "journals", "xlsx", "xlsx"),
        RecordExport("CSV", "people", "csv", "csv"),
        RecordExport("Excel", "people", "xlsx", "xlsx"),
    )
}


def state(visit: Visit) -> str:
    last = last_done(visit, JOB)
    return f"Last taken and checked on {last}" if last else "None has been taken here"


SECTION = SettingsSection("backups", "Backups", state)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    jobs = Settings(visit.library.path).read(JobSettings)
    return SECTION.page(visit, refusal, last=last_done(visit, JOB), jobs=jobs, exports=EXPORTS)


def download(visit: Visit) -> Answer:
    """The file is restored once before it is handed over, and is not kept on the server."""
    try:
        with TemporaryDirectory(prefix="stackroom-") as folder:
            file = Path(visit.library.backup(folder).file)
            Library.restore(file, Path(folder, "trial")).close()
            content = file.read_bytes()
    except (UsageError, LibraryError) as error:
        return show(visit, str(error))
    visit.library.jobs.note_done_by_hand(JOB)
    return attachment(f"library-{visit.outline.as_of}.jsonl.gz", content, "application/gzip")


def into_folder(visit: Visit) -> Answer:
    jobs = Settings(visit.library.path).read(JobSettings)
    try:
        back_up(visit.library, jobs)
    except (JobFailed, UsageError, LibraryError) as error:
        return show(visit, str(error))
    visit.library.jobs.note_done_by_hand(JOB)
    return SECTION.saved(visit, f"saved a backup in {jobs.backup_folder}, and tested it")


def export(visit: Visit) -> Answer:
    name = visit.form["file"]
    if name not in EXPORTS:
        return show(visit, "choose one of the exports below")
    try:
        content = visit.library.export_records(EXPORTS[name].kind, EXPORTS[name].format)
    except UsageError as error:
        return show(visit, str(error))
    return attachment(f"{visit.outline.as_of}-{name}", content, "application/octet-stream")


def last_done(visit: Visit, job: str) -> str | None:
    """When a daily job's work was last done, by the job or by hand, in the library's time."""
    when: datetime | None = visit.library.jobs.last_success(job)
    return f"{when.astimezone(clock.now().tzinfo):%Y-%m-%d at %H:%M}" if when else None


ROUTES = [
    SECTION.get(show),
    SECTION.post(download, "/download"),
    SECTION.post(into_folder, "/folder"),
    SECTION.post(export, "/export"),
]
