"""A reader's jobs, on a phone, against the real server."""

import threading

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from reader_support import ADA, day, last_link, stock, switch_on

pytestmark = pytest.mark.slow

PHONE = {"width": 390, "height": 844}


def test_each_job_of_a_reader(browser, serving, library, clerk, smtp):
    stock(clerk)
    clerk.enters("""
        AddSubject subject=1 heading=Light
        ChangeBook accession=1 subjects=1
        AddBook accession=6 title="Optics for All" year=1983
        AddBackVolumes journal=J first_volume=1 last_volume=9
    """)
    delivered, faults = threading.Event(), []
    smtp.on_data = lambda message: delivered.set()
    with serving(library) as address:
        switch_on(library, site_address=address.rstrip("/"))
        page = browser.new_context(base_url=address, viewport=PHONE).new_page()
        page.on("pageerror", lambda error: faults.append(error))

        def shows(words, *, check=False):
            expect(page.get_by_role("main")).to_contain_text(words)
            if check:
                violations = Axe().run(page).response["violations"]
                faults.extend((page.url, x["id"], x["nodes"][0]["html"]) for x in violations)
                assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

        def follow(name):
            page.get_by_role("link", name=name).first.click()

        def press(name):
            page.get_by_role("button", name=name).first.click()

        def enter(label, text):
            page.get_by_label(label, exact=True).fill(text)
            page.keyboard.press("Enter")

        page.goto("/catalogue")
        enter("Search the catalogue", "optics")
        shows("3 results")
        page.get_by_text("Narrow the search").click()
        enter("To year", "1990")
        shows("2 results")
        page.get_by_text("Narrow the search").click()
        follow("Light")
        shows("1 result")
        follow("Neutron Optics")
        shows("Where to find it")
        follow("New arrivals")
        shows("Prisms")

        follow("Knots")
        follow("Sign in to place a hold")
        shows("Your e-mail address", check=True)
        enter("Your e-mail address", ADA)
        shows("a link is on its way", check=True)
        assert delivered.wait(30)
        page.goto(last_link(smtp))
        shows("Finish signing in", check=True)
        press("Sign in")
        press("Place a hold")
        shows("Number 1 in the queue", check=True)

        follow("Journals")
        follow("Letters")
        shows("Holdings")
        press("Join the alert")
        press("Join the routing list")
        shows("You are on the routing list", check=True)

        follow("My account")
        shows("Overdue", check=True)
        press("Renew Neutron Optics")
        shows("Renewed")
        press("Cancel the hold on Knots")
        press("Leave the routing list for Letters")
        shows("You are off the routing list")
        follow("Suggest a purchase")
        shows("Only the title is needed", check=True)
        enter("Title", "Cold Atoms")
        shows("Being considered", check=True)
        with page.expect_download() as download:
            follow("Download to read")
        assert "Cold Atoms" in download.value.path().read_text()

        follow("Borrow a book")
        shows("Type or scan", check=True)
        enter("Barcode", "3905")
        shows("Prisms", check=True)
        press("Borrow it")
        shows("Borrowed")
        follow("My account")
        press("Sign out")
        shows("You are signed out")
        page.context.close()
    assert faults == []
    assert {("1", day(14)), ("5", day(14))} < set(clerk.reads("loans", "accession due"))
    assert clerk.reads("holds", "person") == ["B200"]
