import re
from datetime import timedelta

import pytest
from litestar.testing import TestClient
from openid_provider import CLIENT, provider, sign_in_at
from reader_support import ACCOUNT, ADA, BEN, SITE, day, last_link, stock, switch_on, wait_for_mail

from stackroom.services.openid.identities import CLIENT_SECRET, ProviderSettings
from stackroom.services.public_catalogue import CatalogueSettings
from stackroom.services.settings import Settings
from stackroom.store.log import clock
from stackroom.web import reader_access
from stackroom.web.app import create_app, routes
from stackroom.web.hosts import Hosts
from stackroom.web.site import Site

SIGN_IN, LINK = f"{ACCOUNT}/sign-in", f"{ACCOUNT}/link"
NOT_FOR_ADA = re.compile(
    "Zwicky|B200|ben@|Zannex|Zreason|Zwish|Zvendor|Zfund|Znote|777\\.77|3\\.33"
)


class Tab:
    """A browser at a server that has staff accounts, mail and a clock that can be moved on."""

    def __init__(self, web, site, smtp):
        self.web, self.site, self.smtp, self.seconds = web, site, smtp, 0
        self.get = web.get
        site.reader_access = reader_access.ReaderAccess(site.library, lambda: self.seconds)

    def ask(self, email, address=SIGN_IN):
        page = self.web.send(address, email=email)
        wait_for_mail(self.site)
        return page

    def sign_in(self, email):
        self.web.client.cookies.clear()
        self.ask(email)
        return self.web.send(last_link(self.smtp))

    def post(self, path, **fields):
        token = re.search('name="_token" value="(\\w+)"', self.get(ACCOUNT).html)[1]
        return self.web.post(path, {"_token": token, "_id": "1"} | fields)

    def does(self, action, **fields):
        page = self.post(f"{ACCOUNT}/{action}", **fields)
        assert page.status < 500
        return page.text

    @property
    def is_signed_in(self):
        return self.get(ACCOUNT).response.url.path == ACCOUNT


@pytest.fixture
def tab(library, clerk, staff, smtp, visitor_with, monkeypatch):
    monkeypatch.setattr(reader_access, "DELAY_SECONDS", (0, 0))
    stock(clerk)
    switch_on(library)
    site = Site(library, Hosts())
    with TestClient(create_app(site), "http://127.0.0.1") as client:
        yield Tab(visitor_with(client), site, smtp)


def test_a_link_survives_being_opened_works_once_and_expires(tab, smtp):
    tab.ask("ADA@example.org", f"{SIGN_IN}?_back=/catalogue/new")
    link = last_link(smtp)
    assert smtp.recipients() == [ADA] and f"\n{SITE}{link}\n" in smtp.texts()[0]
    form, stranger = tab.get(link).form(LINK), dict(tab.web.client.cookies)
    assert not tab.is_signed_in
    assert tab.web.send(link).response.url.path == "/catalogue/new"
    assert tab.is_signed_in and dict(tab.web.client.cookies) != stranger
    tab.does("sign-out")
    assert tab.post(LINK, key=form["key"]).status == 410 and not tab.is_signed_in

    tab.ask(ADA)
    tab.seconds += 20 * 60 + 1
    assert tab.get(last_link(smtp)).status == 410
    tab.sign_in(ADA)
    tab.seconds += 8 * 3600 + 1
    assert not tab.is_signed_in


def test_asking_says_the_same_of_anyone_and_is_limited(tab, smtp):
    smtp.refusals[BEN] = "550 No such user"
    answers = {
        email: [(x.status, x.text.replace(email, "")) for x in map(tab.ask, [email] * 4)]
        for email in (ADA, BEN, "eve@example.org")
    }
    assert answers[ADA] == answers[BEN] == answers["eve@example.org"]
    assert [status for status, _ in answers[ADA]] == [200, 200, 200, 429]
    assert smtp.recipients() == [ADA] * 3
    assert "refused the address" in tab.site.reader_access.mail_problem
    form = tab.get(SIGN_IN).form(SIGN_IN)
    more = [tab.web.post(SIGN_IN, form | {"email": f"{n}@x.org"}).status for n in range(29)]
    assert more == [200] * 28 + [429]
    tab.seconds += 15 * 60 + 1
    assert [tab.ask(x).status for x in (ADA, "ada", f"{ADA}\nBcc: {BEN}")] == [200, 422, 422]


def test_a_shared_address_needs_a_card_number_and_shows_no_name(tab, clerk, smtp):
    clerk.enters("AddPerson person=C300 name='Lovelace, Cy' email=Ada@example.org")
    tab.ask(ADA)
    link = last_link(smtp)
    assert "Lovelace" not in tab.get(link).text + smtp.texts()[0]
    assert [tab.web.send(link, card=card).status for card in ("B200", "")] == [422, 422]
    assert "Lovelace, Cy" in tab.web.send(link, card="c300").text


def test_a_session_and_a_link_end_with_the_record_or_its_address(tab, clerk, smtp):
    endings = [
        "ChangePerson person={0} email=new@example.org\nChangePerson person={0} email={0}@x.org",
        "DeletePerson person={0}\nAddPerson person={0} name=Other email={0}@x.org",
        "MergePeople person={0} into=A100",
        "ForgetPerson person={0}",
    ]
    for number, ending in enumerate(endings):
        clerk.enters(f"AddPerson person={number} name=N{number} email={number}@x.org")
        tab.ask(f"{number}@x.org")
        unused = last_link(smtp)
        tab.sign_in(f"{number}@x.org")
        clerk.enters(f"ChangePerson person={number} location=Attic")
        assert tab.is_signed_in
        clerk.enters(ending.format(number), date=day(0))
        assert not tab.is_signed_in, ending
        assert tab.web.send(unused).status == 410


def test_loans_and_holds_follow_the_rules_and_leave_no_name(tab, clerk, library):
    assert "Fine so far: 0.50 USD" in tab.sign_in(ADA).text
    before = library.outline().latest
    renewed = tab.does("renew", book="1", due="2099-01-01", date=day(-3))
    assert "Renewed: “Neutron Optics”" in renewed and "To pay at the library 0.50 USD" in renewed
    assert "Borrowed: “Prisms”" in tab.does("borrow", book="3905", person="B200")
    assert "Number 1 in the queue" in tab.does("hold", book="2")
    for action, book, answer in [
        ("renew", "1", "all the renewals allowed"),
        ("renew", "2", "do not have that book"),
        ("renew", "5", "would add no time"),
        ("borrow", "3905", "on loan already"),
        ("borrow", "2", "not recorded as being on the shelf"),
        ("borrow", "3", "in the library only"),
        ("borrow", "3904", "kept for someone else"),
        ("borrow", "9" * 5000, "No book has that barcode"),
        ("hold", "1", "have this book on loan"),
        ("hold", "2", "You have a hold"),
        ("hold", "3", "not for loan"),
        ("cancel-hold", "4", "no hold on that book"),
    ]:
        said = tab.does(action, book=book, override="yes", person="B200")
        assert answer in said and not NOT_FOR_ADA.search(said), (action, book)
    assert "is cancelled" in tab.does("cancel-hold", book="2")
    assert sorted(clerk.reads("loans", "accession person due")) == [
        ("1", "A100", day(14)),
        ("2", "B200", day(9)),
        ("5", "A100", day(14)),
    ]
    made = library.recent_batches(library.outline().latest - before)
    assert [(each.operator, each.source) for each in made] == [("self-service", "catalogue")] * 4
    library.undo(generation=library.outline().latest, reason="A slip")
    assert "Number 1 in the queue" in tab.get(ACCOUNT).text

    clerk.enters("BlockPerson person=A100 reason=Znote", date=day(0))
    said = tab.does("renew", book="1")
    assert "Your card is blocked" in said and "Znote" not in said


def test_a_self_service_loan_is_unlinked_like_any_other(tab, clerk, library, monkeypatch):
    clerk.enters("SetRetention days=1", date=day(0))
    tab.sign_in(ADA)
    tab.does("borrow", book="3905")
    assert "Prisms" in tab.get(f"{ACCOUNT}?as_of={day(-1)}&generation=1").text
    clerk.enters("DischargeBook accession=5", date=day(0))
    assert "Lovelace" in str(library.audit(book="5").rows)
    later = clock.now() + timedelta(days=70)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert library.do("UnlinkOldLoans").accepted == 1
    assert not re.search("Lovelace|A100|ada@", str(library.audit(book="5").rows))
    assert "Prisms" not in tab.get(f"{ACCOUNT}/data").html and tab.is_signed_in


def test_suggestions_lists_and_the_download(tab, clerk, library):
    tab.sign_in(ADA)
    assert "year cannot be used" in tab.does("suggest", title="Cold Atoms", year="soon")
    for title in ("Cold Atoms", "cold atoms", "<b>Warm</b>"):
        assert "Being considered" in tab.does("suggest", title=title, price="1", fund="F")
    assert clerk.reads("requests", "title price")[1:] == [
        ("Cold Atoms", None),
        ("<b>Warm</b>", None),
    ]
    for action in ("routing", "routing", "alert"):
        tab.does(action, journal="J", join="yes")
    tab.does("alert", join="yes")
    (joined,) = library.audit(type="ChangeDistribution").rows
    assert library.entry(joined["position"]).fields["people"] == ["B200", "A100"]
    assert len(library.report("alerts").rows) == 2
    clerk.enters(
        """
        PlaceOrder request=2 vendor=V fund=F price=777.77 notes=Znote
        DeclineRequest request=3 comment=Znote
        ChargeFee person=A100 amount=1.50 reason=Znote
        BlockPerson person=A100 reason=Znote
        PlaceHold accession=2 person=A100
        DischargeBook accession=2
        ChangePerson person=A100 notes=Znote
        """,
        date=day(0),
    )
    page = tab.get(ACCOUNT)
    for words in ("On order", "Not being bought", "<b>Warm</b>", "Ready until", "Routing list"):
        assert words in page.text
    table = tab.get(f"{ACCOUNT}/data?format=csv").html
    for shown in (page.html, table, tab.get(f"{ACCOUNT}/data").html):
        assert "Neutron Optics" in shown and not NOT_FOR_ADA.search(shown)
    assert "Card number,A100" in table
    full = library.report("person-data", person="A100").rows
    assert table.count("\nEntries,") == sum(row["part"] == "Entries" for row in full)
    assert "Znote" in str(full)

    tab.does("routing", journal="J")
    tab.does("alert", journal="J")
    assert "Letters" not in tab.get(ACCOUNT).text
    tab.sign_in(BEN)
    tab.does("routing", journal="J")
    assert len(library.audit(type="DeleteDistribution").rows) == 1
    assert "no routing list to join" in tab.does("routing", journal="J", join="yes")


def test_the_switches_in_settings(tab, library):
    Settings(library.path).write(CatalogueSettings(enabled=True, members_only=True))
    closed = tab.get("/catalogue?q=optics")
    assert closed.status == 403 and any(x.startswith(f"{SIGN_IN}?_back") for x in closed.links)
    tab.sign_in(ADA)
    assert "Neutron Optics" in tab.get("/catalogue?q=optics").text
    switch_on(library, self_borrowing=False)
    assert tab.post(f"{ACCOUNT}/borrow", book="5").status == 404

    tab.web.sign_in("admin")
    assert not tab.is_signed_in
    assert tab.web.send("/settings/readers", site_address="example.org").status == 422
    tab.web.send("/settings/readers", site_address=f"{SITE}/library/catalogue/")
    tab.ask(ADA)
    assert f"{SITE}/library{LINK}?" in tab.smtp.texts()[-1]
    tab.web.send("/settings/readers", enabled="")
    assert tab.get(last_link(tab.smtp)).status == 404
    assert "My account" not in tab.get("/catalogue").text


@pytest.mark.slow
@pytest.mark.parametrize("email", [None, ADA, "cy@example.org"])
def test_every_route_keeps_a_readers_affairs_from_everyone_else(tab, clerk, library, email):
    """Each is aimed at Ben's records, by a visitor, by a borrower and by a reader with nothing."""
    clerk.enters("AddPerson person=C300 name=Cy email=cy@example.org")
    if email:
        tab.sign_in(email)
    his = library.report("person-data", person="B200").rows
    aimed = {"person": "B200", "card": "B200", "book": "2", "accession": "2", "barcode": "3904"}
    aimed |= {"journal": "J", "id": "4", "q": "knots", "as_of": day(-1), "override": "yes"}
    every = sorted(routes(tab.site), key=lambda route: route.path.endswith("/sign-out"))
    for route in every:
        path = re.sub(r"\{\w+:(\w+)\}", lambda x: "1" if x[1] == "int" else "person", route.path)
        assert tab.is_signed_in == bool(email) or path.endswith("/sign-out")
        page = tab.get(path, params=aimed) if route.method == "GET" else tab.post(path, **aimed)
        assert page.status < 500, path
        if route.role:
            assert page.status == 401 or page.response.url.path == "/sign-in", path
        # What was sent may come back in a link, so the card number is not looked for.
        assert not NOT_FOR_ADA.search(page.html.replace("B200", "")), path
        assert email == ADA or "Lovelace" not in page.html, path
    assert library.report("person-data", person="B200").rows == his
    assert clerk.reads("loans", "accession person").count(("2", "B200")) == 1


@pytest.mark.slow
def test_the_institution_signs_in_a_reader_and_gives_no_role(tab, library, clerk):
    def arrive(**claims):
        tab.web.client.cookies.clear()
        (link,) = [x for x in tab.get(SIGN_IN).links if "/institution" in x]
        away = tab.web.client.get(link, follow_redirects=False).headers["location"]
        return tab.get(sign_in_at(away, sub="u1", **claims))

    with provider("http://127.0.0.1/sign-in/return") as issuer:
        settings = Settings(library.path)
        settings.set_secret(CLIENT_SECRET, CLIENT["secret"])
        settings.write(
            ProviderSettings(
                is_on=True, institution="Example", issuer=issuer, client_id=CLIENT["client_id"]
            )
        )
        assert arrive(email=ADA, email_verified=False).status == 403
        assert "No library card" in arrive(email="eve@example.org", email_verified=True).text
        assert "Lovelace, Ada" in arrive(email=ADA, email_verified=True).text
        assert tab.get("/").response.url.path == "/sign-in"
        clerk.enters("AddPerson person=C300 name=Cy email=ada@example.org")
        assert "Your card number" in arrive(email=ADA, email_verified=True).text
        assert not tab.is_signed_in


def test_today_lists_a_suggestion_until_it_is_decided(clerk, web):
    clerk.enters("RequestBook request=R1 title='Salt marshes'")
    assert "Suggested purchases 1 Salt marshes" in web.get("/").text
    clerk.enters("DeclineRequest request=R1")
    assert "Suggested purchases" not in web.get("/").text


def test_the_volume_is_shown_before_it_is_borrowed(tab, clerk):
    clerk.enters("AddBook accession=71 title=Tides volume=1", date=day(0))
    clerk.enters("AddBook accession=72 copy_of=71 volume=2 barcode=B72", date=day(0))
    tab.sign_in(ADA)
    page = tab.get(f"{ACCOUNT}/borrow?barcode=B72")
    assert "v. 2" in page.text and "v. 1" not in page.text
