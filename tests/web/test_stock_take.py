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


def test_a_range_is_kept_while_scanning_and_its_findings_are_dealt_with(clerk, web):
    clerk.enters("""
        AddPerson person=P name=Reader
        AddBook title=Ants call_number=QC1
        AddBook title=Bees call_number=QC2
        AddBook title=Cats call_number=QC3
        AddBook title=Dogs call_number=QC4
        AddBook title=Elms call_number=SD1
        ChargeBook accession=2 person=P
    """)
    page = web.get("/stock-take?first=QC&last=QC")
    for code in "12":
        page = web.post("/stock-take", page.form("/stock-take") | {"scan": code})
    page = web.get(next(link for link in page.links if "findings" in link))
    form = page.form("/stock-take/findings")
    assert form["listed"] == ["3", "4"]
    assert "Tick the books" in web.post("/stock-take/findings", form).text
    page = web.post("/stock-take/findings", form | {"ticked": "4"})
    assert page.form("/stock-take/findings")["listed"] == "3"
    page = web.post("/do/discharge-book", page.form("/do/discharge-book"))
    web.post("/stock-take/findings", page.form("/stock-take/findings") | {"all": ""})
    where = [web.get(f"/show/book?id={code}").html.count("is-missing") > 0 for code in "12345"]
    assert where == [False, False, True, True, False]
    assert clerk.reads("loans", "accession") == []


def test_a_mistyped_collection_leads_back_to_its_box(stocked, web):
    page = web.get("/stock-take/findings?collection=scince")
    assert "No book is in the collection scince" in page.text
    assert page.form("/stock-take")["collection"] == "scince"
