"""How the command line spells the names inside messages and help."""

import click

from stackroom.commands.lines import kebab
from stackroom.domain.core.wording import Wording, spell_help, worded_by

# With these verbs, fields are named in a file or as FIELD=VALUE. They are not options.
_VERBS_WITH_NAMED_FIELDS = ("submit", "import", "template", "correct", "undo", "write-reports")


class FileWording(Wording):
    """Options are flags, while commands and fields are spelled as they are in a file."""

    def option(self, name: str, value: str | None = None) -> str:
        flag = "--from" if name == "system" else _flag(name)  # Python keeps `from` for itself.
        return flag if value is None else f"{flag} {value}"

    def report(self, name: str) -> str:
        return self.verb(f"report {name}")


class FlagWording(FileWording):
    """Commands and fields are spelled as they are typed after `stackroom do`."""

    def field(self, name: str) -> str:
        return f"--{kebab(name)}"

    def command(self, name: str) -> str:
        return kebab(name)


def wording_for(verb: str | None) -> Wording:
    return FileWording() if verb in _VERBS_WITH_NAMED_FIELDS else FlagWording()


def help_text(declared: str | None) -> str:
    """The help of a command, report or field, with its names spelled as they are typed."""
    with worded_by(FlagWording()):
        return spell_help(declared or "")


def _flag(keyword: str) -> str:
    """The running verb knows best: its flag for the keyword `from_date` is `--from`."""
    context = click.get_current_context(silent=True)
    for parameter in context.command.params if context else ():
        if isinstance(parameter, click.Option) and parameter.name == keyword:
            return max(parameter.opts, key=len)
    return f"--{kebab(keyword)}"
