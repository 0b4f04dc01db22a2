"""No page shows a command's name, a field's name or a flag."""

import re
from urllib.parse import urlencode

import pytest

from stackroom.commands.lines import kebab
from stackroom.projections.dispatch import COMMANDS, EVENTS
from stackroom.projections.reports.index import ALL_REPORTS
from stackroom.web.app import routes
from stackroom.web.hosts import Hosts
from stackroom.web.site import Site

INTERNAL = re.compile(
    rf"\b(?:{'|'.join(name for name in EVENTS if not name.istitle())})\b"
    r"|(?<![\w$@./{-])[a-z]+(?:_[a-z]+)+\b(?!@)|(?<![\w-])--[a-z][\w-]+|`|\bbook-\d\d\b"
)
RECORDS = {"book": "52", "journal": "J1", "person": "12", "order": "5", "fund": "PHYS"}
RECORDS |= {"voucher": "1", "supplier": "V1", "subject": "103", "request": "1", "payment": "1"}
KEYS = urlencode({"accession" if kind == "book" else kind: code for kind, code in RECORDS.items()})


def internal_words(web, paths):
    found = {}
    for path in paths:
        page = web.get(path)
        if page.response.headers["content-type"].startswith("text/html"):
            assert page.status < 500, path
            # A title that begins so is a citation for Zotero, which nobody sees.
            labels = re.findall(r'(?:placeholder|aria-label|title)="(?!ctx_ver)([^"]*)"', page.html)
            for word in INTERNAL.findall(" ".join([page.text, *labels])):
                found.setdefault(word, path)
    return found


def test_the_pattern_knows_such_words():
    text = "give FillHold, or copy_of; --type, book-16; France--history a_b@example.org $due_date"
    assert INTERNAL.findall(text) == ["FillHold", "copy_of", "--type", "book-16"]


@pytest.mark.slow
def test_no_page_form_or_report_has_one(demo, visitor_of):
    fixed = routes(Site(demo, Hosts(), catalogue=True))
    paths = [x.path for x in fixed if x.method == "GET" and not re.search("{|^/api", x.path)]
    paths += [f"/show/{kind}?id={code}" for kind, code in RECORDS.items()]
    paths += [f"/do/{kebab(name)}?{KEYS}" for name in COMMANDS]
    paths += [f"/reports/{name}?person=12&fund=PHYS" for name in ALL_REPORTS]
    paths += [f"/audit?type={name}&sort=newest" for name in EVENTS]
    assert not (found := internal_words(visitor_of(demo, catalogue=True), paths)), str(found)
