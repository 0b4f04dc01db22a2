import io
import shutil
import subprocess

import openpyxl
import pymarc
import pytest
from made_files import EXAMPLES, counts, marc

from stackroom import Library, UsageError

AWKWARD = """
    AddPerson person=0042 name='=SUM(A1)' location="'+1" category=staff
    AddSubject subject=1 heading='Odds; ends'
    AddSeries series=1 heading=First
    AddSeries series=2 heading=Second
    AddBook accession=007 title==SUM(A1) author='@A, "B"' subjects=1 series='1;2:no. 3' notes=a|b
    AddBook copy_of=007 price=1200 discount=12.125 status=desk requester=0042 received=2023-04-03
    AddBook title='<script>_x0041_' year=1999 isbn=0000000019 reference=yes
    AddSupplier supplier=P name='Sample Press' kind=publisher
    AddJournal journal=01 title=-Minus frequency=weekly kept=no publisher=P issn=0000-0019
    AddJournal journal=00 title=Old frequency=annual status=merged merged_into=01 coverage=Some
"""


@pytest.fixture
def other(tmp_path):
    with Library.create(tmp_path / "other") as library:
        yield library


@pytest.mark.parametrize("form", ["csv", "tsv", "xlsx"])
def test_tables_import_again_to_the_same_values(form, clerk, library, other):
    clerk.enters(AWKWARD)
    for kind, size in (("people", 1), ("books", 3), ("journals", 2)):
        file = ("out", library.export_records(kind, form))
        assert counts(other.import_files(kind, file)) == (size, 0, 0)
        assert other.export_records(kind) == library.export_records(kind)
        assert counts(library.import_files(kind, file)) == (0, 0, size)


def test_a_title_like_a_formula_stays_text(clerk, library):
    clerk.enters("AddBook title==SUM(A1)")
    assert b"1,'=SUM(A1)," in library.export_records("books")
    cell = openpyxl.load_workbook(io.BytesIO(library.export_records("books", "xlsx"))).active["B2"]
    assert (cell.value, cell.data_type) == ("=SUM(A1)", "s")


def test_a_record_goes_out_as_it_came_in(imports, run, tmp_path):
    record = marc(b"001 7", b"999 12$z  odd $ze\xcc\x81", b"245 10$aT /$cX.", b"010   $a   8")
    imports("books", record)
    run(f"export marc --no-copies -o {tmp_path}/out.mrc")
    assert (tmp_path / "out.mrc").read_bytes() == record


def test_edits_reach_the_record_and_the_rest_of_it_stays(clerk, imports, library):
    fields = (
        b"245 14$aThe old /$cX.",
        b"260   $aHere :$bThem,",
        b"650  0$aKept.$0uri",
        b"650  0$aGone.",
    )
    imports("books", marc(*fields))
    clerk.enters("AddSubject subject=9 heading=New--History")
    clerk.enters("ChangeBook accession=1 title=New publisher=Us subjects=1,9 barcode=B1")
    (record,) = pymarc.MARCReader(library.export_records("books", "marc"))
    assert list(map(str, record.fields)) == [
        "=245  00$aNew /$cX.",
        r"=260  \\$aHere :$bUs,",
        r"=650  \0$aKept.$0uri",
        r"=650  \4$aNew$xHistory",
        r"=959  \\$i1$pB1$t1$slibrary$5Stackroom",
    ]


@pytest.mark.parametrize("form", ["marc", "xml", "mrk"])
def test_marc_carries_copies_to_another_library(form, clerk, imports, library, other):
    imports("books", (EXAMPLES / "files/catalogue.mrk").read_bytes(), map={"barcode": "952p"})
    clerk.enters(
        "AddBook title='Typed in' author='Sample, Bo' year=2001 price=9.5 control_number=9"
    )
    file = ("out", library.export_records("books", form))
    assert counts(library.import_files("books", file)) == (0, 0, 4)
    assert counts(other.import_files("books", file)) == (4, 0, 0)
    assert other.export_records("books") == library.export_records("books")


@pytest.mark.skipif(not shutil.which("yaz-marcdump"), reason="needs yaz")
@pytest.mark.parametrize("kind", ["books", "journals"])
@pytest.mark.parametrize(("form", "known_as"), [("marc", "marc"), ("xml", "marcxml")])
def test_yaz_reads_the_export_without_complaint(kind, form, known_as, clerk, library, tmp_path):
    clerk.enters(AWKWARD)
    (tmp_path / "out").write_bytes(library.export_records(kind, form))
    done = subprocess.run(["yaz-marcdump", "-i", known_as, tmp_path / "out"], capture_output=True)
    assert (done.returncode, done.stderr, done.stdout.count(b"\n245 ")) == (0, b"", 2)
    assert b"\n(" not in done.stdout and b"<!--" not in done.stdout


def test_a_record_too_long_for_binary_marc_is_named(clerk, library):
    clerk.enters(f"AddBook title={'é' * 6000}")
    with pytest.raises(UsageError, match=r"book 1 .* format='xml'"):
        library.export_records("books", "marc")


def test_kbart_has_a_row_for_each_run_of_volumes(clerk, run):
    clerk.enters("AddJournal journal=J title=T frequency=annual")
    volumes = "first_volume=1 last_volume=9 first_year=1990 last_year=1998 missing_volumes=4"
    clerk.enters(f"AddBackVolumes journal=J {volumes}")
    header, *rows = (line.split("\t") for line in run("export kbart").stdout.splitlines())
    assert len(header) == 25
    assert [row[3:8] for row in rows] == [
        ["1990", "1", "", "1992", "3"],
        ["1994", "5", "", "1998", "9"],
    ]


def test_kbart_has_titles_as_published_unless_they_could_run(clerk, run):
    clerk.enters("AddJournal journal=A title='+972 Sample' frequency=annual")
    clerk.enters("AddJournal journal=B title='+SUM(1)' frequency=annual")
    rows = [line.split("\t") for line in run("export kbart").stdout.splitlines()[1:]]
    assert {(row[0], row[13], row[24]) for row in rows} == {
        ("+972 Sample", "print", "P"),
        ("'+SUM(1)", "print", "P"),
    }


def test_kbart_imports_again_to_the_same_coverage(clerk, imports, library, other):
    imports("journals", (EXAMPLES / "files/kbart.tsv").read_bytes())
    clerk.enters("ChangeJournal journal=SM coverage='Most of the 1990s' notes=Kept")
    other.import_files("journals", ("out", library.export_records("journals", "kbart")))
    assert other.export_records("journals") == library.export_records("journals")


def test_an_export_can_be_of_a_past_day(clerk, run):
    clerk.enters(
        "2024-01-01 AddPerson person=1 name=Then\n2024-02-01 ChangePerson person=1 name=Now"
    )
    assert run("export people --as-of 2024-01-31").stdout.splitlines()[1] == "1,Then,,,"
