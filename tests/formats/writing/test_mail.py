import email
import email.policy
import mailbox
import re

import pytest
from formats.writing.samples import ORDERS
from msgspec.structs import replace

from formats.writing import samples
from stackroom.cli.output import print_listing
from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.as_eml import messages
from stackroom.formats.writing.pieces import Addressee, Document, Piece, Text
from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import Setup
from stackroom.formats.writing.stationery import letter


def parsed(data):
    return email.message_from_bytes(data, policy=email.policy.default)


@pytest.fixture
def notes_to(printed_as):
    def listing(*people, subject="Notice", text="Hello"):
        pieces = [Piece([Text(text)], to=Addressee(n, email=e), subject=subject) for n, e in people]
        return printed_as(lambda _: Document(pieces), ORDERS)

    return listing


def test_a_folder_gets_each_message_and_those_with_no_address_are_named(
    printed_as, tmp_path, capsys
):
    orders = replace(ORDERS, library_email="desk@example.org")
    print_listing(printed_as(samples.letters, orders), "eml", tmp_path / "out")
    (file,) = (tmp_path / "out").iterdir()
    message = parsed(file.read_bytes())
    assert message["From"] == "Sample Library <desk@example.org>"
    assert message["To"] == "Example Books <sales@example.org>"
    assert message["Subject"] == "Purchase order"
    assert "Optics" in message.get_content()
    assert "Sample Street" not in message.get_content()
    assert "Éditions Exemple has no e-mail address" in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        "x\r\nBcc: other@example.org",
        "=?utf-8?q?x=0D=0ABcc:_other@example.org?=",
        '"x" <other@example.org>, ../../y',
        "Ångström, Å " * 12,
        "Ångström, Anders Jonas " * 5 + "<other@example.org>",
    ],
)
def test_a_name_or_subject_cannot_add_a_header_a_recipient_or_a_folder(notes_to, text):
    ((name, data),) = messages(notes_to((text, "a@example.org"), subject=text), Setup()).items()
    message = parsed(data)
    assert "Bcc" not in message
    assert [each.addr_spec for each in message["To"].addresses] == ["a@example.org"]
    assert re.fullmatch(r"[a-z0-9][a-z0-9-]{1,60}\.eml", name)


@pytest.mark.parametrize("address", ["a@example.org\nBcc: b@example.org", "a@b,c@d", "a", "a@.."])
def test_a_bad_address_gets_a_warning_and_no_message(notes_to, address):
    warnings = []
    assert messages(notes_to(("Alder", address)), Setup(warn=warnings.append)) == {}
    assert "Alder does not have a usable e-mail address" in warnings[0]


def test_namesakes_do_not_replace_each_other(notes_to):
    assert len(messages(notes_to(("高", "a@example.org"), ("高", "b@example.org")), Setup())) == 2


def test_an_mbox_holds_them_all_whatever_the_text(notes_to, tmp_path):
    listing = notes_to(("A", "a@example.org"), ("B", "é@bücher.example"), text="Hi\n\nFrom here")
    print_listing(listing, None, tmp_path / "all.mbox")
    box = mailbox.mbox(tmp_path / "all.mbox")
    assert len(box) == 2
    assert "To: B <é@xn--bcher-kva.example>".encode() in box.get_bytes(1)
    box.close()


def test_one_eml_file_holds_one_message_only(notes_to, tmp_path):
    print_listing(notes_to(("A", "a@example.org")), None, tmp_path / "a.eml")
    assert parsed((tmp_path / "a.eml").read_bytes())["To"] == "A <a@example.org>"
    with pytest.raises(UsageError, match="there are 2"):
        print_listing(notes_to(*[(n, "a@example.org") for n in "AB"]), None, tmp_path / "a.eml")


def test_a_reprinted_letter_keeps_the_day_it_was_sent(printed_as):
    sent = letter(ORDERS, Addressee("A", email="a@example.org"), "Claim", [], dated="2023-12-01")
    mbox = render(printed_as(lambda _: Document([sent]), ORDERS), "eml")
    assert mbox.startswith(b"From stackroom Fri Dec  1 12:00:00 2023\n")
    assert b"Date: Fri, 01 Dec 2023" in mbox


def test_a_domain_keeps_its_sharp_s(notes_to):
    (data,) = messages(notes_to(("Jörg", "joerg@straße.example")), Setup()).values()
    assert parsed(data)["To"].addresses[0].domain == "xn--strae-oqa.example"


@pytest.mark.parametrize("address", ["desk@example.org", "jörg@example.org"])
@pytest.mark.parametrize("name", ["Department of Samples, " * 4, "Büro, Süd " * 9, "x" * 1200])
def test_a_long_name_leaves_one_recipient_and_short_lines(notes_to, name, address):
    (data,) = messages(notes_to((name, address), subject="y" * 1200), Setup()).values()
    to = email.message_from_string(data.decode(), policy=email.policy.default)["To"]
    assert [each.addr_spec for each in to.addresses] == [address]
    assert max(map(len, data.splitlines())) <= 998
