"""The outbox: each message, what has become of it, and what can be done about it."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from msgspec.structs import replace

from stackroom.formats.writing.pieces import Addressee
from stackroom.services.mail.account import is_mail_on
from stackroom.services.mail.delivery import deliver
from stackroom.services.mail.envelopes import FINISHED, Envelope, Fate
from stackroom.services.mail.kinds import KINDS
from stackroom.services.mail.kinds.kind import MessageKind
from stackroom.services.mail.outbox import KEPT_DAYS
from stackroom.web.access import Problem
from stackroom.web.letters import FATES, NEEDS_SOMEONE, in_words
from stackroom.web.pages.reports import download
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.tables import page_of
from stackroom.web.visit import Answer, Visit
from stackroom.web.wording import counted

PER_PAGE, SHOWN_OF_EACH_FATE = 50, 25
SENDING_SECONDS = 10  # A request sends for this long, and the server then goes on by itself.
# What staff may make of a message, by its present fate.
CHOICES: dict[Fate, tuple[Fate, ...]] = {
    "waiting": ("held",),
    **dict.fromkeys(NEEDS_SOMEONE, ("waiting", "dealt-with")),
    "dealt-with": ("waiting",),
    "not-mailed": ("waiting",),
}


@dataclass(frozen=True)
class OutboxLine:
    envelope: Envelope
    kind: MessageKind
    to: Addressee | None


def _lines(visit: Visit, envelopes: Sequence[Envelope]) -> list[OutboxLine]:
    addressees = visit.library.outbox.addressees(envelopes)
    return [OutboxLine(x, KINDS[x.kind], to) for x, to in zip(envelopes, addressees, strict=True)]


def _printable(envelopes: Sequence[Envelope]) -> list[MessageKind]:
    kinds = {each.kind for each in envelopes}
    return [kind for name, kind in KINDS.items() if name in kinds and kind.is_printable]


def _page(visit: Visit, template: str, **values: object) -> Answer:
    outbox = visit.library.outbox
    return visit.page(
        f"outbox/{template}",
        fates=FATES,
        is_on=outbox.is_on() or is_mail_on(outbox.settings),
        can_send=is_mail_on(outbox.settings),
        **values,
    )


def unfinished(visit: Visit) -> Answer:
    envelopes = visit.library.outbox.envelopes()
    groups = [
        (fate, its, _lines(visit, its[:SHOWN_OF_EACH_FATE]), _printable(its))
        for fate in (*NEEDS_SOMEONE, "waiting", "sending")
        if (its := [each for each in envelopes if each.fate == fate])
    ]
    is_waiting = any(each.fate == "waiting" for each in envelopes)
    problem = visit.library.outbox.problem() if is_waiting else ""
    return _page(visit, "unfinished", groups=groups, problem=problem)


def everything(visit: Visit) -> Answer:
    envelopes = visit.library.outbox.envelopes(finished=True)[::-1]
    page = page_of(len(envelopes), visit.query.number("page"), PER_PAGE)
    lines = _lines(visit, envelopes[page.part])
    return _page(visit, "everything", page=page, lines=lines, kept_days=KEPT_DAYS)


def batch(visit: Visit, number: int) -> Answer:
    envelopes = visit.library.outbox.of_generation(number)
    if visit.query["format"]:
        return _printed(visit, envelopes)
    page = page_of(len(envelopes), visit.query.number("page"), PER_PAGE)
    return _page(
        visit,
        "batch",
        page=page,
        lines=_lines(visit, envelopes[page.part]),
        summary=in_words(visit, envelopes),
        printable=_printable([each for each in envelopes if each.fate != "undone"]),
        waiting=[each for each in envelopes if each.fate == "waiting"],
    )


def message(visit: Visit, number: int, id: str) -> Answer:
    outbox = visit.library.outbox
    found = [each for each in outbox.of_generation(number) if each.id == id]
    if not found:
        raise Problem(404, "there is no such message; see the Outbox")
    if visit.query["format"]:
        return _printed(visit, found)
    (line,), (composed,) = _lines(visit, found), outbox.composed(found)
    is_over = line.envelope.fate in (*FINISHED, "unknown")
    return _page(visit, "message", line=line, composed=composed, is_over=is_over)


def print_some(visit: Visit) -> Answer:
    envelopes = visit.library.outbox.envelopes()
    return _printed(visit, [each for each in envelopes if each.fate == visit.query["fate"]])


def _printed(visit: Visit, envelopes: Sequence[Envelope]) -> Answer:
    """One report for all the messages of a kind, which is that of the first unless one is named."""
    kind = visit.query["kind"] or next((each.kind for each in envelopes), "")
    composed = visit.library.outbox.composed([each for each in envelopes if each.kind == kind])
    listings = [each.listing for each in composed if each and each.listing]
    if not listings:
        raise Problem(404, "there is nothing left to print")
    rows = [row for listing in listings for row in listing.rows]
    return download(visit, replace(listings[0], rows=rows), kind)


def decide(visit: Visit) -> Answer:
    seen, fate = cast(Fate, visit.form["seen"]), cast(Fate, visit.form["fate"])
    if fate not in CHOICES.get(seen, ()):
        raise Problem(400, "that cannot be done to this message; load the Outbox again")

    def once() -> str:
        changed = visit.library.outbox.decide(set(visit.form["ids"].split()), seen, fate)
        if not changed:
            visit.notify(Notice("note", "nothing was changed, since that had been dealt with"))
        elif fate == "waiting":
            _send(visit, set(visit.form["ids"].split()))
        else:
            verb = "Held back" if fate == "held" else "Took off the list"
            visit.notify(Notice("done", f"{verb} {counted(changed, 'message')}."))
        return visit.back(visit.url("/outbox"))

    return visit.redirect(visit.site.idempotency.run_once(visit.form_id, once))


def send_now(visit: Visit) -> Answer:
    _send(visit, set(visit.form["ids"].split()))
    return visit.redirect(visit.back(visit.url("/outbox")))


def _send(visit: Visit, ids: set[str]) -> None:
    outbox, deadline = visit.library.outbox, time.monotonic() + SENDING_SECONDS
    if not is_mail_on(outbox.settings):
        visit.notify(Notice("note", "nothing was sent, since mail is not switched on here"))
        return
    run = deliver(
        outbox,
        wait=False,
        is_ready=lambda envelope: envelope.id in ids,
        should_stop=lambda: time.monotonic() > deadline,
    )
    asked = [each for each in outbox.envelopes(finished=True) if each.id in ids]
    has_all_gone = Counter(each.fate for each in asked)["mailed"] == len(asked)
    if asked:
        visit.notify(Notice("done" if has_all_gone else "note", in_words(visit, asked)))
    if run.problem and not visit.back("/outbox").endswith("/outbox"):  # That page says so itself.
        visit.notify(Notice("note", run.problem))


ROUTES = [
    get("/outbox", unfinished),
    get("/outbox/all", everything),
    get("/outbox/print", print_some),
    get("/outbox/batch/{number:int}", batch),
    get("/outbox/batch/{number:int}/{id:str}", message),
    post("/outbox/decide", decide),
    post("/outbox/send", send_now),
]
