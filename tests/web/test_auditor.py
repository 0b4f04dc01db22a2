"""A librarian with only a browser gives the auditor what OpenSSH can check."""

import hashlib
import io
import subprocess
import zipfile

import pytest

from stackroom.history import issuing

pytestmark = pytest.mark.slow


def issue(web):
    """The page of a newly issued report, found again from the list."""
    assert "Issued as" in web.send("/reports/people").text
    return web.get(next(x for x in web.get("/auditor").links if x.startswith("/issued/")))


@pytest.fixture
def unpack(web, tmp_path):
    """Unpacks a download and has OpenSSH check it. Gives the statement's path and its fields."""
    (tmp_path / "signers").write_bytes(web.client.get("/auditor/key").content)

    def check(address):
        with zipfile.ZipFile(io.BytesIO(web.client.get(address).content)) as archive:
            archive.extractall(tmp_path / "sent")
        (path,) = (tmp_path / "sent").glob("*.statement")
        command = ["ssh-keygen", "-Y", "verify", "-I", "stackroom", "-n", "stackroom"]
        files = ["-f", tmp_path / "signers", "-s", f"{path}.sig"]
        subprocess.run(command + files, input=path.read_bytes(), check=True)
        return path, dict(line.split(": ") for line in path.read_text().splitlines()[1:])

    return check


@pytest.mark.parametrize("form", ["pdf", "xlsx", "csv", "json", "html", "table"])
def test_a_signed_copy_holds_the_report_and_its_statement(stocked, library, web, unpack, form):
    (link,) = (x for x in issue(web).links if x.endswith(f"/signed?format={form}"))
    later = library.do("AddPerson", person="P3", name="Late, Lee")
    path, said = unpack(link)
    assert said["digest"] == hashlib.sha256(path.with_suffix("").read_bytes()).hexdigest()
    assert int(said["generation"]) == later.generation - 1
    assert library.verify(against=path).ok


def test_a_statement_of_the_log_is_of_its_latest_generation(stocked, library, unpack):
    latest = library.do("AddPerson", person="P3", name="Late, Lee").generation
    path, said = unpack("/auditor/statement")
    assert (said["subject"], int(said["generation"])) == ("log", latest)
    assert library.verify(against=path).ok


def test_a_printed_pdf_is_proved_when_it_can_no_longer_be_made(stocked, library, web, monkeypatch):
    pdf = web.client.get(next(x for x in issue(web).links if x.endswith("format=pdf"))).content
    monkeypatch.setattr(issuing, "again", lambda *_: ("layout-changed", None))
    assert library.verify_report(("people.pdf", pdf)).status == "matches"
    assert not library.verify_report(("people.pdf", pdf + b" ")).ok


def test_a_report_that_cannot_be_printed_is_still_issued(stocked, web, monkeypatch):
    monkeypatch.setenv("STACKROOM_PAPER", "foolscap")
    assert "Lovelace" in issue(web).text


def test_only_an_issued_report_is_signed(stocked, web):
    assert web.get("/issued/R1-0000-0000/signed?format=pdf").status == 400
    path = issue(web).response.url.path
    assert "cannot be signed" in web.get(f"{path}/signed?format=eml").text


def test_a_file_that_any_empty_report_would_give_is_not_signed(web):
    path = issue(web).response.url.path
    assert "bears no reference" in web.get(f"{path}/signed?format=csv").text


@pytest.mark.parametrize("path", ["/auditor", "/auditor/key", "/auditor/statement"])
def test_a_stranger_must_sign_in(staff, web, path):
    assert web.get(path).response.url.path == "/sign-in"
