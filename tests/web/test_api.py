import json
import re

import pytest

from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.reports.index import ALL_REPORTS

CHARGE = {"type": "ChargeBook", "date": "2024-03-01", "accession": "1", "person": "P1"}


def submit(web, *commands, headers=None, **options):
    return web.client.post("/api/commands", json={"commands": commands, **options}, headers=headers)


def test_a_batch_is_all_or_nothing_and_a_repeat_changes_nothing(stocked, web, clerk):
    refused = submit(web, CHARGE, CHARGE | {"accession": "99"})
    assert refused.status_code == 422
    assert [(r["line"], r["code"]) for r in refused.json()["refused"]] == [(2, "unknown-record")]
    assert submit(web, CHARGE, dry_run=True).json()["generation"] is None
    assert clerk.reads("loans", "accession") == []
    assert submit(web, CHARGE).json()["generation"] == 2
    assert submit(web, CHARGE).json()["duplicate_of"] == 2


def test_an_amount_sent_as_a_number_is_exact(web, clerk):
    clerk.enters("AddFund fund=F name=Fund")
    body = b'{"commands": [{"type": "AllocateFund", "fund": "F", "amount": 999999999999.99}]}'
    web.client.post("/api/commands", content=body, headers={"content-type": "application/json"})
    assert clerk.reads("budget", "allocated") == ["999999999999.99"]


@pytest.mark.parametrize(
    ("path", "line"),
    [
        ("reports/people?by=name&generation=1", "report people --by name --generation 1"),
        ("reports/book-24?people=P1&people=P2", "report book-24 --people P1,P2"),
        ("reports", "reports"),
    ],
)
def test_the_json_is_the_command_lines(stocked, web, run, path, line):
    assert web.client.get(f"/api/{path}").json() == run.json(line)


def test_the_audit_trail_is_the_command_lines(stocked, web, run):
    rows = web.client.get("/api/audit?book=1&from=2024-01-01").json()["rows"]
    assert len(rows) == 1 and rows == run.json("audit --book 1 --from 2024-01-01")["rows"]


def test_the_feed_gives_each_event_once_and_waits_at_the_end(stocked, web, library):
    seen, page = [], {"next": 0, "more": True}
    while page["more"]:
        page = web.client.get(f"/api/events?after={page['next']}&limit=2").json()
        seen += page["rows"]
    assert seen == library.audit().rows
    end = f"/api/events?after={page['next']}"
    assert web.client.get(end).json() == {"rows": [], "next": page["next"], "more": False}
    submit(web, CHARGE)
    assert [row["type"] for row in web.client.get(end).json()["rows"]] == ["ChargeBook"]


def test_a_token_acts_as_its_account_until_it_is_revoked(staff, stocked, web, run, library):
    made = {role: run.json(f"staff add-token {role}") for role in ("read-only", "staff", "admin")}
    bearer = {role: {"authorization": f"Bearer {each['token']}"} for role, each in made.items()}
    forget = {"type": "forget-person", "person": "P2"}
    assert web.client.get("/api/events", headers=bearer["read-only"]).status_code == 200
    assert submit(web, CHARGE, headers=bearer["read-only"]).status_code == 403
    assert submit(web, CHARGE, forget, headers=bearer["staff"]).status_code == 403
    assert submit(web, CHARGE, headers=bearer["staff"]).status_code == 200
    assert submit(web, forget, headers=bearer["admin"]).status_code == 200
    assert [row["operator"] for row in library.audit(latest=2).rows] == ["staff", "admin"]
    run(f"staff revoke-token {made['admin']['id']}")
    assert web.client.get("/api/events", headers=bearer["admin"]).status_code == 401


def test_a_browsers_session_is_no_token(staff, web):
    web.sign_in("admin")
    assert web.client.get("/api/events").status_code == 401


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("reports/laons", 404, "did you mean loans"),
        ("reports/loans?asof=2024-01-01", 400, "did you mean as_of"),
        ("reports/account", 400, "needs person"),
        ("events?limit=0", 400, "from 1 to 1000"),
        ("audit?book=9", 400, "no book 9"),
        ("audit?type=AddBook&type=AddPerson", 400, "takes one value"),
        ("reports/loans?as_of=", 400, "as_of is empty"),
        ("events?after=", 400, "after is empty"),
        ("commands", 405, "does not take GET"),
        ("nothing", 404, "nothing at this address"),
    ],
)
def test_a_wrong_request_is_explained_in_json(web, path, status, cause):
    answer = web.client.get(f"/api/{path}")
    assert answer.status_code == status and cause in answer.json()["error"]


@pytest.mark.parametrize(
    ("body", "kind", "status"),
    [
        (b'{"commands": []}', "text/plain", 415),
        (b'{"commands": [], "dryrun": true}', "application/json", 400),
        (b'{"commands": [1]}', "application/json", 400),
        (b'{"commands": [{"a": ' + b"[" * 100_000, "application/json", 400),
        (b"\xff", "application/json", 400),
        (b'{"commands": [{"type": []}]}', "application/json", 422),
    ],
    ids=["plain text", "unknown option", "no object", "too deep", "not text", "no type"],
)
def test_a_wrong_body_is_refused(web, body, kind, status):
    answer = web.client.post("/api/commands", content=body, headers={"content-type": kind})
    assert answer.status_code == status


def test_the_schema_describes_every_command_and_report(stocked, web):
    answer = web.client.get("/api/openapi.json")
    paths, schemas = answer.json()["paths"], answer.json()["components"]["schemas"]
    referred = set(re.findall(r"#/components/schemas/(\w+)", answer.text))
    assert set(COMMANDS) <= referred <= set(schemas)
    assert schemas["ChargeBook"]["required"] == ["accession", "person", "type"]
    assert {f"/api/reports/{name}" for name in ALL_REPORTS} <= set(paths)
    people = paths["/api/reports/people"]["get"]["responses"]["200"]["content"]["application/json"]
    described = people["schema"]["properties"]["rows"]["items"]["properties"]
    report = web.client.get("/api/reports/people").json()
    assert (people["schema"]["required"], list(described)) == (
        list(report),
        list(report["rows"][0]),
    )
    assert schemas["Outcome"]["required"] == list(submit(web, CHARGE).json())


def test_the_released_routes_and_their_parameters_are_still_there(stocked, web):
    released = {
        ("post", "/api/commands"): "",
        ("get", "/api/events"): "after limit",
        ("get", "/api/audit"): """after limit type operator from to generation former book country
            cross_reference fund journal order payment person request series subject subject_group
            supplier voucher""",
        ("get", "/api/reports"): "",
        ("get", "/api/reports/loans"): "as_of generation format paper",
    }
    paths = web.client.get("/api/openapi.json").json()["paths"]
    for (method, path), names in released.items():
        assert set(names.split()) <= {each["name"] for each in paths[path][method]["parameters"]}
        options = {"date": "2024-03-01", "dry_run": True, "keep_going": True, "again": True}
        body = {"commands": [CHARGE], **options} if method == "post" else None
        assert web.client.request(method, path, json=body).status_code == 200, path


def test_undo_and_correct_give_the_command_lines_json(stocked, web, run, clerk):
    submit(web, CHARGE)
    asked = {"generation": 2, "reason": "Slip"}
    change = asked | {"set": {"person": "P2"}}
    trial = web.client.post("/api/correct", json=change | {"dry_run": True}).json()
    assert trial == run.json("correct --generation 2 --reason Slip --set person=P2 --dry-run")
    assert web.client.post("/api/correct", json=change).json()["generation"] == 3
    assert clerk.reads("loans", "person") == ["P2"]
    refused = web.client.post("/api/undo", json=asked | {"generation": 1})
    assert refused.status_code == 422
    as_a_flag = refused.text.replace("give with_dependents", "give --with-dependents")
    assert json.loads(as_a_flag) == run.json("undo --generation 1 --reason Slip", status=1)
    assert web.client.post("/api/undo", json=asked).status_code == 200
    assert clerk.reads("loans", "person") == []


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("undo", {"generation": 1}),
        ("undo", {"generation": 1, "reason": " "}),
        ("undo", {"reason": "Slip"}),
        ("undo", {"position": [10**30], "reason": "Slip"}),
        ("undo", {"generation": 1, "reason": "Slip", "dryrun": True}),
        ("undo?dry_run=true", {"generation": 1, "reason": "Slip"}),
        ("correct", {"position": 3, "reason": "Slip", "set": []}),
        ("correct", {"generation": 1, "reason": "Slip", "set": {"name": "Ada"}}),
    ],
)
def test_a_faulty_undo_or_correction_is_an_error(stocked, web, library, path, body):
    answer = web.client.post(f"/api/{path}", json=body)
    assert (answer.status_code, list(answer.json())) == (400, ["error"])
    assert library.outline().latest == 1


def test_undo_and_correct_need_the_roles_that_the_pages_do(staff, web, clerk, library):
    clerk.enters("AddFund fund=F name=Fund\nAllocateFund fund=F amount=100")
    clerk.enters("CloseYear", date="2024-12-31")

    def status(role, verb, **body):
        headers = {"authorization": f"Bearer {staff.add_token(role)[1]}"}
        body |= {"generation": 2, "reason": "Too early"}
        return web.client.post(f"/api/{verb}", json=body, headers=headers).status_code

    for role in ("read-only", "staff"):
        assert status(role, "undo") == status(role, "correct", set={"date": "2025-01-01"}) == 403
    assert status("admin", "undo") == 200
    assert library.audit(latest=1).rows[0]["operator"] == "admin"


def test_search_and_single_records_give_the_json_of_the_command_line(stocked, web, run):
    found = web.client.get("/api/search?words=neutron").json()
    assert found == run.json("search neutron") and found["rows"][0]["accession"] == "1"
    book = web.client.get("/api/records/book?id=3901").json()
    assert book == run.json("show book 1") and book["record"]["title"] == "Neutron Optics"


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("search", 400),
        ("search?words=a&limit=0", 400),
        ("search?q=a", 400),
        ("records/book", 400),
        ("records/book?id=1&as_of=soon", 400),
        ("records/book?id=99", 404),
        ("records/boko?id=1", 404),
    ],
)
def test_a_wrong_search_or_record_is_an_error(stocked, web, path, status):
    answer = web.client.get(f"/api/{path}")
    assert (answer.status_code, list(answer.json())) == (status, ["error"])
