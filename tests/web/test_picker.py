"""Records are chosen by name, here as a browser without JavaScript does it."""

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture
def people(stocked, clerk):
    clerk.enters("""
        AddPerson person=P3 name="Müller, Greta"
        AddPerson person=P4 name="Okafor, Ben"
        AddPerson person=P5 name="Okafor, Chi"
        AddSubject subject=7 heading="Computer algorithms"
        AddJournal journal=J1 title="Knot Letters" frequency=monthly
    """)


def holds(library):
    return [(row["accession"], row["person"]) for row in library.report("holds").rows]


def test_a_name_that_means_one_record_is_enough(people, library, web):
    library.do("ChargeBook", accession="3", person="P1")
    web.send("/do/place-hold", accession="knots", person="muller")
    assert holds(library) == [("3", "P3")]


def test_an_ambiguous_name_brings_the_form_back_with_choices(people, library, web):
    library.do("ChargeBook", accession="3", person="P1")
    page = web.send("/do/place-hold", accession="3", person="Okafor")
    assert page.status == 422 and "Which person is “Okafor”?" in page.text
    assert "Okafor, Ben" in page.text and "Okafor, Chi" in page.text and holds(library) == []
    web.post("/do/place-hold", page.form("/do/place-hold") | {"_choice.person.0": "P5 Okafor"})
    assert holds(library) == [("3", "P5")]


def test_a_choice_lapses_when_the_text_is_changed(people, library, web):
    library.do("ChargeBook", accession="3", person="P1")
    web.send("/do/place-hold?accession=3&person=P4", person="Greta Müller")
    assert holds(library) == [("3", "P3")]


def test_new_headings_are_added_with_the_book_and_only_once(people, library, web):
    typed = {"title": "Sorting", "subjects": ["computer algorithms", "Algorithms"]}
    typed |= {"series.series": ["Knot papers"], "series.numbering": ["no. 2: rope"]}
    page = web.send("/do/add-book", **typed)
    assert "Add it as a new subject" in page.text and "No series is called" in page.text
    answers = {"_choice.subjects.1": " Algorithms", "_choice.series.series.0": " Knot papers"}
    before = library.outline().generation
    for _ in range(2):
        last = web.post("/do/add-book", page.form("/do/add-book") | answers)
    assert library.outline().generation == before + 1 and "done once" in last.text
    book = library.show("book", "4").record
    assert book["subjects"] == ["7", "8"]
    assert book["series"] == [{"series": "1", "numbering": "no. 2: rope"}]
    assert library.show("subject", "8").record["heading"] == "Algorithms"


def test_nothing_is_added_when_the_command_is_refused(people, library, web):
    new = {"subjects": ["Rope"], "_picked.subjects": [" Rope"]}
    page = web.send("/do/add-book", title="Sorting", isbn="x" * 20_000, **new)
    assert page.status == 422 and "New subject" in page.text
    assert library.find("subject", "Rope") == []


def test_a_list_keeps_its_order_and_takes_codes_too(people, library, web):
    web.send("/do/add-distribution", journal="Knot Letters", copy=1, people=["Chi", "P2, P1", ""])
    assert library.show("journal", "J1").record["distributions"][0]["people"] == ["P5", "P2", "P1"]


def test_a_mistyped_barcode_is_neither_a_title_nor_a_new_book(people, library, web):
    library.do("AddBook", title="1984")
    page = web.send("/do/charge-book", accession="1984", person="P1")
    assert page.status == 422 and "Add it" not in page.text
    assert library.report("loans").rows == []


def test_a_report_takes_a_name(people, library, web):
    library.do("ChargeBook", accession="3", person="P3")
    assert "Knots" in web.get("/reports/account?person=Müller").text
    assert "Which person" in web.get("/reports/account?person=Okafor&format=csv").text


def test_a_code_is_assigned_unless_given(library, web):
    web.send("/do/add-person", name="Ada")
    web.send("/do/add-person", name="Ben", person="40")
    web.send("/do/add-person", name="Chi")
    assert [row["person"] for row in library.report("people").rows] == ["1", "40", "41"]


@pytest.mark.parametrize(
    ("kind", "text", "codes"),
    [
        ("person", "oka", ["P4", "P5"]),
        ("person", "emile", ["P2"]),
        ("book", "3901", ["1"]),
        ("book", "neutron opt", ["1"]),
        ("subject", "algo", ["7"]),
        ("journal", "letters", ["J1"]),
        ("fund", "\0", []),
    ],
)
def test_matches_are_offered_while_typing(people, web, kind, text, codes):
    offer = web.client.get(f"/pick/{kind}", params={"q": text}).json()
    assert [each["code"] for each in offer["matches"]] == codes


def test_a_choice_between_namesakes_outlasts_a_refusal_and_a_preview(people, library, web):
    library.do("AddPerson", person="A 9", name="Okafor, Ben")
    refused = web.send("/do/charge-fee?person=A+9", amount="lots", reason="Card")
    web.post("/do/charge-fee", refused.form("/do/charge-fee") | {"amount": "2"})
    path = f"/correct/{library.audit(latest=1).rows[0]['position']}"
    web.post(path, web.send(path, amount="3", _reason="Slip").form(path))
    assert [(row["person"], row["owed"]) for row in library.report("fines").rows] == [
        ("A 9", "3.00")
    ]
