"""A library with two readers, whose private details are words that no page may let slip."""

import re
import threading
from datetime import timedelta

from stackroom.services.public_catalogue import CatalogueSettings
from stackroom.services.readers.settings import ReaderSettings
from stackroom.services.settings import Settings
from stackroom.store.log import clock

ACCOUNT = "/catalogue/account"
SITE = "https://library.example.org"
ADA, BEN = "ada@example.org", "ben@example.org"


def day(from_today):
    return (clock.today() + timedelta(days=from_today)).isoformat()


def stock(clerk):
    """Ada has book 1, two days overdue. Ben has book 2, a hold on book 4 and a fee."""
    clerk.enters("""
        ChangeLibrary email=desk@example.org
        SetLoanRule days=14 fine_per_day=0.25 max_renewals=1
        AddPerson person=A100 name="Lovelace, Ada" email=ada@example.org
        AddPerson person=B200 name="Zwicky, Ben" email=ben@example.org location=Zannex
        AddBook accession=1 title="Neutron Optics" author="Quail, Q" year=1983 price=777.77
        AddBook accession=2 title="Knots" price=777.77
        AddBook accession=3 title="Optics Tables" reference=yes year=2001
        AddBook accession=4 title="Lenses" barcode=3904
        AddBook accession=5 title="Prisms" barcode=3905
        AddSupplier supplier=V name=Zvendor kind=vendor
        AddFund fund=F name=Zfund
        AllocateFund fund=F amount=5000
        AddJournal journal=J title=Letters frequency=annual
        AddDistribution journal=J copy=1 people=B200
        PlaceHold accession=4 person=B200
        FillHold accession=4
        ChargeFee person=B200 amount=3.33 reason=Zreason
        RequestBook title=Zwish requester=B200
    """)
    clerk.enters(
        f"ChargeBook accession=1 person=A100 due={day(-2)}\nChargeBook accession=2 person=B200",
        date=day(-5),
    )


def switch_on(library, **changes):
    settings = Settings(library.path)
    settings.write(CatalogueSettings(enabled=True))
    usual = {"enabled": True, "self_borrowing": True, "site_address": SITE}
    settings.write(ReaderSettings(**usual | changes))


def wait_for_mail(site):
    """Once both of the mailer's threads are at the barrier, all earlier work is done."""
    barrier = threading.Barrier(3)
    for _ in range(2):
        site.reader_access._mailer.submit(barrier.wait)
    barrier.wait(30)


def last_link(smtp):
    return re.search(r"/catalogue/account/link\S+", smtp.texts()[-1])[0]
