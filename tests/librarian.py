"""A librarian at a real browser, who has only what the pages show: links, buttons and labels."""

import re
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from io import BytesIO

from axe_playwright_python.sync_playwright import Axe
from local_servers import program
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

PASSWORD = "correct horse"
DESK, PHONE = {"width": 1366, "height": 800}, {"width": 390, "height": 844}


@contextmanager
def chromium():
    path = program("chromium")
    expect.set_options(timeout=30_000)  # As long as a click waits, for a busy machine.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def faults_of(page):
    """Its faults of accessibility, and whether it is wider than the screen."""
    where = (page.url, page.viewport_size["width"])
    violations = Axe().run(page).response["violations"]
    faults = [(*where, each["id"], each["nodes"][0]["html"]) for each in violations]
    if page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]:
        faults.append((*where, "wider than the screen"))
    return faults


def faults_at_both_sizes(page):
    faults = []
    for screen in (PHONE, DESK):
        page.set_viewport_size(screen)
        faults += faults_of(page)
    return faults


def day(from_today=0):
    """In the time zone that the tests give the library."""
    return (datetime.now(UTC).date() + timedelta(from_today)).isoformat()


def beginning(words):
    return re.compile(rf"^\s*{re.escape(words)}(?!\w)")


class Librarian:
    def __init__(self, page):
        self.page, self.main = page, page.get_by_role("main")

    def opens(self, place, *then):
        """Click a link of the sidebar, and then each of the others in turn."""
        sidebar = self.page.get_by_role("navigation", name="Main")
        sidebar.get_by_role("link", name=place, exact=True).click()
        self.presses(*then)

    def control(self, label, beside=None):
        """The first link, button or menu that has the label. `beside` is words of its row."""
        within, name = self.row(beside) if beside else self.main, beginning(label)
        buttons = within.get_by_role("button", name=name).or_(within.get_by_role("link", name=name))
        return buttons.or_(within.locator("summary", has_text=name)).first

    def presses(self, *labels, beside=None):
        for label in labels:
            self.page.wait_for_load_state()
            self.control(label, beside).click()
        self.page.wait_for_load_state()

    def row(self, words):
        return self.main.locator("tr, li").filter(has_text=words).first

    def box(self, label):
        exactly = re.compile(rf"^\s*{re.escape(label)}( needed)?\s*$")
        return self.main.get_by_label(exactly).filter(visible=True).first

    def fills_in(self, typed):
        for label, text in typed.items():
            box = self.box(label)
            if box.evaluate("box => box.tagName") == "SELECT":
                box.select_option(label=text)
            else:
                box.fill(text)

    def picks(self, label, typed, offered):
        self.box(label).fill(typed)
        self.main.get_by_role("option", name=offered).first.click()

    def scans(self, *codes):
        """A scanner types into whatever has the focus."""
        expect(self.main.get_by_label(beginning("Scan"))).to_be_focused()
        self.page.keyboard.type("".join(f"{code}\n" for code in codes))

    def finds(self, words, record=None):
        box = self.page.get_by_role("searchbox", name="Search", exact=True)
        box.fill(words)
        with self.page.expect_navigation():
            box.press("Enter")
        if record:
            self.presses(record)

    def tries_to_import(self, file):
        self.opens("Import")
        self.box("File").set_input_files(file)
        self.presses("Try it")

    def downloads(self, label):
        with self.page.expect_download() as saving:
            self.control(label).click()
        return saving.value.path()

    def prints(self, label):
        """The words of the PDF behind a link, which a headless browser cannot show."""
        answer = self.page.request.get(self.control(label).get_attribute("href"))
        pages = PdfReader(BytesIO(answer.body())).pages
        return " ".join(word for page in pages for word in page.extract_text().split())

    def signs_in(self, name):
        self.fills_in({"Name": name, "Password": PASSWORD})
        self.presses("Sign in")

    def sees(self, *texts, beside=None):
        for text in texts:
            expect(self.row(beside) if beside else self.main).to_contain_text(text)

    def sees_no_fault(self):
        """For the pages that only a form leads to. Axe is shown the others by their routes."""
        assert faults_at_both_sizes(self.page) == []

    def does_not_see(self, text):
        expect(self.main).not_to_contain_text(text)

    def is_told(self, *texts):
        for text in texts:
            expect(self.page.get_by_role("log")).to_contain_text(text)
