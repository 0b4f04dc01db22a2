import io
import re

import pytest
from pypdf import PdfReader

from stackroom import UsageError

GUIDE = """
    AddSubject subject=1 heading='Flavoring essences'
    AddBook accession=1 author='Example Brothers Inc.' title='Guide to flavoring ingredients'
    ChangeBook accession=1 call_number='TX415 F29' place=Exampleton year=1966 pages=84 subjects=1
"""


def cards(run, options=""):
    text = run(f"report catalogue-cards {options}").stdout.removesuffix("\n")
    return [card.split("\n") for card in re.split(r"\n\n(?:- )+-\n\n", text)]


def pages(run, report):
    return PdfReader(io.BytesIO(run(f"report {report} --format pdf").stdout_bytes)).pages


def test_a_main_entry_has_its_call_number_at_the_left_and_tracings_on_line_13(clerk, run):
    clerk.enters(GUIDE)
    assert cards(run)[0] == [
        "TX",
        "415",
        "F29       Example Brothers Inc.",
        "            Guide to flavoring ingredients. Exampleton,",
        "          1966.",
        "            84 p.",
        *[""] * 6,
        "            1. Flavoring essences. I. Title.",
        *[""] * 4,
    ]


def test_a_set_has_a_card_for_each_subject_and_added_entry(clerk):
    clerk.enters(f"""{GUIDE}
        AddSeries heading=Guides
        ChangeBook accession=1 added_authors='Finch, Fay' added_titles=Flavors series='1:no. 2'
    """)
    assert clerk.reads("catalogue-cards", "card heading") == [
        ("main-entry", None),
        ("shelf-list", None),
        ("subject", "FLAVORING ESSENCES"),
        ("added-author", "Finch, Fay"),
        ("title", "Guide to flavoring ingredients"),
        ("title", "Flavors"),
        ("series", "Guides, no. 2"),
    ]
    assert clerk.reads("catalogue-cards", "tracings")[0][3:] == [
        "III. Title: Flavors.",
        "IV. Series: Guides, no. 2.",
    ]


@pytest.mark.parametrize("length", [1, 40, 55, 70, 85, 100, 250])
def test_a_long_entry_runs_on_to_further_cards_and_loses_no_word(clerk, run, length):
    words = [f"w{number}" for number in range(length)]
    names = [f"Name{number}" for number in range(length // 8)]
    clerk.enters(f"{GUIDE}\nChangeBook accession=1 notes='{' '.join(words)}'")
    clerk.enters(f"ChangeBook accession=1 added_authors='{';'.join(names)}'")
    printed = cards(run)
    assert all(len(card) == 17 and max(map(len, card)) <= 56 for card in printed)
    last = next(at for at, card in enumerate(printed) if "Continued" not in card[-1])
    main = " ".join(line for card in printed[: last + 1] for line in card)
    assert re.findall(r"\bw\d+|Name\d+", main) == words + names
    assert re.findall(r"\(Card (\d+)\)", main) == [str(number) for number in range(2, last + 2)]
    assert (last > 0) == (length > 55)


def test_new_books_are_those_whose_cards_were_never_issued(clerk):
    clerk.enters(f"{GUIDE}\nAddBook accession=2 title=Uncatalogued")
    clerk.library.report("catalogue-cards", issue=True)
    clerk.enters("ChangeBook accession=2 call_number=QC1\nAddBook accession=3 copy_of=1")
    assert clerk.reads("catalogue-cards", "accession card") == [
        ("2", "main-entry"),
        ("2", "shelf-list"),
        ("3", "shelf-list"),
    ]
    clerk.library.report("catalogue-cards", issue=True)
    assert clerk.reads("catalogue-cards", "card") == []
    assert len(clerk.reads("catalogue-cards", "card", accessions="3")) == 4


def test_cards_are_five_inches_by_three(clerk, run):
    clerk.enters(GUIDE)
    sizes = [(page.mediabox.width, page.mediabox.height) for page in pages(run, "catalogue-cards")]
    assert sizes == [(360, 216)] * 4


def test_a_spine_shows_reference_volume_and_copy_once_each(clerk):
    clerk.enters("""
        AddBook title=Annals call_number='QC1 .A5' volume=2 reference=yes
        AddBook copy_of=1 call_number='QC1 .A5 v.2'
    """)
    assert clerk.reads("spine-labels", "mark") == [
        ["REF", "QC", "1", ".A5", "v. 2"],
        ["QC", "1", ".A5", "v.2", "c. 2"],
    ]


def test_a_spine_label_needs_a_call_number(clerk):
    clerk.enters("AddBook title=Annals")
    with pytest.raises(UsageError, match="has no call number"):
        clerk.library.report("spine-labels", accessions="1")


def test_a_barcode_label_is_one_label_with_the_barcode_or_else_the_accession(clerk, run):
    clerk.enters(f"AddBook title='{'Long ' * 30}' barcode=39001\nAddBook accession=77 title=Short")
    first, second = (page.extract_text() for page in pages(run, "barcode-labels"))
    assert "39001" in first
    assert "77" in second


def test_the_bulletin_numbers_new_titles_through_under_their_first_subjects(clerk, run):
    clerk.enters("""
        AddSubject subject=1 heading=Zinc
        AddSubject subject=2 heading=Acids
        2024-01-31 AddBook accession=1 title=Earlier subjects=2
        2024-02-01 AddBook accession=2 author=Young title=Ores subjects=1,2 call_number=TN1
        2024-02-10 AddBook accession=3 author=Ångström title=Alloys subjects=1 edition=2 year=2023
        2024-02-11 AddBook accession=4 author=Abel title=Miscellany
        2024-02-29 AddBook accession=5 author=Zola title=Vinegar subjects=2
        2024-02-12 AddBook accession=6 copy_of=1
        2024-02-12 AddBook accession=7 copy_of=2
        2024-02-12 AddBook accession=8 title=Private status=departmental
        2024-03-01 AddBook accession=9 title=Later
    """)
    assert clerk.reads("accessions-bulletin", "number subject accession", as_of="2024-02-29") == [
        (1, "Acids", "5"),
        (2, "Zinc", "3"),
        (3, "Zinc", "2"),
        (4, None, "4"),
    ]
    longer = {"since": "2024-01-31", "as_of": "2024-02-01"}
    assert clerk.reads("accessions-bulletin", "accession", **longer) == ["1", "2"]
    text = " ".join(run("report accessions-bulletin --as-of 2024-02-29").stdout.split())
    assert "1 February 2024 to 29 February 2024" in text
    assert "ZINC 2. Ångström. Alloys. 2nd ed. 2023. 3. Young. Ores. TN1 OTHER TITLES 4." in text
    assert "before it begins" in run("report accessions-bulletin --since 2999-01-01", 2).stderr
