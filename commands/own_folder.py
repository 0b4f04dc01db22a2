"""A library's folder holds the library and nothing else."""

import os
from pathlib import Path

from stackroom.domain.core.errors import UsageError


def real_path(path: Path) -> Path:
    real = Path(os.path.realpath(path))  # Path.resolve would raise on a loop of links.
    if any(map(os.path.islink, (real, *real.parents))):
        raise UsageError(f"cannot write {path}: it is a loop of symbolic links")
    return real


def check_outside(library: Path, path: Path) -> None:
    if real_path(path).is_relative_to(os.path.realpath(library)):
        raise UsageError(
            f"{path} is inside the library's folder, where it would be lost with the library and "
            "would keep the names of people later forgotten; name a place outside it"
        )
