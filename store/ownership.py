"""Files that root makes in someone's library are given to that person, who must still use them."""

import os
from contextlib import suppress
from pathlib import Path

_MARKERS = ("stackroom.json", "stackroom.json.draft")


def give_to_owner(path: Path) -> None:
    """Does nothing for another user, or outside a library's folder and its subfolders."""
    if os.geteuid() != 0:
        return
    for folder in path.parents[:2]:
        if any((folder / marker).exists() for marker in _MARKERS):
            with suppress(OSError):  # Some file systems have no owners.
                owner = folder.stat()
                if owner.st_uid != path.lstat().st_uid:
                    os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
            return
