"""Signing in and out, and changing one's password."""

from stackroom.domain.core.errors import UsageError
from stackroom.services.openid.identities import VerifiedIdentity
from stackroom.web import institution
from stackroom.web.access import Problem, new_cookie
from stackroom.web.routing import get, post
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit


def sign_in_page(visit: Visit) -> Answer:
    if visit.user:
        return visit.redirect(visit.back("/"))
    unsent = "you had been signed out, so that was not entered; sign in and do it again"
    return _door(visit, 200, unsent if visit.query["unsent"] else None)


def sign_in(visit: Visit) -> Answer:
    access = visit.site.access
    try:
        account = access.check_password(visit.form["name"], visit.form["password"], visit.address)
    except Problem as problem:
        return _door(visit, problem.status, problem.message)
    access.end_session(visit.cookie)
    visit.cookie = access.start_session(account)
    return visit.redirect(visit.back("/"))


def through_the_institution(visit: Visit) -> Answer:
    back = visit.back("/")

    def arrived(visit: Visit, identity: VerifiedIdentity) -> Answer:
        access = visit.site.access
        if member := access.members.admit(identity):
            access.end_session(visit.cookie)
            visit.cookie = access.start_session(member)
            return visit.redirect(back)
        if identity.email is None:
            return _door(
                visit, 403, "the institution sent no verified e-mail address; tell an admin"
            )
        return _door(
            visit, 403, f"{identity.email} is not on the library's staff list; ask an admin"
        )

    return institution.start(visit, arrived, lambda visit, fault: _door(visit, 502, fault))


def _door(visit: Visit, status: int, refusal: str | None) -> Answer:
    name = institution.institution_name(visit)
    return visit.page("sign_in", status, refusal=refusal, institution=name)


def sign_out(visit: Visit) -> Answer:
    visit.site.access.end_session(visit.cookie)
    visit.cookie = new_cookie()
    return visit.redirect("/sign-in")


def password_page(visit: Visit) -> Answer:
    if visit.operator and not visit.site.access.accounts.named(visit.operator):
        raise Problem(404, "you sign in through the institution, so change your password there")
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
    get("/sign-in/institution", through_the_institution, None),
    post("/sign-out", sign_out, None, megabytes=1),
    get("/password", password_page),
    post("/password", change_password, "read-only"),
]
