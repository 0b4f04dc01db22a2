"""The catalogue. Every book is invented, and each author is named after a bird or a mineral."""

from collections.abc import Iterator
from datetime import date, timedelta

from stackroom.cli.demo.story import LENDABLE, Card, card, opening_day

AUTHORS = """Avocet, Ada; Bittern, Bo; Curlew, Cy; Dunlin, Di; Égret, Émile; Finch, Fay;
Gneiss, Gil; Heron, Hal; Ibis, Ida; Jasper, Jo; Kestrel, Kit; Łabędź, Lena; Mica, Max;
Nuthatch, Nan; Ørn, Oda; Pyrite, Pia; Quail, Quin""".replace("\n", " ").split("; ")
# Code, heading, class number, and how a title speaks of it.
SUBJECTS = (
    ("101", "Neutrons--Scattering", "QC793.5", "neutron scattering"),
    ("102", "Nuclear reactors", "TK9202", "reactor design"),
    ("103", "Crystallography", "QD905.2", "crystal structure"),
    ("104", "Numerical analysis", "QA297", "numerical methods"),
    ("105", "Air--Pollution", "TD883", "air quality"),
    ("106", "Heat--Transmission", "QC320", "heat transfer"),
    ("107", "Metals--Corrosion", "TA462", "corrosion"),
    ("108", "Computer programming", "QA76.6", "scientific programming"),
    ("109", "Isotopes", "QD601.2", "isotope chemistry"),
    ("110", "Groundwater", "GB1003.2", "groundwater flow"),
)
TITLES = (
    "An introduction to {}",
    "The theory of {}",
    "Problems in {}",
    "Handbook of {}",
    "Recent advances in {}",
    "A short history of {}",
    "Measurements and models in {}",
    "Lectures on {}",
)
PUBLISHERS = ("Nowhere University Press", "Imaginary Physical Society", "Sample & Sons")
SERIES = (("1", "Imaginary Physical Society monographs"), ("2", "Example Institute reports"))
REFERENCES = (
    ("Atomic piles", "see", "102"),
    ("Rust", "see", "107"),
    ("Neutrons--Scattering", "see-also", "103"),
    ("Numerical analysis", "see-also", "108"),
)
FIRST_TITLES = 54  # The other lendable books are second copies.


def story(today: date) -> Iterator[Card]:
    day = opening_day(today)
    for code, heading, *_ in SUBJECTS:
        yield card("AddSubject", day, subject=code, heading=heading)
    for code, heading in SERIES:
        yield card("AddSeries", day, series=code, heading=heading)
    for heading, kind, subject in REFERENCES:
        yield card("AddCrossReference", day, heading=heading, kind=kind, subject=subject)
    for number in map(int, LENDABLE):
        yield (
            _title(number, day)
            if number <= FIRST_TITLES
            else _copy(number, number - FIRST_TITLES, day)
        )
    yield from _off_the_open_shelves(day)
    # A new title now and then, and three this month for the bulletin.
    for month in range(1, 15):
        yield _title(60 + month, day + timedelta(50 * month))
    for number in (75, 76, 77):
        yield _title(number, today.replace(day=1))
    yield from _second_thoughts(day)


def _title(number: int, day: date) -> Card:
    code, _, class_number, topic = SUBJECTS[number % len(SUBJECTS)]
    author, year = AUTHORS[number % len(AUTHORS)], day.year - (number * 7) % 30 * (number <= 60)
    initial = author[0].translate(str.maketrans("ÉŁØ", "ELO"))
    return card(
        "AddBook",
        day,
        accession=str(number),
        author=author,
        title=TITLES[number // len(SUBJECTS)].format(topic),
        call_number=f"{class_number} .{initial}{number % 8 + 2}{number % 7 + 2} {year}",
        subjects=[code, SUBJECTS[(number + 3) % len(SUBJECTS)][0]][: 1 + (number % 3 == 0)],
        series=[f"{1 + number % 2}:no. {number // 5}"] if number % 5 == 0 else [],
        added_authors=[AUTHORS[(number + 5) % len(AUTHORS)]] if number % 9 == 0 else [],
        added_titles=[f"{topic.capitalize()} at a glance"] if 30 <= number <= 33 else [],
        edition="2" if number % 11 == 0 else None,
        collection="computing" if code in ("104", "108") else "science",
        place="Exampleton",
        publisher=PUBLISHERS[number % len(PUBLISHERS)],
        year=year,
        pages=str(120 + number * 37 % 400),
        **_purchase(number, day),
    )


def _copy(number: int, of: int, day: date, **fields: object) -> Card:
    details = _purchase(number, day) | fields
    return card("AddBook", day, accession=str(number), copy_of=str(of), **details)


def _purchase(number: int, day: date) -> dict[str, object]:
    return {
        "barcode": f"3900{number:06}",
        "ordered": day - timedelta(30 + number % 20),
        "received": day - timedelta(number % 9),
        "price": f"{25 + number * 13 % 90}.50",
        "discount": "10" if number % 4 == 0 else None,
        "cost_code": "8071",
    }


def _off_the_open_shelves(day: date) -> Iterator[Card]:
    for number, of, person in ((81, 4, "1"), (82, 14, "1"), (83, 8, "5"), (84, 22, "9")):
        yield _copy(number, of, day, status="desk", requester=person, cost_code="8210")
    yield _copy(85, 37, day, status="departmental", department="Workshop", cost_code="8340")
    yield _copy(86, 2, day, status="surplus")
    for volume, described in (
        (1, {"title": "Annals of Imaginary Physics"}),
        (2, {"copy_of": "87"}),
    ):
        yield card(
            "AddBook",
            day,
            accession=str(86 + volume),
            **described,
            volume=str(volume),
            material="bound-periodical",
            call_number="QC1 .A56",
            reference=True,
        )


def _second_thoughts(day: date) -> Iterator[Card]:
    yield _copy(89, 3, day)
    yield _copy(90, 3, day)
    yield card("ChangeBook", day + timedelta(200), accession="89", status="lost", call_number=None)
    yield card("DeleteBook", day + timedelta(260), accession="90")
    yield card("ChangeSubject", day + timedelta(400), subject="110", heading="Groundwater flow")
