"""The application: every route, in one list."""

import logging

from litestar import Litestar
from litestar.exceptions import HTTPException

from stackroom.web import api, assets, health, institution
from stackroom.web.access import Problem
from stackroom.web.base_path import UnderPath
from stackroom.web.hosts import add_safety_headers
from stackroom.web.pages import (
    account,
    auditor,
    batches,
    catalogue,
    check_in,
    commands,
    corrections,
    deleted,
    from_lookup,
    history,
    interlibrary,
    journals,
    loans,
    lookup,
    merging,
    orders,
    outbox,
    picking,
    records,
    reports,
    search,
    settings,
    signing_in,
    stock,
    today,
    trail,
)
from stackroom.web.routing import AnyRequest, WebRoute, bare_problem, handler
from stackroom.web.site import Site
from stackroom.web.visit import Answer


def routes(site: Site) -> list[WebRoute]:
    return [
        *today.ROUTES,
        *loans.ROUTES,
        *check_in.ROUTES,
        *journals.ROUTES,
        *orders.ROUTES,
        *interlibrary.ROUTES,
        *merging.ROUTES,
        *lookup.ROUTES,
        *from_lookup.ROUTES,
        *stock.ROUTES,
        *commands.ROUTES,
        *picking.ROUTES,
        *search.ROUTES,
        *deleted.ROUTES,
        *records.ROUTES,
        *corrections.ROUTES,
        *reports.ROUTES,
        *outbox.ROUTES,
        *trail.ROUTES,
        *history.ROUTES,
        *auditor.ROUTES,
        *batches.ROUTES,
        *settings.ROUTES,
        *signing_in.ROUTES,
        *institution.ROUTES,
        *catalogue.ROUTES,
        *account.ROUTES,
        *assets.ROUTES,
        *health.ROUTES,
        *api.ROUTES,
    ]


def create_app(site: Site) -> Litestar:
    app = Litestar(
        [handler(site, route) for route in routes(site)],
        before_send=[add_safety_headers],
        exception_handlers={Exception: unhandled_error},
        on_shutdown=[
            lambda: site.threads.shutdown(),
            lambda: site.writers.shutdown(),
            lambda: site.reader_access.close(),
        ],
        openapi_config=None,
        logging_config=None,
        debug=False,
    )
    if site.hosts.base_path:  # Litestar's own middleware would run too late, after the routing.
        app.asgi_handler = UnderPath(app.asgi_handler, site.hosts.base_path)
    return app


def unhandled_error(request: AnyRequest, error: Exception) -> Answer:
    if isinstance(error, HTTPException) and error.status_code < 500:
        message = {
            404: "there is nothing at this address",
            405: f"this address does not take {request.method} requests",
        }.get(error.status_code, error.detail)
        return bare_problem(request, Problem(error.status_code, message))
    logging.getLogger("stackroom").error("A request failed.", exc_info=error)
    message = "Stackroom met a fault of its own; the details are where the server was started"
    return bare_problem(request, Problem(500, message))
