"""Copies from the item fields of other systems, and those fields in an export."""

import pytest
from made_files import counts, marc, warnings

from stackroom import UsageError


def mrk(*records, leader="00000nam a2200000 a 4500"):
    return "\n".join(f"=LDR  {leader}\n" + "".join(f"={x}\n" for x in each) for each in records)


def exported(library, tag):
    lines = library.export_records("books", "mrk").decode().splitlines()
    return [line[8:] for line in lines if line.startswith(f"={tag}")]


def tallies(outcome):
    return {each.what: (each.in_file, each.in_library) for each in outcome.reconciliation}


KOHA = mrk(
    ["001  1", r"050  00$aIN PROCESS", "245  00$aOnline only."],
    [
        "001  2",
        "082  04$a535",
        "245  00$aOptics.",
        r"952  \\$00$10$70$aMAIN$cSTACKS$d2019-03-04$g25.00$o535 EXA$p1$q2024-01-20$yBK",
        r"952  \\$00$12$41$70$aMAIN$o535 EXA$p2$xAsk Bo$yBK",
        r"952  \\$01$10$70$aMAIN$o535 EXA$p3$yBK",
        r"952  \\$00$10$71$8REF$aMAIN$hv.2$oR 535$p4$t5$v9.50$yREF$zHas a map",
    ],
)
SIRSI = mrk(
    [
        "001  1",
        "245  00$aOptics.",
        r"999  \\$aQC1 .E9$wLC$c2$iX1$kCHECKEDOUT$lSTACKS$mMAIN$p$50.00$rY$tBOOK$u6/7/1996".replace(
            "$50", "{dollar}50"
        ),
        r"999  \\$aXX(1.2)$wLC$iX2$kMISSING$lANNEX$rN$tBOOK$o.PUBLIC. Torn$o.STAFF. Gift",
        r"999  \\$aQC1 .E9$wLC$iX3$lWITHDRAWN$tBOOK",
    ]
)


def test_koha_items_keep_their_places_states_prices_and_notes(imports, held):
    outcome = imports("books", KOHA, system="koha")
    assert held("books", "barcode call_number status reference collection loan_class price") == [
        ("1", "535 EXA", "library", "", "STACKS", "BK", "25.00"),
        ("2", "535 EXA", "lost", "", "", "BK", ""),
        ("3", "535 EXA", "surplus", "", "", "BK", ""),
        ("4", "R 535", "library", "yes", "REF", "REF", "9.50"),
        ("", "", "no-copy", "", "", "", ""),
    ]
    assert held("books", "volume copy_number copy_note staff_note")[1:4:2] == [
        ("", "2", "", "Damaged; Ask Bo"),
        ("v.2", "5", "Has a map", ""),
    ]
    assert "1 record has no item" in warnings(outcome)
    assert counts(imports("books", KOHA, system="koha")) == (0, 0, 5)


def test_the_reconciliation_shows_the_loans_that_are_still_to_be_entered(clerk, imports):
    expected = {"titles": (2, 2), "copies": (4, 4), "lost": (1, 1), "withdrawn": (1, 1)}
    assert tallies(imports("books", KOHA, system="koha")) == expected | {"on loan": (1, 0)}
    clerk.enters("AddPerson person=1 name=Example\nChargeBook accession=1 person=1")
    again = imports("books", KOHA, system="koha", dry_run=True)
    assert tallies(again) == expected | {"on loan": (1, 1)}


def test_a_record_that_cannot_be_read_counts_in_the_file_only(imports):
    data = f"{SIRSI}\n=LDR  00000nam\n=2\n"
    assert imports("books", data, system="sirsi").reconciliation == []
    counted = tallies(imports("books", data, system="sirsi", keep_going=True))
    assert (counted["titles"], counted["copies"]) == ((2, 1), (4, 3))


def test_sirsi_items_take_their_states_from_their_locations(imports, held):
    assert tallies(imports("books", SIRSI, system="sirsi"))["on loan"] == (1, 0)
    columns = "call_number status reference collection price received copy_note staff_note"
    assert held("books", columns) == [
        ("QC1 .E9", "library", "", "STACKS", "50.00", "1996-06-07", "", ""),
        ("", "lost", "yes", "ANNEX", "", "", "Torn", "Location MISSING; Gift"),
        ("QC1 .E9", "surplus", "", "", "", "", "", ""),
    ]


@pytest.mark.parametrize(
    ("data", "options", "system"),
    [
        (KOHA, {}, "koha"),
        (KOHA, {"map": {"barcode": "952p"}}, "koha"),
        (SIRSI, {"system": "koha"}, "sirsi"),
    ],
)
def test_a_layout_that_was_not_named_is_pointed_out(data, options, system, imports):
    assert f"system='{system}'" in warnings(imports("books", data, **options))


def test_a_map_of_barcodes_alone_is_not_suggested_for_a_known_system(imports):
    assert "952p" not in warnings(imports("books", KOHA))


@pytest.mark.parametrize(
    ("data", "system", "note"), [(KOHA, "koha", "Ask Bo"), (SIRSI, "sirsi", "Gift")]
)
def test_staff_notes_stay_in_the_library_and_out_of_an_export(
    data, system, note, imports, library, held
):
    imports("books", data, system=system)
    shared = library.export_records("books", "mrk")
    assert note not in shared.decode()
    assert "Has a map" in shared.decode() or ".PUBLIC. Torn" in shared.decode()
    imports("books", shared, system=system)
    assert held("books", "staff_note")[1].endswith(note)


def test_an_unknown_system_is_refused(imports):
    with pytest.raises(UsageError, match="koha, slims, sirsi"):
        imports("books", KOHA, system="kona")


def test_a_map_comes_before_the_layout(imports, held):
    imports("books", KOHA, system="koha", map={"collection": "952a", "price": ""})
    assert held("books", "collection price")[0] == ("MAIN", "")


def test_a_copy_that_was_found_is_on_the_shelf_after_a_newer_export(clerk, imports, held):
    imports("books", KOHA, system="koha")
    clerk.enters("ChangeBook accession=1 status=lost")
    assert counts(imports("books", KOHA, system="koha")) == (0, 0, 5)
    imports("books", KOHA.replace("$12", "$10"), system="koha")
    assert held("books", "status")[:3] == ["library", "library", "surplus"]


def test_exported_item_fields_say_what_is_held_now(clerk, imports, library):
    imports("books", KOHA, system="koha")
    clerk.enters("""
        DeleteBook accession=3
        ChangeBook accession=1 call_number='535 NEW' status=lost
        ChangeBook accession=2 status=library
        AddBook copy_of=2 barcode=B9
    """)
    assert exported(library, "952") == [
        "$00$11$70$aMAIN$cSTACKS$d2019-03-04$g25.00$o535 NEW$p1$yBK",
        "$00$10$41$70$aMAIN$o535 EXA$p2$yBK",
        "$00$10$71$8REF$aMAIN$hv.2$oR 535$p4$t5$v9.50$yREF$zHas a map",
        "$aMAIN$o535 EXA$pB9$yBK",
    ]
    assert counts(imports("books", library.export_records("books", "marc"))) == (0, 0, 5)


def test_item_fields_that_were_never_taken_are_exported_as_they_came(imports, library):
    imports("books", SIRSI)
    assert exported(library, "999") == [x[8:] for x in SIRSI.splitlines() if x.startswith("=999")]


def test_a_changed_barcode_reaches_any_field_that_was_mapped(clerk, imports, library):
    imports("books", mrk(["245  00$aOptics.", r"945  \\$iB1"]), map={"barcode": "945i"})
    clerk.enters("ChangeBook accession=B1 barcode=B2")
    assert exported(library, "945") == ["$iB2"]


def test_the_parts_of_a_split_record_are_joined(imports, library):
    parts = (
        marc(b"001 1", b"245 00$aTimes.", b"949   $aFilm %d$iB%d$lANNEX" % (n, n)) for n in (1, 2)
    )
    outcome = imports("books", b"".join(parts), system="sirsi")
    assert (outcome.records, tallies(outcome)["titles"]) == (2, (1, 1))
    assert exported(library, "949") == ["$aFilm 1$iB1$lANNEX", "$aFilm 2$iB2$lANNEX"]


def test_a_title_that_is_bound_with_another_gets_no_copy_of_its_own(imports, held):
    data = mrk(*([f"001  {n}", f"245  00$aTract {n}.", r"949  \\$aT1$iB1"] for n in (1, 2)))
    assert "bound with" in warnings(imports("books", data, system="sirsi"))
    assert held("books", "status call_number copy_note") == [
        ("library", "T1", ""),
        ("no-copy", "T1", "Bound with book 1 (Tract 1)"),
    ]
    assert counts(imports("books", data, system="sirsi")) == (0, 0, 2)


def test_volumes_under_one_barcode_are_one_copy(imports):
    data = mrk(["001  1", "245  00$aTracts.", r"949  \\$aT v.1$iB1", r"949  \\$aT v.2$iB1"])
    outcome = imports("books", data, system="sirsi")
    assert (outcome.added, outcome.repeated, tallies(outcome)["copies"]) == (1, 1, (2, 1))


def test_a_title_with_many_copies_is_matched_copy_by_copy(imports, held):
    table = "title,copies\nOptics,30\n"
    assert counts(imports("books", table)) == (30, 0, 0)
    assert counts(imports("books", table.replace("30", "32"))) == (2, 0, 30)
    assert held("books", "copy_number") == [str(n) for n in range(1, 33)]


@pytest.mark.parametrize("apart", [False, True])
def test_barcodes_come_from_a_books_holdings_records(apart, imports, held):
    title = mrk(["001  7", "245  00$aOptics."])
    items = mrk(
        *([f"001  h{n}", "004  7", rf"852  0\$cMAIN$hQC1$i.E{n}$pB{n}"] for n in (1, 2)),
        leader="00000nx  a22000003n 4500",
    )
    for data in (title, items) if apart else (f"{items}\n{title}",):
        assert not imports("books", data).refused
    assert held("books", "barcode call_number") == [("B1", "QC1 .E1"), ("B2", "QC1 .E2")]
