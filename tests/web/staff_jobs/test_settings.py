"""The library's name, rules, accounts and backups."""

import pytest
from librarian import PASSWORD, Librarian
from playwright.sync_api import expect

from stackroom import Library

pytestmark = pytest.mark.slow


def test_the_library_is_renamed(librarian):
    librarian.opens("Settings", "Name and address")
    expect(librarian.box("Name")).to_have_value("Example Institute")
    librarian.fills_in({"Name": "Example Institute Library"})
    librarian.presses("Save")
    expect(librarian.page.get_by_role("link", name="Example Institute Library")).to_be_visible()


def test_one_part_of_a_loan_rule_is_changed_and_the_rest_stays(librarian):
    librarian.opens("Settings", "Loan rules", "Edit")
    librarian.fills_in({"Highest fine": "9"})
    librarian.presses("Save")
    librarian.sees("14 days", "0.25 a day, up to 9.00", beside="a day, up to")


def test_a_colleague_gets_an_account_and_signs_in(librarian):
    librarian.opens("Settings", "Staff accounts")
    librarian.fills_in({"Name": "ben", "Password": PASSWORD, "Password again": PASSWORD})
    librarian.presses("Add the account")
    with librarian.page.context.browser.new_page() as page:
        page.goto(librarian.page.url)
        colleague = Librarian(page)
        colleague.signs_in("ben")
        colleague.opens("Settings")
        colleague.sees("For an admin only", beside="Staff accounts")


def test_a_backup_is_taken_and_the_library_is_verified(librarian, tmp_path):
    librarian.opens("Settings", "Backups")
    librarian.sees("No backup has been taken")
    with Library.restore(librarian.downloads("Download a backup"), tmp_path / "copy") as copy:
        assert "Okafor, Ada" in {row["name"] for row in copy.report("people").rows}
    librarian.opens("Settings", "Backups")
    librarian.sees("The last backup was taken")
    librarian.opens("Settings", "Verify the library", "Verify now")
    librarian.sees("The library is sound")
