"""The `stackroom` program: finds the verb, and turns every failure into a message and a status."""

import gc
import io
import os
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from stackroom.cli import verbs
from stackroom.cli.bus_errors import on_bus_error
from stackroom.cli.discovery import ModuleGroup
from stackroom.cli.wording import wording_for
from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.wording import worded_by
from stackroom.store.errors import LibraryError
from stackroom.store.folder import tables_in

WRONG_USAGE, UNUSABLE_LIBRARY, INTERRUPTED, PIPE_CLOSED = 2, 3, 130, 141
YOUNG_OBJECTS = 200_000


class Failure(click.ClickException):
    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.exit_code = status  # type: ignore[misc]


class Verbs(ModuleGroup):
    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """`report --format json loans` is `report loans --format json`."""
        name, verb, rest = super().resolve_command(ctx, args)
        if isinstance(verb, click.Group) and rest and rest[0].partition("=")[0] == "--format":
            at = 1 if "=" in rest[0] else 2
            rest = [*rest[at : at + 1], *rest[:at], *rest[at + 1 :]]
        return name, verb, rest

    def invoke(self, ctx: click.Context) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except UsageError as error:
            raise Failure(str(error), WRONG_USAGE) from error
        except LibraryError as error:
            raise Failure(str(error), UNUSABLE_LIBRARY) from error
        except MemoryError as error:
            error.__traceback__ = None  # Its frames hold what used the memory up.
            message = (
                "there is not enough memory. A batch is saved whole or not at all, and "
                "`stackroom generations` shows which; split a large file into smaller ones"
            )
            raise Failure(message, UNUSABLE_LIBRARY) from None
        except KeyboardInterrupt:
            message = (
                "interrupted. A batch is saved whole or not at all; "
                "`stackroom generations` shows whether this one was"
            )
            raise Failure(message, INTERRUPTED) from None
        except BrokenPipeError:
            # Python would complain again when it flushes on the way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(PIPE_CLOSED)
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise Failure(f"{where}{error.strerror or error}", UNUSABLE_LIBRARY) from error


@click.group(cls=Verbs, package=verbs, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "-L",
    "--library",
    type=click.Path(path_type=Path),
    envvar="STACKROOM_LIBRARY",
    default="library",
    help="The library's folder. [default: $STACKROOM_LIBRARY, or ./library]",
)
@click.version_option(package_name="stackroom")
@click.pass_context
def stackroom(ctx: click.Context, library: Path) -> None:
    """Run a research library, with reports for any past date.

    \b
    Example:
      stackroom report loans --as-of 2024-03-01
    """
    ctx.obj = library
    ctx.with_resource(worded_by(wording_for(ctx.invoked_subcommand)))
    on_bus_error(partial(_discard_tables_and_explain, library.absolute()), UNUSABLE_LIBRARY)


def _discard_tables_and_explain(library: Path) -> str:
    tables_in(library).discard()
    return (
        f"a file in {library} is damaged, or its disk is failing. The projections (the working "
        "tables) will be rebuilt; run `stackroom verify` to check the log"
    )


def _repair_streams() -> None:
    """Neither a closed stream nor a narrow locale may fail a batch that has been written."""
    for name, mode in (("stdin", "r"), ("stdout", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.encoding != "utf-8":
        sys.stdout.reconfigure(errors="replace")


def main() -> None:
    _repair_streams()
    # The garbage collector finds few cycles here, so run it rarely and not at exit. It stays
    # enabled because a server runs for a long time.
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        stackroom(prog_name="stackroom")
    finally:
        gc.freeze()
