import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
import random_commands

from stackroom import Library, UsageError
from stackroom.projections.search import index_writer


@pytest.fixture
def found(clerk):
    clerk.enters("""
        AddPerson person=12 name='Unmistakable, Ada'
        AddSubject subject=1 heading=Neutrons--Scattering
        AddSeries series=1 heading='Example tracts'
        AddCrossReference heading='Slow particles' subject=1
        AddBook accession=1 author='Ångström, A' title=Spectra subjects=1 call_number='QC215 .A5'
        AddBook accession=2 author='Baker, T' title='Lectures on neutron optics' series=1
        AddBook accession=3 author='Ørsted, H' title='Neutron optics' call_number='QC22 .O7'
        AddBook accession=4 title="L'atome" added_titles=久保栄の火山 added_authors=Baker
        ChangeBook accession=4 isbn=0306406152 barcode=39004 status=desk requester=12
        AddJournal journal=J1 title='Applied optics letters' frequency=monthly issn=0378-5955
    """)

    def search(*words, library=clerk.library, **conditions):
        rows = library.search(*words, **conditions).rows
        return " ".join(row["accession"] or row["journal"] for row in rows)

    return search


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("neutron", "3 2 1"),
        ("OPTICS", "3 J1 2"),
        ("the optics of neutrons", "3 2"),
        ("neutr", "3 2 1"),
        ("angstrom scattering", "1"),
        ("orsted", "3"),
        ("baker", "2 4"),
        ("slow particles", "1"),
        ("tracts", "2"),
        ("atome", "4"),
        ("火山", "4"),
        ("栄", "4"),
        ("火栄", ""),
        ("978-0-306-40615-7", "4"),
        ("0378-5955", "J1"),
        ("39004", "4"),
        ("qc 22", "3"),
        ("neutron zebra", ""),
        ("unmistakable", ""),
        ('"(*', ""),
    ],
)
def test_words_find_the_best_match_first(found, words, expected):
    assert found(words) == expected


@pytest.mark.parametrize(
    "spellings",
    [
        ("co-operation", "cooperation"),
        ("E-mail", "email"),
        ("U.S.A.", "USA"),
        ("हिन्दी", "हिंदी"),
        ("सम्बन्ध", "संबंध"),
    ],
)
def test_either_way_of_writing_a_word_finds_both_with_nothing_mended(library, spellings):
    library.submit([{"type": "AddBook", "title": f"{x} today"} for x in (*spellings, "Salt")])
    for typed in spellings:
        titles = [row["title"] for row in library.search(f"today {typed}").rows]
        assert sorted(titles) == sorted(f"{each} today" for each in spellings)


TITLES = """Library science
Libraries of the world in pictures
The box
Thermodynamics
A history of salt
On the transfer of heat
Heat transfer basics
Collected poems
Modern poetry
Optics
Neutron optics
Practical C
Programming in C++ for everyone
Programming in C# for everyone
海洋物理學導論
المكتبة الحديثة
Новая библиотека
हिन्दी साहित्य
Letters from Iceland
The form sheet""".splitlines()


@pytest.fixture(scope="module")
def shelf(tmp_path_factory):
    with Library.create(tmp_path_factory.mktemp("shelf") / "library") as library:
        library.submit([{"type": "AddBook", "title": title} for title in TITLES])
        yield library


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("libraries", ["Libraries of the world in pictures", "Library science"]),
        ("library", ["Library science", "Libraries of the world in pictures"]),
        ("boxes", ["The box"]),
        ('"libraries"', ["Libraries of the world in pictures"]),
        ('"transfer of heat"', ["On the transfer of heat"]),
        ("“heat transfer”", ["Heat transfer basics"]),
        ("transfer of heat", ["On the transfer of heat", "Heat transfer basics"]),
        ('heat -"transfer of heat"', ["Heat transfer basics"]),
        ("poems OR poetry", ["Collected poems", "Modern poetry"]),
        ("modern poems OR poetry", ["Modern poetry"]),
        ("optics -neutron", ["Optics"]),
        ("optics NOT neutrons", ["Optics"]),
        ("neutron-optics", ["Neutron optics"]),
        ("-neutron", []),
        ("C++", [TITLES[12], "Practical C", TITLES[13]]),
        ("c#", [TITLES[13], "Practical C", TITLES[12]]),
        ("programming -C++", [TITLES[13]]),
        ("海洋物理学", ["海洋物理學導論"]),
        ("物理 导论", ["海洋物理學導論"]),
        ("مكتبة", ["المكتبة الحديثة"]),
        ("المكتبه", ["المكتبة الحديثة"]),
        ("новый библиотеки", ["Новая библиотека"]),
        ("साहित्य", ["हिन्दी साहित्य"]),
        ("neutron o", ["Neutron optics"]),
        ("ic", ["Letters from Iceland"]),
    ],
)
def test_forms_phrases_operators_and_scripts(shelf, words, expected):
    found = shelf.search(words)
    assert [row["title"] for row in found.rows] == expected
    assert "searched_for" not in found.extra


@pytest.mark.parametrize(
    ("words", "instead", "title"),
    [
        ("thermodinamics", "thermodynamics", "Thermodynamics"),
        ("termodinamics", "thermodynamics", "Thermodynamics"),
        ("histroy", "history", "A history of salt"),
        ("Histroy of slat", "history of salt", "A history of salt"),
        ("letters form Iceland", "letters from Iceland", "Letters from Iceland"),
        ("otpics -neutron", "optics -neutron", "Optics"),
    ],
)
def test_a_slip_is_mended_and_said_to_be(shelf, words, instead, title):
    found = shelf.search(words)
    assert [row["title"] for row in found.rows] == [title]
    assert found.extra["searched_for"] == instead
    assert instead in found.title


@pytest.mark.parametrize(
    "words",
    ['"histroy"', 'title:* NEAR(x y) ^{"', "OR OR", "_", "zq " * 3000, "海" * 9000, "x" * 9000],
    ids=lambda words: words[:12],
)
def test_a_strange_query_finds_nothing(shelf, words):
    assert shelf.search(words).rows == []


def test_a_slip_is_not_mended_into_a_word_that_has_left_the_catalogue(found, clerk):
    clerk.enters("2024-02-01 DeleteBook accession=1")
    assert "searched_for" not in clerk.library.search("spcetra").extra
    assert found("spcetra", as_of="2024-01-31") == "1"


def test_a_large_batch_and_a_rebuild_leave_the_index_ready(library):
    library.submit(many("Filler"))
    for _ in range(2):
        labels = []
        with Library(library.path, progress=lambda x, _, label: labels.append(label) or x) as again:  # noqa: B023
            assert (again.search("filler").extra["total"], labels) == (200, [])
        (library.path / "search.index").unlink()
        library.rebuild()


def test_annotations_rank_below_the_title_and_notes_for_staff_are_not_indexed(library):
    books = [
        {"title": "Salt", "summary": "Glaciers, glaciers and more glaciers.", "staff_note": "Zinc"},
        {"title": "Sand", "contents": "Dunes -- Glaciers", "local_notes": ["Signed"]},
        {"title": "A long book about a glacier", "genres": ["Atlases"], "keywords": ["firn"]},
        {"title": "Die Häuser", "language": "ger", "status": "no-copy"},
    ]
    library.submit([{"type": "AddBook", **book} for book in books])
    expected = {"glaciers": "3 1 2", "signed": "2", "atlas firn": "3", "haus": "4", "zinc": ""}
    for words, accessions in (expected | {"häusern": "4"}).items():
        found = library.search(words)
        assert " ".join(row["accession"] for row in found.rows) == accessions
        assert "searched_for" not in found.extra


def test_undoing_a_summary_or_a_journals_change_reaches_the_search(found, library):
    library.do("AddBook", accession="5", copy_of="3")
    changes = [
        {"type": "ChangeBook", "accession": "3", "summary": "Mirrors"},
        {"type": "ChangeJournal", "journal": "J1", "title": "Mirrors"},
    ]
    changed = library.submit(changes).generation
    assert found("mirrors") == "J1 3 5"
    assert library.undo(generation=changed, reason="Wrong").refused == []
    assert (found("mirrors"), found("mirrors", generation=changed)) == ("", "J1 3 5")


def test_a_year_counts_most_where_it_is_the_year_of_publication(library):
    library.do("AddBook", title="Salt", year=1984, notes=["First printed in 1983"])
    library.do("AddBook", title="Salt of the earth", year=1983)
    assert [row["year"] for row in library.search("salt 1983").rows] == [1983, 1984]


def test_a_form_of_another_language_does_not_count(library):
    for title, language in (("Il franco", "ita"), ("Franco and his times", "eng")):
        library.do("AddBook", title=title, language=language)
    assert [row["title"] for row in library.search("franca").rows] == ["Il franco"]


def test_a_field_is_searched_alone_and_conditions_combine(found):
    assert found(subject="neutrons") == "1"
    assert found(title="neutrons") == "3 2"
    assert found(author="optics") == ""
    assert found("optics", author="baker") == "2"
    assert found(isbn="0 306 40615 2") == "4"
    assert found(call_number="QC") == "3 1"


def test_a_journal_is_found_by_its_subject_group_and_former_title(found, clerk):
    clerk.enters("""
        2024-02-01 AddSubjectGroup subject_group=10 name=Photonics
        2024-02-01 ChangeJournal journal=J1 subject=10 former_titles=Lenses
    """)
    assert found("lenses", subject="photonics") == "J1"
    assert found("lenses", as_of="2024-01-31") == ""


def test_a_hit_says_whether_the_copy_is_in(found, clerk, run):
    clerk.enters("2024-02-01 ChargeBook accession=3 person=12 due=2024-03-01")
    (row,) = run.json("search orsted")["rows"]
    assert (row["availability"], row["due"]) == ("on-loan", "2024-03-01")
    assert run.json("search orsted --as-of 2024-01-31")["rows"][0]["availability"] == "on-shelf"
    assert run.json("search atome")["rows"][0]["availability"] == "desk"


def test_the_total_counts_hits_beyond_the_limit(found, run):
    result = run.json("search optics --limit 1")
    assert (len(result["rows"]), result["total"]) == (1, 3)
    assert "give some words" in run("search", 2).stderr


def test_a_past_day_is_searched_in_its_own_words(found, clerk):
    assert found("spectra") == "1"
    clerk.enters("""
        2024-03-01 ChangeBook accession=1 title=Rainbows
        2024-02-01 ChangeSubject subject=1 heading=Light
        2024-04-01 DeleteBook accession=1
    """)
    assert found("spectra scattering", as_of="2024-01-31") == "1"
    assert found("spectra light", as_of="2024-02-29") == "1"
    assert found("scattering", as_of="2024-02-01") == found("rainbows", as_of="2024-02-29") == ""
    assert found("rainbows light", as_of="2024-03-01") == "1"
    assert found("rainbows") == found("spectra", as_of="2023-12-31") == ""
    assert found("spectra scattering", generation=1) == "1"


def test_any_cut_of_a_random_history_finds_what_the_listings_show(library):
    dice = random.Random(1)
    first = {"subject": "T", "heading": "Topic"}, {"title": "Sure", "subjects": ["T"]}
    for name, fields in zip(("AddSubject", "AddBook"), first, strict=True):
        library.do(name, date=random_commands.FIRST_DAY, **fields)
    for batch in random_commands.batches(1):
        library.submit(batch, keep_going=True)
        library.search("topic")
    latest, compared = len(library.generations().rows) - 1, 0
    for _ in range(30):
        day = random_commands.FIRST_DAY + timedelta(dice.randint(0, 500))
        cut = {"as_of": day, "generation": dice.randint(0, latest)}
        rows = library.report("book-27", **cut).rows
        hits = library.search(subject="topic", limit=1000, **cut).rows
        assert sorted(hit["accession"] for hit in hits) == sorted({r["accession"] for r in rows})
        compared += len(hits)
    assert compared


def many(word, count=200):
    return [{"type": "AddBook", "title": f"{word} {number}"} for number in range(count)]


@pytest.mark.parametrize("harm", ["none", "deleted", "emptied", "altered", "folder", "foreign"])
def test_the_index_file_can_be_lost_or_damaged(found, library, tmp_path, harm):
    library.submit(many("Filler"))
    found("optics")
    file = library.path / "search.index"
    data = file.read_bytes()
    assert b"unmistakable" not in data.lower()
    file.unlink()
    if harm == "folder":
        file.mkdir()
    elif harm == "foreign":
        with Library.create(tmp_path / "other") as other:
            other.submit(many("Optics"))
            other.search("optics")
        (tmp_path / "other" / "search.index").rename(file)
    elif harm != "deleted":
        altered = data[:5000] + bytes(len(data) - 5000)
        file.write_bytes({"none": data, "emptied": b"", "altered": altered}[harm])
    library.submit([{"type": "AddBook", "accession": "X", "title": "Optics"}])
    with Library(library.path) as reopened:
        assert found("optics", library=reopened) == "X 3 J1 2"


def test_threads_can_search_while_books_are_added(library):
    def add_and_count(number):
        library.submit([{"type": "AddBook", "title": f"Shared own{number}x"}])
        return library.search(f"own{number}x").extra["total"]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(add_and_count, range(20))) == [1] * 20
    assert library.search("shared").extra["total"] == 20
    with pytest.raises(UsageError, match="at least 1"):
        library.search("shared", limit=0)


def test_a_large_write_leaves_the_index_in_one_segment(library, monkeypatch):
    def segments_after(*titles):
        library.submit([{"type": "AddBook", "title": title} for title in titles])
        library.search("optics")
        with closing(sqlite3.connect(library.path / "search.index")) as database:
            return database.execute("SELECT count(DISTINCT segid) FROM text_idx").fetchone()[0]

    monkeypatch.setattr(index_writer, "_MANY_ENTRIES", 2)
    assert [segments_after("Optics"), segments_after("Neutron Optics")] == [1, 2]
    assert segments_after("Electron Optics", "Acoustics") == 1
    assert library.search("optics").extra["total"] == 3
