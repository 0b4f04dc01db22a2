import pytest

# 2024-01-01, the day on which the clerk enters undated commands, is a Monday.
STOCK = """
    AddPerson person=1 name='Alder, A' category=student location='Room 1' email=a@example.org
    AddPerson person=2 name='Birch, B' category=faculty
    AddPerson person=3 name='Cedar, C' email=c@example.org
    AddBook accession=1 title=Optics call_number='QC355 .B6' barcode=B001 price=30 collection=main
    AddBook accession=2 copy_of=1
    AddBook accession=3 title=Algebra call_number='QA76 .A4' loan_class=short collection=annex
    AddBook accession=4 title=Atlas call_number='QA9 .T5' reference=yes
"""


@pytest.fixture
def clerk(clerk):
    clerk.enters(STOCK)
    return clerk


@pytest.fixture
def fining(clerk):
    """Ten-day loans, at 1.00 for each day late."""
    clerk.enters("SetLoanRule days=10 fine_per_day=1")
    return clerk
