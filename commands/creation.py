"""Making a new library, or a folder for one whose log is shared."""

from contextlib import closing
from pathlib import Path

import msgspec

from stackroom.commands.own_folder import real_path
from stackroom.domain.core import wording
from stackroom.domain.core.errors import UsageError, nearest
from stackroom.domain.core.messages import Refusal
from stackroom.domain.library import LibraryCreated, time_zone_named
from stackroom.projections.dispatch import EVENTS
from stackroom.projections.engine.workspace import Progress, Workspace, unwatched
from stackroom.store.folder import Folder, is_url, new_folder
from stackroom.store.log import clock
from stackroom.store.log.codec import Codec
from stackroom.store.log.keys import Keyring
from stackroom.store.log.pages import Stored, pager_of
from stackroom.store.new_folder import is_vacant
from stackroom.store.postgres.address import Address


class Creation(msgspec.Struct, frozen=True):
    name: str
    generation: int = 0
    joined: bool = False  # The shared log held the library already.


def check_not_url(path: Path) -> None:
    if is_url(path):
        raise UsageError(
            f"name a folder here; a URL goes in {wording.option('log')}, when a library is "
            "created or restored"
        )


def check_vacant(path: Path) -> None:
    check_not_url(path)
    if not is_vacant(real_path(path)):
        raise UsageError(f"{path} is not empty, and is left as it is; name a new folder")


def shared_log(url: str | None) -> Address | None:
    try:
        return None if url is None else Address(url)
    except ValueError as error:
        raise UsageError(f"{wording.option('log')} {error}") from None


def create(
    path: Path,
    name: str | None,
    currency: str | None,
    operator: str | None,
    log: str | None = None,
    progress: Progress = unwatched,
    time_zone: str | None = None,
) -> Creation:
    zone = clock.computers_zone() if time_zone is None else _checked_zone(time_zone)
    with clock.in_zone(zone):
        label = clock.label(operator, "init")
        event = _first_event(
            "Library" if name is None else name, "USD" if currency is None else currency, zone
        )
    check_vacant(path)
    with new_folder(path, shared_log(log)) as folder:
        if folder.log.head() is None:
            stored = Codec(EVENTS, Keyring(folder.keys)).encode(event)
            folder.log.append(None, pager_of([Stored(1, event.name, stored)]), label)
            return Creation(event.library)
        existing = _created_as(folder)
        if name is not None and event.library != existing.library:
            raise _another_library("name", f"is called {existing.library!r}")
        if currency is not None and event.currency != existing.currency:
            raise _another_library("currency", f"keeps its accounts in {existing.currency}")
        if time_zone is not None and zone != existing.time_zone:
            raise _another_library("time_zone", "was created with another time zone")
    with closing(Workspace(Folder(path), progress)) as workspace:
        head = workspace.read(lambda snapshot: snapshot.head)
    return Creation(existing.library, head.number, joined=True)


def _checked_zone(name: str) -> str:
    try:
        return time_zone_named(name)
    except Refusal as refusal:
        raise UsageError(refusal.message) from None


def _first_event(name: str, currency: str, time_zone: str | None) -> LibraryCreated:
    from babel.numbers import get_currency_precision, list_currencies

    code, known = currency.strip().upper(), list_currencies()
    if code not in known:
        hint = nearest(code, known) or "; give a code such as USD, EUR or JPY"
        raise UsageError(f"there is no currency {currency!r}{hint}")
    # The places are stored, so that a later change to the standard cannot move a decimal point.
    return LibraryCreated(
        library=clock.printable(name),
        currency=code,
        places=get_currency_precision(code),
        time_zone=time_zone,
        date=clock.today(),
    )


def _created_as(folder: Folder) -> LibraryCreated:
    first = folder.log.at(1)
    event = Codec(EVENTS, Keyring(folder.keys)).decode(first)
    assert isinstance(event, LibraryCreated)
    return event


def _another_library(option: str, fact: str) -> UsageError:
    return UsageError(
        f"the database holds a library already, which {fact}; "
        f"leave out {wording.option(option)} to join it, or name another database"
    )
