"""Subscribing, routing, claiming, renewing and binding, with no code typed."""

import re
from datetime import UTC, datetime
from html import unescape

import pytest

from stackroom.store.log import clock

pytestmark = pytest.mark.slow

SUBSCRIBE, ROUTING, CLAIM = "/journals/subscribe", "/journals/routing", "/journals/claim"
QUARTERLY = {"frequency": "quarterly", "first_date": "2024-07-01", "volume": "5", "number": "3"}


@pytest.fixture(autouse=True)
def a_day_in_june(monkeypatch):
    monkeypatch.setattr(clock, "now", lambda: datetime(2024, 6, 20, 12, tzinfo=UTC))


@pytest.fixture
def letters(stocked, clerk):
    """A monthly whose May and June issues are late. Only May's reminder is due."""
    clerk.enters("""
        AddSupplier supplier=V name="Example Agency" kind=vendor
        AddFund fund=F name=Serials
        AllocateFund fund=F amount=1000
        AddJournal journal=J title=Letters frequency=monthly vendor=V expires=2024-06-30 copies=2
        SetPattern journal=J first_date=2024-05-10 volume=1 number=1 per_volume=12
    """)


def previewed(page):
    return re.findall(r'<li class="issue is-expected"><b>(.*?)</b> <span>(.*?)<', page.html)


def subscribe(web, preview, **changes):
    agreed = re.search(r'name="save" value="(\w+)"', preview.html)[1]
    return web.post(SUBSCRIBE, preview.form(SUBSCRIBE) | {"save": agreed} | changes)


def choose(web, page, path, **typed):
    """Answer a picker's question with its last choice, which adds a new record."""
    name, value = re.findall(r'name="(_choice[^"]+)" value="([^"]+)"', page.html)[-1]
    return web.post(path, page.form(path) | {name: unescape(value)} | typed)


def test_a_subscription_is_previewed_and_then_saved_whole(letters, library, web):
    before = library.outline().latest
    money = {"amount": "310", "fund": "Serials", "expires": "2025-06-30"}
    asked = web.send(SUBSCRIBE, title="Ion Notes", vendor="Quay Books", **money, **QUARTERLY)
    preview = choose(web, asked, SUBSCRIBE)
    assert previewed(preview)[:3] == [
        ("v.5 no.3", "1 Jul 2024"),
        ("v.5 no.4", "1 Oct 2024"),
        ("v.6 no.1", "1 Jan 2025"),
    ]
    assert library.outline().latest == before
    form_id = preview.form(SUBSCRIBE)["_id"]
    grid = subscribe(web, preview)
    assert grid.response.url.path == "/check-in" and grid.html.count("Receive Ion Notes") == 4
    assert "sent twice" in subscribe(web, preview, _id=form_id).text
    assert library.outline().latest == before + 1
    (payment,) = library.report("journal-payments").rows
    assert (payment["title"], payment["year"], payment["posted"]) == ("Ion Notes", 2024, "310.00")
    assert "Quay Books" in web.get("/vouchers").text


@pytest.mark.parametrize(
    ("typed", "third"),
    [
        ({"covers": "Heft 60, Mai/Jun 2024\r\nHeft 61, Jul/Aug 2024"}, "Heft 62"),
        (QUARTERLY | {"number": "19"}, "v.6 no.21"),
        (QUARTERLY | {"per_volume": "8"}, "v.5 no.5"),
        (QUARTERLY | {"volume": ""}, "no.5"),
        (QUARTERLY | {"frequency": "annual", "number": "1"}, "v.7 no.1"),
        (QUARTERLY | {"frequency": "monthly", "number": "10", "omit_months": "8"}, "v.6 no.1"),
        (
            QUARTERLY | {"frequency": "weekly", "first_date": "2024-12-23", "number": "52"},
            "v.6 no.1",
        ),
    ],
)
def test_the_issues_that_were_previewed_are_those_expected(library, web, typed, third):
    preview = web.send(SUBSCRIBE, title="Ion Notes", **typed)
    assert previewed(preview)[2][0].startswith(third)
    subscribe(web, preview)
    expected = library.report("issues", until="2027-01-01").rows[2]
    assert third.endswith(expected["number"])


def test_a_pattern_that_changed_since_its_preview_is_shown_again(library, web):
    again = subscribe(web, web.send(SUBSCRIBE, title="Ion Notes", **QUARTERLY), volume="50")
    assert previewed(again)[0][0] == "v.50 no.3" and library.report("journals").rows == []


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({}, "Say how often"),
        ({"covers": "the blue one"}, "the blue one"),
        (QUARTERLY | {"covers": "no. 1, May 2024"}, "either the first issue or"),
        (QUARTERLY | {"first_date": ""}, "date of the first issue"),
        (QUARTERLY | {"volume": "five"}, "something to count on from"),
        (QUARTERLY | {"invoice": "A1"}, "Give the price too"),
        (QUARTERLY | {"amount": "1.234"}, "1.234"),
    ],
)
def test_a_refused_subscription_keeps_what_was_typed(library, web, typed, cause):
    page = web.send(SUBSCRIBE, title="Ion Notes", **typed)
    assert page.status == 422 and cause in page.text
    assert page.form(SUBSCRIBE).items() >= (typed | {"title": "Ion Notes"}).items()


def test_a_routing_list_is_made_reordered_and_ended_by_names(letters, library, web):
    def route(*names):
        blank = {"people": list(names), "_picked.people": [""] * len(names)}
        page = web.send(f"{ROUTING}?journal=J", **blank)
        return page, [row["people"] for row in library.report("routing-slips").rows]

    page, slips = route("hopper", "Lovelace")
    assert slips == [["Émile Hopper", "Lovelace, Ada"]] and page.form(ROUTING)["copy"] == "2"
    assert "Copy 1 goes to Émile Hopper → Lovelace, Ada" in web.get("/journals").text
    assert route("Lovelace", "hopper")[1] == [["Lovelace, Ada", "Émile Hopper"]]
    assert route("Lovelace", "Ada")[0].status == 422
    assert route("")[1] == []


def test_one_late_issue_is_claimed_from_the_grid(letters, library, web):
    _, june = (link for link in web.get("/check-in").links if link.startswith(CLAIM))
    letter = web.send(june)
    assert "Example Agency" in letter.text and "no.2" in letter.text and "no.1" not in letter.text
    assert [row["reminders"] for row in library.report("issues").rows] == [0, 1]
    assert [row["number"] for row in library.report("reminders").rows] == ["1"]
    assert "claimed already" in web.send(june).text
    assert web.send(june, volume="", number="").status == 404


def test_only_a_late_issue_can_be_claimed_and_the_claim_can_be_corrected(letters, library):
    def claim(number, **fields):
        return library.do("SendReminders", **{"journal": "J", "volume": 1, **fields}, number=number)

    library.do("ReceiveIssue", journal="J", volume=1, number=1, copy=1)
    assert "is not late yet" in claim(3).refused[0].message
    assert claim(2, journal=None).refused[0].field == "journal"
    library.correct(generation=claim(2).generation, set={"number": "1"}, reason="Wrong issue")
    assert [row["reminders"] for row in library.report("issues").rows] == [1, 0]
    library.do("ReceiveIssue", journal="J", volume=1, number=2)
    assert "recorded as received" in claim(2).refused[0].message


def test_a_subscription_is_renewed_for_a_year_with_its_price(letters, library, web):
    (link,) = (x for x in web.get("/journals/renewals").links if "/renew-one" in x)
    page = web.send(link, amount="120", fund="serials")
    assert page.response.url.path == "/journals/renewals" and "No subscription runs" in page.text
    assert library.report("journals").rows[0]["expires"] == "2025-06-30"
    assert library.report("budget").rows[0]["balance"] == "880.00"


def test_a_refused_price_renews_nothing_and_a_title_can_be_let_go(letters, library, web):
    assert web.send("/journals/renew-one?journal=J", amount="lots").status == 422
    web.post("/do/change-journal", web.get("/journals/renewals").form("/do/change-journal"))
    assert library.show("journal", "J").record["ends"] == "2024-06-30"
    assert library.report("renewals").rows == []


def test_a_complete_volume_is_gathered_sent_and_comes_back_as_a_book(clerk, library, web):
    clerk.enters("""
        AddJournal journal=Y title=Yearbook frequency=annual class_number=QC1
        SetPattern journal=Y first_date=2023-01-01 volume=1 number=1 per_volume=1
        ReceiveIssue journal=Y volume=1 number=1
    """)
    path = "/journals/binding"
    page = web.post("/do/gather-issues", web.get(path).form("/do/gather-issues"))
    assert "Tick the volumes" in web.post(path, page.form(path) | {"units": []}).text
    listed = choose(web, web.send(path, binder="Example Bindery"), path)
    assert listed.response.url.path == "/reports/bindery-list" and "Yearbook" in listed.text
    page = web.post(f"{path}/receive", web.get(path).form(f"{path}/receive") | {"barcode": "3905"})
    (unit,) = library.report("binding").rows
    assert library.show("book", unit["accession"]).record["barcode"] == "3905"
    assert any("spine-labels" in link for link in page.links)


def test_the_lists_open_for_another_day_without_their_buttons(letters, library, web):
    for path in ("/journals", "/journals/renewals", "/journals/binding", "/check-in"):
        page = web.get(f"{path}?as_of=2024-07-20")
        assert page.status == 200 and [x for x in page.forms if x[0] == "post"] == []
        assert not any(link.startswith((CLAIM, ROUTING, SUBSCRIBE)) for link in page.links)


def test_coming_volumes_do_not_push_the_late_issues_off_the_page(clerk, web):
    clerk.enters("""
        AddJournal journal=T title=Thick frequency=monthly
        SetPattern journal=T first_date=2024-05-01 volume=1 number=1 per_volume=1
    """)
    page = web.get("/check-in?journal=T")
    assert sum(link.startswith(CLAIM) for link in page.links) == 2
    assert page.html.count("Receive Thick") == 14


def test_a_journals_record_leads_once_to_its_routing_list(letters, library, web):
    for copy in (1, 2):
        assert web.get("/show/journal?id=J").links.count(f"{ROUTING}?journal=J") == 1
        library.do("AddDistribution", journal="J", copy=copy, people=["P1"])
