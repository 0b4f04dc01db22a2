"""Making a new library."""

from pathlib import Path

from stackroom.commands import clock
from stackroom.commands.errors import UsageError, nearest
from stackroom.domain.library import LibraryCreated
from stackroom.projections import codec
from stackroom.store.folder import is_vacant, new_folder
from stackroom.store.keys import Keyring


def check_vacant(path: Path) -> None:
    if not is_vacant(path):
        raise UsageError(f"{path} is not empty, and is left as it is; name a new folder")


def create(path: Path, name: str, currency: str, operator: str | None) -> None:
    from babel.numbers import get_currency_precision, list_currencies

    code, known = currency.strip().upper(), list_currencies()
    if code not in known:
        hint = nearest(code, known) or "; give a code such as USD, EUR or JPY"
        raise UsageError(f"there is no currency {currency!r}{hint}")
    check_vacant(path)
    # The places are stored, so that a later change to the standard cannot move a decimal point.
    event = LibraryCreated(
        clock.printable(name), code, get_currency_precision(code), date=clock.today()
    )
    with new_folder(path) as folder:
        stored = codec.encode(event, Keyring(folder.keys))
        folder.log.append(None, [(event.name, stored)], clock.label(operator, "init"))
