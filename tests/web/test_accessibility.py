"""Axe looks at a page of every route, on a desk's screen and a phone's. New routes join in."""

import re

import pytest
from librarian import Librarian, faults_at_both_sizes

from stackroom.web.app import routes
from stackroom.web.hosts import Hosts
from stackroom.web.site import Site

pytestmark = pytest.mark.slow

HREFS = "links => links.map(link => link.getAttribute('href'))"
# Files, data and redirections.
NOT_PAGES = """/api/ /static/ /pick/ /health /auditor/ /issued/{reference:str}/signed /outbox/print
/batches/refused /sign-in/ /catalogue/citation /catalogue/new.atom /catalogue/colours.css
/catalogue/logo"""
# These need a reader who has signed in, a sent message, a record from outside or an upload.
NEED_MORE = "/catalogue/account /outbox/batch/{number:int}/ /look-up/order /batches/done"
# Pages that look unlike the first one of their route, or that only a form leads to.
EXAMPLES = """/ /lend?person=5 /check-in?journal=J2 /do/add-book /do/set-pattern /?generation=20
/do/change-journal?journal=J1 /search?q=history /search?in=people /show/book?id=52
/show/journal?id=J1 /show/person?id=5 /show/order?id=5 /show/fund?id=PHYS /reports/budget
/reports/issues?journal=J1 /reports/notices /orders/receive?vendor=P1 /look-up/labels?accession=52
/merge?first=5&second=12&keep=5 /settings/privacy/person?person=5 /catalogue?q=history
/outbox/batch/0 /lend /check-in /orders/receive /merge /catalogue /settings/loan-rules/rule"""


def pages_of(library):
    left_out = (*NOT_PAGES.split(), *NEED_MORE.split())
    paths = (each.path for each in routes(Site(library, Hosts())) if each.method == "GET")
    return [path for path in paths if not path.startswith(left_out) and path != "/sign-in"]


def link_to(route, links):
    """The first link that leads to a page of the route, if any does."""
    address = re.compile(re.sub(r"\{.*?\}", "[^/?]+", route) + r"(\?.*)?")
    return next((x for x in links if address.fullmatch(x) and "format=" not in x), None)


def addresses(all_routes, links):
    """The examples, and then each other route, by a link that an earlier page has shown."""
    examples = EXAMPLES.split()
    yield from examples
    waiting = [route for route in all_routes if not link_to(route, examples)]
    while waiting:
        route = next((each for each in waiting if link_to(each, links)), waiting[0])
        waiting.remove(route)
        yield link_to(route, links) or route


def test_no_page_has_a_fault_of_accessibility_or_overflows(browser, serving, demo):
    demo.report("budget", issue=True)
    demo.do("AddPerson", name="Latest, Lee")  # So that History begins with something to undo.
    faults, links = [], []
    with serving(demo) as server, browser.new_page(base_url=server) as page:
        page.goto("/sign-in")
        faults += faults_at_both_sizes(page)
        Librarian(page).signs_in("admin")
        page.goto("/nowhere")
        faults += faults_at_both_sizes(page)
        for address in addresses(pages_of(demo), links):
            if (status := page.goto(address).status) != 200:
                faults.append((address, status))
            links.extend(page.locator("a[href^='/']").evaluate_all(HREFS))
            faults += faults_at_both_sizes(page)
    assert faults == []
