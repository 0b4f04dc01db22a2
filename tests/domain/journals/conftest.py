import pytest


@pytest.fixture
def serials(clerk):
    """A library with one monthly, J, whose v.5 no.1 is dated 2024-01-15."""
    clerk.enters("""
        AddSupplier supplier=V name='Harbour Subscriptions' kind=vendor email=v@example.com
        AddSupplier supplier=P name='Plasma Society' kind=publisher address='1 Ion Road'
        AddJournal journal=J title='Plasma Letters' frequency=monthly vendor=V publisher=P
        ChangeJournal journal=J grace_days=10
        SetPattern journal=J first_date=2024-01-15 volume=5 number=1 per_volume=12
    """)
    return clerk
