"""The list of settings, and the library's own details."""

from stackroom.store.errors import LibraryError
from stackroom.web.pages import settings

SECTIONS = [module.SECTION for modules in settings.GROUPS.values() for module in modules]


def test_every_section_is_listed_and_opens(web):
    index = web.get("/settings")
    assert "/settings" in web.get("/").links
    for section in SECTIONS:
        page = web.get(section.path)
        assert section.path in index.links
        assert page.status == 200 and section.title in page.text, section.name


def test_a_section_opens_only_to_its_role_and_only_today(staff, web):
    web.sign_in("staff")
    links = web.get("/settings").links
    for section in SECTIONS:
        is_allowed = section.role != "admin"
        assert (section.path in links) == is_allowed
        assert web.get(section.path).status == (200 if is_allowed else 403)
    web.post("/sign-out", web.get("/").form("/sign-out"))
    web.sign_in("admin")
    changing = [each for each in SECTIONS if each.role != "read-only"]
    assert {web.get(f"{each.path}?generation=0").status for each in changing} == {403}


def test_the_details_are_edited_with_the_values_in_force(library, web):
    web.send("/settings/details", address="1 Sample Street\r\nExampleton", time_zone="asia/tokyo")
    web.send("/settings/details", name="Example Institute")
    now = library.outline()
    assert (now.name, now.address) == ("Example Institute", "1 Sample Street\nExampleton")
    assert now.time_zone == "Asia/Tokyo"
    assert "Nothing was changed" in web.send("/settings/details").text
    assert library.outline().latest == now.latest


def test_refused_details_keep_what_was_typed(web):
    page = web.send("/settings/details", name="Example Institute", time_zone="Paris")
    assert page.status == 422 and "did you mean Europe/Paris?" in page.text
    assert page.form("/settings/details")["name"] == "Example Institute"


def test_an_error_of_the_store_names_a_page_where_there_is_one(library, web, monkeypatch):
    def fail():
        raise LibraryError("see `stackroom generations`, or run `stackroom rebuild`")

    monkeypatch.setattr(library, "public_key", fail)
    page = web.get("/auditor/key")
    assert (
        'See <a href="/history">History</a>, or run “stackroom rebuild” in a terminal' in page.html
    )
