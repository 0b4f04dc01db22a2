"""What a list of journals may hold, KBART among them."""

import re

from stackroom.domain.core.shapes import fields_of
from stackroom.domain.journals.titles import ChangeJournal
from stackroom.formats.reading.imports.entries import ImportEntry, Layout, Values

_KINDS = {field.name: field.shape.kind for field in fields_of(ChangeJournal)}
del _KINDS["date"], _KINDS["marc"], _KINDS["new_journal"]

FIRST = ("num_first_vol_online", "num_first_issue_online", "date_first_issue_online")
LAST = ("num_last_vol_online", "num_last_issue_online", "date_last_issue_online")

IN_WORDS = "Coverage: "  # Ends a KBART note, with a statement that its columns cannot hold.

LAYOUT = Layout(
    kinds=_KINDS
    | dict.fromkeys((*FIRST, *LAST, "title_id", "publisher", "vendor"), "text")
    | {"cost": "decimal", "currency": "code", "fund": "text", "starts": "date"},
    names={
        "journal": "journal code,code,journal number,journal no,journal id,id",
        "title": "publication title,journal title,journal name,serial title,periodical,name,"
        "title name",
        "frequency": "periodicity,issues per year,issues a year",
        "copies": "number of copies,quantity,qty",
        "short_title": "abbreviated title,abbreviation",
        "former_titles": "former title,earlier titles,previous titles,previous title",
        "issn": "print identifier,print issn,issn print,pissn",
        "online_issn": "online identifier,electronic issn,eissn,issn online,issn electronic",
        "url": "title url,link,website",
        "coverage": "coverage statement",
        "holdings_note": "holdings",
        "subject": "subject group,discipline,discipline 1",
        "publisher": "publisher name",
        "vendor": "agent,supplier,subscription agent",
        "expires": "expiry,expiry date,expiration,expiration date,renewal date,subscription end,"
        "expire date",
        "subscription_number": "subscription no,subscription id,order number,order no",
        "status": "order status,subscription status",
        "cost": "total cost,subscription cost,subscription price",
        "currency": "currency code",
        "fund": "fund code",
        "starts": "start date,subscription start",
        "class_number": "call number,call no,shelfmark",
        "notes": "note,coverage notes",
        "staff_notes": "staff note,internal note,internal notes,private note",
        "location": "shelf location,shelving location",
        "platform": "interface,host",
        "embargo": "embargo info,moving wall",
        "licence": "license,licence terms,license terms",
        "licence_starts": "licence start,license start,license starts",
        "licence_ends": "licence end,license end,license ends",
        "perpetual_access": "post cancellation access",
    },
    needs=(("title", "journal"),),
    vital=("journal", "title"),
)

_A_YEAR = {1: "annual", 2: "semiannual", 4: "quarterly", 6: "bimonthly", 12: "monthly"}
_A_YEAR |= {24: "semimonthly", 26: "biweekly", 52: "weekly", 365: "daily"}
_OTHER_WORDS = {"annually": "annual", "yearly": "annual", "fortnightly": "biweekly"}
_OTHER_WORDS |= {"semiannually": "semiannual", "halfyearly": "semiannual", "twice": "semiannual"}
_OTHER_WORDS |= {"irregularly": "irregular"}
# A journal that skips or joins a few issues keeps the rhythm of the next frequency up.
_NEARLY = {"monthly": range(9, 12), "semimonthly": range(20, 24), "weekly": range(44, 52)}
_POINT = r"(?:v\.([^:() ]+?))?:?(?:no\.([^:() ]+?))? ?(?:\(([^()]+)\))?"
_RANGE = re.compile(f"{_POINT}-(?=v\\.|no\\.|\\(|$){_POINT}")


def frequency_of(text: str) -> str | None:
    """From a word, or a number of issues a year."""
    if counted := re.fullmatch(r"([0-9]{1,3})(?:\.0)?(?:\D*(?:year|yr|annum)\.?)?", text.lower()):
        count = int(counted[1])
        return _A_YEAR.get(count) or next((x for x in _NEARLY if count in _NEARLY[x]), None)
    word = re.split(r"[,(]|\.$", text.casefold())[0].replace("-", "").replace(" ", "")
    return word if word in (*_A_YEAR.values(), "irregular") else _OTHER_WORDS.get(word)


def skips_issues(text: str) -> bool:
    """Whether a frequency such as `10 issues per year` is only near to one of Stackroom's."""
    counted = re.match("[0-9]{1,3}", text)
    return bool(counted and frequency_of(text) and int(counted[0]) not in _A_YEAR)


def gather_coverage(entry: ImportEntry) -> None:
    """KBART's six columns become one statement: `v.1:no.1 (1987-02-01)-v.9 (1995)`."""
    first, last = (_point(entry.values, names) for names in (FIRST, LAST))
    if first or last:
        entry.values.setdefault("coverage", f"{first}-{last}")
    elif "title_id" in entry.values and IN_WORDS in (notes := entry.values.get("notes") or ""):
        rest, _, entry.values["coverage"] = notes.rpartition(IN_WORDS)
        entry.values["notes"] = rest.strip() or None


def _point(values: Values, names: tuple[str, str, str]) -> str:
    volume, issue, day = (values.pop(name, None) for name in names)
    issue = issue and (issue.lstrip("0") or "0")
    numbers = ":".join(filter(None, (volume and f"v.{volume}", issue and f"no.{issue}")))
    return f"{numbers} ({day})".strip() if day else numbers


def coverage_ranges(coverage: str) -> list[dict[str, str]] | None:
    """Parse a coverage statement back into ranges. None if it is free text."""
    found = [_RANGE.fullmatch(part) for part in coverage[:5000].split("; ")]
    if not all(found):
        return None
    return [dict(zip((*FIRST, *LAST), each.groups(""), strict=True)) for each in found if each]
