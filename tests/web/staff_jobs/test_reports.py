"""Reports and past days."""

import csv
import re

import pytest
from librarian import day
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_past_day_is_shown_and_compared_with_another(librarian):
    librarian.opens("Reports", "People")
    librarian.sees("Okafor, Ada")
    librarian.page.locator("summary", has_text="Today").click()
    librarian.page.get_by_label("What was true").fill(day(-31))
    librarian.page.get_by_role("button", name="Show that day").click()
    librarian.sees("Nothing to list")
    librarian.page.get_by_role("link", name="Day after").click()
    librarian.sees("Okafor, Ada")
    librarian.page.get_by_role("link", name="Back to today").click()

    librarian.opens("History", "Compare")
    librarian.fills_in({"Report": "People", "From": day(-31), "To, if not today": day(-30)})
    librarian.main.get_by_role("button", name="Compare").click()
    librarian.sees("Added", beside="Okafor, Ada")


def test_a_report_is_issued_and_its_reference_is_checked(librarian):
    librarian.opens("Reports", "People", "Issue")
    reference = re.search(r"R\d+-\w{4}-\w{4}", librarian.main.inner_text())[0]
    librarian.opens("Settings", "Issued reports")
    librarian.fills_in({"Reference": reference})
    librarian.presses("Check it")
    librarian.sees("Verified")
    librarian.presses("Open the report")
    librarian.sees("Okafor, Ada")


def test_a_table_is_filtered_sorted_and_downloaded(librarian):
    librarian.opens("Reports", "People")
    librarian.fills_in({"Filter the rows": "metals"})
    librarian.presses("Filter", "Name", "Name", "Download")
    expect(librarian.main.locator("tbody tr")).to_contain_text(["Sample, Bo", "Müller, Zoë"])
    rows = csv.DictReader(librarian.downloads("CSV").read_text("utf-8-sig").splitlines())
    assert [row["name"] for row in rows] == ["Sample, Bo", "Müller, Zoë"]
