"""The tables that other programs export, each known by its columns.

The names of their columns are among the usual names in each importer's layout. Here is only what
a name cannot say: the order of columns with no header, and what coded values mean.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from stackroom.domain.core.errors import quoted
from stackroom.formats.reading.delimited import BAD_QUOTES
from stackroom.formats.reading.imports.entries import ImportEntry
from stackroom.formats.reading.input_file import System
from stackroom.formats.reading.table import InputTable, folded

Cells: TypeAlias = Mapping[str, str]  # By each column's name as the export spells it.


@dataclass(frozen=True)
class TableExport:
    system: System | None  # None for a program that is not a library system.
    name: str
    kind: str
    signature: str  # The columns that show a table to be this one.
    # The fields whose usual names would choose a wrong column. An empty name leaves one out.
    columns: Mapping[str, str] = field(default_factory=dict)
    order: str = ""  # All its columns, if it can be written without a header.
    coded: str = ""  # The columns that `interpret` reads.
    interpret: Callable[[Cells, ImportEntry], None] = lambda cells, entry: None


def _is_set(cell: str) -> bool:
    return cell.casefold() not in ("", "0", "no", "null", "\\n")


def _joined(cells: Cells, *names: str, between: str = ", ") -> str:
    return between.join(cells[name] for name in names if _is_set(cells[name]))


def _give(entry: ImportEntry, **values: object) -> None:
    entry.values |= {name: value for name, value in values.items() if value}


def _koha_borrower(cells: Cells, entry: ImportEntry) -> None:
    street = _joined(cells, "streetnumber", "address", between=" ")
    town = _joined(cells, "address2", "city", "state", "zipcode")
    _give(entry, location=", ".join(filter(None, (street, town))))
    flags = {"gonenoaddress": "Address unknown", "lost": "Card lost"}
    if reasons := [reason for name, reason in flags.items() if _is_set(cells[name])]:
        reason = "; ".join(filter(None, (entry.values.get("block_reason"), *reasons)))
        entry.values.pop("blocked_until", None)
        _give(entry, blocked="true", block_reason=reason)


def _koha_item(cells: Cells, entry: ImportEntry) -> None:
    if _is_set(cells["withdrawn"]) or _is_set(cells["itemlost"]):
        _give(entry, status="surplus" if _is_set(cells["withdrawn"]) else "lost")
    _give(entry, reference=_is_set(cells["notforloan"]) and "true")


def _koha_hold(cells: Cells, entry: ImportEntry) -> None:
    _give(entry, ready=cells["found"] == "W" and "true")


def _slims_title(cells: Cells, entry: ImportEntry) -> None:
    _give(entry, notes=cells["notes"] and [cells["notes"]])
    if "call_number" not in entry.values and cells["classification"] != "NONE":
        _give(entry, call_number=cells["classification"])
    if "barcode" not in entry.values:
        _give(entry, status="no-copy")


def _slims_item(cells: Cells, entry: ImportEntry) -> None:
    status = cells["item_status_name"]
    if folded(status) in ("missing", "lost", "hilang"):
        _give(entry, status="lost")
    elif folded(status) in ("noloan", "repair", "rusak", "tidakdipinjamkan"):
        _give(entry, reference="true", copy_note=status)
    elif folded(status) not in ("", "available", "tersedia"):
        _give(entry, copy_note=status)
        entry.general.append(f"the state {quoted(status)} is kept as a note, and stops no loan")
    kept = {"Inventory code": "inventory_code", "Shelf": "site", "Supplier": "supplier_name"}
    kept |= {"Order": "order_no", "Invoice": "invoice"}
    notes = (f"{label}: {cells[name]}" for label, name in kept.items() if cells[name])
    _give(entry, staff_note="; ".join(notes))
    if re.fullmatch("[0.]+", entry.values.get("price") or ""):  # SLiMS has 0 for no price.
        del entry.values["price"]


def _slims_member(cells: Cells, entry: ImportEntry) -> None:
    for name, text in entry.values.items():  # Its values are escaped as they would be for MySQL.
        if isinstance(text, str):
            entry.values[name] = re.sub(r"\\(.)", lambda x: " " if x[1] in "rn" else x[1], text)
    if _is_set(cells["is_pending"]):
        _give(entry, blocked="true", block_reason="Membership was suspended in SLiMS")


def _sirsi_user(cells: Cells, entry: ImportEntry) -> None:
    address = _joined(cells, "STREET", "LINE1", "LINE2", "CITY/STATE", "ZIP", "POSTALCODE")
    _give(entry, location=address)
    if (status := cells["USER_STATUS"].upper()) in ("BARRED", "BLOCKED"):
        _give(entry, blocked="true", block_reason=f"{status.capitalize()} in Symphony")


def _zotero(cells: Cells, entry: ImportEntry) -> None:
    if not cells["Author"]:
        _give(entry, author=cells["Editor"])
    notes = [" ".join(re.sub("<[^<>]*>", " ", cells["Notes"]).split())]
    if cells["Publication_Title"]:  # An article or a chapter, whose numbers are not its own.
        notes.insert(0, "In: " + _joined(cells, "Publication_Title", "Volume", "Issue", "Pages"))
        for name in ("volume", "isbn", "pages"):
            entry.values.pop(name, None)
    _give(entry, notes=list(filter(None, notes)))


def _library_thing(cells: Cells, entry: ImportEntry) -> None:
    if found := re.match(r"([^()]+?) \([0-9]{4}\)", cells["Publication"]):
        entry.values.setdefault("publisher", found[1])


EXPORTS = (
    TableExport(
        system="koha",
        name="Koha's list of borrowers",
        kind="people",
        signature="cardnumber surname categorycode",
        coded="streetnumber address address2 city state zipcode gonenoaddress lost",
        columns={"location": ""},
        interpret=_koha_borrower,
    ),
    TableExport(
        system="koha",
        name="Koha's list of items",
        kind="books",
        signature="barcode itemcallnumber itemlost",
        columns={"accession": ""},
        coded="itemlost withdrawn notforloan",
        interpret=_koha_item,
    ),
    TableExport(system="koha", name="Koha's loans", kind="loans", signature="cardnumber date_due"),
    TableExport(
        system="koha",
        name="Koha's holds",
        kind="holds",
        signature="cardnumber reservedate",
        coded="found",
        interpret=_koha_hold,
    ),
    TableExport(
        system="koha",
        name="Koha's balances",
        kind="balances",
        signature="cardnumber amountoutstanding",
        columns={"amount": "amountoutstanding"},
    ),
    TableExport(
        system="slims",
        name="SLiMS's list of titles",
        kind="books",
        signature="title gmd_name item_code",
        columns={"notes": ""},
        order="title gmd_name edition isbn_issn publisher_name publish_year collation series_title "
        "call_number language_name place_name classification notes image sor authors topics "
        "item_code",
        coded="notes classification",
        interpret=_slims_title,
    ),
    TableExport(
        system="slims",
        name="SLiMS's list of items",
        kind="books",
        signature="item_code item_status_name",
        order="item_code call_number coll_type_name inventory_code received_date supplier_name "
        "order_no location_name order_date item_status_name site source invoice price "
        "price_currency invoice_date input_date last_update title",
        coded="item_status_name inventory_code site supplier_name order_no invoice",
        interpret=_slims_item,
    ),
    TableExport(
        system="slims",
        name="SLiMS's list of members",
        kind="people",
        signature="member_id member_name",
        order="member_id member_name gender member_type_name member_email member_address "
        "postal_code inst_name is_new member_image pin member_phone member_fax member_since_date "
        "register_date expire_date birth_date member_notes",
        coded="is_pending",
        interpret=_slims_member,
    ),
    TableExport(system="slims", name="SLiMS's loans", kind="loans", signature="member_id due_date"),
    TableExport(
        system="slims", name="SLiMS's holds", kind="holds", signature="member_id reserve_date"
    ),
    TableExport(system="slims", name="SLiMS's fines", kind="balances", signature="member_id debet"),
    TableExport(
        system="sirsi",
        name="Symphony's users",
        kind="people",
        signature="USER_ID USER_PROFILE",
        coded="STREET LINE1 LINE2 CITY/STATE ZIP POSTALCODE USER_STATUS",
        interpret=_sirsi_user,
    ),
    TableExport(system="sirsi", name="Symphony's charges", kind="loans", signature="CHRG_DATEDUE"),
    TableExport(
        system="sirsi", name="Symphony's holds", kind="holds", signature="USER_ID ITEM_ID HOLD_DATE"
    ),
    TableExport(system="sirsi", name="Symphony's bills", kind="balances", signature="BILL_AMOUNT"),
    TableExport(
        system=None,
        name="Zotero's list of references",
        kind="books",
        signature="Key Item_Type Manual_Tags",
        columns={"loan_class": "", "notes": "", "title": "Title", "pages": "Num Pages"},
        coded="Author Editor Notes Publication_Title Volume Issue Pages",
        interpret=_zotero,
    ),
    TableExport(
        system=None,
        name="LibraryThing's list of books",
        kind="books",
        signature="Primary_Author Publication Date",
        columns={"year": "Date"},
        coded="Publication",
        interpret=_library_thing,
    ),
)


def recognised(table: InputTable, kind: str | None = None) -> TableExport | None:
    header = set(map(folded, table.header))
    for export in EXPORTS:
        if kind in (None, export.kind) and header >= set(map(folded, export.signature.split())):
            return export
    return None


def slims_without_header(grid: InputTable) -> InputTable | None:
    """The table under the names of SLiMS's columns, if its rows have the shape of an export."""
    rows = [cells for line, cells in grid.rows[:50] if line not in grid.faults]
    widths = {len(cells) for cells in rows}
    titles, items, members = (export.order.split() for export in EXPORTS if export.order)

    def all_match(place: int, pattern: str) -> bool:
        return all(re.fullmatch(pattern, cells[place], re.DOTALL) for cells in rows)

    if widths == {len(items)} and all_match(items.index("input_date"), r"(\d{4}-\d\d-\d\d.*)?"):
        order = items
    elif widths != {len(titles)}:
        return None
    elif all_match(members.index("expire_date"), r"\d{4}-\d\d-\d\d"):
        order = members
    elif all(all_match(titles.index(name), "(<.*>)?") for name in titles[-3:]):
        order = titles
    else:
        return None
    return replace(grid, header=order)


def mend_slims_quotes(table: InputTable) -> None:
    """SLiMS quotes every cell and doubles no quotation mark, so a full row can be trusted."""
    width = len(list(filter(None, table.header)))
    for line, cells in table.rows:
        if table.faults.get(line) == BAD_QUOTES and len(cells) == width:
            del table.faults[line]
