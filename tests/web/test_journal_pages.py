"""What the public catalogue says of a journal."""

import pytest


@pytest.mark.parametrize(
    ("url", "is_linked"), [("https://example.org/ion", True), ("javascript:alert(1)", False)]
)
def test_readers_get_the_link_and_nothing_that_is_for_the_staff(
    library, visitor_of, url, is_linked
):
    private = {"licence": "Five users", "staff_notes": "Cost code", "notes": "Ask Alder"}
    public = {"url": url, "platform": "Host", "embargo": "6 months", "location": "Annex"}
    library.do("AddJournal", journal="E", title="Ions", frequency="monthly", **private, **public)
    web = visitor_of(library, catalogue=True)
    page = web.get("/catalogue/journal?id=E")
    assert all(words in page.text for words in (url, "Host; not the latest 6 months", "Annex"))
    assert not any(words in page.html for words in private.values())
    assert (url in page.links) == (url in web.get("/show/journal?id=E").links) == is_linked


def test_a_bound_volume_is_listed_on_its_journals_page(clerk, visitor_of):
    clerk.enters("""
        AddJournal journal=J title=Ions frequency=annual class_number=QC717
        AddBackVolumes journal=J first_volume=1 last_volume=2 first_year=2001 last_year=2002
        GatherIssues journal=J volume=2
        ReceiveBoundVolume unit=1
    """)
    text = visitor_of(clerk.library, catalogue=True).get("/catalogue/journal?id=J").text
    assert "QC717 v.2 (2002)" in text


def test_bound_volumes_are_found_under_their_journal_until_they_get_a_title(clerk, visitor_of):
    clerk.enters("""
        AddJournal journal=J title=Ions frequency=annual
        AddBackVolumes journal=J first_volume=1 last_volume=2 first_year=2001 last_year=2002
        GatherIssues journal=J volume=1
        GatherIssues journal=J volume=2
        ReceiveBoundVolume unit=1 accession=901
        ReceiveBoundVolume unit=2 accession=902
    """)
    web = visitor_of(clerk.library, catalogue=True)
    page = web.get("/catalogue?q=ions")
    assert "1 result" in page.text and "/catalogue/journal?id=J" in page.links
    assert "/catalogue/book?id=902" in web.get("/catalogue/journal?id=J").links
    assert "/show/book?id=902" in web.get("/search?q=ions").links
    assert "Ions" not in web.get("/catalogue/new").text
    assert len(clerk.library.search("ions").rows) == 3

    clerk.enters("2024-02-01 ChangeBook accession=902 title='Ions in honour of Ada Example'")
    assert "2 results" in web.get("/catalogue?q=ions").text
    clerk.library.undo(generation=clerk.library.outline().latest, reason="A slip")
    assert "1 result" in web.get("/catalogue?q=ions").text
