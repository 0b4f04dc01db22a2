"""Verifying the library, perhaps against a backup or a signed statement that was kept elsewhere."""

from stackroom.domain.core.errors import UsageError
from stackroom.history.verification import Verification
from stackroom.store.errors import LibraryError
from stackroom.web.pages.settings.backups import last_done
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.uploads import LARGEST_MEGABYTES, on_disk
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import of_the_store

JOB = "verify"


def state(visit: Visit) -> str:
    last = last_done(visit, JOB)
    return f"Last found sound on {last}" if last else "It has not been done here"


SECTION = SettingsSection("verify", "Verify the library", state)


def show(visit: Visit, refusal: str | None = None, result: Verification | None = None) -> Answer:
    return SECTION.page(visit, refusal, result=result, last=last_done(visit, JOB))


def verify(visit: Visit) -> Answer:
    with on_disk(visit.form.files) as uploads:
        try:
            result = visit.library.verify(head=visit.form.text("head"), against=uploads.paths)
        except (UsageError, LibraryError) as error:
            return show(visit, uploads.as_named(of_the_store(str(error))))
        for remarks in (result.problems, result.warnings, result.agreed):
            remarks[:] = [uploads.as_named(of_the_store(each)) for each in remarks]
    if result.ok:
        visit.library.jobs.note_done_by_hand(JOB)
    return show(visit, result=result)


ROUTES = [SECTION.get(show), SECTION.post(verify, megabytes=LARGEST_MEGABYTES)]
