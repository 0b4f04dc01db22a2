"""Staff sign in through a real OpenID provider."""

import pytest
from local_servers import free_port
from openid_provider import CLIENT, provider, sign_in_at

pytestmark = pytest.mark.slow

RETURN, SECTION = "http://127.0.0.1/sign-in/return", "/settings/sign-in"
ADA = {"sub": "u1", "email": "Ada@example.org", "email_verified": True}


@pytest.fixture(scope="module")
def issuer():
    with provider(RETURN) as address:
        yield address


@pytest.fixture
def admin(staff, web, issuer):
    web.sign_in("admin")
    assert "is switched on" in web.send(SECTION, issuer=f"{issuer}/", **CLIENT).text
    change(web, "add", name="Ada", email="ada@example.org", role="staff")
    return web


@pytest.fixture
def guest(admin, library, visitor_of):
    return visitor_of(library)


def change(admin, how, **typed):
    page = admin.get(SECTION)
    form = page.form(f"{SECTION}/{'add' if how == 'add' else 'role'}")
    return admin.post(f"{SECTION}/{how}", form | typed)


def leave(web, page="/"):
    (link,) = [each for each in web.get(page).links if each.startswith("/sign-in/institution")]
    return web.client.get(link, follow_redirects=False).headers["location"]


def sign_in(web, **claims):
    return web.get(sign_in_at(leave(web), **claims))


def is_signed_in(web):
    return "Sign out" in web.get("/").text


def test_a_listed_person_gets_their_role_and_the_page_that_they_wanted(guest, library):
    page = guest.get(sign_in_at(leave(guest, "/do/add-fund"), **ADA))
    assert page.response.url.path == "/do/add-fund"
    guest.send("/do/add-fund", fund="F", name="Physics")
    assert library.audit(type="AddFund").rows[0]["operator"] == "Ada"
    assert guest.get(SECTION).status == 403
    assert "change your password there" in guest.get("/password").text


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        (ADA | {"email": "eve@example.org"}, "not on the library's staff list"),
        (ADA | {"email_verified": False}, "no verified e-mail address"),
        ({"sub": "u1", "email": "ada@example.org"}, "no verified e-mail address"),
        ({}, "did not sign you in (The user cancelled)"),
    ],
)
def test_anyone_else_is_refused(guest, claims, cause):
    assert cause in sign_in(guest, **claims).text
    assert not is_signed_in(guest)


def test_addresses_can_be_trusted_unless_the_provider_doubts_them(admin, guest):
    admin.send(SECTION, trusts_email="yes")
    assert sign_in(guest, **ADA | {"email_verified": False}).status == 403
    sign_in(guest, sub="u1", email="ada@example.org")
    assert is_signed_in(guest)


def test_a_person_is_known_by_their_identifier_after_the_first_time(guest, library, visitor_of):
    sign_in(guest, **ADA)
    renamed, successor = visitor_of(library), visitor_of(library)
    sign_in(renamed, **ADA | {"email": "lovelace@example.org"})
    sign_in(successor, **ADA | {"sub": "u2"})
    assert (is_signed_in(renamed), is_signed_in(successor)) == (True, False)


@pytest.mark.parametrize("ending", ["remove", "off"])
def test_an_admins_change_takes_effect_at_once(admin, guest, ending):
    sign_in(guest, **ADA)
    change(admin, "role", role="read-only")
    assert (guest.get("/do/add-fund").status, is_signed_in(guest)) == (403, True)
    change(admin, ending)
    assert not is_signed_in(guest)


def test_the_way_back_works_once_and_only_in_the_browser_that_left(guest):
    back = sign_in_at(leave(guest), **ADA)
    own = dict(guest.client.cookies)
    guest.client.cookies.clear()
    assert "another browser" in guest.get(back).text
    statuses = []
    for _ in range(2):
        guest.client.cookies = own
        statuses.append(guest.client.get(back, follow_redirects=False).status_code)
    assert statuses == [303, 400]


def test_a_code_from_another_sign_in_is_refused(guest):
    first, second = (sign_in_at(leave(guest), **ADA) for _ in range(2))
    mixed = f"{first.partition('&')[0]}&{second.partition('&')[2]}"
    assert "did not accept this sign-in" in guest.get(mixed).text


def test_a_wrong_secret_is_named_and_no_secret_is_shown(admin, guest, library):
    assert "s3cret" not in admin.get(SECTION).html + (library.path / "settings.json").read_text()
    admin.send(SECTION, secret="mistyped")
    assert "client ID and secret" in sign_in(guest, **ADA).text


def test_passwords_work_while_the_provider_is_down(admin, guest):
    with provider(RETURN) as other:
        assert "Give the client secret" in admin.send(SECTION, issuer=other).text
        admin.send(SECTION, issuer=other, **CLIENT)
        back = sign_in_at(leave(guest), **ADA)
    for address in (back, "/sign-in/institution"):
        assert "Example University refused the connection" in guest.get(address).text
    guest.sign_in("staff")
    assert is_signed_in(guest)


def test_an_issuer_that_does_not_answer_is_not_saved(admin, issuer):
    page = admin.send(SECTION, issuer=f"http://127.0.0.1:{free_port()}", **CLIENT)
    assert (page.status, admin.get(SECTION).form(SECTION)["issuer"]) == (422, issuer)
