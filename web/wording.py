"""How pages spell the names in messages and help: as labels, and as links where there is a page.

A message is a plain string that may also hold a user's text. So a link travels in it between
markers that no user can type or guess, and `message` turns only those into HTML.
"""

import inspect
import re
import secrets

from markupsafe import Markup, escape

from stackroom.commands.lines import kebab
from stackroom.domain.core.wording import Wording, noun_for, spell_help
from stackroom.formats.writing.cells import printable
from stackroom.formats.writing.grid import heading
from stackroom.history.issuing import REFERENCE
from stackroom.projections.dispatch import COMMANDS, EVENTS
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.web.titles import SYNONYMS, TITLES
from stackroom.web.upload_menus import MENUS

# A link is its address and its label, with a marker before, between and after them.
_MARKER = f"\uffff{secrets.token_hex(16)}\uffff"

# The options whose label on a form is not simply their name.
_OPTION_LABELS = {
    "type": "Each row is",
    "keep_going": "Import all but the refused",
    "system": "It comes from",
    "header": "First row",
    "again": "Enter it again",
    "with_dependents": "Take back later entries too",
    "from_date": "From",
    "to_date": "To",
}
_FIELD_LABELS = {
    "accession": "Book",
    "accessions": "Books",
    "into": "Merge into",
    "lent": "First lent on",
    "placed": "First placed on",
    "renewals": "Renewals so far",
    "marc": "MARC record",
    "non_filing": "Characters to skip in filing",
    "overdraw": "Allow overspending",
    "override": "Allow it anyway",
    "people": "Readers",
    "unit": "Binding unit",
    "units": "Binding units",
}
_CODES = r"(?:supplier code|codes?|numbers?|accession numbers? or barcodes?)"
_ABOUT_CODES = (
    (rf"^The {_CODES} of ", ""),
    (rf"the (\w+) with this {_CODES}", r"this \1"),
    (rf"'s? {_CODES}\b(, as on their library card)?", ""),
    (r"(:|, such as) '.*", "."),  # How to type a row as one line.
)
# The label and the page of each verb that can be done in a browser.
_VERBS = {
    "correct": ("Correct", "/audit"),
    "undo": ("Undo", "/audit"),
    "audit": ("the audit trail", "/audit"),
    "do --help": ("All forms", "/do"),
    "reports": ("Reports", "/reports"),
    "report": ("Reports", "/reports"),
    "audit --type IssueReport": ("Issued reports", "/settings/issued"),
    "backup": ("Backups", "/settings/backups"),
    "generations": ("History", "/history"),
    "staff list": ("Staff accounts", "/settings/accounts"),
    "submit": ("“It holds: Other entries”", "/batches"),
    "import": ("“It holds”", "/batches"),
    "import books": ("“It holds: Books”", "/batches?holds=books"),
    "import journals": ("“It holds: Journals”", "/batches?holds=journals"),
    "import loans": ("“It holds: Open loans”", "/batches?holds=loans"),
    "import people": ("“It holds: People”", "/batches?holds=people"),
}


class PageWording(Wording):
    def field(self, name: str) -> str:
        return f"“{field_label(name)}”"

    def column(self, name: str) -> str:
        return name.replace("_", " ")

    def option(self, name: str, value: str | None = None) -> str:
        if name == "map":
            return "the menus under “Columns”"
        label = _OPTION_LABELS.get(name) or words(name)
        value = MENUS.get(name, {}).get(value or "", value)
        return f"“{label}”" if value is None else f"“{label}: {value}”"

    def command(self, name: str) -> str:
        return _link(words(name), f"/do/{kebab(name)}") if name in COMMANDS else words(name)

    def report(self, name: str) -> str:
        if name not in ALL_REPORTS:
            return super().report(name)
        return f"the report {_link(ALL_REPORTS[name].title, f'/reports/{name}')}"

    def verb(self, words: str) -> str:
        verb, _, reference = words.partition(" ")
        if verb == "reprint" and REFERENCE.fullmatch(reference):
            return _link(f"the report {reference} as it was issued", f"/issued/{reference}")
        return _link(*_VERBS[words]) if words in _VERBS else f"“stackroom {words}” in a terminal"


def of_the_store(text: str) -> str:
    """The store cannot use `wording`, so its errors name verbs as a terminal has them."""
    return re.sub(r"`stackroom ([^`]+)`", lambda verb: PageWording().verb(verb[1]), text)


def _link(label: str, address: str) -> str:
    return _MARKER.join(("", address, label, ""))


def with_links(text: str) -> Markup:
    """Text as HTML, in which the names that `PageWording` spelled lead to their pages."""
    first, *rest = map(printable, text.split(_MARKER))
    links = zip(rest[::3], rest[1::3], rest[2::3], strict=False)
    return escape(first) + Markup().join(Markup('<a href="{}">{}</a>{}').format(*x) for x in links)


def without_links(text: str) -> str:
    """Text with only the labels of its links."""
    if _MARKER not in text:
        return text
    return "".join(part for at, part in enumerate(text.split(_MARKER)) if at % 3 != 1)


def message(text: str) -> Markup:
    """A refusal, a warning or an error, as a sentence of HTML."""
    return with_links(sentence(text))


def help_of(documented: object) -> str:
    """The docstring of a command or a report, with its names spelled."""
    return spell_help(inspect.getdoc(documented) or "")


def summary(documented: object) -> str:
    """The first paragraph of that."""
    return help_of(documented).split("\n\n")[0]


def words(name: str) -> str:
    """`ChargeBook`, `call_number` or `on-loan` as a label."""
    return TITLES.get(name) or heading(kebab(name).replace("-", "_"))


def other_words(command: str) -> str:
    """The words, besides its title, by which a command's form is found."""
    parts = kebab(command).split("-")
    return " ".join([*parts, *filter(None, (SYNONYMS.get(each.title()) for each in parts))])


def field_label(name: str) -> str:
    return _FIELD_LABELS.get(name) or words(name)


def picker_help(text: str) -> str:
    """A field's help without its talk of codes, since a picker takes names too."""
    for pattern, replacement in _ABOUT_CODES:
        text = re.sub(pattern, replacement, text)
    return "" if len(text.split()) < 3 else spell_help(text[:1].upper() + text[1:])


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun_for(count, noun, plural)}"


def consequence(commands: list[str]) -> str:
    """What an admin is asked to understand before entering these commands."""
    is_permanent = any(EVENTS[name].permanent for name in commands)
    return "this cannot be undone" if is_permanent else "only an admin can undo this"
