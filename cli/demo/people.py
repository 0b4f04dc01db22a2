"""The library's address, the readers and the suppliers. Each reader is named after a tree."""

from collections.abc import Iterator
from datetime import date

from stackroom.cli.demo.story import READERS, Card, card, opening_day

TREES = """Alder Aspen Birch Cedar Cypress Elm Fir Ginkgo Hazel Holly Juniper Larch Linden Maple
    Myrtle Oak Poplar Quince Rowan Spruce Sycamore Tamarisk Willow Yew""".split()  # noqa: SIM905
CATEGORIES = ("faculty", "student", "student", "staff")
SUPPLIERS = (
    ("V1", "Example Subscription Agency", "vendor"),
    ("V2", "Example Academic Books", "vendor"),
    ("P1", "Imaginary Physical Society", "publisher"),
    ("P2", "Nowhere University Press", "publisher"),
)


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    home = "10 Specimen Road\nExampleton EX9 0ZZ"
    yield card("ChangeLibrary", day, address=home, email="library@example.org")
    for place, (number, tree) in enumerate(zip(READERS, TREES, strict=True)):
        yield card(
            "AddPerson",
            day,
            person=number,
            name=f"{tree}, {TREES[-place][0]}",
            location=f"Room {101 + place * 7}",
            email=f"{tree.lower()}@example.org",
            category=CATEGORIES[place % len(CATEGORIES)],
        )
    for place, (code, name, kind) in enumerate(SUPPLIERS, 1):
        address = f"{place} Sample Street\nExampleton EX{place} 0AA"
        email = f"{code.lower()}@example.com"
        yield card(
            "AddSupplier", day, supplier=code, name=name, kind=kind, address=address, email=email
        )
