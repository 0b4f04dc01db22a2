"""The wording of each kind of message, and whether it is sent, held or switched off."""

import msgspec

from stackroom.domain.core.errors import UsageError
from stackroom.formats.writing.pieces import Addressee
from stackroom.services.mail.kinds import KINDS
from stackroom.services.mail.kinds.kind import MessageKind
from stackroom.services.mail.wording import STANDARD_SUBJECT, KindSettings, MessageSettings
from stackroom.services.settings import Settings
from stackroom.web.access import Problem
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit

MODES = {"send": "Sent", "hold": "Held for approval", "off": "Not mailed"}
SAMPLE_READER = Addressee("Example, Ada", None, "ada@example.org")


def state(visit: Visit) -> str:
    saved = Settings(visit.library.path).read(MessageSettings)
    unusual = [
        f"{kind.title}: {MODES[saved.of(name).mode].lower()}"
        for name, kind in KINDS.items()
        if saved.of(name).mode != "send"
    ]
    return " · ".join(unusual) or "Every kind is sent without approval"


SECTION = SettingsSection("messages", "Wording of e-mails", state)


def _kind(visit: Visit) -> MessageKind:
    name = visit.form["kind"] or visit.query["kind"] or next(iter(KINDS))
    if name not in KINDS:
        raise Problem(404, "there is no such kind of message")
    return KINDS[name]


def _page(visit: Visit, chosen: KindSettings, refusal: str | None = None) -> Answer:
    kind, outline = _kind(visit), visit.outline
    library = Addressee(outline.name, outline.address, outline.email)
    return SECTION.page(
        visit,
        refusal,
        kinds=KINDS.values(),
        kind=kind,
        modes=MODES.items(),
        mode=chosen.mode,
        subject=chosen.subject or STANDARD_SUBJECT,
        text=chosen.body or kind.body,
        headings=[(each, chosen.headings.get(each, "")) for each in kind.headings],
        sample=chosen.mail(kind, kind.sample, library, SAMPLE_READER),
    )


def show(visit: Visit) -> Answer:
    return _page(visit, Settings(visit.library.path).read(MessageSettings).of(_kind(visit).name))


def save(visit: Visit) -> Answer:
    kind, settings = _kind(visit), Settings(visit.library.path)
    subject, body = (
        visit.form["subject"].strip(),
        "\n".join(visit.form["text"].strip().splitlines()),
    )
    own = (visit.form[f"heading-{place}"].strip() for place in range(len(kind.headings)))
    typed = {
        "headings": {old: new for old, new in zip(kind.headings, own, strict=True) if new},
        "mode": visit.form["mode"] if visit.form["mode"] in MODES else "hold",
        "subject": "" if subject == STANDARD_SUBJECT else subject,
        "body": "" if body == kind.body else body,
    }
    chosen = msgspec.convert(typed, KindSettings)
    try:
        chosen.check()
    except UsageError as error:
        return _page(visit, chosen, str(error))
    if visit.form["preview"]:
        visit.notify(Notice("note", "this is a preview, and has not been saved"))
        return _page(visit, chosen)
    with visit.library.outbox.changing():  # What was recorded earlier keeps the earlier choice.
        kinds = settings.read(MessageSettings).kinds | {kind.name: chosen}
        settings.write(MessageSettings(kinds=kinds))
    visit.library.jobs.retry_failed()
    visit.notify(Notice("done", "saved"))
    return visit.redirect(visit.url(SECTION.path, kind=kind.name))


ROUTES = [SECTION.get(show), SECTION.post(save)]
