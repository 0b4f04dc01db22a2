"""The state of one running server: its library, access control and caches."""

import hashlib
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from stackroom.commands.outcome import Outcome
from stackroom.library import Library
from stackroom.services.accounts import Accounts
from stackroom.services.openid.members import Members
from stackroom.services.public_catalogue import CatalogueSettings
from stackroom.services.settings import Settings
from stackroom.store.errors import Damaged
from stackroom.web.access import Access
from stackroom.web.hosts import Hosts
from stackroom.web.memory import ExpiringCache, Idempotency
from stackroom.web.params import Params
from stackroom.web.reader_access import ReaderAccess
from stackroom.web.scheduler import Scheduler

if TYPE_CHECKING:
    pass

if TYPE_CHECKING:
    from stackroom.services.lookup.found import FoundRecord
    from stackroom.web.institution import PendingSignIn

THREADS = 32
UPLOADS_KEPT, UPLOAD_SECONDS = 8, 1_800


@dataclass(frozen=True)
class NoticeButton:
    """A button on a notice that enters a command, such as Undo after a scan."""

    label: str
    command: str
    fields: Mapping[str, str] = field(default_factory=dict)
    path: str | None = None  # A desk's page to post to, in place of the command's own form.


@dataclass(frozen=True)
class NoticeLink:
    """A link on a notice to the next step, such as taking payment of a fine."""

    label: str
    address: str


@dataclass(frozen=True)
class Notice:
    tone: Literal["done", "note", "refused"]
    text: str
    button: NoticeButton | None = None
    link: NoticeLink | None = None


@dataclass(frozen=True)
class UploadResult:
    """What became of an upload, or would."""

    outcome: Outcome
    holds: str
    rejects: bytes  # The refused rows, as a file to mend.
    ending: str  # Of that file's name.


class Site:
    def __init__(self, library: Library, hosts: Hosts, *, catalogue: bool = False) -> None:
        self.library, self.hosts, self.is_catalogue_forced = library, hosts, catalogue
        members = Members(Settings(library.path))
        self.access = Access(Accounts(library.path), members, exposed=hosts.exposed)
        self.reader_access = ReaderAccess(library)
        # Browsers share cookies between ports, so each library needs a name of its own.
        place = bytes(library.path.resolve()) + hosts.base_path.encode()
        self.cookie_name = f"stackroom-{hashlib.sha256(place).hexdigest()[:8]}"
        # Apart, so that writers who are waiting their turn cannot use up the readers' threads.
        self.threads, self.writers = ThreadPoolExecutor(THREADS), ThreadPoolExecutor(THREADS)
        self.scheduler = Scheduler()
        self.notices = ExpiringCache[list[Notice]](1_000, 300)  # By session cookie.
        self.uploads = ExpiringCache[Params](UPLOADS_KEPT, UPLOAD_SECONDS)  # Awaiting confirmation.
        self.results = ExpiringCache[UploadResult](UPLOADS_KEPT, UPLOAD_SECONDS)
        self.drafts = ExpiringCache[Params](50, UPLOAD_SECONDS)  # Forms that were sent back.
        self.entered = ExpiringCache[int](1_000, 24 * 3600)  # Generations, by form id.
        self.assigned_codes = ExpiringCache[dict[str, str]](1_000, 24 * 3600)  # By form id.
        self.looked_up: ExpiringCache[FoundRecord] = ExpiringCache(500, 12 * 3600)
        self.sign_ins: ExpiringCache[PendingSignIn] = ExpiringCache(10_000, 900)
        self.idempotency = Idempotency()

    @property
    def catalogue(self) -> bool:
        """Whether the public catalogue is on, by `serve --catalogue` or in Settings."""
        try:
            settings = Settings(self.library.path)
            return self.is_catalogue_forced or settings.read(CatalogueSettings).enabled
        except Damaged:  # Staff must still be able to sign in, and Settings gives the cause.
            return False
