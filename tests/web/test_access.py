import json
import socket

import pytest

from stackroom.web.app import routes
from stackroom.web.hosts import Hosts
from stackroom.web.memory import ExpiringCache, Throttle
from stackroom.web.site import Site


def test_only_these_routes_are_open_to_a_stranger(library):
    every = routes(Site(library, Hosts()))
    # The catalogue's own tests show that it is closed until it is switched on.
    opened = {route.path for route in every if route.role is None}
    assert {path for path in opened if not path.startswith("/catalogue")} == {
        "/health",
        "/sign-in",
        "/sign-in/institution",
        "/sign-in/return",
        "/sign-out",
        "/static/{name:str}",
        "/api/openapi.json",
    }
    reading = {
        route.path for route in every if route.method == "POST" and route.role == "read-only"
    }
    assert reading == {"/password", "/settings/issued"}


def test_signing_in_leads_back_and_names_the_operator(staff, web, library):
    door = web.get("/do/add-person")
    assert door.response.url.path == "/sign-in"
    stranger = dict(web.client.cookies)
    typed = {"name": "STAFF", "password": "correct horse"}
    assert web.post("/sign-in", door.form("/sign-in") | typed).response.url.path == "/do/add-person"
    assert dict(web.client.cookies) != stranger
    web.send("/do/add-person", person="1", name="Ada")
    assert library.audit(latest=1).rows[0]["operator"] == "staff"


@pytest.mark.parametrize("elsewhere", ["//example.org", "/\\example.org", "https://example.org"])
def test_a_form_never_leads_to_another_site(staff, web, elsewhere):
    form = web.get("/sign-in").form("/sign-in") | {"name": "staff", "password": "correct horse"}
    answer = web.post("/sign-in", form | {"_back": elsewhere}, follow_redirects=False)
    assert answer.response.headers["location"] == "/"


def test_a_reader_is_offered_no_command_and_is_refused_one(staff, stocked, web, library):
    page = web.sign_in("read-only")
    assert [action for method, action, _ in page.forms if method] == ["/sign-out"]
    forged = page.form("/sign-out") | {"_id": "1", "accession": "1", "person": "P1", "scan": "1"}
    for path in ("/do/charge-book", "/lend", "/batches", "/reports/loans"):
        assert web.post(path, forged).status == 403
    assert library.outline().latest == 1


def test_only_an_admin_forgets_a_person_and_must_confirm_it(staff, stocked, web, clerk):
    token = web.sign_in("staff").form("/sign-out")
    forged = token | {"_id": "1", "person": "P1", "_confirmed": "yes"}
    assert web.post("/do/forget-person", forged).status == 403
    batch = {"file": ("a.csv", b"type,person\nforget person,P1\n")}
    assert web.send("/batches", files=batch).status == 403
    web.post("/sign-out", token)
    web.sign_in("admin")
    asked = web.send("/do/forget-person", person="P1")
    assert "Lovelace" in asked.text and "cannot be undone" in asked.text
    trial = web.send("/batches", files=batch)
    assert web.post("/batches/confirm", trial.form("/batches/confirm")).status == 400
    assert "P1" in clerk.reads("people", "person")
    web.post("/do/forget-person", asked.form("/do/forget-person") | {"_confirmed": "yes"})
    assert clerk.reads("people", "person") == ["P2"]


@pytest.mark.parametrize("change", ["change admin --role staff", "remove admin"])
def test_changing_or_removing_an_account_ends_its_sessions(staff, web, run, change):
    assert web.sign_in("admin").response.url.path == "/"
    run(f"staff {change}")
    assert web.get("/").response.url.path == "/sign-in"


def test_signing_out_ends_the_session_on_the_server(staff, web):
    page, cookies = web.sign_in("admin"), dict(web.client.cookies)
    web.post("/sign-out", page.form("/sign-out"))
    web.client.cookies = cookies
    assert web.get("/").response.url.path == "/sign-in"


def test_one_can_change_ones_own_password(staff, web):
    web.sign_in("read-only")
    new = {"new": "battery staple", "again": "battery staple"}
    assert web.send("/password", password="wrong", **new).status == 400
    assert "is changed" in web.send("/password", password="correct horse", **new).text
    assert staff.with_password("read-only", "battery staple")
    assert not staff.with_password("read-only", "correct horse")


def test_the_first_account_shuts_the_door_and_removing_it_does_not_open_it(web, run):
    assert web.get("/").response.url.path == "/"
    run("staff add ada", input="correct horse\n")
    assert web.get("/").response.url.path == "/sign-in"
    run("staff remove ada")
    assert web.get("/").response.url.path == "/sign-in"
    assert web.get("/api/events").status == 401


def test_an_exposed_server_is_never_open(library, visitor_of, run):
    assert visitor_of(library, Hosts("0.0.0.0")).get("/api/events").status == 401
    for options in ("--host 0.0.0.0", "--allow-host library.example.org"):
        assert "nobody has an account" in run(f"serve {options}", status=2).output


def test_a_port_in_use_is_explained(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "already in use" in run(f"serve --port {taken.getsockname()[1]}", status=2).output


def test_guessing_stops_even_the_right_password_for_a_while(staff, web):
    assert [web.sign_in("admin", "guess").status for _ in range(6)] == [401] * 5 + [429]
    assert web.sign_in("admin").status == 429
    assert web.sign_in("staff").status == 200


def test_the_wait_ends_and_one_address_cannot_try_every_name():
    now = [0]
    throttle = Throttle(lambda: now[0])
    assert sum(throttle.allows(f"name {n}", "here") for n in range(30)) == 20
    now[0] = 301
    assert throttle.allows("name 0", "here")


def test_memory_is_bounded():
    recent = ExpiringCache(2, 60)
    for key in "abc":
        recent.put(key, key)
    assert [recent.get(key) for key in "abc"] == [None, "b", "c"]


def test_a_form_needs_this_browsers_token_and_this_sites_origin(web, library):
    form = web.get("/do/add-person").form("/do/add-person") | {"person": "1", "name": "Ada"}
    assert web.post("/do/add-person", form | {"_token": "é"}).status == 403
    assert web.post("/do/add-person", form, headers={"origin": "http://127.0.0.1:1"}).status == 403
    web.client.cookies.clear()
    assert web.post("/do/add-person", form).status == 403
    assert not web.client.cookies  # A new one would have signed the user out.
    assert library.outline().latest == 0


def test_the_server_answers_only_to_its_own_names(web, library, staff, visitor_of):
    named = visitor_of(library, Hosts(names=("Library.example.org",)))
    assert named.get("/sign-in", headers={"host": "library.example.org:443"}).status == 200
    for host in ("example.org", "localhost.example.org", "[", ""):
        assert web.get("/sign-in", headers={"host": host}).status == 400
        assert named.get("/sign-in", headers={"host": host}).status == 400


def test_a_server_with_no_accounts_refuses_a_proxy(web):
    assert web.get("/", headers={"x-forwarded-for": "192.0.2.1"}).status == 403


@pytest.mark.parametrize("path", ["/", "/nowhere", "/api/events"])
def test_every_answer_forbids_scripts_from_elsewhere_and_caching(web, path):
    headers = web.get(path).response.headers
    assert "default-src 'none'" in headers["content-security-policy"]
    assert "unsafe" not in headers["content-security-policy"]
    assert headers["cache-control"] == "no-store"


def test_the_accounts_file_is_private_and_holds_no_secret(run, library):
    run("staff add ada --role admin", input="correct horse\n")
    made = run.json("staff add-token Ada")
    assert run.json("staff list")["rows"] == [
        {"name": "ada", "role": "admin", "tokens": [made["id"]]}
    ]
    file = library.path / "accounts.json"
    assert file.stat().st_mode & 0o777 == 0o600
    assert json.loads(file.read_text())["accounts"][0]["password_hash"].startswith("$argon2id$")
    assert "horse" not in file.read_text() and made["token"][-20:] not in file.read_text()


@pytest.mark.parametrize(
    ("line", "typed", "cause"),
    [
        ("add ada", "short", "from 10 to"),
        ("add ADMIN", "long enough!", "already an account"),
        ("add '<b>'", "long enough!", "cannot be an account's name"),
        ("remove admn", "", "did you mean admin"),
        ("change admin", "", "say what to change"),
        ("revoke-token 1", "", "no token"),
    ],
)
def test_a_wrong_change_of_staff_is_explained(staff, run, line, typed, cause):
    assert cause in run(f"staff {line}", status=2, input=typed).output


def test_a_damaged_accounts_file_lets_nobody_in(web, library):
    (library.path / "accounts.json").write_text("{")
    assert web.get("/").status == 503


def test_the_public_catalogue_shows_availability_and_no_person(
    staff, stocked, clerk, library, visitor_of, web
):
    clerk.enters("""
        ChangeBook accession=1 requester=P1 price=12.34
        ChargeBook accession=1 person=P1 due=2024-02-01
        DeleteBook accession=3
    """)
    public = visitor_of(library, catalogue=True)
    for path in ("/catalogue?q=neutron", "/catalogue/book?id=1"):
        page = public.get(path)
        assert "On loan" in page.text and "due 2024-02-01" in page.text
        assert not any(private in page.text for private in ("Lovelace", "P1", "12.34"))
    assert public.get("/catalogue/book?id=3&generation=1").status == 404
    assert web.get("/catalogue").status == 404


def test_a_form_sent_after_the_session_ended_is_said_to_be_unentered(staff, web, library):
    web.sign_in("staff")
    form = web.get("/do/add-person").form("/do/add-person") | {"person": "1", "name": "Ada"}
    staff.change("staff", role="admin")
    door = web.post("/do/add-person", form, headers={"referer": "http://127.0.0.1/do/add-person"})
    assert "that was not entered" in door.text and library.outline().latest == 0
    typed = {"name": "staff", "password": "correct horse"}
    assert web.post("/sign-in", door.form("/sign-in") | typed).response.url.path == "/do/add-person"


@pytest.mark.parametrize("name", ["https://example.org", "example.org:8443", "*.example.org"])
def test_a_name_that_no_request_could_match_is_refused_at_the_start(run, name):
    assert "one bare name" in run(f"serve --allow-host {name}", status=2).output
