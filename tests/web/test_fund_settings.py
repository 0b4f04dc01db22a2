"""Opening funds and closing the year."""

FUNDS = "/settings/funds"


def balances(library):
    return [(row["name"], row["balance"]) for row in library.report("budget").rows]


def test_a_fund_is_added_with_its_money_in_one_step_and_only_once(library, web):
    assert web.send(FUNDS, name="Physics", amount="a lot").status == 422
    assert balances(library) == []
    form = web.get(FUNDS).form(FUNDS) | {"name": "Physics", "amount": "1500"}
    web.post(FUNDS, form)
    assert "sent twice" in web.post(FUNDS, form).text
    assert "a fund called Physics already" in web.send(FUNDS, name="physics", amount="5").text
    assert balances(library) == [("Physics", "1500.00")]
    assert "1 fund, with 1,500.00 USD left" in web.get("/settings").text


def test_the_year_is_closed_as_it_was_previewed(library, web):
    web.send(FUNDS, name="Physics", amount="1500")
    form = web.get(f"{FUNDS}/year-end?carry_balance=yes").form("/do/close-year")
    asked = web.post("/do/close-year", form)
    assert len(library.report("fiscal-years").rows) == 1
    page = web.post("/do/close-year", asked.form("/do/close-year") | {"_confirmed": "yes"})
    assert page.response.url.path == FUNDS and len(library.report("fiscal-years").rows) == 2
    assert balances(library) == [("Physics", "1500.00")]
