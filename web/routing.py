"""Turns plain functions into routes, and checks the host, user and form of every request."""

import logging
import re
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias
from urllib.parse import quote, urlencode

import msgspec
from litestar import HttpMethod, Request, Response
from litestar.exceptions import HTTPException
from litestar.handlers import HTTPRouteHandler

from stackroom.domain.core.errors import UsageError
from stackroom.domain.core.wording import Wording, worded_by
from stackroom.services.accounts import Role
from stackroom.store.errors import LibraryError
from stackroom.store.writer_lock import giving_up_at
from stackroom.web.access import Problem, new_cookie
from stackroom.web.params import Params
from stackroom.web.site import Site
from stackroom.web.templating import render_page
from stackroom.web.visit import CUT, Answer, Visit
from stackroom.web.wording import PageWording, of_the_store

AnyRequest: TypeAlias = Request[Any, Any, Any]
MEGABYTE = 1_000_000
# Shorter than a client's own patience, so that nothing is written after its sender has left.
WAIT_SECONDS = 20.0
_COOKIE = re.compile(r"[\w-]{43}", re.ASCII)


@dataclass(frozen=True)
class WebRoute:
    """`answer` takes a `Visit` and the path's parameters, and runs in a thread."""

    method: Literal["GET", "POST"]
    path: str
    answer: Callable[..., Answer]
    role: Role | None  # The least role that is needed. None needs no signing in.
    megabytes: int = 4
    is_self_service: bool = False  # A reader, who has no role, changes the library with it.

    @property
    def may_write(self) -> bool:
        return self.method == "POST" and self.role not in (None, "read-only")


def get(path: str, answer: Callable[..., Answer], role: Role | None = "read-only") -> WebRoute:
    return WebRoute("GET", path, answer, role)


def post(
    path: str, answer: Callable[..., Answer], role: Role | None = "staff", megabytes: int = 4
) -> WebRoute:
    return WebRoute("POST", path, answer, role, megabytes)


def handler(site: Site, route: WebRoute) -> HTTPRouteHandler:
    async def handle(request: AnyRequest) -> Response[bytes]:
        given = request.cookies.get(site.cookie_name, "")
        cookie = given if _COOKIE.fullmatch(given) else new_cookie()
        address = request.client.host if request.client else ""
        visit = Visit(site, quote(request.scope["path"], errors="replace"), address, cookie)
        try:
            with _as_problems(), site.library.in_its_time_zone():
                answer = await _answer(visit, route, request)
        except Problem as problem:
            answer = _problem(visit, request, problem)
        # Another site's post comes without the cookie, and a new one would sign the user out.
        is_first_page = cookie != given and route.method == "GET" and not _is_api(request)
        if is_first_page or visit.cookie != cookie:
            secure = request.scope["scheme"] == "https"
            answer.set_cookie(site.cookie_name, visit.cookie, httponly=True, secure=secure)
        return answer

    return HTTPRouteHandler(
        route.path,
        http_method=HttpMethod(route.method),
        status_code=200,
        request_max_body_size=route.megabytes * MEGABYTE,
    )(handle)


async def _answer(visit: Visit, route: WebRoute, request: AnyRequest) -> Answer:
    site, headers = visit.site, request.headers
    site.hosts.check(headers, route.method, is_open=site.access.is_open())
    visit.origin = f"{request.scope['scheme']}://{headers['host']}"
    visit.is_browser = headers.get("accept", "").startswith("text/html")
    visit.query = Params.parse(request.scope["query_string"])
    if _is_api(request):
        visit.user = site.access.by_token(headers.get("authorization", ""))
    else:
        visit.user = site.access.by_session(visit.cookie)
    if route.role is None:
        visit.query = visit.query.without(CUT)  # The public cannot look at earlier days.
    elif visit.user is None:
        raise Problem(401, "send a token as `Authorization: Bearer ...`; see `stackroom staff`")
    else:
        visit.user.require(route.role)
    if route.role in ("staff", "admin") and visit.cut:
        raise Problem(403, "another day can be looked at but not changed; go back to today")
    work = partial(route.answer, visit, **request.path_params)
    if route.method == "POST":
        body, kind = await _body(request, route), headers.get("content-type", "")
        if route.may_write and not _is_api(request) and not kind.startswith("multipart/"):
            work = partial(_unless_clock_is_doubted, visit, work)  # An upload is only a preview.
        work = partial(_posted_json if _is_api(request) else _posted_form, visit, work, body, kind)
    wording = Wording() if _is_api(request) else PageWording()
    work = partial(_in_thread, site, wording, time.monotonic() + WAIT_SECONDS, work)
    if route.may_write or route.is_self_service:
        return await site.scheduler.write(site.writers, work)
    visit.give_way = site.scheduler.give_way
    return await site.scheduler.read(site.threads, work)


def _in_thread(site: Site, wording: Wording, deadline: float, work: Callable[[], Answer]) -> Answer:
    """A worker thread does not inherit the request's context variables."""
    with worded_by(wording), site.library.in_its_time_zone(), giving_up_at(deadline):
        return work()


def _unless_clock_is_doubted(visit: Visit, work: Callable[[], Answer]) -> Answer:
    # The question repeats the form, so it would put a secret on a page. No entry has one.
    has_secret = any(text and re.search("password|secret", name) for name, text in visit.form)
    warning = None if visit.form["_clock"] or has_secret else visit.library.outline().clock_warning
    return visit.page("confirm_clock", warning=warning) if warning else work()


async def _body(request: AnyRequest, route: WebRoute) -> bytes:
    try:
        return await request.body()
    except HTTPException as error:
        if error.status_code == 413:
            advice = "split it, or use the command line"
            raise Problem(413, f"that is more than {route.megabytes} MB; {advice}") from None
        raise Problem(400, "the request did not arrive whole; send it again") from None


def _posted_form(visit: Visit, work: Callable[[], Answer], body: bytes, kind: str) -> Answer:
    visit.form = Params.of_form(body, kind)
    if not secrets.compare_digest(visit.form["_token"].encode(), visit.form_token.encode()):
        raise Problem(403, "this form is out of date; go back, load its page again and resend it")
    return work()


def _posted_json(visit: Visit, work: Callable[..., Answer], body: bytes, kind: str) -> Answer:
    # Browsers do not let another site send this type without a CORS preflight, which fails here.
    if kind.partition(";")[0].strip().lower() != "application/json":
        raise Problem(415, "send the body with `Content-Type: application/json`")
    return work(body=body)


@contextmanager
def _as_problems() -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise Problem(400, str(error)) from error
    except (LibraryError, OSError) as error:
        logging.getLogger("stackroom").error("%s", error)
        raise Problem(503, str(error)) from error
    except MemoryError:
        raise Problem(503, "there is not enough memory for that; try a smaller file") from None


def _is_api(request: AnyRequest) -> bool:
    return f"{request.scope['path']}/".startswith("/api/")


def _problem(visit: Visit, request: AnyRequest, problem: Problem) -> Answer:
    if problem.status == 503 and visit.user is None:  # The cause names files of the server.
        problem = Problem(503, "the library cannot be read just now; tell its staff")
    if problem.status == 503 and not _is_api(request):
        problem = Problem(503, of_the_store(problem.message))
    if problem.status == 401 and not _is_api(request):
        return visit.redirect(_sign_in_url(visit, request))
    if visit.user and not _is_api(request):
        try:
            return visit.page("problem", problem.status, problem=problem)
        except (UsageError, LibraryError, OSError):
            pass  # The usual page needs the date and the library, and one of them is at fault.
    return bare_problem(request, problem)


def _sign_in_url(visit: Visit, request: AnyRequest) -> str:
    """Signing in leads on to the page that was wanted, or to the one that a form came from."""
    if request.method == "POST":
        page = re.sub(r"^https?://[^/]*", "", request.headers.get("referer", ""))
        return f"/sign-in?{urlencode({'unsent': 'yes', '_back': page})}"
    wanted = f"{visit.path}?{urlencode(visit.query.pairs)}".rstrip("?")
    return "/sign-in" if wanted == "/" else f"/sign-in?{urlencode({'_back': wanted})}"


def bare_problem(request: AnyRequest, problem: Problem) -> Answer:
    """An error page or JSON error that can be made without reading the library."""
    if _is_api(request):
        body = msgspec.json.encode({"error": problem.message})
        headers = {"www-authenticate": "Bearer"} if problem.status == 401 else {}
        return Response(
            body, status_code=problem.status, headers=headers, media_type="application/json"
        )
    is_public = request.scope["path"].startswith("/catalogue")
    page = render_page("bare_problem", problem=problem, start="/catalogue" if is_public else "/")
    return Response(page, status_code=problem.status, media_type="text/html")
