"""A small library with a known past, and ways to look at it and to harm it from outside."""

import subprocess
import sys

from support import Clerk

from stackroom.store.folder import Folder, new_folder

# Too odd to turn up in a file by chance.
ZEBULON = ("90417733", "Quixotical", "Zebulon", "zq@example.org", "Turret-9")

PAST = (
    """
    2024-01-01 AddPerson person=12 name='Example, Ada' location=773A
    2024-01-01 AddPerson person=90417733 name='Quixotical, Zebulon' email=zq@example.org
    2024-01-01 AddBook accession=7 title='Neutron Optics'
    2024-01-01 AddBook accession=8 title='Slow Light'
    2024-01-01 AddFund fund=PHYS name=Physics
    2024-01-01 AllocateFund fund=PHYS amount=1000
    """,
    """
    2024-02-01 ChargeBook accession=7 person=12 due=2024-03-01
    2024-02-05 ChargeBook accession=8 person=90417733 due=2024-04-01
    2024-02-10 ChangePerson person=90417733 location=Turret-9
    """,
    """
    2024-03-10 DischargeBook accession=8
    2024-03-12 AllocateFund fund=PHYS amount=250
    """,
    "2024-02-20 AllocateFund fund=PHYS amount=5",  # Entered late, as generation 4.
)


def live(library):
    for batch in PAST:
        Clerk(library).enters(batch)
    return library


def hashes(library):
    return [row["hash"] for row in library.generations().rows]


def traces(folder, secrets=ZEBULON):
    """Each (file, secret) where the one holds the other."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert files
    found = ((path.name, path.read_bytes().lower()) for path in files)
    return [
        (name, each) for name, data in found for each in secrets if each.lower().encode() in data
    ]


def forged(original, path, alter):
    """A library whose log is the original's after `alter`, with every checksum put right."""
    source = Folder(original)
    stored = list(source.log.read(None, source.log.head()))
    with new_folder(path) as folder:
        folder.log.insert(alter(stored))
        folder.keys.save(source.keys.load())
    source.close()
    return path


def started(path, *arguments, **options):
    command = [sys.executable, "-m", "stackroom", "-L", str(path), *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, **pipes | options)


def finished(path, *arguments, **options):
    """A real process's status, output and messages."""
    process = started(path, *arguments, **options)
    output, messages = process.communicate(timeout=300)
    assert "Traceback" not in messages, messages
    return process.returncode, output, messages
