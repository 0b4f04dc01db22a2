"""What a generated form starts from, where it leads, and that it is entered once."""

import pytest

from stackroom.projections.dispatch import COMMANDS
from stackroom.web import actions, task_pages, titles

BROWSER = {"accept": "text/html,*/*"}


@pytest.fixture
def journal(stocked, clerk):
    clerk.enters("""
        AddJournal journal=J title=Letters frequency=monthly copies=2 expires=2025-12-31
        SetPattern journal=J first_date=2024-01-01 volume=3 number=1 per_volume=11 omit_months=8
        AddDistribution journal=J copy=2 people=P2,P1
        RenewSubscription journal=J expires=2026-12-31
    """)


def test_changing_the_loan_period_keeps_the_fines(web, clerk):
    clerk.enters("""
        SetLoanRule days=14 fine_per_day=0.25 max_renewals=2
        SetLoanRule category=guest days=7 fine_per_day=1 cap_at_price=yes
    """)
    web.send("/do/set-loan-rule", days="21")
    web.send("/do/set-loan-rule?category=guest", days="3")
    assert clerk.reads("loan-rules", "category days fine_per_day max_renewals cap_at_price") == [
        (None, 21, "0.25", 2, False),
        ("guest", 3, "1.00", None, True),
    ]


def test_a_routing_list_and_a_pattern_start_as_they_stand(journal, web, library):
    form = web.get("/do/change-distribution?journal=J").form("/do/change-distribution")
    assert (form["copy"], form["people"]) == ("2", ["Émile Hopper", "Lovelace, Ada", "", ""])
    before = library.show("journal", "J").record["patterns"][-1]
    web.send("/do/set-pattern?journal=Letters", volume="4")
    assert library.show("journal", "J").record["patterns"][-1] == before | {"volume": "4"}


def test_an_earlier_period_of_a_subscription_is_the_one_changed(journal, web, library):
    web.send("/do/change-subscription?journal=J&period=1", subscription_number="S-1")
    first, second = library.show("journal", "J").record["periods"]
    assert "S-1" in str(first) and second["expires"] == "2026-12-31"


def test_settings_start_from_the_entries_that_stand(web, library):
    library.do("SetOrderPolicy", claim_days=45)
    library.do("SetOrderPolicy", require_approval=True)
    library.undo(generation=library.do("SetOrderPolicy", claim_days=9).generation, reason="Slip")
    library.do("ChangeLibrary", name="Knot Library")
    form = web.get("/do/set-order-policy").form("/do/set-order-policy")
    assert (form["claim_days"], form["require_approval"]) == ("45", "yes")
    assert web.get("/do/change-library").form("/do/change-library")["name"] == "Knot Library"


def test_a_form_that_is_loaded_again_is_still_the_same_form(stocked, web, library):
    address = str(web.get("/do/add-book?copy_of=3", headers=BROWSER).response.url)
    for _ in range(2):
        page = web.get(address, headers=BROWSER)
        landed = web.post("/do/add-book", page.form("/do/add-book"))
        assert landed.response.url.params["id"] == "4"
    assert "sent this form already" in page.text
    assert library.show("book", "3").record["other_copies"] == ["4"]
    changed = web.post("/do/add-book", page.form("/do/add-book") | {"barcode": "77"})
    assert changed.status == 422 and "used once already" in changed.text
    web.post("/do/add-book", changed.form("/do/add-book"))
    assert library.show("book", "3").record["other_copies"] == ["4", "5"]


def test_a_refused_form_can_be_come_back_to(web):
    refused = web.send("/do/add-book", title="Knots", year="soon").form("/do/add-book")
    again = web.get(f"/do/add-book?_id={refused['_id']}").form("/do/add-book")
    assert (again["title"], again["year"]) == ("Knots", "soon")


@pytest.mark.parametrize(
    ("form", "typed", "landing"),
    [
        ("add-book", {"title": "Rope"}, "/show/book?id=4"),
        ("add-journal", {"title": "Rope", "frequency": "annual"}, "/show/journal?id=1"),
        ("add-fund", {"name": "Rope"}, "/show/fund?id=1"),
        ("add-subject-group", {"name": "Rope"}, "/show/subject-group?id=1"),
        ("request-book", {"title": "Rope"}, "/show/request?id=1"),
        ("charge-to-guest", {"name": "Val", "accession": "3"}, "/show/person?id=G"),
        ("charge-fee", {"person": "Ada", "amount": "1", "reason": "Card"}, "/show/person?id=P1"),
        ("merge-people", {"person": "P1", "into": "Hopper"}, "/show/person?id=P2"),
    ],
)
def test_a_form_leads_to_its_record(stocked, web, form, typed, landing):
    assert landing in str(web.send(f"/do/{form}", **typed).response.url)


def test_a_record_offers_what_applies_to_it_now(stocked, web, library):
    def offered():
        page = web.get("/show/book?id=3")
        addresses = [*page.links, *(action or "" for _, action, _ in page.forms)]
        return {each.partition("?")[0].removeprefix("/do/") for each in addresses}

    of_a_loan = {"discharge-book", "renew-loan", "claim-returned", "recall-book", "undo-charge"}
    of_the_shelf = {"charge-book", "withdraw-book", "delete-book"}
    assert offered() & (of_a_loan | of_the_shelf) == of_the_shelf
    library.do("ChargeBook", accession="3", person="P1")
    assert offered() & (of_a_loan | of_the_shelf) == of_a_loan


def test_titles_and_actions_are_of_commands_that_exist():
    named = {
        *titles.TITLES,
        *task_pages.TASK_PAGES,
        *actions._BUTTONS,
        *(name for each in actions._WHEN.values() for name in each),
    }
    assert named - set(COMMANDS) == set()


@pytest.mark.parametrize(
    ("word", "form"),
    [
        ("routing", "add-distribution"),
        ("return", "discharge-book"),
        ("subscribe", "add-journal"),
        ("new patron", "add-person"),
    ],
)
def test_a_form_is_found_by_a_librarians_word(web, word, form):
    links = web.get(f"/do?q={word}").links
    assert f"/do/{form}" in links and "/do/close-year" not in links


def test_a_subject_lists_its_own_books(web, clerk):
    clerk.enters("""
        AddSubject subject=1 heading=History
        AddSubject subject=2 heading=France--History
        AddBook title=Annals subjects=1
        AddBook title=Paris subjects=2
    """)
    assert "/show/subject?id=2" in web.get("/search?q=france").links
    table = web.get("/show/subject?id=1").html.partition("<table")[2].partition("</table")[0]
    assert "Annals" in table and "Paris" not in table


def test_a_book_is_lent_and_returned_by_title_and_its_fine_taken(stocked, web, clerk):
    clerk.enters("SetLoanRule days=14 fine_per_day=0.25")
    choice = web.send("/lend?person=P1", scan="neutron")
    web.post("/lend", choice.form("/lend", scan="1"))
    assert clerk.reads("loans", "accession person") == [("1", "P1")]
    clerk.enters("ChargeBook accession=3 person=P2", date="2024-03-01")
    choice = web.send("/return", scan="Knots", date="2024-03-25")
    returned = web.post("/return", choice.form("/return", scan="3"))
    assert "Émile Hopper owes 2.50" in returned.text
    paid = web.send(next(link for link in returned.links if link.startswith("/do/pay-fine")))
    assert paid.response.url.path == "/return" and clerk.reads("fines", "person owed") == []


def test_renewing_twice_in_a_day_uses_up_no_renewal(stocked, web, clerk):
    clerk.enters("SetLoanRule days=14 max_renewals=2")
    web.send("/lend?person=P1", scan="3")
    assert not any("renewals allowed" in web.send("/renew", scan="3").text for _ in range(3))


def test_the_trail_of_a_filled_hold_names_the_copy_by_its_number(stocked, web, library):
    library.do("PlaceHold", accession="1", person="P1")
    library.do("FillHold", accession="1")
    assert "copy: (none) -> 1 " in web.get("/audit?type=FillHold").text
