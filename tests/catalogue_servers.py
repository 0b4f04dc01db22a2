"""Another library's catalogue: a real Zebra on 127.0.0.1, with a set-up of its own."""

import subprocess
from contextlib import contextmanager
from pathlib import Path

from local_servers import free_port, program, running
from pymarc import Field, Indicators, Record, Subfield

OPTICS_10, OPTICS_13 = "1234567806", "9781234567804"
ATOMS_13, ATOMS_PAPERBACK = "9781234567897", "9791234567896"
UNKNOWN_ISBN, GAZETTE_ISSN = "9781234567811", "1234-5679"

# Each is a leader's type and level, and its fields. All are fictional.
RECORDS = [
    (
        "am",
        f"""001 1
        020   $a{OPTICS_10} (alk. paper)
        05000$aQC793.5$b.E93 1999
        1001 $aExample, Ada.
        24510$aNeutron optics :$ba primer /$cAda Example and Ben Sample.
        260   $aExampleton :$bSample Press,$c1999.
        300   $axii, 312 p.
        4900 $aSample studies ;$v7
        504   $aIncludes an index.
        650 0$aNeutrons$xScattering.
        7001 $aSample, Ben.
        852   $aElsewhere$hTheir shelf$p555
        952   $p555$oTheir shelf""",
    ),
    (
        "am",
        f"""001 2
        020   $a{ATOMS_13}
        020   $a{ATOMS_PAPERBACK} (pbk.)
        1001 $aMu\u0308ller, Zoe\u0308.
        24510$aCold atoms in optics.""",
    ),
    (
        "as",
        f"""001 3
        022   $a{GAZETTE_ISSN}
        24500$aExample gazette.
        260   $bSample Press
        310   $aQuarterly""",
    ),
]
# The letters are MARC-8, in which an accent comes before its letter.
MARC_8 = ("am", "001 4\n1001 $aPoincar\xe2e, Ana.\n24510$aKnots.")

INDEXING = """name catalogue
reference USmarc
attset bib1.att
marc usmarc.mar
esetname F @
encoding utf-8
melm 020$a ISBN
melm 022$a ISSN
melm 245 Title
"""
# Only these indexes are known, so a client must find them. They are not the first that it tries.
CQL = """set.cql = info:srw/cql-context-set/1/cql-v1.2
set.dc = info:srw/cql-context-set/1/dc-v1.1
set.local = info:example/local
set = info:example/local
index.local.isbn = 1=7
index.local.issn = 1=8
index.dc.title = 1=4
relation.eq = 2=3
position.any = 3=3
structure.* = 4=1
truncation.none = 5=100
"""
SERVER = """<yazgfs>
  <listen id="local">tcp:127.0.0.1:{port}</listen>
  <server listenref="local">
    <config>zebra.cfg</config>
    <cql2rpn>cql.properties</cql2rpn>
    <retrievalinfo>
      <retrieval syntax="usmarc" name="F"/>
      <retrieval syntax="xml" name="marc21">
        <backend syntax="usmarc" name="F">
          <marc inputformat="marc" outputformat="marcxml" inputcharset="utf-8"/>
        </backend>
      </retrieval>
    </retrievalinfo>
  </server>
</yazgfs>
"""


def marc(kind, lines, unicode=True):
    record = Record(leader=f"00000n{kind} {'a' if unicode else ' '}2200000 a 4500")
    record.to_unicode = unicode
    for line in map(str.lstrip, lines.splitlines()):
        head, *parts = line.split("$")
        subfields = [Subfield(part[0], part[1:]) for part in parts]
        tag, indicators = head[:3], Indicators(*head[3:5].ljust(2))
        record.add_field(Field(tag, indicators, subfields) if parts else Field(tag, data=head[4:]))
    return record


@contextmanager
def zebra(folder):
    """Gives the host, port and database, which serve both SRU and Z39.50."""
    indexer, server, port = program("zebraidx"), program("zebrasrv"), free_port()
    prefix = Path(indexer).parents[1]
    modules = next(prefix.glob("lib/*/idzebra-2.0/modules"))
    settings = f"""profilePath: .:{prefix}/share/idzebra-2.0/tab
modulePath: {modules}
attset: bib1.att
recordType: grs.marcxml.catalogue
storeData: 1
encoding: utf-8
"""
    (folder / "zebra.cfg").write_text(settings)
    (folder / "catalogue.abs").write_text(INDEXING)
    (folder / "cql.properties").write_text(CQL)
    (folder / "server.xml").write_text(SERVER.format(port=port))
    records = [*(marc(*each) for each in RECORDS), marc(*MARC_8, unicode=False)]
    (folder / "records.mrc").write_bytes(b"".join(each.as_marc() for each in records))
    line = [indexer, "-d", "books", "update", "records.mrc"]
    subprocess.run(line, cwd=folder, check=True, capture_output=True)
    with running([server, "-f", "server.xml"], port, cwd=folder):
        yield f"127.0.0.1:{port}/books"
