"""What a reader does for themselves. Sending any of these forms twice does it once."""

from functools import partial

from stackroom.services.readers import plans
from stackroom.services.readers.account import OwnAccount
from stackroom.services.readers.refusals import NOT_YOUR_LOAN, NotDone
from stackroom.web.pages.account.guards import (
    ACCOUNT,
    for_reader,
    require_self_borrowing,
    way_back,
)
from stackroom.web.pages.catalogue.frame import framed
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit


def renew(visit: Visit, reader: OwnAccount) -> Answer:
    code = visit.form["book"]
    is_renewed = reader.carry_out(partial(plans.renew, code=code))
    opening = "renewed" if is_renewed else "renewing today would add no time"
    return _done(visit, f"{opening}: {_when_due(reader, code)}")


def borrow(visit: Visit, reader: OwnAccount) -> Answer:
    require_self_borrowing(visit)
    code = visit.form["book"]
    is_new = reader.carry_out(partial(plans.borrow, code=code))
    opening = "borrowed" if is_new else "you have it on loan already"
    return _done(visit, f"{opening}: {_when_due(reader, reader.title(code).code)}")


def place_hold(visit: Visit, reader: OwnAccount) -> Answer:
    code = visit.form["book"]
    reader.carry_out(partial(plans.place_hold, code=code))
    title = reader.title(code).title
    return _done(visit, f"you have a hold on “{title}”. Your account will show when it is ready")


def cancel_hold(visit: Visit, reader: OwnAccount) -> Answer:
    code = visit.form["book"]
    reader.carry_out(partial(plans.cancel_hold, code=code))
    return _done(visit, f"your hold on “{reader.title(code).title}” is cancelled")


def suggest(visit: Visit, reader: OwnAccount) -> Answer:
    try:
        reader.carry_out(partial(plans.suggest, typed=dict(visit.form.pairs)))
    except NotDone as refusal:
        return framed(visit, "account/suggest", 422, typed=visit.form, refusal=str(refusal))
    visit.notify(Notice("done", "thank you; you can follow it below, under Suggestions"))
    return visit.redirect(ACCOUNT)


def alert(visit: Visit, reader: OwnAccount) -> Answer:
    code, wanted = visit.form.text("journal"), bool(visit.form["join"])
    reader.carry_out(partial(plans.set_alert, code=code, wanted=wanted))
    news = f"new issues of “{reader.journal(code).title}”" if code else "new books"
    return _done(visit, f"you will {'now' if wanted else 'no longer'} get e-mail about {news}")


def routing(visit: Visit, reader: OwnAccount) -> Answer:
    code, wanted = visit.form["journal"], bool(visit.form["join"])
    reader.carry_out(partial(plans.join_routing if wanted else plans.leave_routing, code=code))
    title = reader.journal(code).title
    return _done(visit, f"you are {'on' if wanted else 'off'} the routing list for “{title}”")


def _when_due(reader: OwnAccount, code: str) -> str:
    for loan in reader.hold_choices(code).loans:
        if loan.title.code == code:
            return f"“{loan.title.title}” is due on {loan.due.day} {loan.due:%B %Y}"
    raise NotDone(NOT_YOUR_LOAN)


def _done(visit: Visit, message: str) -> Answer:
    visit.notify(Notice("done", message))
    return visit.redirect(way_back(visit))


ROUTES = [
    for_reader("POST", "/renew", renew),
    for_reader("POST", "/borrow", borrow),
    for_reader("POST", "/hold", place_hold),
    for_reader("POST", "/cancel-hold", cancel_hold),
    for_reader("POST", "/suggest", suggest),
    for_reader("POST", "/alert", alert),
    for_reader("POST", "/routing", routing),
]
