"""Groups of subcommands that are found as modules."""

import importlib
import pkgutil
from types import ModuleType
from typing import Any

import click

from stackroom.domain.core.errors import nearest


class ModuleGroup(click.Group):
    """Imports only the subcommand that is asked for, so that each starts quickly."""

    def __init__(self, *args: Any, package: ModuleType, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._modules = {
            module.name.rstrip("_").replace("_", "-"): f"{package.__name__}.{module.name}"
            for module in pkgutil.iter_modules(package.__path__)
            if not module.name.startswith("_")
        }

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(self._modules)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self._modules:
            verb: click.Command = importlib.import_module(self._modules[cmd_name]).verb
            return verb
        if ctx.resilient_parsing or cmd_name.startswith("-"):
            return None
        hint = nearest(cmd_name, self._modules) or "."
        raise click.UsageError(f"No such command {cmd_name!r}{hint}", ctx)
