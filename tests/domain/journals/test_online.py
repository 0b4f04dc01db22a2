"""Online editions: what readers are told, and what only the staff see."""

import pytest

from stackroom import Library


@pytest.fixture
def online(clerk):
    clerk.enters("""
        AddJournal journal=E title='Ion Review' frequency=monthly delivery=online platform=Host
        ChangeJournal journal=E url=https://example.org/ion online_issn=0000-0035 embargo='1 year'
        ChangeJournal journal=E licence='Five users' staff_notes='Cost code 77' location=Annex
        ChangeJournal journal=E licence_starts=2024-01-01 licence_ends=2024-12-31
    """)
    return clerk


def test_the_catalogue_gives_the_link_and_keeps_the_terms_and_staff_notes_back(online, run):
    printed = run("report journal-catalogue --as-of 2024-06-01").stdout
    for public in ("https://example.org/ion", "0000-0035", "Host; not the latest year", "Annex"):
        assert public in printed
    assert "Five users" not in printed
    assert "Cost code" not in printed
    assert online.reads("online-journals", "licence staff_notes") == [
        ("Five users", "Cost code 77")
    ]
    assert online.reads("journals", "journal", only="no-pattern") == []


def test_readers_are_told_when_the_licence_has_ended(online):
    def access():
        return online.reads("journal-catalogue", "access", as_of="2025-01-01")[0]

    assert access().endswith("ended on 2024-12-31")
    online.enters("ChangeJournal journal=E perpetual_access=yes")
    assert access().endswith("issues up to 2024-12-31 only")
    assert online.reads("online-journals", "journal", months=1, as_of="2024-11-01") == []
    assert online.reads("online-journals", "journal", months=2, as_of="2024-11-01") == ["E"]


@pytest.mark.parametrize("change", ["embargo=soon", "embargo=12", "licence_starts=2025-01-01"])
def test_an_unclear_embargo_or_a_backward_licence_is_refused(online, change):
    assert online.is_refused(f"ChangeJournal journal=E {change}").code == "invalid"


@pytest.mark.parametrize(
    ("export", "file", "kept"),
    [
        ("journals", "j.csv", "embargo platform licence_ends staff_notes"),
        ("kbart", "j.tsv", "embargo url"),
    ],
)
def test_online_details_survive_an_export_and_an_import(online, run, tmp_path, export, file, kept):
    online.enters("ChangeJournal journal=E embargo='R10Y;P30D'")
    run(f"export {export} -o {tmp_path / file}")
    with Library.create(tmp_path / "other") as other:
        other.import_files("journals", tmp_path / file)
        (row,) = other.report("online-journals").rows
    assert row["embargo"] == "only the latest 10 years, and not the latest 30 days"
    assert [tuple(row[name] for name in kept.split())] == online.reads("online-journals", kept)
