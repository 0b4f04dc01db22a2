"""An admin keeps the accounts in the browser, and cannot lock the library."""

import re

import pytest

from stackroom.services.accounts import Accounts

ACCOUNTS = "/settings/accounts"
NEW_PASSWORD = {"password": "battery staple", "again": "battery staple"}


@pytest.fixture
def admin(staff, web):
    web.sign_in("admin")
    return web


def press(web, name, action, **typed):
    path = f"{ACCOUNTS}/{action}"
    return web.post(path, web.get(f"{ACCOUNTS}/one?name={name}").form(path) | typed)


def roles(accounts):
    return {account.name: account.role for account in accounts.all()}


def test_the_first_account_is_an_admin_who_stays_signed_in(library, web, visitor_of):
    assert "ada (you)" in web.send(ACCOUNTS, name="ada", role="staff", **NEW_PASSWORD).text
    assert roles(Accounts(library.path)) == {"ada": "admin"}
    assert visitor_of(library).get("/").response.url.path == "/sign-in"


def test_a_colleague_is_added_changed_and_removed(staff, admin):
    admin.send(ACCOUNTS, name="Ben O'Neil", **NEW_PASSWORD)
    assert roles(staff)["Ben O'Neil"] == "staff"
    press(admin, "Ben O'Neil", "one", role="read-only")
    assert staff.with_password("Ben O'Neil", "battery staple").role == "read-only"
    assert press(admin, "Ben O'Neil", "remove").status == 422
    press(admin, "Ben O'Neil", "remove", _confirmed="yes")
    assert "Ben O'Neil" not in roles(staff)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"again": "battery stable"}, "two passwords differ"),
        ({"password": "short", "again": "short"}, "from 10 to"),
        ({"name": "STAFF"}, "already an account"),
        ({"role": "owner"}, "Choose a role"),
    ],
)
def test_a_bad_account_is_refused_and_no_password_is_shown(staff, admin, typed, cause):
    page = admin.send(ACCOUNTS, **{"name": "ben", **NEW_PASSWORD, **typed})
    assert cause in page.text and "battery" not in page.html and len(staff.all()) == 3


def test_the_last_admin_can_be_neither_removed_nor_demoted(staff, admin):
    assert "would leave no admin" in press(admin, "admin", "remove", _confirmed="yes").text
    assert "would leave no admin" in press(admin, "admin", "one", role="staff").text
    press(admin, "staff", "one", role="admin")
    assert press(admin, "admin", "one", role="staff").response.url.path == "/"
    assert roles(staff) == {"read-only": "read-only", "staff": "admin", "admin": "staff"}


def test_changing_ones_own_password_keeps_one_signed_in(staff, admin):
    assert "with a new password" in press(admin, "admin", "one", **NEW_PASSWORD).text
    assert staff.with_password("admin", "battery staple")


def test_a_token_is_shown_once_and_works_until_it_is_revoked(staff, admin):
    path = f"{ACCOUNTS}/add-token"
    form = admin.get(f"{ACCOUNTS}/one?name=staff").form(path)
    secret = re.search(r"stackroom_\S+", admin.post(path, form).text)[0]
    assert secret not in admin.post(path, form).html and len(staff.named("staff").tokens) == 1
    assert staff.with_token(secret).name == "staff"
    press(admin, "staff", "revoke-token")
    assert staff.with_token(secret) is None


def test_the_sign_in_page_gives_a_way_back_in_that_works(library, staff, visitor_of):
    assert "rename the file accounts.json" in visitor_of(library).get("/sign-in").text
    (library.path / "accounts.json").rename(library.path / "old.json")
    typed = dict.fromkeys(("password", "again"), "another long one")
    visitor_of(library).send("/settings/accounts", name="admin", **typed)
    assert staff.with_password("admin", "another long one").role == "admin"
