"""Loan rules, limits and the calendar are changed starting from what is in force."""

from datetime import date, timedelta

RULE, LIMITS, CALENDAR = (
    "/settings/loan-rules/rule",
    "/settings/loan-rules/limits",
    "/settings/calendar",
)
NEXT_WEEK = date.today() + timedelta(7)


def test_changing_the_loan_period_keeps_the_rest_of_the_rule(clerk, library, web):
    clerk.enters("""
        SetLoanRule loan_class=maps days=14 fine_per_day=0.25 max_renewals=0 calendar=open-days
        SetLoanRule loan_class=rare days=3 all_categories=yes cap_at_price=yes max_fine=0
    """)
    before = library.report("loan-rules").rows
    for loan_class in ("maps", "rare"):
        page = web.send(f"{RULE}?loan_class={loan_class}", days="21")
    assert library.report("loan-rules").rows == [before[0], *(x | {"days": 21} for x in before[1:])]
    assert "21 open days 0 0.25 a day" in page.text


def test_a_rule_that_drops_fines_or_limits_says_so(library):
    library.do("SetLoanRule", days=14, fine_per_day="0.25", max_renewals=2)
    (warning,) = library.do("SetLoanRule", days=21).warnings
    assert "had a fine of 0.25 a day and a limit of 2 on renewals" in warning.message
    assert library.do("SetLoanRule", days=28).warnings == []


def test_a_new_rule_starts_from_the_general_one_and_replaces_none(library, web):
    library.do("SetLoanRule", days=14, fine_per_day="0.25")
    page = web.send(f"{RULE}?new=yes", category="studnet", days="7")
    assert "Nobody is in the category studnet" in page.text
    for clash in ({"category": "studnet"}, {}):
        assert web.send(f"{RULE}?new=yes", days="99", **clash).status == 422
    rules = [
        (x["category"], x["days"], x["fine_per_day"]) for x in library.report("loan-rules").rows
    ]
    assert rules == [(None, 14, "0.25"), ("studnet", 7, "0.25")]
    web.post("/do/delete-loan-rule", page.form("/do/delete-loan-rule"))
    assert len(library.report("loan-rules").rows) == 1


def test_a_refused_rule_keeps_what_was_typed(web):
    page = web.send(RULE, days="21", fine_per_day="a lot")
    assert page.status == 422
    assert page.form(RULE).items() >= {"days": "21", "fine_per_day": "a lot"}.items()


def test_one_limit_is_changed_or_lifted_and_the_other_stays(library, web):
    web.send(LIMITS, max_loans="5", max_owed="20")
    web.send(LIMITS, max_loans="")
    (limits,) = library.report("borrowing-limits").rows
    assert limits == {"category": None, "max_loans": None, "max_owed": "20.00"}


def test_the_closed_weekdays_are_ticked_and_can_all_be_opened(library, web):
    path = f"{CALENDAR}/weekdays"
    page = web.post(path, web.get(CALENDAR).form(path) | {"weekdays": ["sat", "sun"]})
    assert [day for name, day in page.pairs(path) if name == "weekdays"] == ["sat", "sun"]
    assert "Closed every Saturday and Sunday" in web.get("/settings").text
    web.post(path, page.form(path) | {"weekdays": []})
    assert library.report("calendar").rows == library.report("calendar-entries").rows == []


def test_closing_a_day_offers_to_move_the_loans_due_on_it(stocked, library, web):
    library.do("ChargeBook", accession="1", person="P1", due=NEXT_WEEK)
    path = f"{CALENDAR}/days"
    page = web.post(path, web.get(CALENDAR).form(path) | {"first": NEXT_WEEK, "days": "closed"})
    assert f"Closed {NEXT_WEEK}" in page.text and page.html.count('<td class="closed">') == 1
    web.post("/do/move-due-dates", page.form("/do/move-due-dates"))
    assert library.report("loans").rows[0]["due"] == str(NEXT_WEEK + timedelta(1))
    page = web.post(path, page.form(path) | {"first": NEXT_WEEK, "days": "open"})
    assert '<td class="closed">' not in page.html


def test_a_term_is_listed_with_its_end(library, web):
    path = f"{CALENDAR}/term"
    page = web.post(path, web.get(CALENDAR).form(path) | {"term": "Lent", "ends": NEXT_WEEK})
    assert f"Lent ends on {NEXT_WEEK:%A}" in page.text
    assert [x["last"] for x in library.report("calendar-entries").rows] == [str(NEXT_WEEK)]
