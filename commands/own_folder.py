"""A library's folder holds the library and nothing else."""

import os
from pathlib import Path

from stackroom.commands.errors import UsageError


def check_outside(library: Path, path: Path) -> None:
    # Not Path.resolve, which raises on a loop of links.
    if Path(os.path.realpath(path)).is_relative_to(os.path.realpath(library)):
        raise UsageError(
            f"{path} is inside the library's folder, where it would be lost with the library and "
            "would keep the names of people later forgotten; name a place outside it"
        )
