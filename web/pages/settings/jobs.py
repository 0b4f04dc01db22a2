"""The daily jobs, and the backup of accounts and settings."""

import os
from pathlib import Path

from litestar import Response
from msgspec.structs import asdict

from stackroom.commands.own_folder import check_outside
from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.as_eml import mail_address
from stackroom.services.jobs.tasks import JOBS, JobSettings
from stackroom.services.mail.account import is_mail_on
from stackroom.services.settings import Settings
from stackroom.services.settings_backup import back_up_settings, restore_settings
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

MOST = 365


def state(visit: Visit) -> str:
    on = [each for each in visit.library.jobs.statuses() if each.is_on]
    failing = sum(bool(each.warning) for each in on)
    if not on:
        return "None is switched on"
    return f"{counted(len(on), 'job')} switched on" + (f", {failing} failing" if failing else "")


SECTION = SettingsSection("jobs", "Daily jobs", state)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    values = asdict(Settings(visit.library.path).read(JobSettings))
    if refusal:
        values = {name: visit.form[name] for name in values} | {"on": visit.form.all("on")}
    return SECTION.page(visit, refusal, values=values, statuses=visit.library.jobs.statuses())


def save(visit: Visit) -> Answer:
    settings = Settings(visit.library.path)
    try:
        chosen = _typed(visit)
        _check(visit, chosen, settings)
    except UsageError as error:
        return show(visit, str(error))
    settings.write(chosen)
    visit.library.jobs.retry_failed()
    return SECTION.saved(visit, "saved. A job that has not run today starts within a minute")


def _typed(visit: Visit) -> JobSettings:
    form, usual = visit.form, JobSettings()

    def number(name: str, what: str, least: int = 1, most: int = MOST) -> int | None:
        text = form[name].strip()
        if text and not (text.isdecimal() and len(text) < 9 and least <= int(text) <= most):
            raise UsageError(f"{what} must be a whole number from {least} to {most}")
        return int(text) if text else None

    hour = number("hour", "the hour", 0, 23)
    return JobSettings(
        on=tuple(job.name for job in JOBS if job.name in form.all("on")),
        hour=usual.hour if hour is None else hour,
        due_within=number("due_within", "the days before the due date"),
        again_after=number("again_after", "the days between overdue notices"),
        backup_folder=os.path.expanduser(form["backup_folder"].strip().replace("\0", "")),
        backups_kept=number("backups_kept", "the backups to keep") or usual.backups_kept,
        with_settings=bool(form["with_settings"]),
        witness=form["witness"].strip(),
    )


def _check(visit: Visit, chosen: JobSettings, settings: Settings) -> None:
    was_on = settings.read(JobSettings).on
    for job in (each for each in JOBS if each.name in chosen.on and each.name not in was_on):
        if job.needs_mail and not is_mail_on(settings):
            raise UsageError(f"“{job.title}” needs mail; first switch that on in Settings")
    if "statement" in chosen.on and not mail_address("", chosen.witness):
        raise UsageError("give the e-mail address to which the signed statement is sent")
    if "backup" in chosen.on:
        folder = Path(chosen.backup_folder)
        if not folder.is_absolute() or folder.suffix == ".gz":
            raise UsageError("give the whole path of a folder for backups, beginning with /")
        check_outside(visit.library.path, folder)
        try:
            folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise UsageError(f"cannot make the folder {folder}: {error.strerror}") from None


def download_settings(visit: Visit) -> Answer:
    disposition = f'attachment; filename="{visit.outline.as_of}-settings.json"'
    content = back_up_settings(visit.library.path)
    return Response(
        content, media_type="application/json", headers={"content-disposition": disposition}
    )


def upload_settings(visit: Visit) -> Answer:
    try:
        added = restore_settings(visit.library.path, next((x for _, x in visit.form.files), b""))
    except UsageError as error:
        visit.notify(Notice("refused", str(error)))
        return SECTION.saved(visit)
    done = f"restored the settings and {counted(added, 'account')}"
    return SECTION.saved(visit, f"{done}. Type the passwords of mail and other services again")


ROUTES = [
    SECTION.get(show),
    SECTION.post(save),
    SECTION.post(download_settings, "/download"),
    SECTION.post(upload_settings, "/restore"),
]
