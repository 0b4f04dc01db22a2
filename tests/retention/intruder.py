"""Someone who has the log, every key and docs/format.md. It imports nothing of Stackroom."""

import hashlib
import struct
from contextlib import suppress

import lmdb
import msgspec
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

unpack = msgspec.msgpack.decode
ACCOUNT = ("PayFine", "WaiveFine", "ChargeFee", "GiveCredit", "RefundCredit")


def read_folder(folder, scratch):
    """Each (position, type, bytes), and every key by serial, with any left in a dead slot."""
    (copy := scratch / "stolen.mdb").write_bytes((folder / "log.mdb").read_bytes())
    with lmdb.open(str(copy), subdir=False, readonly=True, lock=False, max_dbs=4) as log:
        pages = log.open_db(b"events", create=False)
        with log.begin(db=pages) as txn:
            events = [each for _, page in txn.cursor() for each in unpack(page[:-4])[2]]
    slots = struct.iter_unpack(">Q?32s23x", (folder / "keys").read_bytes())
    return events, {serial: key for serial, _, key in slots if any(key)}


def read_database(url):
    import psycopg

    with psycopg.connect(url) as database:
        query = "SELECT originator_version, topic, state FROM stackroom.events ORDER BY 1"
        keys = database.execute("SELECT serial, key FROM stackroom.keys WHERE key IS NOT NULL")
        return database.execute(query).fetchall(), dict(keys.fetchall())


def opened(sealed, keys):
    """What any key makes of some bytes, with that key's serial."""
    for serial, key in keys.items():
        with suppress(InvalidTag):
            padded = AESGCM(key).decrypt(sealed[:12], sealed[12:], serial.to_bytes(8))
            return serial, unpack(padded.rstrip(b"\0")[:-1])
    return None, {}


def links(log, keys):
    """Each (reader's number, book, report or None, date) that can be read or confirmed."""
    events = {at: (kind, unpack(state)) for at, kind, state in log if kind != "Generation"}
    for at, (_, fields) in events.items():
        _put_back(fields, opened(fields.get("sealed_links", b"")[8:] or bytes(28), keys)[1])
        kept = opened(fields.get("kept_links", b"")[8:] or bytes(28), keys)[1]
        for position, secret in kept.get("secrets", {}).items():
            assert position < at
            _put_back(events[position][1], secret)

    numbers, things = {}, {}
    for kind, fields in events.values():
        if kind in ("AddPerson", "ChargeToGuest"):
            if details := opened(fields["details"], keys)[1]:
                numbers[fields["person"]] = details["number"]
        elif kind == "PlaceHold":
            things["hold", fields["hold"]] = things[fields["book"]]
        elif kind == "AddBook":
            things[fields["book"]] = fields["accession"]
        elif kind == "LendIssue":
            things[fields["book"]] = fields["number"]
        elif kind == "RequestInterlibraryLoan":
            things[fields["interlibrary_loan"]] = fields["title"]

    found = set()
    for kind, fields in events.values():
        for part in _parts(fields):
            readers = {part.get("person"), part.get("hold_for")}
            if part is fields:
                readers |= set(_confirmed(fields, numbers, keys))
            about = [part.get("book"), part.get("interlibrary_loan"), *part.get("set_aside", ())]
            about.append(part.get("unlinked_book"))
            if kind == "MergePeople" and part is fields:
                holds = fields["holds"]
                about += fields.get("loans", ())
                about += [("hold", x) for x in (*holds.get("moved", ()), *holds.get("ended", ()))]
            names = [things[x] for x in about if x in things]
            if kind == "IssueReport":
                readers |= set(fields.get("keyed_with", ()))
                names = [fields["report"]]
            names += [None] if kind in (*ACCOUNT, "SendNotices") and not names else []
            found |= {
                (numbers[x], y, fields["date"]) for x in readers & set(numbers) for y in names
            }
    return found


def _put_back(fields, secret):
    for path, value in secret.items():
        *steps, name = path.split(".")
        part = fields
        for step in steps:
            part = part[int(step) if isinstance(part, list) else step]
        part[name] = value


def _parts(value):
    if isinstance(value, dict):
        yield value
    for each in value.values() if isinstance(value, dict) else value:
        if isinstance(each, dict | list):
            yield from _parts(each)


def _confirmed(fields, numbers, keys):
    """The people whose own key opens the event's details, or gives its digest."""
    if isinstance(fields.get("details"), bytes):
        yield opened(fields["details"], keys)[0]
    for serial, number in numbers.items():
        guess = keys[serial] + msgspec.msgpack.encode([("person", number)])
        if hashlib.blake2b(guess, digest_size=8).digest() == fields.get("personal_digest"):
            yield serial
