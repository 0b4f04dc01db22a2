import re
import tempfile
from datetime import date

import pytest

pytestmark = pytest.mark.usefixtures("stocked")


def test_a_card_then_a_barcode_lends_a_book_and_another_card_changes_borrower(web, clerk):
    assert "Scan a book for Lovelace, Ada" in web.send("/lend", scan="P1").text
    assert "Charged book 1" in web.send("/lend?person=P1", scan="3901").text
    assert "Scan a book for Émile Hopper" in web.send("/lend?person=P1", scan="P2").text
    assert "Scan a borrower" in web.send("/lend?person=P2", scan="").text
    assert clerk.reads("loans", "accession person") == [("1", "P1")]


def test_a_borrower_is_found_by_name_whatever_its_accents(web):
    assert "/lend?person=P2" in web.send("/lend", scan="emile").links
    assert "No borrower has the number or name Zed" in web.send("/lend", scan="Zed").text


def test_a_refusal_offers_an_override_and_a_charge_an_undo(web, clerk):
    refused = web.send("/lend?person=P1", scan="2")
    assert clerk.reads("loans", "accession") == []
    web.post("/do/charge-book", refused.form("/do/charge-book"))
    lent = web.send("/lend?person=P1", scan="3")
    assert clerk.reads("loans", "accession") == ["2", "3"]
    web.post("/do/undo-charge", lent.form("/do/undo-charge"))
    assert clerk.reads("loans", "accession") == ["2"]


def test_a_form_sent_twice_is_done_once(web, clerk):
    form = web.get("/do/add-book").form("/do/add-book") | {"title": "Twice"}
    web.post("/do/add-book", form)
    assert "sent twice, and done once" in web.post("/do/add-book", form).text
    reused = web.post("/do/add-book", form | {"title": "Other"})
    assert "used once already" in reused.text
    web.post("/do/add-book", reused.form("/do/add-book"))
    assert clerk.reads("book-08", "title")[3:] == ["Twice", "Other"]


def test_a_return_may_be_dated_and_a_fetched_book_fills_its_hold(web, clerk):
    clerk.enters("ChargeBook accession=1 person=P1\nPlaceHold accession=3 person=P2")
    assert "hold shelf" not in web.send("/return", scan="1", date="2024-01-05").text
    assert "Note Put Knots on the hold shelf" in web.send("/return", scan="3").text
    assert clerk.reads("discharges", "accession", as_of="2024-01-05") == ["1"]
    assert clerk.reads("holds", "status") == ["ready"]


def test_a_refusal_stands_at_its_field_and_the_typing_is_kept(web):
    page = web.send("/do/add-book", title="Kept <b>", notes="One\nTwo", copy_number="many")
    assert page.status == 422
    assert 'id="field-copy_number-about" role="alert">“Copy number” must be a whole' in page.html
    assert {"title": "Kept <b>", "notes": "One\nTwo"}.items() <= page.form("/do/add-book").items()


def test_a_change_sends_only_what_was_edited(web, clerk, library):
    form = web.get("/do/change-book?accession=1").form("/do/change-book")
    clerk.enters("ChangeBook accession=1 title='Changed meanwhile'")
    web.post("/do/change-book", form | {"author": "", "year": "1999", "notes": "a; b\r\nc"})
    book = library.show("book", "1").record
    assert (book["title"], book["author"], book["year"]) == ("Changed meanwhile", None, 1999)
    assert (book["notes"], book["call_number"]) == (["a; b", "c"], "QC1")


def test_a_renumbered_record_is_followed(web):
    page = web.send("/do/change-person?person=P1&_back=/show/person?id=P1", new_person="a/b?")
    assert page.status == 200 and "Person a/b?" in page.text


def test_one_click_receives_an_issue_and_gives_its_slip(web, clerk):
    clerk.enters("""
        AddJournal journal=J title=Letters frequency=annual
        SetPattern journal=J first_date=2024-01-01 volume=1 number=1 per_volume=1
        AddDistribution journal=J copy=1 people=P2,P1
    """)
    click = web.get("/check-in?journal=J&all=yes").form("/do/receive-issue", volume="2")
    page = web.post("/do/receive-issue", click)
    assert "v. 2 no. 1 · copy 1" in page.text and "Émile Hopper Lovelace, Ada Room 1" in page.text
    assert clerk.reads("issues", "status")[:2] == ["late", "received"]
    assert "copy 1" not in web.get(str(page.response.url)).text  # A reload does not print again.
    web.post("/do/undo-check-in", page.form("/do/undo-check-in"))
    assert clerk.reads("issues", "status")[:2] == ["late", "late"]


def test_letters_are_shown_as_letters(web, clerk):
    clerk.enters("ChargeBook accession=1 person=P1 due=2024-01-02")
    page = web.get("/reports/book-25")
    assert "1 letter" in page.text and "Neutron Optics" in page.html.partition("<pre>")[2]


def test_the_past_is_shown_marked_and_cannot_be_changed(web, clerk, library):
    clerk.enters("""
        2024-03-01 ChargeBook accession=1 person=P1
        2024-03-09 DischargeBook accession=1
    """)
    then = web.get("/show/book?id=1&as_of=2024-03-05")
    assert "as it was on Tuesday 5 March 2024" in then.text
    assert "On loan" in then.text and "Discharged" not in then.text
    assert not any(method for method, _, _ in then.forms)
    assert [link for link in then.links if "as_of=" not in link] == ["#main", "/show/book?id=1"]
    assert "On shelf" in web.get("/show/book?id=1&as_of=2024-03-05&generation=1").text
    assert "Discharged" not in web.get("/audit?as_of=2024-03-05").text
    assert "Charged" not in web.get("/audit?generation=1").text
    form = web.get("/do/delete-book?accession=3").form("/do/delete-book")
    assert web.post("/do/delete-book?as_of=2024-03-05", form).status == 403
    assert web.get("/do/delete-book?generation=1").status == 403
    assert library.outline().latest == 2
    changes = web.get("/compare?report=loans&from=2024-03-05&to=2024-03-10").text
    assert "Removed" in changes and "2024-03-09 Discharged book 1" in changes


def test_pages_show_what_the_command_line_has_just_done(web, run):
    assert "Nothing is overdue" in web.get("/").text
    run("do charge-book --accession 1 --person P1 --date 2024-03-01 --due 2024-03-02")
    assert "Lovelace, Ada · due 2024-03-02" in web.get("/").text


def test_a_batch_is_tried_then_confirmed_once(web, clerk):
    lines = b"type,accession,person\nChargeBook,1,P1\nChargeBook,99,P1\n"
    trial = web.send("/batches", files={"file": ("day.csv", lines)})
    assert "Charged book 1" in trial.text and "line 3 There is no book 99" in trial.text
    assert clerk.reads("loans", "accession") == []
    pages = [web.post("/batches/confirm", trial.form("/batches/confirm")) for _ in range(2)]
    assert [page.response.url.query for page in pages] == [b"batch=2"] * 2
    assert clerk.reads("loans", "accession") == ["1"]


def test_an_upload_never_touches_the_disk(web, library, monkeypatch):
    for opener in ("TemporaryFile", "NamedTemporaryFile"):
        monkeypatch.setattr(tempfile, opener, lambda *_, **__: pytest.fail("spooled"))
    people = b"person,name,unused\n" + b"".join(
        b"N%d,Zebulon,%s\n" % (n, b"x" * 9_000) for n in range(150)
    )
    trial = web.send("/batches", files={"file": ("staff.csv", people)}, holds="people")
    assert "150 to add" in trial.text
    files = [each for each in library.path.rglob("*") if each.is_file()]
    assert not any(b"Zebulon" in each.read_bytes() for each in files)
    web.post("/batches/confirm", trial.form("/batches/confirm"))
    assert len(library.report("people").rows) == 152
    again = web.send("/batches", files={"file": ("staff.csv", people)}, holds="people")
    assert "This file is already in" in again.text


def test_a_form_that_is_too_large_or_broken_is_explained(web):
    assert "more than 4 MB" in web.post("/do/add-book", {"title": "x" * 4_100_000}).text
    broken = {"content-type": "multipart/form-data; boundary=x"}
    assert (
        web.client.post("/batches", content=b"--x\r\nnonsense", headers=broken).status_code == 400
    )
    assert "Choose a file" in web.send("/batches").text


def test_issuing_twice_by_one_form_records_once_and_can_be_downloaded(web, library):
    form = web.get("/reports/people?by=name").form("/reports/people")
    first, second = (web.post("/reports/people", form).response.url.path for _ in range(2))
    assert first == second and library.outline().latest == 2
    saved = web.client.get(f"{first}?format=json").json()
    assert (saved["reference"], saved["options"]["by"]) == (first.split("/")[-1], "name")


def test_a_long_report_is_paged_and_downloads_whole(web, clerk):
    clerk.enters("\n".join(f"AddPerson person={n} name=Reader" for n in range(120)))
    assert web.get("/reports/people?page=2").html.count("<tr>") == 1 + 22
    saved = web.client.get("/reports/people?format=csv")
    assert len(saved.text.splitlines()) == 123
    assert f'filename="people-{date.today()}.csv"' in saved.headers["content-disposition"]


@pytest.mark.parametrize(
    ("wanted", "opening"), [("pdf", b"%PDF"), ("xlsx", b"PK"), ("html", b"<!doctype")]
)
def test_a_report_downloads_in_the_format_asked_for(web, wanted, opening):
    saved = web.client.get(f"/reports/people?format={wanted}")
    assert saved.content.startswith(opening)
    assert saved.headers["content-disposition"].startswith("inline") == (wanted == "pdf")


@pytest.mark.parametrize(
    ("form", "typed"),
    [("add-person", {"person": "P3"}), ("charge-to-guest", {"accession": "3901"})],
)
def test_a_newcomer_at_the_desk_takes_the_place_of_the_last_borrower(web, form, typed):
    link = next(each for each in web.get("/lend?person=P1").links if form in each)
    assert "Scan a book for Newcomer" in web.send(link, name="Newcomer", **typed).text


def test_a_due_date_outlasts_the_search_for_a_borrower(web):
    assert (
        "/lend?person=P2&due=2999-01-04" in web.send("/lend", scan="emile", due="2999-01-04").links
    )


def test_today_puts_late_issues_before_expected_ones_and_names_who_is_reminded(web, clerk):
    clerk.enters("""
        AddSupplier supplier=V name="Slow Press" kind=publisher
        AddJournal journal=J title=Letters frequency=monthly publisher=V
        SetPattern journal=J first_date=2024-01-01 volume=1 number=1 per_volume=12
    """)
    late, _, rest = web.get("/?as_of=2024-06-01").text.partition("Issues expected")
    assert "Issues late 5 Check-in Letters v. 1 no. 5" in late and "to Slow Press" in late
    assert "v. 1 no. 6" in rest and "v. 1 no. 6" not in late


def test_a_funds_bar_is_the_share_that_is_left(web, clerk):
    clerk.enters("""
        AddSupplier supplier=V name=Vendor kind=vendor
        AddFund fund=E name=Empty
        AddFund fund=F name=Fund
        AllocateFund fund=F amount=200
        PlaceOrder vendor=V title=Knots fund=F price=50
    """)
    assert re.findall(r'<rect width="(.*?)"', web.get("/").html) == ["0%", "75%"]


def test_a_books_page_shows_its_queue_and_lends_to_the_first(web, clerk):
    clerk.enters("PlaceHold accession=3 person=P2\nPlaceHold accession=3 person=P1")
    clerk.enters(f"{date.today()} FillHold accession=3")
    page = web.get("/show/book?id=3")
    assert re.search("Holds 2 .*Hopper .*Ready .*Lovelace.*Waiting .*History", page.text)
    assert "Hopper" not in web.get("/show/book?id=1").text
    web.post("/do/charge-book", page.form("/do/charge-book"))
    assert clerk.reads("loans", "accession person") == [("3", "P2")]


def test_a_request_leads_to_an_order_form_that_names_it(web, clerk):
    clerk.enters("RequestBook title=Glassblowing requester=P1")
    link = next(each for each in web.get("/show/request?id=1").links if "/orders/new" in each)
    assert web.get(link).form("/orders/new")["title"][0] == "Glassblowing"


def test_a_code_with_no_kind_does_not_pass_for_the_whole_trail(web):
    assert "Choose the kind of record" in web.get("/audit?kind=&id=1").text
    trail = web.get("/audit?kind=book&id=1").text
    assert "Neutron Optics" in trail and "Knots" not in trail
