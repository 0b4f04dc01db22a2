import pytest

pytestmark = pytest.mark.usefixtures("stocked")


def test_a_book_that_is_still_out_is_returned_and_lent_with_one_button(web, clerk):
    clerk.enters("ChargeBook accession=1 person=P2")
    refused = web.send("/lend?person=p1", scan="3901")
    web.post("/lend", refused.form("/lend", return_first="yes"))
    assert clerk.reads("loans", "accession person") == [("1", "P1")]
    assert "Renew it" in web.send("/lend?person=P1", scan="3901").text


def test_a_stopped_card_is_shown_with_the_ways_past_it(web, clerk):
    clerk.enters(
        "ChangePerson person=P1 expires=2024-01-31\nBlockPerson person=P1 reason='<b>Moved'"
    )
    page = web.send("/lend?person=P1", scan="1")
    assert "ran out on 2024-01-31" in page.text
    assert "<b>Moved" in page.text
    web.post("/do/charge-book", page.form("/do/charge-book"))
    web.post("/do/unblock-person", page.form("/do/unblock-person"))
    assert clerk.reads("loans", "person") == ["P1"]
    assert clerk.reads("people", "blocked") == [False, False]


def test_a_credit_is_refunded_from_the_account(web, clerk):
    clerk.enters("GiveCredit person=P1 amount=4 reason=Appeal")
    (link,) = (each for each in web.get("/lend?person=P1").links if "refund-credit" in each)
    web.send(link)
    assert clerk.reads("cash", "amount") == ["-4.00"]


def test_an_interlibrary_loan_is_followed_from_the_account(web, clerk):
    def fill_in(form, **typed):
        (link,) = (each for each in web.get("/lend?person=P1").links if f"/do/{form}-inter" in each)
        return web.send(link, **typed)

    assert "/interlibrary?person=P1" in web.get("/lend?person=P1").links
    web.send("/interlibrary?person=P1", title="Rare Earths")
    fill_in("receive", due_back="2999-01-01")
    page = fill_in("lend")
    assert clerk.reads("interlibrary-loans", "status due") == [("lent", "2999-01-01")]
    assert "Rare Earths" in web.get("/show/interlibrary-loan?id=1").text
    for path in "/do/discharge-interlibrary-loan", "/do/send-back-interlibrary-loan":
        page = web.post(path, page.form(path))
    assert clerk.reads("interlibrary-loans", "status", finished=True) == ["sent-back"]
