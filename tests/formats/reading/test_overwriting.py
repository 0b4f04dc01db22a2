"""An import warns when a number that is in use comes with a plainly different name or title."""

import pytest

from stackroom.formats.reading.imports.likeness import is_another_name, is_another_title

HELD = """
    AddPerson person=1 name='Example, Ada'
    AddBook accession=1 title='Neutron Optics'
    AddJournal journal=1 title='Journal of Imaginary Physics' frequency=monthly
"""
STRANGERS = [
    ("people", 'ID,Name\n1,"Stranger, Stan"', "person 1 (Example, Ada)"),
    ("books", "Accession,Title\n1,Gift List Cookery", "book 1 (Neutron Optics)"),
    (
        "journals",
        "Journal,Title\n1,Journal of Knitting",
        "journal 1 (Journal of Imaginary Physics)",
    ),
]


def warnings_of(library, kind, text, **options):
    outcome = library.import_files(kind, ("in.csv", text.encode()), **options)
    assert outcome.refused == []
    return [(each.line, each.message) for each in outcome.warnings]


@pytest.mark.parametrize(("kind", "text", "held"), STRANGERS)
def test_the_warning_names_the_record_and_the_generation_to_undo(clerk, library, kind, text, held):
    clerk.enters(HELD)
    before = library.export_records(kind)
    ((_, trial),) = warnings_of(library, kind, text, dry_run=True)
    assert trial.startswith(f"this would replace {held} with ")
    ((line, message),) = warnings_of(library, kind, text)
    assert line == 2
    assert message.startswith(f"this replaces {held} with ")
    assert "take back generation 2 with `stackroom undo`" in message
    assert library.undo(generation=2, reason="Wrong file").refused == []
    assert library.export_records(kind) == before


def test_a_correction_or_a_protected_field_brings_no_warning(clerk, library):
    clerk.enters(HELD)
    assert warnings_of(library, "people", "ID,Name\n1,Ada Exampel") == []
    assert warnings_of(library, "books", "Accession,Title\n1,Neutron optics: a primer") == []
    assert warnings_of(library, "journals", "Journal,Title\n1,J. Imag. Phys.") == []
    assert warnings_of(library, "books", STRANGERS[1][1], protect=["title"]) == []


@pytest.mark.parametrize(
    ("held", "given", "is_another"),
    [
        ("Example, Ada", "Example, A. M.", False),
        ("Example, Ada", "EXAMPLE, Adá Mary", False),
        ("Example, Ida", "Example, Ada", False),
        ("Mac Sample, Jon", "MacSample, Jon", False),
        ("Example, Ada", "Example, Boris", True),
        ("Example, Ada", "Stranger, Ada", True),
        ("山田太郎", "鈴木花子", True),
    ],
)
def test_names(held, given, is_another):
    assert is_another_name(held, given) == is_another_name(given, held) == is_another


@pytest.mark.parametrize(
    ("held", "given", "is_another"),
    [
        ("Nuetron Optiks", "Neutron optics", False),
        ("Optics", "The optics of thin films", False),
        ("Optics: a first course", "Optics: theory and practice", False),
        ("Colour Vision", "Color vision", False),
        ("Introduction to Optics", "Introduction to Cookery", True),
        ("Neutron Optics", "Neutron Stars", True),
    ],
)
def test_titles(held, given, is_another):
    assert is_another_title(held, given) == is_another_title(given, held) == is_another


def test_another_book_by_the_same_author_brings_a_warning(clerk, library):
    clerk.enters("AddBook accession=1 title=Knots author='Sample, Ida'")
    ((_, message),) = warnings_of(library, "books", 'Accession,Title,Author\n1,Fire,"Sample, Ida"')
    assert message.startswith("this replaces book 1 (Knots) with 'Fire'")
