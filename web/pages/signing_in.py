"""Signing in and out, and changing one's password."""

from stackroom.domain.core.errors import UsageError
from stackroom.web.access import Problem, new_cookie
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit


def sign_in_page(visit: Visit) -> Answer:
    if visit.user:
        return visit.redirect(visit.back("/"))
    unsent = "you had been signed out, so that was not entered; sign in and do it again"
    return visit.page("sign_in", refusal=unsent if visit.query["unsent"] else None)


def sign_in(visit: Visit) -> Answer:
    access = visit.site.access
    try:
        account = access.check_password(visit.form["name"], visit.form["password"], visit.address)
    except Problem as problem:
        return visit.page("sign_in", problem.status, refusal=problem.message)
    access.end_session(visit.cookie)
    visit.cookie = access.start_session(account)
    return visit.redirect(visit.back("/"))


def sign_out(visit: Visit) -> Answer:
    visit.site.access.end_session(visit.cookie)
    visit.cookie = new_cookie()
    return visit.redirect("/sign-in")


def password_page(visit: Visit) -> Answer:
    return visit.page("password", refusal=None)


def change_password(visit: Visit) -> Answer:
    access, form = visit.site.access, visit.form
    try:
        account = access.check_password(visit.operator or "", form["password"], visit.address)
        if form["new"] != form["again"]:
            raise UsageError("the two new passwords differ")
        account = access.accounts.change(account.name, password=form["new"])
    except (Problem, UsageError) as error:
        return visit.page("password", 400, refusal=str(error))
    visit.cookie = access.start_session(account)
    visit.notify(Notice("done", "your password is changed, and you are signed out everywhere else"))
    return visit.redirect("/")


ROUTES = [
    get("/sign-in", sign_in_page, None),
    post("/sign-in", sign_in, None, megabytes=1),
    post("/sign-out", sign_out, None, megabytes=1),
    get("/password", password_page),
    post("/password", change_password, "read-only"),
]
