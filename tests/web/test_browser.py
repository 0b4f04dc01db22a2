"""The real server, in a real browser."""

import pytest
from librarian import faults_of
from playwright.sync_api import expect

from stackroom.services.accounts import ROLES

pytestmark = pytest.mark.slow

HOSTILE = (
    """<img src=x onerror="window.attacked=1"></td><script>window.attacked=1</script>{{7*7}}'"""
)


def signed_in(browser, address, role, **options):
    page = browser.new_context(base_url=address, **options).new_page()
    page.add_init_script("window.print = () => { window.printed = true }")
    page.goto("/")
    page.get_by_label("Name").fill(role)
    page.get_by_label("Password").fill("correct horse")
    page.keyboard.press("Enter")
    page.wait_for_url("/")
    return page


def press(page, name):
    page.get_by_role("main").get_by_role("button", name=name).first.click()


def is_told(page, words):
    expect(page.locator("#notices")).to_contain_text(words)


def fill_in(page, **fields):
    for name, value in fields.items():
        page.locator(f"#field-{name}").fill(value)
    page.locator(f"#field-{name}").press("Enter")


def test_a_days_work(browser, serving, library, clerk, tmp_path):
    clerk.enters("""
        AddPerson person=P1 name="Lovelace, Ada"
        AddSupplier supplier=V name=Vendor kind=vendor
        AddFund fund=F name=Fund
        AllocateFund fund=F amount=100
        AddJournal journal=J title=Letters frequency=annual
        SetPattern journal=J first_date=2024-01-01 volume=1 number=1 per_volume=1
        AddDistribution journal=J copy=1 people=P1
    """)
    library.do("ChangeJournal", journal="J", title=HOSTILE)
    (tmp_path / "books.csv").write_text("accession,title\n1,One\n2,Two\n3,Three\n")
    with serving(library) as address:
        page, faults = signed_in(browser, address, "staff"), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda said: "Security" in said.text and faults.append(said.text))

        page.goto("/batches")
        page.get_by_label("File", exact=True).set_input_files(tmp_path / "books.csv")
        press(page, "Try it")
        press(page, "Import")
        expect(page.get_by_role("main")).to_contain_text("3 added")

        page.goto("/orders")
        page.get_by_role("link", name="Place an order").click()
        page.get_by_role("link", name="One title, with every detail").click()
        fill_in(page, vendor="V", title=HOSTILE, fund="NONE", price="40")
        expect(page.locator("#field-fund")).to_be_focused()
        expect(page.locator("#field-title")).to_have_value(HOSTILE)
        fill_in(page, fund="F")
        page.get_by_role("link", name="Receive").click()
        page.get_by_label("Amount for").fill("38.50")
        fill_in(page, total="38.50", invoice="A1")
        press(page, "Shelve")
        is_told(page, HOSTILE)

        page.goto("/vouchers")
        press(page, "Prepare voucher")
        page.get_by_placeholder("Cheque").fill("7001")
        press(page, "Pay")
        is_told(page, "7001")

        page.goto("/check-in")
        press(page, "v. 1 no. 1")
        is_told(page, "Received v.1 no.1")
        page.wait_for_load_state()
        assert page.evaluate("window.printed")
        page.emulate_media(media="print")
        expect(page.locator(".slips")).to_contain_text("Lovelace, Ada", use_inner_text=True)
        expect(page.get_by_role("main")).to_be_hidden()
        page.emulate_media(media="screen")

        page.goto("/lend")
        expect(page.get_by_label("Scan a borrower")).to_be_focused()
        page.keyboard.type("P1\n1\n2\n99\n3\n4\n")  # As fast as a scanner, with no pause.
        is_told(page, "Charged book 4")
        is_told(page, "There is no book 99")
        page.goto("/return")
        expect(page.get_by_label("Scan each book")).to_be_focused()
        page.keyboard.type("2\n3\n")
        is_told(page, "Discharged book 3")

        for path in ("/", "/search?q=onerror", "/show/book?id=4", "/reports/loans", "/audit"):
            page.goto(path)
            expect(page.get_by_role("main")).to_contain_text(HOSTILE)
            assert page.locator("main img, main script").count() == 0
        assert faults == []

        page.goto("/show/fund?id=F")
        page.locator(".when summary").click()
        page.get_by_label("What was true").fill("2024-06-01")
        page.keyboard.press("Enter")
        expect(page.locator(".then")).to_contain_text("1 June 2024")
        expect(page.locator(".figure").last).to_have_text("100.00 balance")

    assert clerk.reads("loans", "accession person") == [("1", "P1"), ("4", "P1")]
    assert clerk.reads("budget", "paid balance") == [("38.50", "61.50")]
    assert {row["operator"] for row in library.audit().rows if row["generation"] > 2} == {"staff"}


def test_books_queued_behind_a_misread_card_are_not_taken_for_cards(
    browser, serving, library, stocked, clerk
):
    clerk.enters("AddPerson person=1 name=Bystander")
    with serving(library) as address:
        page, held = signed_in(browser, address, "staff"), []
        page.goto("/lend")
        page.route("**/lend", lambda route: held.append(route), times=1)
        page.keyboard.type("P9\n1\n3\n")
        held[0].continue_()
        is_told(page, "Not lent: 1, 3")
    assert clerk.reads("loans", "accession") == []


def test_a_return_entered_on_the_wrong_day_is_corrected(browser, serving, library, stocked, clerk):
    clerk.enters("SetLoanRule days=14 fine_per_day=0.25")
    clerk.enters("ChargeBook accession=1 person=P1", date="2024-03-01")
    clerk.enters("DischargeBook accession=1", date="2024-03-25")
    with serving(library) as address:
        page = signed_in(browser, address, "staff", viewport={"width": 375, "height": 800})
        page.goto("/show/book?id=1")
        page.get_by_role("link", name="Correct: entry").first.click()
        expect(page.get_by_label("Date", exact=True)).to_have_value("2024-03-25")
        faults = faults_of(page)
        fill_in(page, date="2024-02-17", _reason=HOSTILE)
        expect(page.locator("#field-date")).to_be_focused()
        fill_in(page, date="2024-03-17")
        expect(page.get_by_role("main")).to_contain_text("2.50 -> 0.50")
        faults += faults_of(page)
        press(page, "Save the correction")
        is_told(page, "Corrected entry")
        page.reload()
        expect(page.locator(".amendment")).to_contain_text(HOSTILE)
        faults += faults_of(page)
        page.get_by_role("link", name="Undo: entry").last.click()
        expect(page.get_by_label("Take back 2 later entries too")).not_to_be_checked()
        assert faults + faults_of(page) == []
    assert clerk.reads("fines", "person owed") == [("P1", "0.50")]
    assert clerk.reads("corrections", "operator reason") == [("staff", HOSTILE)]


def test_each_role_is_refused_what_it_may_not_do(browser, serving, library, stocked, clerk):
    with serving(library) as address:
        pages = {role: signed_in(browser, address, role) for role in ROLES}
        opened = {
            role: [
                page.goto(path).status for path in ("/reports/loans", "/batches", "/do/close-year")
            ]
            for role, page in pages.items()
        }
        assert opened == {
            "read-only": [200, 403, 403],
            "staff": [200, 200, 403],
            "admin": [200, 200, 200],
        }
        admin = pages["admin"]
        admin.goto("/do/forget-person")
        fill_in(admin, person="P1")
        admin.get_by_label("I understand").check()
        press(admin, "Forget person")
        admin.wait_for_url("/")
        files = [each for each in library.path.rglob("*") if each.is_file()]
        assert not any(b"Lovelace" in each.read_bytes() for each in files)


def test_records_are_picked_by_keyboard_scanner_and_mouse(
    browser, serving, library, stocked, clerk
):
    clerk.enters('AddSubject heading="Computer algorithms"')
    with serving(library) as address:
        page = signed_in(browser, address, "staff", viewport={"width": 390, "height": 844})
        page.goto("/do/add-book")
        page.get_by_label("Title", exact=True).fill("Sorting")
        page.get_by_role("combobox", name="Subjects 1").fill("algor")
        expect(page.get_by_role("option", name="Computer algorithms")).to_be_visible()
        page.keyboard.press("ArrowDown")
        faults = faults_of(page)
        page.keyboard.press("Enter")
        page.get_by_role("combobox", name="Subjects 2").fill(HOSTILE)
        page.get_by_role("option", name="New subject").click()
        page.get_by_role("button", name="Move up row 2").click()
        press(page, "Add book")
        page.wait_for_url("/show/book?id=4")

        page.goto("/do/charge-book")
        expect(page.get_by_role("combobox", name="Book")).to_be_focused()
        page.keyboard.type("3901\nP2\n")
        is_told(page, "Charged book 1")
        assert faults == []
    assert library.show("book", "4").record["subjects"] == ["2", "1"]
    assert library.show("subject", "2").record["heading"] == HOSTILE
    assert clerk.reads("loans", "accession person") == [("1", "P2")]


@pytest.mark.parametrize("has_script", [True, False])
def test_back_and_send_again_enters_nothing(browser, serving, library, stocked, clerk, has_script):
    clerk.enters("ChargeFee person=P1 amount=2 reason=Card")
    with serving(library) as address:
        page = signed_in(browser, address, "staff", java_script_enabled=has_script)
        page.goto("/do/pay-fine?person=P1&amount=0.50")
        press(page, "Take payment")
        page.wait_for_url("/show/person?id=P1")
        page.go_back()
        press(page, "Take payment")
        is_told(page, "done once")
    assert clerk.reads("fines", "person owed") == [("P1", "1.50")]


def test_a_reader_finds_a_book_and_a_journal_on_a_phone(browser, serving, demo):
    with serving(demo) as address:
        phone = {"viewport": {"width": 390, "height": 844}, "java_script_enabled": False}
        page = browser.new_context(base_url=address, **phone).new_page()
        page.goto("/catalogue")
        page.get_by_label("Search the catalogue").fill("nuetron")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("Searched for neutron instead")

        page.get_by_text("Narrow the search").click()
        page.get_by_role("link", name="On the shelf").click()
        page.get_by_text("Narrow the search").click()
        page.get_by_label("From year").fill("2000")
        page.keyboard.press("Enter")
        expect(page.locator(".chosen a")).to_contain_text(["On the shelf", "From 2000"])
        page.get_by_text("Sort:").click()
        page.get_by_role("link", name="Newest first").click()
        page.locator(".titles h2 a").first.click()
        expect(page.get_by_role("heading", name="Where to find it")).to_be_visible()
        with page.expect_download() as saving:
            page.get_by_role("link", name="Save for Zotero").click()
        assert saving.value.path().read_text().startswith("TY  - BOOK")

        page.get_by_role("link", name="Journals").click()
        page.get_by_role("link", name="S", exact=True).click()
        page.get_by_role("link", name="Sample Letters").click()
        expect(page.get_by_role("heading", name="Latest issue")).to_be_visible()
