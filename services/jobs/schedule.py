"""When each daily job runs, and the record of how it went.

The record is in the notebook, which all servers and branches share. Whoever holds the lock runs
what the record says is due, so a job runs once, and runs after a stop without a timer.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta

import msgspec
from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.services.jobs.tasks import JOBS, Job, JobFailed, JobSettings, Tended
from stackroom.services.mail.errors import MailError, MailInDoubt
from stackroom.services.settings import Settings
from stackroom.store.errors import LibraryError
from stackroom.store.log import clock
from stackroom.store.notebook import Notebook

LOCK, NOTES = "jobs", "jobs/"
RETRY_AFTER, OVERDUE_AFTER = timedelta(hours=1), timedelta(hours=3)
UNFINISHED = "it was stopped before it had finished"


class JobRecord(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    tried: datetime | None = None
    succeeded: datetime | None = None
    by_hand: datetime | None = None  # When someone last did the same work themselves.
    problem: str = ""
    may_have_mailed: bool = False  # Then it is not tried again before the next day.

    @property
    def last_success(self) -> datetime | None:
        return max(filter(None, (self.succeeded, self.by_hand)), default=None)


@dataclass(frozen=True)
class JobStatus:
    job: Job
    is_on: bool
    is_running: bool
    last_success: datetime | None
    warning: str | None


class DailyJobs:
    def __init__(self, library: Tended, notebook: Notebook) -> None:
        self._library, self._notebook = library, notebook

    def last_success(self, name: str) -> datetime | None:
        """Whether the job did the work or someone did it by hand."""
        return self._record(name).last_success

    def note_done_by_hand(self, name: str) -> None:
        """For a page or a verb that has just made a `backup` or run `verify`."""
        with suppress(LibraryError, OSError):  # A full disk must not fail the backup itself.
            self._notebook.write({f"{NOTES}by-hand/{name}/": msgspec.json.encode(clock.now())})

    def statuses(self) -> list[JobStatus]:
        settings, now = self._settings(), clock.now()
        found = []
        for job in JOBS:
            record, is_on = self._record(job.name), job.name in settings.on
            is_running = record.problem == UNFINISHED and self._is_busy()
            warning = _warning(record, settings, now) if is_on and not is_running else None
            found.append(JobStatus(job, is_on, is_running, record.last_success, warning))
        return found

    def run_due(self, should_stop: Callable[[], bool] = lambda: False) -> list[str]:
        """Returns the names of the jobs that were run. None is, if another server is at it."""
        settings, ran = self._settings(), list[str]()
        if not settings.on:
            return ran
        with self._notebook.lock(LOCK, wait=False) as is_our_turn:
            for job in JOBS if is_our_turn else ():
                is_wanted = job.name in settings.on and not should_stop()
                if is_wanted and _is_due(self._record(job.name), settings, clock.now()):
                    self._run(job, settings)
                    ran.append(job.name)
        return ran

    def retry_failed(self) -> None:
        """After the settings have been mended, there is no need to wait for the next try."""
        with self._notebook.lock(LOCK, wait=False) as is_free:
            for job in JOBS if is_free else ():
                if (record := self._record(job.name)).problem and not record.may_have_mailed:
                    self._save(job, replace(record, tried=None))

    def _run(self, job: Job, settings: JobSettings) -> None:
        record = replace(self._record(job.name), tried=clock.now(), may_have_mailed=False)
        self._save(job, replace(record, problem=UNFINISHED, may_have_mailed=job.mails_directly))
        try:
            job.run(self._library, settings)
        except (JobFailed, MailError, UsageError, LibraryError, OSError) as error:
            in_doubt = isinstance(error, MailInDoubt)
            self._save(job, replace(record, problem=str(error), may_have_mailed=in_doubt))
        except Exception:
            logging.getLogger("stackroom").exception("The daily job %s failed.", job.name)
            fault = "Stackroom met a fault of its own; the details are where the server was started"
            self._save(job, replace(record, problem=fault))
        else:
            self._save(job, replace(record, problem="", succeeded=clock.now()))

    def _settings(self) -> JobSettings:
        return Settings(self._library.path).read(JobSettings)

    def _record(self, name: str) -> JobRecord:
        record = JobRecord()
        for stored in self._notebook.read(f"{NOTES}{name}/").values():
            record = msgspec.json.decode(stored, type=JobRecord)
        for stored in self._notebook.read(f"{NOTES}by-hand/{name}/").values():
            record = replace(record, by_hand=msgspec.json.decode(stored, type=datetime))
        return record

    def _save(self, job: Job, record: JobRecord) -> None:
        self._notebook.write({f"{NOTES}{job.name}/": msgspec.json.encode(record)})

    def _is_busy(self) -> bool:
        with self._notebook.lock(LOCK, wait=False) as was_free:
            return not was_free


def _last_start(settings: JobSettings, now: datetime) -> datetime:
    """The latest time at which a day's jobs were to begin."""
    today = now.replace(hour=settings.hour, minute=0, second=0, microsecond=0)
    return today if today <= now else today - timedelta(1)


def _is_due(record: JobRecord, settings: JobSettings, now: datetime) -> bool:
    # A time far in the future was noted under a wrong clock, and must not stop the job for years.
    if not record.tried or not _last_start(settings, now) <= record.tried <= now + timedelta(1):
        return True
    can_retry = bool(record.problem) and not record.may_have_mailed
    return can_retry and now - record.tried >= RETRY_AFTER


def _warning(record: JobRecord, settings: JobSettings, now: datetime) -> str | None:
    if record.problem:
        return record.problem
    if record.succeeded and record.succeeded < _last_start(settings, now - OVERDUE_AFTER):
        return "the hour was missed, perhaps because Stackroom was not running"
    return None
