"""A journal's volumes and pattern, from MARC holdings and back."""

import pytest
from made_files import counts, warnings

from stackroom import Library

TITLE = "=LDR  00000nas a2200000 a 4500\n=001  7\n=245  00$aPlasma notes.\n=310  \\\\$aMonthly\n"
MONTHLY = "853  20$81$av.$bno.$u12$vr$i(year)$j(month)$wm"


def holdings(*fields, of="7"):
    lines = ("LDR  00000ny  a22000003n 4500", "001  h", f"004  {of}", *fields)
    return "".join(f"={line}\n" for line in lines)


def runs(library):
    return [
        (run["first_volume"], run["last_volume"], run["first_year"], run["missing_issues"])
        for run in library.show("journal", "1").record["back_volumes"]
    ]


def pattern(library):
    (found,) = library.show("journal", "1").record["patterns"]
    return found


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("v.1-10 (1987-1996)$zLacks v.4", [(1, 3, 1987, []), (5, 10, 1991, [])]),
        ("v.1(1987)-v.3(1989),v.7(1993)-", [(1, 3, 1987, []), (7, 7, 1993, [])]),
        ("Jahrg.2:Nr.3(1948:Mai)-Jahrg.4(1950)", [(2, 4, 1948, ["2:1-2"])]),
        ("v.1-2, v.3:no.1-4, 6", [(1, 3, None, ["3:5"])]),
        ("v.1-9$zLacks v.7 no.2, 5", [(1, 9, None, ["7:2", "7:5"])]),
        ("34-41, 1981-1988", [(34, 41, None, [])]),
        ("1990-1994", [(1990, 1994, 1990, [])]),
    ],
)
def test_a_statement_gives_back_volumes(statement, expected, imports, library):
    imports("journals", TITLE + holdings(f"866  30$80$a{statement}"))
    assert runs(library) == expected


def test_a_statement_that_is_in_doubt_is_only_a_note(imports, library, held):
    outcome = imports("journals", TITLE + holdings("866  30$a[v.2-9] mostly"))
    assert "cannot be read as volumes" in warnings(outcome)
    assert (runs(library), held("journals", "holdings_note")) == ([], ["[v.2-9] mostly"])


def test_the_pattern_begins_after_the_last_issue_held(imports, library):
    data = TITLE + holdings(
        f"{MONTHLY}$ycm07/08", "863  40$81.1$a1-4$i2019-2022", "863  40$81.2$a5$b1-3$i2023$j01-03"
    )
    imports("journals", data, date="2023-04-20")
    wanted = {"first_date": "2023-04-01", "volume": "5", "number": "4", "combine_months": [[7, 8]]}
    assert pattern(library).items() >= wanted.items()
    assert runs(library)[0][:3] == (1, 5, 2019)
    assert runs(library)[0][3][0] == "5:4"
    assert counts(imports("journals", data, date="2023-04-20")) == (0, 0, 1)


def test_old_holdings_do_not_make_years_of_issues_late(imports, library):
    outcome = imports("journals", TITLE + holdings(MONTHLY, "863  40$81.1$a1-10$i1987-1996"))
    assert "counted on" in warnings(outcome)
    wanted = {"first_date": "2024-02-01", "volume": "38", "number": "2"}
    assert pattern(library).items() >= wanted.items()


def test_holdings_find_their_title_in_an_earlier_import_or_file(imports, library):
    first = holdings("866  30$av.1-3")
    assert "(7) is neither" in imports("journals", first).refused[0].message
    library.import_files(
        "journals", ("a", TITLE.encode()), ("b", first.encode()), date="2024-01-01"
    )
    assert counts(imports("journals", holdings("866  30$av.2-5"))) == (0, 1, 0)
    assert [run[:2] for run in runs(library)] == [(1, 3), (4, 5)]


def test_a_pattern_that_makes_no_sense_costs_only_itself(imports, library):
    outcome = imports("journals", TITLE + holdings(MONTHLY, "863  40$81.1$a2$b40$i2023$j11"))
    assert (outcome.added, outcome.refused) == (1, [])
    assert "without its pattern" in warnings(outcome)


def test_a_serial_that_has_ceased_is_discontinued(imports, held):
    imports("journals", TITLE + "=008  870101d19871996xx\n")
    assert held("journals", "status ends") == [("discontinued", "1996-12-31")]


def test_holdings_go_out_as_a_record_that_another_library_can_read(clerk, library, tmp_path):
    clerk.enters("""
        AddJournal journal=1 title='Plasma notes' frequency=quarterly
        AddBackVolumes journal=1 first_volume=1 last_volume=4 first_year=2020 last_year=2023 missing_issues=3:2
        SetPattern journal=1 first_date=2024-01-15 volume=5 number=1 per_volume=4
        2024-01-20 ReceiveIssue journal=1 volume=5 number=1
    """)  # noqa: E501
    data = library.export_records("journals", "mrk", holdings=True, as_of="2024-02-01")
    assert [line[1:] for line in data.decode().splitlines() if line.startswith("=8")] == [
        "853  20$81$av.$bno.$u4$vr$i(year)$j(month)$k(day)$wq",
        "863  40$81.1$a1-2$i2020-2021",
        "863  40$81.2$a3$b1$i2022",
        "863  40$81.3$a3$b3-4$i2022",
        "863  40$81.4$a4$i2023",
        "863  40$81.5$a5$b1$i2024",
        "863  40$81.6$a5$b1$i2024$j01$k15",
        "866  40$80$av.1-4 (2020-2023), v.5 no.1$zLacks v.3 no.2",
    ]
    with Library.create(tmp_path / "other") as other:
        other.import_files("journals", ("in", data), date="2024-02-01")
        assert runs(other) == [(1, 5, 2020, ["3:2"])]
        assert pattern(other).items() >= {"first_date": "2024-04-15", "number": "2"}.items()
