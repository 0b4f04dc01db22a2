"""Undoing and correcting, through the pages."""

from urllib.parse import urlencode

import pytest

from stackroom import UsageError
from stackroom.projections.dispatch import COMMANDS


@pytest.fixture
def late_return(stocked, clerk):
    """Book 1 was due on 15 March and is entered as returned ten days late, in generation 4."""
    clerk.enters("SetLoanRule days=14 fine_per_day=0.25")
    clerk.enters("ChargeBook accession=1 person=P1", date="2024-03-01")
    clerk.enters("DischargeBook accession=1", date="2024-03-25")


def position_of(library, command):
    return library.audit(type=command, limit=1).rows[0]["position"]


def links_to(page, start):
    return [link for link in page.links if link.startswith(start)]


def submit(web, page, **typed):
    """Send the one form in the body of a page."""
    path = page.response.url.path
    return web.post(path, page.form(path) | typed)


def owed(clerk):
    return clerk.reads("fines", "person owed")


def test_a_correction_is_prefilled_previewed_and_then_written(late_return, web, clerk, library):
    form = web.get(links_to(web.get("/show/book?id=1"), "/correct/")[0])
    fields = form.form(form.response.url.path)
    assert (fields["accession"], fields["date"]) == ("Neutron Optics", "2024-03-25")
    assert "kept for good" in form.text
    preview = submit(web, form, date="2024-03-17", _reason="Left in the book drop")
    assert "2024-03-25 becomes 2024-03-17" in preview.text and "2.50 -> 0.50" in preview.text
    assert owed(clerk) == [("P1", "2.50")]
    done = submit(web, preview)
    assert owed(clerk) == [("P1", "0.50")]
    assert done.response.url.path == "/show/book"
    assert "Corrected by" in done.text and "Left in the book drop" in done.text
    assert submit(web, preview).response.url.path == "/show/book"
    assert library.outline().latest == 5


def test_a_refusal_and_going_back_keep_what_was_typed(late_return, web, library):
    path = f"/correct/{position_of(library, 'DischargeBook')}"
    for day, reason, status in [("2024-02-01", "Slip", 422), ("2024-03-17", " ", 422)]:
        page = web.send(path, date=day, _reason=reason)
        kept = page.form(path)
        assert (page.status, kept["date"], kept["_reason"]) == (status, day, reason)
        assert kept["_was.date"] == "2024-03-25"
    again = submit(web, web.send(path, date="2024-03-17", _reason="Slip"), _edit="yes").form(path)
    assert (again["date"], again["_reason"]) == ("2024-03-17", "Slip")
    assert "would change nothing" in web.send(path, _reason="Slip").text
    assert library.outline().latest == 4


def test_only_changed_fields_are_sent_so_a_colleagues_correction_stays(stocked, web, library):
    position = position_of(library, "AddBook")
    form = web.get(f"/correct/{position}")
    library.correct(position=position, set={"author": "Quill, Q"}, reason="Misspelt")
    submit(web, submit(web, form, title="Neutron Optics II", call_number="", _reason="Slip"))
    book = library.show("book", "1").record
    assert (book["title"], book["author"]) == ("Neutron Optics II", "Quill, Q")
    assert book["call_number"] is None


def test_correcting_a_records_number_does_not_lead_to_a_missing_page(stocked, web, clerk):
    form = web.get(links_to(web.get("/show/book?id=3"), "/correct/")[0])
    done = submit(web, submit(web, form, accession="30", _reason="Slip"))
    assert done.status == 200 and "book 30" in done.text


@pytest.mark.slow
def test_an_untouched_form_corrects_nothing_whatever_the_command(demo, visitor_of, monkeypatch):
    def correct(**given):
        changes.append(given["set"])
        raise UsageError("only what was asked for matters here")

    web, tried, changes = visitor_of(demo), 0, []
    monkeypatch.setattr(demo, "correct", correct)
    for name in COMMANDS:
        for row in demo.audit(type=name, latest=2).rows:
            if demo.entry(row["position"]).fields is not None:
                path = f"/correct/{row['position']}"
                body = urlencode([*web.get(path).pairs(path), ("_reason", "Test")])
                form = {"content-type": "application/x-www-form-urlencoded"}
                web.client.post(path, content=body, headers=form)
                assert changes == [{}], name
                changes.clear()
                tried += 1
    assert tried > 50


def test_lists_and_ticks_are_shown_as_they_would_be_typed(web, clerk, library):
    clerk.enters("SetClosedWeekdays weekdays=sun,sat")
    path = f"/correct/{position_of(library, 'SetClosedWeekdays')}"
    pairs = web.get(path).pairs(path)
    assert [value for name, value in pairs if name == "weekdays"] == ["sat", "sun"]
    submit(web, web.send(path, weekdays="sun", _reason="Open on Saturdays"))
    assert library.entry(position_of(library, "SetClosedWeekdays")).fields["weekdays"] == ["sun"]


def test_dependents_go_only_when_the_box_is_ticked(late_return, web, clerk, library):
    preview = web.get(f"/undo/entry/{position_of(library, 'ChargeBook')}")
    assert "Taken back too Discharged book 1" in preview.text
    assert links_to(preview, "/correct/")
    refused = submit(web, preview, _reason="Never lent")
    assert refused.status == 422 and 'value="Never lent"' in refused.html
    assert owed(clerk) == [("P1", "2.50")]
    submit(web, refused, _with_dependents="yes")
    assert owed(clerk) == []


def test_it_previews_again_if_more_would_be_taken_back(stocked, web, clerk, library):
    clerk.enters("ChargeBook accession=1 person=P1")
    preview = web.get(f"/undo/entry/{position_of(library, 'AddPerson')}")
    clerk.enters("ChargeBook accession=3 person=P1")
    again = submit(web, preview, _reason="Wrong person", _with_dependents="yes")
    assert "has changed since" in again.text and "Knots" in again.text
    assert len(clerk.reads("loans", "accession")) == 2
    submit(web, again, _with_dependents="yes")
    assert clerk.reads("loans", "accession") == []


def test_an_undo_is_marked_can_be_undone_and_is_never_entered_twice(late_return, web, clerk):
    preview = web.get(links_to(web.get("/history"), "/undo/")[0])
    history = submit(web, preview, _reason="<b>Wrong book</b>")
    assert clerk.reads("loans", "accession") == ["1"]
    assert "Undone by" in history.text and "<b>Wrong book</b>" in history.text
    record = web.get("/show/book?id=1")
    assert "<s>Discharged book 1" in record.html and "Undo the undo" in record.text
    submit(web, web.get(links_to(record, "/undo/")[1]), _reason="It was right")
    submit(web, preview, _reason="<b>Wrong book</b>")
    assert clerk.reads("loans", "accession") == []
    assert "<s>Discharged" not in web.get("/show/book?id=1").html


@pytest.mark.parametrize("address", ["/history", "/audit?batch=1"])
def test_a_generation_is_undone_as_a_whole(stocked, web, clerk, address):
    (link,) = links_to(web.get(address), "/undo/generation/")
    done = submit(web, web.get(link), _reason="Wrong file")
    assert "5 entries changed" in done.text and not links_to(done, "/undo/generation/")
    assert clerk.reads("people", "person") == []


@pytest.mark.parametrize("how", ["deleted", "undone"])
def test_a_record_that_is_gone_is_found_and_restored(stocked, web, clerk, library, how):
    if how == "deleted":
        clerk.enters("DeleteBook accession=3")
    else:
        library.undo(position=library.audit(book="3").rows[0]["position"], reason="Slip")
    assert links_to(web.get("/search?q=3"), "/show/book") == ["/show/book?id=3"]
    assert not links_to(web.get("/search/deleted?q=optics"), "/show/")
    found = web.get(links_to(web.get("/search?q=knots"), "/search/deleted")[0])
    record = web.get(links_to(found, "/show/book")[0])
    assert "Restore" in record.text
    submit(web, web.get(links_to(record, "/undo/")[0]), _reason="Still on the shelf")
    assert library.show("book", "3").record["deleted"] is None
    assert "Nothing has been deleted" in web.get("/search/deleted").text


def test_a_deleted_record_is_reached_after_its_number_is_used_again(stocked, web, clerk):
    clerk.enters("DeleteBook accession=3\nAddBook accession=3 title=Splices")
    record = web.get(links_to(web.get("/search/deleted"), "/show/book")[0])
    assert "Knots" in record.text and "Splices" not in record.text


def test_a_forgotten_person_is_not_offered_for_restoring(stocked, web, clerk):
    clerk.enters("DeletePerson person=P1\nDeletePerson person=P2")
    clerk.enters("ForgetPerson person=P1")
    page = web.get("/search/deleted")
    assert len(links_to(page, "/undo/")) == 1 and "Hopper" in page.text


def test_nothing_is_offered_where_it_does_not_apply(late_return, web, library):
    library.undo(generation=4, reason="Wrong book")
    issued = library.report("loans", issue=True).issued
    cuts = ("as_of=2024-03-26", "generation=4")
    past = [f"{path}{cut}" for path in ("/show/book?id=1&", "/audit?", "/history?") for cut in cuts]
    for address in (*past, "/audit?batch=0", f"/audit?batch={issued}"):
        page = web.get(address)
        assert page.status == 200 and not links_to(page, ("/undo", "/correct")), address
        assert "generation=4" not in address or "Undone by" not in page.text
    assert web.get("/undo/generation/3?generation=4").status == 403
    closed = ("/undo/entry/999", "/undo/generation/99", "/correct/1", "/undo/generation/4")
    assert [web.get(address).status for address in closed] == [404, 404, 409, 422]


def test_a_viewer_may_not_amend_and_only_an_admin_reopens_a_year(staff, web, clerk, library):
    clerk.enters("AddFund fund=F name=Fund\nAllocateFund fund=F amount=100")
    clerk.enters("CloseYear", date="2024-12-31")
    close, add = position_of(library, "CloseYear"), position_of(library, "AddFund")
    web.sign_in("admin")
    forged = web.get(f"/undo/entry/{close}").form(f"/undo/entry/{close}") | {"_reason": "Early"}
    for role, offered in [("read-only", False), ("staff", True)]:
        web.post("/sign-out", web.get("/").form("/sign-out"))
        token = web.sign_in(role).form("/sign-out")
        assert bool(links_to(web.get("/audit"), f"/correct/{add}")) == offered
        assert not links_to(web.get("/audit?batch=2"), ("/undo", "/correct"))
        for path in (f"/undo/entry/{close}", "/undo/generation/2", f"/correct/{close}"):
            assert web.post(path, forged | token).status in (403, 422)
    assert library.outline().latest == 2
    web.post("/sign-out", token)
    web.sign_in("admin")
    web.send(f"/undo/entry/{close}", _reason="Too early")
    assert library.audit(type="CloseYear").rows[0]["amended"]["operator"] == "admin"
