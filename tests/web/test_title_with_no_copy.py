"""The staff's page of an e-book."""


def test_its_links_can_be_followed_and_nothing_of_a_copy_is_offered(library, web):
    links = ["https://example.org/tides Full text", "javascript:alert(1)"]
    library.do("AddBook", accession="9", title="Tides", status="no-copy", links=links)
    page = web.get("/show/book?id=9")
    assert "https://example.org/tides" in page.links
    assert not [each for each in page.links if "javascript" in each or "labels" in each]
    assert "Copy number" not in page.text
    assert any(each.startswith("/do/delete-book") for each in page.links)
