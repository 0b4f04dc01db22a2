"""One request: its user, the day and generation that it looks at, and ways to answer it."""

import re
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias
from urllib.parse import urlencode

from litestar import Response

from stackroom.commands.lines import kebab
from stackroom.commands.outcome import Outcome
from stackroom.domain.core.errors import UsageError
from stackroom.history.outlines import Outline
from stackroom.library import Library
from stackroom.projections.catalogue.viewing import ReportViewer
from stackroom.projections.listing import Listing
from stackroom.projections.record_page import Shown
from stackroom.projections.reports.declaration import Report
from stackroom.store.log import clock
from stackroom.web.access import Problem, User, form_token
from stackroom.web.params import Params
from stackroom.web.picker import Picks
from stackroom.web.site import Notice, NoticeButton, Site
from stackroom.web.task_pages import TASK_PAGES
from stackroom.web.templating import render_page

if TYPE_CHECKING:
    from stackroom.services.readers.account import OwnAccount

Answer: TypeAlias = Response[bytes]

# A cut is the day and the generation at which the library is looked at. These are its parameters.
CUT = ("as_of", "generation")
_OUR_PATH = re.compile(r"/(?![/\\])[!-~]*")


@dataclass
class Visit:
    site: Site
    path: str
    address: str
    cookie: str  # Changing it gives the browser a new one.
    origin: str = ""  # The scheme and host by which the browser reached this server.
    is_browser: bool = False  # A browser is loading a page, as opposed to a program asking for one.
    user: User | None = None
    query: Params = field(default_factory=Params)
    form: Params = field(default_factory=Params)
    give_way: Callable[[], None] = lambda: None  # A page pauses here while a desk's scan is saved.

    @property
    def library(self) -> Library:
        self.give_way()
        return self.site.library

    @property
    def operator(self) -> str | None:
        return self.user.name if self.user else None

    @cached_property
    def reader(self) -> "OwnAccount | None":
        """The reader who is signed in to the catalogue. That gives no role at the desk."""
        return self.site.reader_access.by_session(self.cookie)

    # Reading the library, at the day and generation that were asked for.

    @cached_property
    def cut(self) -> dict[str, Any]:
        """The arguments that show the library as it was. Empty for the present."""
        as_of, generation = self.query.text("as_of"), self.query.number("generation")
        if generation is None and as_of == clock.today().isoformat():
            return {}
        given = {"as_of": as_of, "generation": generation}
        return {name: value for name, value in given.items() if value is not None}

    @cached_property
    def outline(self) -> Outline:
        return self.library.outline(**self.cut)

    def report(self, name: str | Report[Any, Any], /, **options: Any) -> Listing:
        """Its rows are shared with other requests, and must not be changed."""
        return self.viewer(name, **options).whole()

    def viewer(self, name: str | Report[Any, Any], /, **options: Any) -> ReportViewer:
        return self.library.viewer(name, **self.cut, **options)

    def find(self, kind: str, code: str, *, even_deleted: bool = False) -> Shown | None:
        """The record that has this code, if there is one."""
        try:
            shown = self.library.show(kind, code, latest=0, **self.cut)
        except UsageError:
            return None
        return None if shown.record["deleted"] and not even_deleted else shown

    def name_of(self, kind: str, code: str) -> str:
        """A record's name, heading or title. The code stands in for one that has none."""
        if (kind, code) not in self._names:
            shown = self.find(kind, code, even_deleted=True)
            names = map(shown.record.get, ("name", "heading", "title")) if shown else ()
            self._names[kind, code] = next(filter(None, names), code)
        return self._names[kind, code]

    @cached_property
    def _names(self) -> dict[tuple[str, str], str]:
        return {}

    @cached_property
    def picks(self) -> Picks:
        return Picks(self)

    def routing_slips(self) -> list[dict[str, Any]]:
        """One slip for each routed copy of the issue just received. The report repeats them."""
        journal = self.query["received"]
        is_known = journal and self.find("journal", journal)
        rows = self.report("routing-slips", journal=journal).rows if is_known else []
        return list({row["copy"]: row for row in rows}.values())

    # Changing things.

    @property
    def can_write(self) -> bool:
        return self.user is not None and self.user.has("staff") and not self.cut

    def may(self, command: str) -> bool:
        return self.user is not None and self.user.may(command) and not self.cut

    def authorise(self, command: str) -> None:
        """Raise a `Problem` unless the user may enter, undo or correct this command."""
        assert self.user
        self.user.require_commands([command])

    @property
    def form_token(self) -> str:
        return form_token(self.cookie)

    def new_id(self) -> str:
        return secrets.token_urlsafe(12)

    @property
    def form_id(self) -> str:
        if not self.form.text("_id"):
            raise Problem(400, "this form has no id; load its page again")
        return self.form["_id"]

    def do(self, command: str, /, **fields: Any) -> Outcome:
        """Enter a command. The form's id is its idempotency key, so it is safe to send twice."""
        return self.picks.submit([{**fields, "type": command}])

    def notify(self, *notices: Notice) -> None:
        """Show these on the next page."""
        waiting = self.site.notices.get(self.cookie) or []
        self.site.notices.put(self.cookie, [*waiting[-20:], *notices])

    def notify_outcome(self, outcome: Outcome, button: NoticeButton | None = None) -> None:
        self.notify(
            *(Notice("done", each.message, button) for each in outcome.listing),
            *(Notice("note", each.message) for each in outcome.warnings),
            *(Notice("refused", each.message, button) for each in outcome.refused),
            *[Notice("note", "that was sent twice, and done once")] * bool(outcome.skipped),
        )

    # Addresses. Each keeps the date that is being looked at. For the base path see base_path.py.

    def url(self, path: str, /, **params: Any) -> str:
        given = {k: v for k, v in (self.cut | params).items() if v is not None and v != ""}
        return f"{path}?{urlencode(given, doseq=True)}" if given else path

    def absolute_url(self, path: str) -> str:
        """The whole address of a page, for use outside the site, as in a mail message."""
        return f"{self.origin}{self.site.hosts.base_path}{path}"

    def here(self, **changes: Any) -> str:
        return self.url(
            self.path, **{name: self.query.all(name) for name, _ in self.query} | changes
        )

    def record_url(self, kind: str, code: str) -> str:
        return self.url(f"/show/{kind}", id=code)

    def form_url(self, command: str, /, **fields: Any) -> str:
        page = TASK_PAGES.get(command)
        if page and {x for x, value in fields.items() if value is not None} <= page.takes:
            return self.url(page.path, **fields)
        return self.url_and_back(f"/do/{kebab(command)}", **fields)

    def url_and_back(self, path: str, /, **params: Any) -> str:
        """The address of a form that returns to this page when it is done."""
        return self.url(path, **params, _back=self._way_back)

    @cached_property
    def _way_back(self) -> str:
        return self.here(received=None)

    def back(self, otherwise: str) -> str:
        """Where the form came from, if that is one of our pages."""
        asked = self.form["_back"] or self.query["_back"]
        return asked if _OUR_PATH.fullmatch(asked) else otherwise

    # Answers.

    def page(self, template: str, status: int = 200, /, **values: object) -> Answer:
        outline = self.outline  # Read first, so that the notices are kept if this raises.
        notices = self.site.notices.pop(self.cookie) or []
        self.give_way()
        html = render_page(template, v=self, outline=outline, notices=notices, **values)
        return Response(html, status_code=status, media_type="text/html")

    def redirect(self, url: str) -> Answer:
        headers: Mapping[str, str] = {"location": url}
        return Response(b"", status_code=303, headers=headers, media_type="text/plain")
