import io
import re
import shutil
import subprocess

import pytest
import typst
from formats.writing.samples import ORDERS, listing_of
from msgspec.structs import replace
from pypdf import PdfReader

from formats.writing import samples
from stackroom.formats.writing.pieces import (
    CARD,
    LABEL,
    Barcode,
    Beside,
    Document,
    Fields,
    Piece,
    Text,
)
from stackroom.formats.writing.renderers import render
from stackroom.formats.writing.setup import Setup

needs_poppler = pytest.mark.skipif(not shutil.which("pdftoppm"), reason="needs poppler-utils")
LETTER, A4 = (612, 792), (595, 842)


def pages(listing, **setup):
    return PdfReader(io.BytesIO(render(listing, "pdf", Setup(**setup)))).pages


def sizes(listing, **setup):
    return [(round(p.mediabox.width), round(p.mediabox.height)) for p in pages(listing, **setup)]


def words(listing, **setup):
    """Each word with its left, top, right and bottom, as Poppler finds them."""
    pdf = render(listing, "pdf", Setup(**setup))
    found = subprocess.check_output(["pdftotext", "-bbox", "-", "-"], input=pdf).decode()
    boxes = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', found)
    return [(word, *map(float, box)) for *box, word in boxes]


def test_every_page_has_the_headings_its_number_and_the_cut():
    rows = [("Physics", f"book{n}.") for n in range(120)]
    listing = listing_of("fund call_number", *rows, group="fund", library="Lib", as_of="2024-03-01")
    texts = [page.extract_text() for page in pages(listing)]
    assert re.findall(r"book\d+\.", "".join(texts)) == [name for _, name in rows]
    for number, text in enumerate(texts, 1):
        for part in ("Call number", f"Page {number} of 3", "Lib, as of 2024-03-01", "Physics"):
            assert part in text
    assert "Physics (continued)" in texts[1]


def test_the_same_letters_are_the_same_bytes_with_no_date_of_printing(printed_as):
    listing = printed_as(samples.letters, replace(ORDERS, reference="R5-AAAA-BBBB"))
    first = render(listing, "pdf")
    assert first == render(listing, "pdf")
    assert PdfReader(io.BytesIO(first)).metadata.creation_date is None
    assert b"R5-AAAA-BBBB" in first


def test_markup_and_accents_print_as_typed_with_no_font_installed(monkeypatch):
    bare = typst.Fonts(include_system_fonts=False)
    monkeypatch.setattr(typst, "Fonts", lambda **_: bare)
    text, warnings = '#panic("x") $a$ *b* <c> -- Ångström Łódź Việt Толстой Ἰλιάς', []
    (page,) = pages(listing_of("title", (text,)), warn=warnings.append)
    assert text in page.extract_text()
    assert warnings == []
    pages(listing_of("title", ("高",)), warn=warnings.append)
    assert "no font on this computer has U+9AD8" in warnings[0]


def test_other_alphabets_use_the_computers_fonts():
    if "Noto Serif CJK SC" not in typst.Fonts().families():
        pytest.skip("needs the Noto CJK fonts")
    warnings = []
    (page,) = pages(listing_of("title", ("高麗人物",)), warn=warnings.append)
    assert "高麗人物" in page.extract_text()
    assert warnings == []


@pytest.mark.parametrize(
    ("environment", "paper", "size"),
    [
        ({}, None, LETTER),
        ({"LC_ALL": "en_US.UTF-8"}, None, LETTER),
        ({"LC_ALL": "de_DE.UTF-8"}, None, A4),
        ({"LC_ALL": "en_US.UTF-8", "STACKROOM_PAPER": "A4"}, None, A4),
        ({"STACKROOM_PAPER": "a4"}, "letter", LETTER),
    ],
)
def test_paper_follows_option_then_environment_then_locale(monkeypatch, environment, paper, size):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert sizes(listing_of("title"), paper=paper) == [size]


@pytest.mark.parametrize(
    ("name", "paper", "expected"),
    [
        ("cards", None, [(360, 216)] * 3),
        ("cards", "letter", [(792, 612)]),
        ("slips", None, [LETTER]),
        ("slips", "exact", [(216, 360)] * 3),
        ("postcards", None, [(432, 288)] * 4),
        ("postcards", "a4", [A4] * 2),
        ("labels", None, [(189, 72)] * 3),
        ("letters", "exact", [LETTER] * 2),
    ],
)
def test_pieces_print_at_true_size_or_on_sheets(printed_as, name, paper, expected):
    assert sizes(printed_as(getattr(samples, name), ORDERS), paper=paper) == expected


@needs_poppler
@pytest.mark.parametrize("paper", ["letter", "a4"])
def test_an_address_shows_in_an_envelopes_window(printed_as, paper):
    found = words(printed_as(samples.letters, ORDERS), paper=paper)
    # From the sheet's top left, in points: where a No. 10 window and a DL window overlap.
    shown = [w for w, x, y, right, low in found if x < 297 and low > 148 and y < 228]
    assert " ".join(shown).startswith("Example Books 1 Sample Street Exampleton Éditions")


@needs_poppler
@pytest.mark.parametrize(
    "block",
    [
        Text("word " * 900),
        Fields([("Note", "word " * 900)]),
        Beside([Text("word " * 450)], [Text("word " * 450)]),
    ],
)
def test_what_overflows_a_card_runs_on_inside_the_margins(printed_as, block):
    found = words(printed_as(lambda _: Document([Piece([block])], CARD), ORDERS))
    boxes = [box for word, *box in found if word == "word"]
    assert len(boxes) == 900
    assert all(x > 13 and y > 12 and right < 347 and low < 204 for x, y, right, low in boxes)


@needs_poppler
def test_a_wide_table_turns_the_paper_and_stays_on_it():
    listing = listing_of(" ".join(f"c{n}" for n in range(16)), ["2024-03-01"] * 16)
    assert sizes(listing) == [(792, 612)]
    dates = [right for word, _, _, right, _ in words(listing) if word == "2024-03-01"]
    assert len(dates) == 16
    assert max(dates) < 750


@needs_poppler
def test_a_scanner_reads_the_barcodes(printed_as, tmp_path):
    zxing = pytest.importorskip("zxingcpp")
    every_pair = ["".join(f"{n:02}" for n in range(at, at + 10)) for at in range(0, 100, 10)]
    values = ["7", "007", "Ab-12/x~", "31234000123456", *every_pair]
    labels = Document([Piece([Barcode(value)]) for value in values], LABEL, on_sheets=True)
    pdf = render(printed_as(lambda _: labels, ORDERS), "pdf")
    picture = subprocess.check_output(["pdftoppm", "-gray", "-r", "300", "-"], input=pdf)
    _, size, _, pixels = picture.split(b"\n", 3)
    image = memoryview(pixels).cast("B", [int(each) for each in reversed(size.split())])
    assert sorted(code.text for code in zxing.read_barcodes(image)) == sorted(values)


@pytest.mark.parametrize("value", ["É1", "X" * 60])
def test_a_value_that_cannot_be_a_barcode_gives_a_warning(printed_as, value):
    warnings = []
    label = Document([Piece([Barcode(value)])], LABEL)
    pages(printed_as(lambda _: label, ORDERS), warn=warnings.append)
    assert "printed without a barcode" in warnings[0]


def test_a_full_label_shrinks_its_type_and_stays_one_label(printed_as):
    full = Piece([Text("Sample Library"), Text("Optics"), Text("Copy 2"), Barcode("7")])
    assert sizes(printed_as(lambda _: Document([full], LABEL), ORDERS)) == [(189, 72)]
