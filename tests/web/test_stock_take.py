"""Taking stock in the browser."""


def test_books_are_scanned_or_sent_in_a_file_and_the_rest_are_listed(clerk, web):
    clerk.enters("\n".join(f"AddBook title='Book {n}' call_number=QC{n}" for n in range(1, 4)))
    page = web.post("/stock-take", web.get("/stock-take").form("/stock-take") | {"scan": "1"})
    assert "Saw book 1" in page.text
    files = {"file": ("scans.txt", b"2\n404\n")}
    page = web.post("/stock-take/file", page.form("/stock-take/file"), files=files)
    assert "1 book marked as seen, and 1 code left out" in page.text
    assert "no book 404" in page.text
    listed = web.get("/reports/stock-take?first=&last=&collection=").text
    assert ["Book 1" in listed, "Book 2" in listed, "Book 3" in listed] == [False, False, True]
