from stackroom.domain.books.finding import copies_of, lookup_book
from stackroom.domain.books.records import BARCODES, BOOKS, CROSS_REFERENCES, SERIES, SUBJECTS
from stackroom.domain.people.records import PEOPLE

REPORT_OPTIONS = {}
MARC = '{"leader": "00000nam a2200000 a 4500", "fields": [{"001": "%s"}]}'


def opening(dice):
    return [
        *({"type": "AddSubject", "heading": f"Topic {n}"} for n in range(1, 4)),
        *({"type": "AddSeries", "heading": f"Papers {n}"} for n in range(1, 3)),
        *({"type": "AddBook", "accession": n, "title": f"Title {n}"} for n in range(1, 8)),
        {"type": "AddBook", "accession": 8, "copy_of": 7},
    ]


def book(dice):
    """Half of them are beyond the reach of loans, and so come and go freely."""
    return dice.choice([dice.book(), str(dice.randint(11, 14))])


def code(dice):
    return dice.randint(1, 5)


def some(dice, fields):
    return dict(dice.sample(sorted(fields.items()), 2))


def description(dice):
    fields = {
        "author": dice.choice(["Abel, A", "Ørn, B", None]),
        "added_authors": dice.choice([["Zola, C"], None]),
        "subjects": dice.choice([[code(dice)], [code(dice), code(dice)], None]),
        "series": dice.choice([[f"{code(dice)}:no. {code(dice)}"], None]),
        "marc": dice.choice([MARC % code(dice), None]),
        "summary": dice.choice([f"Summary {code(dice)}", None]),
        "keywords": dice.choice([[f"word {code(dice)}"], None]),
    }
    return some(dice, fields)


def copy(dice):
    fields = {
        "call_number": dice.choice([f"QC{dice.randint(1, 300)} .A1", None]),
        "barcode": dice.choice([f"B{code(dice)}", None]),
        "loan_class": dice.choice(["short", None]),
        "price": dice.amount(),
        "cost_code": code(dice),
    }
    return some(dice, fields)


def propose(dice):
    topic = f"Topic {code(dice)}"
    reference = {"cross_reference": code(dice)}
    pointer = {"heading": topic, "subject": code(dice), "kind": dice.choice(["see", "see-also"])}
    desk = {"status": dice.choice(["desk", "library", "no-copy"]), "requester": dice.person()}
    choices = [
        (4, "AddBook", {"accession": book(dice), "title": "Later", **description(dice)}),
        (4, "AddBook", {"accession": book(dice), "copy_of": book(dice), **copy(dice)}),
        (4, "ChangeBook", {"accession": book(dice), **description(dice)}),
        (4, "ChangeBook", {"accession": book(dice), **copy(dice)}),
        (2, "ChangeBook", {"accession": dice.randint(11, 14), **desk}),
        (3, "MoveCopy", {"accession": book(dice), "copy_of": dice.choice([book(dice), None])}),
        (3, "DeleteBook", {"accession": dice.randint(7, 14)}),
        (2, "AddSubject", {"subject": code(dice), "heading": topic}),
        (1, "ChangeSubject", {"subject": code(dice), "heading": topic}),
        (2, "DeleteSubject", {"subject": code(dice)}),
        (2, "AddSeries", {"series": code(dice), "heading": topic}),
        (1, "ChangeSeries", {"series": code(dice), "heading": topic}),
        (2, "DeleteSeries", {"series": code(dice)}),
        (2, "AddCrossReference", reference | pointer),
        (2, "ChangeCrossReference", reference | some(dice, pointer)),
        (2, "DeleteCrossReference", reference),
    ]
    chosen = dice.choices(choices, [weight for weight, _, _ in choices], k=2)
    return [{"type": name, **fields} for _, name, fields in chosen]


def check(state, day):
    books = BOOKS.all(state)
    subjects = {subject.serial for subject in SUBJECTS.all(state)}
    series = {each.serial for each in SERIES.all(state)}
    for each in books:
        assert each.added <= day
        assert lookup_book(state, each.code) == each
        assert set(each.description.subjects) <= subjects
        assert {part.series for part in each.description.series} <= series
        sharing = [other for other in books if other.work == each.work]
        assert copies_of(state, each.work) == sharing
        assert {other.description for other in sharing} == {each.description}
        assert not (each.copy.keeper and PEOPLE.get(state, each.copy.keeper).deleted)
    barcoded = sorted((each.copy.barcode, each.serial) for each in books if each.copy.barcode)
    assert barcoded == sorted(state.scan(BARCODES))
    for reference in CROSS_REFERENCES.all(state):
        assert {reference.pointer.subject, reference.pointer.from_subject} - {None} <= subjects
