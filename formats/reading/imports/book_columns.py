"""The columns of a table of books, and repairs for values that spreadsheets alter."""

import re

from stackroom.domain.books.cataloguing import ChangeBook
from stackroom.domain.books.isbn import is_isbn
from stackroom.domain.core.shapes import fields_of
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
        "subjects": "subject,subject headings,subject heading,keywords,topics",
        "series": "series title",
        "series_numbering": "series number,series volume",
        "isbn": "isbn10,isbn13,isbns,isbn/issn,print identifier,ean,ean isbn13",
        "other_isbns": "isbn13,isbns,online identifier",
        "publisher": "publisher name,publishers,published by,verlag,editeur",
        "place": "place of publication,publication place",
        "year": "year published,publication year,year of publication,pub year,catalog pub year,"
        "publication date,date published,publish date,pub date,published,copyright date,"
        "original publication year,date monograph published print,jahr,annee",
        "edition": "ed,monograph edition",
        "volume": "vol,monograph volume,enumchron",
        "pages": "number of pages,num pages,page count,pagination,extent",
        "added_authors": "additional authors,other authors,secondary author,co-authors",
        "added_titles": "original title,other titles,alternative title",
        "notes": "note",
        # A column called Keywords holds the subjects, unless another column does.
        "keywords": "index terms,free terms,uncontrolled terms,author keywords,keywords",
        "barcode": "item barcode,barcode number,barcode no",
        "copy_number": "copy,copy no",
        "copies": "number of copies,no of copies,quantity,qty",
        "collection": "item collection,location,shelving location,ccode",
        "material": "material type",
        "loan_class": "item type,itype,loan type",
        "received": "date received,date acquired,acquired,dateaccessioned",
        "ordered": "date ordered",
        "price": "cost,purchase price",
        "control_number": "record id,record number,bib id,biblionumber,catalog id,book id,id",
    },
    needs=(("title", "accession", "barcode"),),
    vital=("accession", "title"),
)

# In a list printed from a MARC catalogue, the mark that led on to the next subfield.
_DANGLING = {"title": re.compile(r"(?<=\S) [/:=]$"), "author": re.compile(r"(?<=[^,\s]),$")}


def mend(entry: ImportEntry) -> None:
    values = entry.values
    for name, dangling in _DANGLING.items():
        if isinstance(text := values.get(name), str):
            values[name] = dangling.sub("", text)
    if isinstance(year := values.get("year"), str):
        found = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", year)
        found = found or re.search(r"(?<![0-9])(?<!^-)([0-9]{4})(?![0-9])", year)
        values["year"] = found[1] if found else year
    if isinstance(others := values.get("other_isbns"), str):
        values["other_isbns"] = others = [others]
    if isbn := values.get("isbn"):
        parts = re.split(r"\s*[,;|]\s*", isbn.strip("[]"))
        if len(parts) > 1 and all(map(is_isbn, parts)):
            isbn, others = parts[0], [*parts[1:], *(others or ())]
        values["isbn"] = _isbn(isbn, entry)
        if values["isbn"] is None:
            del values["isbn"]
    if others:
        whole = [mended for each in others if (mended := _isbn(each, entry))]
        if whole and "isbn" not in values:
            values["isbn"] = whole.pop(0)
        values["other_isbns"] = whole
        if not whole:
            del values["other_isbns"]


def _isbn(text: str, entry: ImportEntry) -> str | None:
    if is_rounded(text):
        entry.warnings.append(f"the ISBN {text} was rounded by a spreadsheet, and is left out")
        return None
    digits = re.sub(r"(?<=[0-9]{7})\.0$", "", text.lstrip("'"))
    if re.fullmatch("[0-9]{6,8}[0-9Xx]", digits):
        digits = digits.zfill(10)
    return digits if is_isbn(digits) else text
