"""Borrowing from another library in the browser."""

from datetime import date, timedelta


def test_a_request_goes_through_each_step_on_one_page(stocked, web, library):
    page = web.send(
        "/interlibrary", person="Lovelace", title="Rare Earths", lender="Sample College"
    )
    assert "For Lovelace, Ada · from Sample College" in page.text
    due_back = {"due_back": str(date.today() + timedelta(30))}
    for step, typed, status in [
        ("receive", due_back, "arrived"),
        ("lend", {}, "lent"),
        ("discharge", {}, "returned"),
        ("send-back", {}, "sent-back"),
    ]:
        path = f"/do/{step}-interlibrary-loan"
        page = web.post(path, page.form(path) | typed)
        assert library.report("interlibrary-loans", finished=True).rows[0]["status"] == status
    assert "Nothing is requested" in page.text


def test_an_unknown_reader_is_asked_about_and_the_title_is_kept(stocked, web):
    page = web.send("/interlibrary", person="Nobody", title="Rare Earths")
    assert (page.status, page.form("/interlibrary")["title"]) == (422, "Rare Earths")
