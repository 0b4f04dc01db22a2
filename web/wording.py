"""The library's messages and help, which are written for a terminal, as a page says them."""

import re

from markupsafe import Markup, escape

from stackroom.commands.lines import kebab
from stackroom.formats.writing.cells import printable
from stackroom.formats.writing.grid import heading
from stackroom.projections.dispatch import COMMANDS

_COMMAND = re.compile(r"\b([A-Z][a-z]+(?:[A-Z][a-z]+)+)\b")
_AS_A_REPORT = re.compile(r"`stackroom report ([\w-]+)`")
_FLAG = re.compile(r"(?<!\S)--([a-z][a-z-]*)")
# What the command line calls each setting of an upload, and what its form does.
_UPLOAD_SETTINGS = {
    "--type": "“Command of rows that name none”",
    "--map": "“Map”",
    "--encoding": "“Encoding”",
    "--sheet": "“Sheet”",
    "--date-order": "“Date order”",
    "--decimal-mark": "“Decimal mark”",
    "`stackroom import`": "“It holds”",
    "`stackroom import books`": "“It holds: Books”",
    "`stackroom submit`": "“It holds: Commands”",
    "`stackroom do --help`": "“All forms”",
}


def words(name: str) -> str:
    """`ChargeBook`, `call_number` or `on-loan` as a label."""
    return heading(kebab(name).replace("-", "_"))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def with_ways_out(message: str) -> Markup:
    """A refusal, in which each command that it suggests leads to its form."""
    link = Markup('<a href="/do/{}">{}</a>')
    return Markup().join(
        link.format(kebab(part), words(part)) if part in COMMANDS else escape(part)
        for part in _COMMAND.split(sentence(printable(message)))
    )


def plain_help(text: str) -> str:
    """Declared help, naming fields and options by their labels. It is not for users' text."""
    text = _AS_A_REPORT.sub(r"the report \1", " ".join(text.split()))
    text = _FLAG.sub(lambda flag: f"“{words(flag[1])}”", text.replace("`", ""))
    return re.sub(r"\b[a-z]+(_[a-z]+)+\b", lambda name: f"“{words(name[0])}”", text)


def for_an_upload(message: str) -> str:
    for typed, label in _UPLOAD_SETTINGS.items():
        message = message.replace(f" {typed}", f" {label}")
    return sentence(message)
