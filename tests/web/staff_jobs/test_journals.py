"""From a subscription to a claim."""

import re

import pytest
from librarian import day
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def subscribe(librarian, title, vendor):
    """A quarterly whose first two issues are late."""
    librarian.opens("Journals", "Subscribe")
    librarian.picks("Vendor", vendor, "New supplier")
    librarian.fills_in(
        {
            "Title": title,
            "Expires": day(400),
            "How often": "Quarterly",
            "Date of the first issue": day(-200),
            "Its volume": "7",
            "Its number": "1",
            "Issues to a volume": "4",
        }
    )
    librarian.presses("Preview the issues")
    librarian.sees("v.7 no.4", "v.8 no.1")
    librarian.sees_no_fault()
    librarian.presses("Subscribe")


def test_a_journal_is_subscribed_to_routed_and_checked_in(librarian):
    subscribe(librarian, "Sample Letters", "Quay Agency")
    librarian.sees("Volume 7", "Volume 8")
    librarian.presses("Routing list")
    librarian.picks("Readers, in order 1", "muller", "Müller, Zoë")
    librarian.picks("Readers, in order 2", "okafor", "Okafor, Ada")
    librarian.presses("Save the list")
    librarian.opens("Check-in", "Receive Sample Letters v. 7 no. 1")
    librarian.is_told("Received v.7 no.1")
    assert librarian.page.evaluate("window.printed")
    expect(librarian.page.locator(".slips")).to_contain_text(re.compile("Müller.*Okafor", re.S))
    librarian.presses("Undo")
    expect(librarian.control("Receive Sample Letters v. 7 no. 1")).to_be_visible()


def test_one_late_issue_is_claimed_and_then_the_rest(librarian):
    subscribe(librarian, "Tardy Review", "Wharf Agency")
    librarian.presses("Claim Tardy Review v. 7 no. 2", "Claim this issue")
    librarian.sees("Wharf Agency", "Tardy Review")
    assert "Tardy Review" in librarian.prints("Print")
    librarian.opens("Today", "Print reminders")
    librarian.sees("Wharf Agency")
    librarian.opens("Today")
    librarian.sees("No supplier needs reminding")
