"""For the few uploads that can be read only from files: backups and signed statements."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from stackroom.history.evidence import SIGNATURE, STATEMENT

LARGEST_MEGABYTES = 500


@dataclass(frozen=True)
class Uploads:
    folder: Path
    paths: list[Path]  # Without the signatures and reports that are found beside a statement.

    def as_named(self, message: str) -> str:
        """A message about the files, with their names as the user knows them."""
        return message.replace(f"{self.folder}/", "")


@contextmanager
def on_disk(files: Sequence[tuple[str, bytes]]) -> Iterator[Uploads]:
    """A backup names borrowers, so the folder is private and is deleted afterwards."""
    with TemporaryDirectory(prefix="stackroom-") as folder:
        contents = {Path(folder, _plain_name(name)): data for name, data in files}
        for path, data in contents.items():
            path.write_bytes(data)
        paths = [
            each
            for each in contents
            if each.suffix != SIGNATURE and Path(f"{each}{STATEMENT}") not in contents
        ]
        yield Uploads(Path(folder), paths or list(contents))


def _plain_name(name: str) -> str:
    """It cannot lead out of the folder, nor be too long for a file."""
    stem = name.removesuffix(SIGNATURE)
    plain = re.sub(r"[^\w. ()-]", "_", stem)[-60:].lstrip(".") or "file"
    return plain + name.removeprefix(stem)
