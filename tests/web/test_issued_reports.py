"""An issued report is found again, and checked by its reference or its file."""

import pytest

ISSUED = "/settings/issued"


@pytest.fixture
def reference(stocked, library):
    return library.report("people", issue=True).reference


def test_an_auditor_finds_a_report_and_checks_its_reference(reference, staff, web):
    web.sign_in("read-only")
    assert ISSUED in web.get("/auditor").links
    assert f"/issued/{reference}" in web.get(ISSUED).links
    assert f"Verified {reference}" in web.send(ISSUED, reference=f" {reference.lower()}").text
    assert "Failed This library has issued no" in web.send(ISSUED, reference="R1-0000-0000").text


@pytest.mark.parametrize("form", ["csv", "json"])
def test_a_file_passes_until_it_is_altered(reference, web, form):
    saved = web.client.get(f"/issued/{reference}?format={form}").content
    assert "The file says the same" in web.send(ISSUED, files={"file": (f"a.{form}", saved)}).text
    page = web.send(ISSUED, files={"file": (f"a.{form}", saved.replace(b"Room 1", b"Room 9"))})
    assert "Failed" in page.text and "Room 9" in page.text


def test_a_reference_is_never_taken_for_a_file_on_the_server(reference, web, tmp_path):
    (tmp_path / "a.csv").write_bytes(web.client.get(f"/issued/{reference}?format=csv").content)
    page = web.send(ISSUED, reference=tmp_path / "a.csv")
    assert page.status == 422 and "is not a reference" in page.text


def test_a_search_and_the_history_lead_to_the_report(reference, web):
    assert "Issued as" in web.get(f"/search?q={reference.lower()}").text
    for path in ("/history", "/audit"):
        assert f"/issued/{reference}" in web.get(path).links


def test_a_mistyped_address_leads_to_the_list_and_not_to_a_terminal(web):
    page = web.get("/issued/R1-0000-0000")
    assert ISSUED in page.links and "stackroom " not in page.text
