"""Binding: gathering complete volumes, sending them, and taking them back as books."""

from stackroom.web.routing import get, post
from stackroom.web.visit import Answer, Visit

PATH = "/journals/binding"
READY_SHOWN, BOUND_SHOWN = 50, 10


def show(visit: Visit, refusal: str | None = None) -> Answer:
    units = visit.report("binding").rows
    ready = [row for row in visit.report("volumes", completed=True).rows if row["kept"]]
    sent = sorted((each for each in units if each["binder"]), key=lambda each: each["sent"] or "")
    bound = sorted((x for x in units if x["status"] == "bound"), key=lambda x: x["returned"] or "")
    return visit.page(
        "journals/binding",
        422 if refusal else 200,
        refusal=refusal,
        ready=ready[:READY_SHOWN],
        ready_count=len(ready),
        gathered=[each for each in units if each["status"] == "gathered"],
        away=[each for each in units if each["status"] == "at-bindery"],
        bound=bound[::-1][:BOUND_SHOWN],
        last_binder=sent[-1]["binder"] if sent else None,
    )


def send(visit: Visit) -> Answer:
    binder, units = visit.picks.code("binder", "supplier", add=True), visit.form.all("units")
    if not units:  # To the command, none would mean all.
        return show(visit, "tick the volumes that are to be sent")
    if visit.picks.unsettled:
        return show(visit, "choose below which bindery you mean")
    outcome = visit.do("SendToBindery", binder=binder, units=units, due=visit.form.text("due"))
    if outcome.refused:
        return show(visit, outcome.refused[0].message)
    visit.notify_outcome(outcome)
    return visit.redirect(visit.url("/reports/bindery-list", sent=visit.outline.as_of))


def receive(visit: Visit) -> Answer:
    form = visit.form
    outcome = visit.do("ReceiveBoundVolume", unit=form["unit"], barcode=form.text("barcode"))
    visit.notify_outcome(outcome)
    return visit.redirect(visit.url(PATH))


ROUTES = [get(PATH, show), post(PATH, send), post(f"{PATH}/receive", receive)]
