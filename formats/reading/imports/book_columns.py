"""The columns of a table of books, and repairs for values that spreadsheets alter."""

import re
from collections.abc import Mapping

from msgspec.structs import replace

from stackroom.domain.books.cataloguing import ChangeBook
from stackroom.domain.books.isbn import is_isbn
from stackroom.domain.core.shapes import fields_of
from stackroom.formats.reading.imports.columns import in_angle_brackets
from stackroom.formats.reading.imports.entries import ImportEntry, Layout
from stackroom.formats.reading.spelling import is_rounded

_KINDS = {field.name: field.shape.kind for field in fields_of(ChangeBook)}
del _KINDS["date"], _KINDS["marc"]

LAYOUT = Layout(
    kinds=_KINDS
    | {"year": "text", "control_number": "code", "series_numbering": "list", "copies": "integer"},
    names={
        "accession": "accession number,accession no,acc no,accession num,inventory number,"
        "stock number,item id,item number,item no,book number,book no",
        "title": "book title,catalog title,publication title,full title,title of book,titel,"
        "titre,titulo",
        "author": "author l-f,author,authors,author(s),primary author,main author,catalog author,"
        "first author,author name,creator,creators,autor,auteur",
        "call_number": "call no,call num,call,item call number,itemcallnumber,shelfmark,classmark,"
        "class number,lc call number,lc classification,dewey,dewey decimal,ddc,signatur,cote",
        "subjects": "subject,subject headings,subject heading,keywords,topics,manual tags",
        "series": "series title",
        "series_numbering": "series number,series volume",
        "isbn": "isbn10,isbn13,isbns,isbn/issn,print identifier,ean,ean isbn13",
        "other_isbns": "isbn13,isbns,online identifier",
        "publisher": "publisher name,publishers,published by,verlag,editeur",
        "place": "place of publication,publication place,place name",
        "year": "year published,publication year,year of publication,pub year,catalog pub year,"
        "publication date,date published,publish date,pub date,published,copyright date,"
        "original publication year,date monograph published print,jahr,annee,"
        "publish year,copyrightdate",
        "edition": "ed,monograph edition",
        "volume": "vol,monograph volume,enumchron",
        "pages": "number of pages,num pages,page count,pagination,extent,collation",
        "added_authors": "additional authors,other authors,secondary author,co-authors",
        "added_titles": "original title,other titles,alternative title",
        "notes": "note",
        # A column called Keywords holds the subjects, unless another column does.
        "keywords": "index terms,free terms,uncontrolled terms,author keywords,keywords",
        "barcode": "item barcode,barcode number,barcode no,item code",
        "copy_number": "copy,copy no",
        "copies": "number of copies,no of copies,quantity,qty",
        "collection": "item collection,location,shelving location,ccode,location name",
        "material": "material type,gmd name",
        "loan_class": "item type,itype,loan type,coll type name",
        "received": "date received,date acquired,acquired,dateaccessioned,received date",
        "ordered": "date ordered,order date",
        "price": "cost,purchase price",
        "responsibility": "statement of responsibility,sor",
        "summary": "abstract,abstract note",
        "links": "link,url",
        "language": "language name",
        "copy_note": "itemnotes",
        "staff_note": "itemnotes nonpublic",
        "control_number": "record id,record number,bib id,biblionumber,catalog id,book id,id",
    },
    needs=(("title", "accession", "barcode"),),
    vital=("accession", "title"),
)

# In a list printed from a MARC catalogue, the mark that led on to the next subfield.
_DANGLING = {"title": re.compile(r"(?<=\S) [/:=]$"), "author": re.compile(r"(?<=[^,\s]),$")}
_STATUSES = {"missing": "lost"}


def each_barcode(entry: ImportEntry) -> list[ImportEntry]:
    """A row as one entry for each of the barcodes that its cell lists, with its authors apart."""
    values = entry.values
    if isinstance(author := values.get("author"), str):
        # A file with a column for the other authors has only one in this, whatever it looks like.
        has_others = isinstance(entry.raw, Mapping) and "added_authors" in entry.raw
        listed = [] if has_others else [each.strip() for each in author.split("; ")]
        values["author"], *others = in_angle_brackets(author) or listed or [author]
        if others:
            values["added_authors"] = [*others, *(values.get("added_authors") or ())]
    barcodes = in_angle_brackets(values.get("barcode") or "")
    if not barcodes:
        return [entry]
    values["barcode"] = barcodes[0]
    shared = {name: values[name] for name in values.keys() - {"accession", "copy_number", "copies"}}
    further = (
        replace(entry, values=shared | {"barcode": code}, warnings=[]) for code in barcodes[1:]
    )
    return [entry, *further]


def mend(entry: ImportEntry) -> None:
    values = entry.values
    for name, dangling in _DANGLING.items():
        if isinstance(text := values.get(name), str) and text.rstrip()[-1:] in "/:=,":
            values[name] = dangling.sub("", text)
    if isinstance(status := values.get("status"), str):
        values["status"] = _STATUSES.get(status.casefold(), status)
    if isinstance(year := values.get("year"), str):
        found = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", year)
        found = found or re.search(r"(?<![0-9])(?<!^-)([0-9]{4})(?![0-9])", year)
        values["year"] = found[1] if found else year
    if isinstance(others := values.get("other_isbns"), str):
        values["other_isbns"] = others = [others]
    if isbn := values.get("isbn"):
        isbn, *further = _isbns_in(isbn)
        others = [*further, *(others or ())]
        values["isbn"] = _isbn(isbn, entry)
        if not values["isbn"]:
            del values["isbn"]
    if others:
        listed = (each for cell in others for each in _isbns_in(cell))
        whole = [mended for each in listed if (mended := _isbn(each, entry))]
        if whole and "isbn" not in values:
            values["isbn"] = whole.pop(0)
        values["other_isbns"] = whole
        if not whole:
            del values["other_isbns"]


def _isbns_in(text: str) -> list[str]:
    """LibraryThing puts brackets round its ISBNs, and Zotero only a space between them."""
    if text.startswith("[") and text.endswith("]"):
        text = text[1:-1].strip()
    for between in (r"\s*[,;|]\s*", r"[\s,;|]+"):
        if len(parts := re.split(between, text)) > 1 and all(map(is_isbn, parts)):
            return parts
    return [text]


def _isbn(text: str, entry: ImportEntry) -> str | None:
    if is_rounded(text):
        entry.warnings.append(f"the ISBN {text} was rounded by a spreadsheet, and is left out")
        return None
    digits = re.sub(r"(?<=[0-9]{7})\.0$", "", text.lstrip("'"))
    if re.fullmatch("[0-9]{6,8}[0-9Xx]", digits):
        digits = digits.zfill(10)
    return digits if is_isbn(digits) else text
