import pytest


@pytest.fixture
def clerk(clerk):
    """With two vendors, and 1000.00 in each of the funds A and B."""
    clerk.enters("""
        AddSupplier supplier=V name='Example Books' kind=vendor address='1 Sample Street'
        AddSupplier supplier=W name='Other Books' kind=vendor
        AddFund fund=A name=Art department=Arts
        AddFund fund=B name=Biology
        AllocateFund fund=A amount=1000
        AllocateFund fund=B amount=1000
    """)
    return clerk


@pytest.fixture
def totals(clerk):
    """A fund's allocated, encumbered, invoiced, paid and balance."""

    def read(fund="A", **options):
        rows = clerk.reads("budget", "fund allocated encumbered invoiced paid balance", **options)
        return next(" ".join(row[1:]) for row in rows if row[0] == fund)

    return read


@pytest.fixture
def warnings(clerk):
    return lambda text: [warning.message for warning in clerk.enters(text).warnings]
