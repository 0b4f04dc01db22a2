"""Rendering the templates, and the filters that they use."""

import hashlib
from datetime import date
from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from stackroom.commands.lines import kebab
from stackroom.formats.writing.cells import printable
from stackroom.formats.writing.html_parts import stylesheet
from stackroom.store.log import clock
from stackroom.web import tables, wording

ASSETS = {
    "account.css": "text/css",
    "catalogue.css": "text/css",
    "desk.css": "text/css",
    "desk.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}
_STYLES = (
    "frame",
    "controls",
    "picker",
    "content",
    "journals",
    "tasks",
    "settings",
    "importing",
    "jobs",
    "print",
)
_SCRIPTS = ("desk", "picker", "importing")


def render_page(template: str, /, **values: object) -> bytes:
    page = _environment().get_template(f"{template}.html").render(values)
    return page.encode(errors="replace")


@cache
def asset(name: str) -> bytes:
    folder = files(__package__).joinpath("static")
    if name == "desk.css":
        ours = (folder.joinpath(f"{each}.css").read_bytes() for each in _STYLES)
        return stylesheet().encode() + b"".join(ours)
    if name == "desk.js":
        return b"".join(folder.joinpath(f"{each}.js").read_bytes() for each in _SCRIPTS)
    return folder.joinpath(name).read_bytes()


@cache
def _asset_url(name: str) -> str:
    return f"/static/{name}?{hashlib.sha256(asset(name)).hexdigest()[:10]}"


def _long_date(day: str) -> str:
    parsed = date.fromisoformat(day)
    return f"{parsed:%A} {parsed.day} {parsed:%B %Y}"


def _short_date(day: str, seen_from: str = "") -> str:
    """The day and month, with the year if it differs from that of `seen_from`."""
    parsed = date.fromisoformat(day)
    return f"{parsed.day} {parsed:%b}" + (
        "" if seen_from[:4] in ("", day[:4]) else f" ’{parsed:%y}"
    )


def _days_after(day: str, days: int) -> str:
    return date.fromordinal(date.fromisoformat(day).toordinal() + days).isoformat()


def _finalize(value: object) -> object:
    """Applied to every value that a template prints."""
    if isinstance(value, Markup):
        return value
    return printable(wording.without_links(value) if isinstance(value, str) else value)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("stackroom.web"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_finalize,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(
        kebab=kebab,
        words=wording.words,
        message=wording.message,
        with_links=wording.with_links,
        consequence=wording.consequence,
        long_date=_long_date,
        short_date=_short_date,
        days_after=_days_after,
        counted=wording.counted,
        money=tables.money,
        minute=tables.minute,
    )
    environment.globals.update(asset_url=_asset_url, table_of=tables.table_of, today=clock.today)
    return environment
