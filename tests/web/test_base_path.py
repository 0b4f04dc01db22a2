"""Under a path such as /library/, no address leads out of that path."""

import re
from html.parser import HTMLParser
from importlib.resources import files
from urllib.parse import parse_qs, urlsplit

import pytest

from stackroom.domain.core.errors import UsageError
from stackroom.web.app import routes
from stackroom.web.hosts import Hosts, parse_base_path
from stackroom.web.site import Site

UNDER = Hosts(base_path="/library")
# These hold text, which may be an address as the site's own code sees it.
TEXT = {"value", "placeholder", "title"}


class Addresses(HTMLParser):
    """Every attribute of a page that begins with a slash, whatever its name."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.found += [v for name, v in attributes if name not in TEXT and v and v[0] == "/"]


@pytest.mark.slow
def test_no_address_on_any_page_leaves_the_path(demo, visitor_of):
    web = visitor_of(demo, UNDER, catalogue=True)
    paths = [r.path for r in routes(Site(demo, UNDER, catalogue=True)) if r.method == "GET"]
    waiting = [f"/library{path}" for path in paths if "{" not in path and "/api/" not in path]
    waiting += ["/library/nothing", "/library/catalogue?q=a", "/library/do/add-book"]
    seen = set()
    while waiting:
        address = waiting.pop(0)
        # One page stands for all that differ only in a number, a report's name or a command's.
        shape = re.sub(r"(?<=/do/).*|(?<=/reports/).*|\d+", "", urlsplit(address).path)
        if (shape, "?" in address) in seen:
            continue
        seen.add((shape, "?" in address))
        response = web.client.get(address, follow_redirects=False)
        assert response.status_code < 500, address
        assert int(response.headers["content-length"]) == len(response.content), address
        is_html = response.headers["content-type"].startswith("text/html")
        found = Addresses(response.text).found if is_html else []
        found += filter(None, [response.headers.get("location")])
        assert [each for each in found if not re.match("/library/(?!library)", each)] == [], address
        waiting += found
    assert {"/library/show/book", "/library/correct/", "/library/static/desk.js"} <= {
        shape for shape, _ in seen
    }


def test_no_script_or_style_sheet_has_an_address_of_its_own():
    for file in files("stackroom.web").joinpath("static").iterdir():
        if file.name.endswith((".js", ".css")):
            assert re.findall(r"""(?:["'`]|url\()/[a-z]\S*""", file.read_text()) == [], file.name


def test_signing_in_and_lending_stay_under_the_path(stocked, staff, library, visitor_of):
    web = visitor_of(library, UNDER)
    door = web.get("/library/lend?person=P1")
    form = door.form("/library/sign-in") | {"name": "staff", "password": "correct horse"}
    desk = web.post("/library/sign-in", form)
    assert str(desk.response.url) == "http://127.0.0.1/library/lend?person=P1"
    assert [cookie.path for cookie in web.client.cookies.jar] == ["/library"]
    web.post("/library/lend", desk.form("/library/lend") | {"scan": "1"})
    assert [row["accession"] for row in library.report("loans").rows] == ["1"]


def test_a_form_sent_while_signed_out_leads_back_to_its_page(staff, library, visitor_of):
    referer = {"referer": "http://127.0.0.1/library/return"}
    door = visitor_of(library, UNDER).post("/library/return", {}, headers=referer)
    assert parse_qs(door.response.url.query.decode())["_back"] == ["/return"]


def test_text_that_looks_like_a_link_is_left_alone(library, visitor_of):
    library.do("AddBook", accession="1", title='On a href="/x" in HTML')
    assert (
        'On a href="/x" in HTML' in visitor_of(library, UNDER).get("/library/show/book?id=1").text
    )


def test_the_api_is_under_the_path_and_says_so(library, visitor_of):
    client = visitor_of(library, UNDER).client
    assert client.get("/library/api/openapi.json").json()["servers"] == [{"url": "/library"}]
    assert "error" in client.get("/library/api/reports/nothing").json()


@pytest.mark.parametrize("path", ["/", "/lend", "/librarylend"])
def test_an_address_outside_the_path_says_where_the_library_is(library, visitor_of, path):
    page = visitor_of(library, UNDER).get(path)
    assert (page.status, page.links) == (404, ["/library/"])


def test_a_base_path_is_tidied_or_refused():
    typed = ["library", "/library/", "/", "", "/a/b-2"]
    assert [parse_base_path(each) for each in typed] == ["/library", "/library", "", "", "/a/b-2"]
    for wrong in ["https://example.org/library", "/a b", "/..", '/"', "/a//b", "/bücher"]:
        with pytest.raises(UsageError, match="like /library"):
            parse_base_path(wrong)


def test_health_needs_no_account_and_fails_with_the_library(
    staff, library, visitor_of, monkeypatch
):
    client = visitor_of(library).client
    assert (client.get("/health").status_code, client.get("/health").json()) == (200, {"ok": True})

    def unreadable():
        raise OSError("the disk is gone")

    monkeypatch.setattr(library, "outline", unreadable)
    assert (client.get("/health").status_code, client.get("/health").json()) == (503, {"ok": False})
