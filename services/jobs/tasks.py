"""The daily jobs, in the order in which they run."""

import io
import shutil
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any, Protocol

from stackroom.commands.outcome import Outcome
from stackroom.domain.history.issued import ISSUED
from stackroom.domain.retention.records import RETENTION
from stackroom.domain.retention.unlinking import FOUND_NOTHING, LoansUnlinked
from stackroom.formats.writing.pieces import Addressee
from stackroom.history.backups import Backup
from stackroom.history.copies import restore
from stackroom.history.outlines import Outline
from stackroom.history.statements import Signed
from stackroom.history.verification import Verification
from stackroom.projections.engine.snapshot import Snapshot
from stackroom.projections.engine.workspace import unwatched
from stackroom.projections.listing import Listing
from stackroom.services.mail.account import is_mail_on
from stackroom.services.mail.following import JOBS_OPERATOR
from stackroom.services.mail.kinds.to_readers import BULLETIN_REPORT
from stackroom.services.mail.outbox import Outbox
from stackroom.services.mail.transport import Mail, send_now
from stackroom.services.mail.wording import MessageSettings
from stackroom.services.settings import Section
from stackroom.services.settings_backup import back_up_settings
from stackroom.store.files import write_atomically
from stackroom.store.log import clock

TRIAL_FOLDER = "backup-trial"
LONGEST_BULLETIN = timedelta(days=92)


class JobSettings(Section, frozen=True):
    section = "jobs"
    on: tuple[str, ...] = ()
    hour: int = 6
    due_within: int | None = None
    again_after: int | None = None
    backup_folder: str = ""
    backups_kept: int = 14
    with_settings: bool = False
    witness: str = ""  # The outside address to which the signed statement is mailed.


class JobFailed(Exception):
    """Its message is stored and shown, so it must not say who any reader is."""


class Tended(Protocol):
    """What the jobs need of `Library`, which lies in a layer above this one."""

    path: Path

    @property
    def outbox(self) -> Outbox: ...
    @property
    def submit(self) -> Callable[..., Outcome]: ...
    @property
    def report(self) -> Callable[..., Listing]: ...
    @property
    def audit(self) -> Callable[..., Listing]: ...
    @property
    def backup(self) -> Callable[..., Backup]: ...
    def outline(self) -> Outline: ...
    def verify(self) -> Verification: ...
    def statement(self) -> Signed: ...
    def public_key(self) -> str: ...


@dataclass(frozen=True)
class Job:
    name: str
    title: str
    about: str
    run: Callable[[Tended, JobSettings], None]
    needs_mail: bool = False
    mails_directly: bool = False  # Not through the outbox, so running it twice would mail twice.


def _enter(library: Tended, command: str, **fields: Any) -> None:
    """Callers first see that something is due, so that History gets no empty entries."""
    if warning := library.outline().clock_warning:
        raise JobFailed(warning)
    line = {"type": command, **fields}
    outcome = library.submit([line], again=True, operator=JOBS_OPERATOR, source="daily job")
    if outcome.refused:
        raise JobFailed("the entry was refused; make it by hand to see why")


def _check_mail(library: Tended, kind: str | None = None) -> None:
    """A letter that was recorded by a job and not mailed would never be noticed."""
    outbox = library.outbox
    if not is_mail_on(outbox.settings):
        raise JobFailed("mail is switched off")
    if kind and outbox.settings.read(MessageSettings).of(kind).mode == "off":
        raise JobFailed("its messages are set to “Not mailed” under Wording of e-mails")
    if not outbox.is_on_here():
        outbox.switch_on()


def expire_holds(library: Tended, settings: JobSettings) -> None:
    today = clock.today().isoformat()
    ready = (row for row in library.report("holds").rows if row["status"] == "ready")
    if any(row["pickup_by"] < today for row in ready):
        _enter(library, "ExpireHolds")


def send_notices(library: Tended, settings: JobSettings) -> None:
    _check_mail(library, "notice")
    days = {"due_within": settings.due_within, "again_after": settings.again_after}
    options = {name: value for name, value in days.items() if value}
    if library.report("notices", **options).rows:
        _enter(library, "SendNotices", **options)


def claim_issues(library: Tended, settings: JobSettings) -> None:
    _check_mail(library, "journal-claim")
    if library.report("reminders").rows:
        _enter(library, "SendReminders")


def claim_orders(library: Tended, settings: JobSettings) -> None:
    _check_mail(library, "order-claim")
    if library.report("order-claims").rows:
        _enter(library, "ClaimLateOrders")


def issue_bulletin(library: Tended, settings: JobSettings) -> None:
    """Up to the end of last month, from the end of the last bulletin, so that no month is lost."""
    _check_mail(library)
    last = clock.today().replace(day=1) - timedelta(1)
    issued = library.outbox.workspace.read(lambda x: x.tables.scan(ISSUED, BULLETIN_REPORT))
    covered = max((each.as_of for _, each in issued), default=None)
    first = covered + timedelta(1) if covered else last.replace(day=1)
    period = {"since": max(first, last - LONGEST_BULLETIN), "as_of": last}
    if first <= last and library.report(BULLETIN_REPORT, **period).rows:
        library.report(BULLETIN_REPORT, **period, issue=True, operator=JOBS_OPERATOR)


def unlink_old_loans(library: Tended, settings: JobSettings) -> None:
    """Unlinking goes by whole months, so it is tried only when another has become old enough."""
    latest = library.audit(type="UnlinkOldLoans", latest=1).rows

    def is_due(snapshot: Snapshot) -> bool:
        retention = snapshot.tables.get(RETENTION, 0)
        if retention is None:
            raise JobFailed("no retention is set; say for how long loans stay linked to readers")
        if snapshot.tables.changed(RETENTION, 0) == clock.today():
            return False  # Unlinking cannot be undone, so leave time to mend a mistyped period.
        last = snapshot.event(latest[0]["position"]) if latest else None
        before = retention.unlinks_before(clock.today())
        return not isinstance(last, LoansUnlinked) or last.before < before

    if not library.outbox.workspace.read(is_due):
        return
    trial = library.submit([{"type": "UnlinkOldLoans"}], again=True, dry_run=True)
    if not any(each.message.startswith(FOUND_NOTHING) for each in trial.listing):
        _enter(library, "UnlinkOldLoans")


def back_up(library: Tended, settings: JobSettings) -> None:
    """The test is a real restore. It is in the library's folder, since it holds people's keys."""
    folder, trial = Path(settings.backup_folder), library.path.resolve() / TRIAL_FOLDER
    shutil.rmtree(trial, ignore_errors=True)  # A run that was killed may have left one.
    if not settings.backup_folder or not folder.is_dir():
        raise JobFailed(f"the folder {settings.backup_folder} is not there; is its disk connected?")
    made = Path(library.backup(folder, keep=settings.backups_kept).file)
    try:
        restore(made, trial, None, unwatched)
    finally:
        shutil.rmtree(trial, ignore_errors=True)
    if settings.with_settings:
        name = f"{made.name.rpartition('-')[0]}-settings.json"
        write_atomically(folder / name, back_up_settings(library.path))


def verify(library: Tended, settings: JobSettings) -> None:
    if not library.verify().ok:
        raise JobFailed("the check found a fault; verify the library by hand to see what it is")


def mail_statement(library: Tended, settings: JobSettings) -> None:
    _check_mail(library)
    outline, signed, archive = library.outline(), library.statement(), io.BytesIO()
    stem = f"{outline.as_of}.statement"
    with zipfile.ZipFile(archive, "w") as files:  # Mail would change a text's line endings.
        files.writestr(stem, signed.statement)
        files.writestr(f"{stem}.sig", signed.signature)
    mail = Mail(
        to=Addressee("", None, settings.witness),
        subject=f"Signed statement of {outline.name}, {outline.as_of}",
        text="Please keep this message. The attached statement can later prove that the library's "
        f"records up to today have not been changed. It names nobody.\n\n{signed.statement}\n"
        f"It is signed with this key:\n{library.public_key()}\n",
        attachments={f"{stem}.zip": archive.getvalue()},
    )
    send_now(library.outbox.settings, Addressee(outline.name, None, outline.email), mail)


JOBS = (
    Job(
        "holds",
        "End holds that were not collected",
        "The copy passes to the next reader.",
        expire_holds,
    ),
    Job(
        "notices",
        "Send loan notices",
        "For books overdue, recalled or ready to collect.",
        send_notices,
        needs_mail=True,
    ),
    Job(
        "journal-claims",
        "Claim missing issues",
        "Sends the reminders that are due.",
        claim_issues,
        needs_mail=True,
    ),
    Job(
        "order-claims",
        "Claim late orders",
        "Sends the claims that are due.",
        claim_orders,
        needs_mail=True,
    ),
    Job(
        "bulletin",
        "Issue the accessions bulletin",
        "Once a month, for the month before.",
        issue_bulletin,
        needs_mail=True,
    ),
    Job(
        "unlink",
        "Unlink old loans from their readers",
        "Once a month, by the retention that is set. This cannot be undone.",
        unlink_old_loans,
    ),
    Job("backup", "Back up", "Each backup is tested by restoring it.", back_up),
    Job("verify", "Verify the library", "Checks every entry and every working table.", verify),
    Job(
        "statement",
        "Mail a signed statement",
        "Someone outside keeps it, as proof that nothing was changed later.",
        mail_statement,
        needs_mail=True,
        mails_directly=True,
    ),
)
