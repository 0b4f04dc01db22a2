"""Pages spell names as labels and links. The API does not, and users' text is left alone."""

import pytest

from stackroom.domain.core import wording
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.web.wording import PageWording, message, without_links

LOOKS_LIKE_NAMES = "AddBook --date-order `report loans` copy_of \uffff/do\uffff<b>"


def test_a_refusal_links_to_a_command_on_a_page_but_not_in_the_api(web):
    page = web.send("/do/carry-loans", term="spring")
    assert 'add it with <a href="/do/set-term">Set term</a>.' in page.html
    carry = {"type": "CarryLoans", "term": "spring"}
    answer = web.client.post("/api/commands", json={"commands": [carry]})
    assert answer.json()["refused"][0]["message"].endswith("add it with SetTerm")


@pytest.mark.parametrize(
    ("path", "link"),
    [
        ("/do/carry-loans", '<a href="/do/set-term">Set term</a>'),
        ("/do/send-notices", 'the report <a href="/reports/notices">Notices</a>'),
    ],
)
def test_help_links_to_the_pages_that_it_names(web, path, link):
    assert link in web.get(path).html


def test_a_users_text_is_never_taken_for_a_name_or_a_link(web, library):
    library.do("AddBook", accession="1", title="DeleteBook --map copy_of")
    page = web.send("/do/add-book", accession="1", title="Another")
    assert "book 1 (DeleteBook --map copy_of)" in page.text and "/do/delete-book" not in page.html
    assert message(LOOKS_LIKE_NAMES) == "AddBook --date-order `report loans` copy_of /do&lt;b&gt;."


def test_each_kind_of_name_is_spelled_as_the_pages_label_it():
    with wording.worded_by(PageWording()):
        said = wording.spell_help("`copy_of`, `--type`, `stackroom do --help`, `report loans`")
        assert wording.option("date_order", "dmy") == "“Date order: Day, month, year”"
    title = ALL_REPORTS["loans"].title
    labels = "“Copy of”, “Each row is”"
    assert without_links(said) == f"{labels}, All forms, the report {title}"
    assert f'<a href="/reports/loans">{title}</a>' in message(said)


def test_an_upload_is_told_of_the_forms_settings(web):
    page = web.send(
        "/batches", files={"file": ("a.csv", b"accession,title\n1,One\n")}, holds="commands"
    )
    assert "“Each row is”" in page.text and "--type" not in page.text


@pytest.mark.parametrize("path", ["/do", "/reports"])
def test_the_lists_of_forms_and_reports_show_no_markup_of_help(web, path):
    page = web.get(path)
    assert "`" not in page.text and "\uffff" not in page.html
    listed = {link for link in page.links if link.startswith(f"{path}/")}
    assert len(listed) == len(COMMANDS if path == "/do" else ALL_REPORTS)
