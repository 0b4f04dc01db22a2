"""The application for a folder that has no library yet. Once it has one, the usual site takes over.

Nobody can sign in yet, so three checks keep another site in the same browser from making the
library: the `Host` must be this machine, the `Origin` must be this server, and the form must carry
a secret that only our own page shows.
"""

import asyncio
import secrets
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from litestar import HttpMethod, Litestar, Response
from litestar.handlers import HTTPRouteHandler
from litestar.types import Receive, Scope, Send

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.wording import worded_by
from stackroom.domain.library import time_zones
from stackroom.library import Library
from stackroom.services.accounts import Account
from stackroom.store.errors import LibraryError
from stackroom.store.log import clock
from stackroom.store.new_folder import MARKER
from stackroom.web import first_library
from stackroom.web.access import Problem
from stackroom.web.app import unhandled_error
from stackroom.web.hosts import Hosts, add_safety_headers
from stackroom.web.params import Params
from stackroom.web.routing import MEGABYTE, AnyRequest, bare_problem
from stackroom.web.server import application_for
from stackroom.web.site import Notice, Site
from stackroom.web.templating import ASSETS, asset, render_page
from stackroom.web.uploads import LARGEST_MEGABYTES
from stackroom.web.visit import Answer
from stackroom.web.wording import PageWording, without_links

RESTORE = "/restore"


class FirstRun:
    """An ASGI application. `site_of` is entered with the new library, until the server stops."""

    def __init__(
        self, folder: Path, site_of: Callable[[Library], AbstractContextManager[Site]]
    ) -> None:
        self._folder, self._site_of = folder, site_of
        self._token = secrets.token_urlsafe()
        self._turn, self._stopping = asyncio.Lock(), asyncio.Event()
        self._serving: asyncio.Task[None] | None = None
        self._app = self._create_own_app()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self._app(scope, receive, send)

    def _create_own_app(self) -> Litestar:
        async def handle(request: AnyRequest) -> Response[bytes]:
            try:
                return await self._answer(request)
            except Problem as problem:
                return bare_problem(request, problem)

        route = HTTPRouteHandler(
            ["/", "/{rest:path}"],
            http_method=[HttpMethod.GET, HttpMethod.POST],
            status_code=200,
            request_max_body_size=LARGEST_MEGABYTES * MEGABYTE,
        )
        return Litestar(
            [route(handle)],
            before_send=[add_safety_headers],
            exception_handlers={Exception: unhandled_error},
            on_shutdown=[self._stop],
            openapi_config=None,
            logging_config=None,
            debug=False,
        )

    async def _answer(self, request: AnyRequest) -> Answer:
        Hosts().check(request.headers, request.method, is_open=True)
        path = request.scope["path"]
        if (name := path.removeprefix("/static/")) in ASSETS:
            return Response(asset(name), media_type=ASSETS[name])
        form = await self._form_of(request) if request.method == "POST" else None
        async with self._turn:
            if not self._serving and (self._folder / MARKER).exists():  # It was made elsewhere.
                await self._hand_over(await asyncio.to_thread(Library, self._folder))
            if self._serving or path not in ("/", RESTORE):
                return _redirect("/")
            return self._page(path, Params()) if form is None else await self._make(path, form)

    async def _form_of(self, request: AnyRequest) -> Params:
        try:
            form = Params.of_form(await request.body(), request.headers.get("content-type", ""))
        except UsageError as error:
            raise Problem(400, str(error)) from None
        if not secrets.compare_digest(form["_token"].encode(), self._token.encode()):
            raise Problem(403, "this form is out of date; load its page again")
        return form

    async def _make(self, path: str, form: Params) -> Answer:
        make = first_library.restore if path == RESTORE else first_library.create
        try:
            with worded_by(PageWording()):
                library, admin = await asyncio.to_thread(make, self._folder, form)
        except (UsageError, LibraryError, OSError) as error:
            return self._page(path, form, without_links(str(error)))
        return _welcome(await self._hand_over(library), admin, is_restored=path == RESTORE)

    def _page(self, path: str, typed: Params, refusal: str | None = None) -> Answer:
        html = render_page(
            "first_run",
            is_restoring=path == RESTORE,
            folder=str(self._folder.resolve()),
            token=self._token,
            typed=typed,
            refusal=refusal,
            currencies=first_library.currencies(),
            zones=time_zones(),
            zone=typed["time_zone"] or clock.computers_zone(),
            periods=first_library.PERIODS,
        )
        return Response(html, status_code=422 if refusal else 200, media_type="text/html")

    async def _hand_over(self, library: Library) -> Site:
        """The site's lifespan must begin and end in one task, which outlasts this request."""
        ready: asyncio.Future[Site] = asyncio.Future()

        async def serve() -> None:
            with library, self._site_of(library) as site:
                app = application_for(site)
                async with app.lifespan():
                    self._app = app
                    ready.set_result(site)
                    await self._stopping.wait()

        serving = asyncio.create_task(serve())
        either: list[asyncio.Future[Any]] = [ready, serving]
        await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        if not ready.done():
            await serving  # This raises whatever stopped it.
        self._serving = serving
        return ready.result()

    async def _stop(self) -> None:
        self._stopping.set()
        if self._serving:
            await self._serving


def _welcome(site: Site, admin: Account, *, is_restored: bool) -> Answer:
    cookie = site.access.start_session(admin)
    said = f"the library is ready, and you are signed in as {admin.name}"
    notices = [Notice("done", said)]
    if is_restored:
        missing = "a backup holds no accounts, mail settings or daily jobs"
        advice = "restore their own file under Daily jobs, or enter them again"
        notices.append(Notice("note", f"{missing}; {advice}"))
    site.notices.put(cookie, notices)
    answer = _redirect("/settings" if is_restored else "/settings/first-steps")
    answer.set_cookie(site.cookie_name, cookie, httponly=True)
    return answer


def _redirect(path: str) -> Answer:
    return Response(b"", status_code=303, headers={"location": path}, media_type="text/plain")
