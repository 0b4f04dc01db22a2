"""Letters and notices as e-mail messages, ready for a mail program to send."""

import hashlib
import re
import unicodedata
from datetime import datetime
from email import message_from_bytes, message_from_string, policy
from email.errors import MessageError
from email.headerregistry import Address
from email.message import EmailMessage
from email.utils import parsedate_to_datetime

import idna

from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing import captions
from stackroom.formats.writing.cells import one_line
from stackroom.formats.writing.documents import as_printed
from stackroom.formats.writing.pieces import Document, Piece, Window
from stackroom.formats.writing.setup import Setup
from stackroom.formats.writing.stationery import letterhead
from stackroom.formats.writing.text_pieces import LETTER_COLUMNS, block_lines
from stackroom.projections.listing import Listing

LONGEST_ADDRESS = 254  # By RFC 5321.
LONGEST_NAME = 200  # So that no line of a header nears the 998 bytes of RFC 5322.

_ADDRESS = re.compile(r'([^\s@<>(),;:"\\\[\]]+)@([^\s@<>(),;:"\\\[\]]+)')


def render(listing: Listing, setup: Setup) -> bytes:
    """All the messages as one mbox."""
    return b"".join(map(_in_mbox, messages(listing, setup).values()))


def _in_mbox(message: bytes) -> bytes:
    sent = parsedate_to_datetime(message_from_bytes(message)["Date"])
    quoted = re.sub(rb"(?m)^(>*From )", rb">\1", message.replace(b"\r\n", b"\n"))
    return f"From stackroom {sent.ctime()}\n".encode() + quoted + b"\n"


def messages(listing: Listing, setup: Setup) -> dict[str, bytes]:
    """By file name, which ends in a digest so that one message never replaces another."""
    _, document = as_printed(listing)
    if not isinstance(document, Document) or any(not piece.to for piece in document.pieces):
        raise UsageError(
            f"{listing.report or listing.title} has no letters or notices to send by e-mail; "
            "choose another format"
        )
    found = {}
    for piece in document.pieces:
        assert piece.to
        name = one_line(piece.to.name)
        if to := mail_address(name, piece.to.email or ""):
            message = _message(listing, piece, _sender(listing, piece), to)
            found[f"{_slug(name)}-{hashlib.sha256(message).hexdigest()[:10]}.eml"] = message
        else:
            which = f"a usable e-mail address ({piece.to.email!r})"
            fault = f"does not have {which}" if piece.to.email else "has no e-mail address"
            setup.warn(f"{name} {fault}, and gets no message; print theirs instead")
    return found


def _message(listing: Listing, piece: Piece, sender: Address | None, to: Address) -> bytes:
    plain = all(each.addr_spec.isascii() for each in (sender, to) if each)
    message = EmailMessage(policy.SMTP if plain else policy.SMTPUTF8)
    if sender:
        message["From"] = sender
    message["To"] = to
    message["Subject"] = header_text(piece.subject or listing.title)
    message["Date"] = datetime.fromisoformat(f"{piece.dated or listing.as_of}T12:00")
    message["X-Unsent"] = "1"  # Opens as a draft.
    blocks = [block for block in piece.blocks if not isinstance(block, Window)]
    lines = block_lines(blocks, LETTER_COLUMNS)
    if reference := captions.reference(listing):
        lines += ["", reference]
    body = "\n".join(lines)
    message.set_content(body, cte=None if body.isascii() else "quoted-printable")
    return message.as_bytes()


def _sender(listing: Listing, piece: Piece) -> Address | None:
    """With none, the mail program fills in its user's."""
    library = piece.sender or letterhead(listing)
    return mail_address(library.name, library.email or "")


def mail_address(name: str, email: str) -> Address | None:
    """None if the address cannot safely go into a header."""
    parts = _ADDRESS.fullmatch(email)
    if not parts or not email.isprintable() or "=?" in email:
        return None
    try:
        address = Address(header_text(name), parts[1], _ascii_domain(parts[2]))
    except (ValueError, MessageError):
        return None
    if len(address.addr_spec.encode()) > LONGEST_ADDRESS:
        return None
    return address if _survives_folding(address) else Address("", address.username, address.domain)


def _ascii_domain(domain: str) -> str:
    """By IDNA 2008. Python's own codec follows the rules of 2003, which turn ß into ss."""
    if domain.isascii():
        return domain.encode("idna").decode()  # This only checks the lengths of its parts.
    return idna.encode(domain, uts46=True).decode()


def _survives_folding(address: Address) -> bool:
    """Some releases of Python drop the quotes round a long name, so that its commas divide it."""
    if len(address.display_name) > LONGEST_NAME:
        return False
    for rules in (policy.SMTP, policy.SMTPUTF8):
        if rules.utf8 or address.addr_spec.isascii():
            for header in ("From", "To"):
                message = EmailMessage(rules)
                message[header] = address
                read = message_from_string(message.as_string(), policy=rules)[header]
                if [each.addr_spec for each in read.addresses] != [address.addr_spec]:
                    return False
    return True


def header_text(text: str) -> str:
    """On one line, and with nothing that would be decoded into a line break later."""
    return one_line(text).replace("=?", "= ?")


def _slug(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", letters))[:40].rstrip("-") or "message"
