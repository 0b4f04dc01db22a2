"""What the library has chosen for each kind of message: its words, and whether it goes."""

import re
from string import Template
from typing import Literal, TypeAlias

import msgspec

from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.pieces import Addressee
from stackroom.services.mail.kinds.kind import Content, MessageKind
from stackroom.services.mail.transport import Mail
from stackroom.services.settings import Section

Mode: TypeAlias = Literal["send", "hold", "off"]
STANDARD_SUBJECT = "$subject"
IN_SUBJECT = ("subject", "name", "library")
IN_BODY = ("details", *IN_SUBJECT, "address")
# How other programs write a placeholder: {name}, [name], <name> or %name%.
_BRACKETED = re.compile(rf"(?<![${{])[{{\[<%]+ *({'|'.join(IN_BODY)}) *[}}\]>%]+", re.IGNORECASE)


class KindSettings(msgspec.Struct, frozen=True, omit_defaults=True):
    mode: Mode = "send"
    subject: str = ""  # If empty, the standard one; and so for the body.
    body: str = ""
    headings: dict[str, str] = {}  # The library's own words, by the standard ones.

    def check(self) -> None:
        _check_placeholders("subject", self.subject, IN_SUBJECT)
        _check_placeholders("text", self.body, IN_BODY)
        if self.body and "details" not in Template(self.body).get_identifiers():
            raise UsageError("the text needs $details, where the books, issues or orders go")

    def mail(self, kind: MessageKind, content: Content, library: Addressee, to: Addressee) -> Mail:
        values = {
            "subject": content.subject,
            "details": "\n".join(self.headings.get(x, x) for x in content.details.split("\n")),
            "name": to.name,
            "library": library.name,
            "address": library.address or "",
        }
        subject = Template(self.subject or STANDARD_SUBJECT).safe_substitute(values)
        text = Template(self.body or kind.body).safe_substitute(values)
        return Mail(to=to, subject=subject, text=text.rstrip() + "\n")


class MessageSettings(Section, frozen=True):
    section = "messages"
    kinds: dict[str, KindSettings] = {}

    def of(self, kind: str) -> KindSettings:
        return self.kinds.get(kind, KindSettings())


def _check_placeholders(where: str, text: str, allowed: tuple[str, ...]) -> None:
    if bracketed := _BRACKETED.search(text):
        raise UsageError(f"the {where} has {bracketed[0]}; write it as ${bracketed[1].lower()}")
    template = Template(text)
    unknown = [f"${name}" for name in template.get_identifiers() if name not in allowed]
    if unknown or not template.is_valid():
        choices = ", ".join(f"${name}" for name in allowed)
        found = unknown[0] if unknown else "a $ with no name after it"
        raise UsageError(f"the {where} has {found}; use {choices}, or $$ for a dollar sign")
