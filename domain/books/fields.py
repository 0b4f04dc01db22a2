"""The fields that describe a book, with their help. Orders and requests use many of them too."""

from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from stackroom.domain.books.records import Status
from stackroom.domain.books.stored_marc import check_marc
from stackroom.domain.core.fields import (
    Amount,
    Code,
    Count,
    Day,
    Note,
    PersonCode,
    Text,
    checked_by,
)
from stackroom.domain.core.state import Value


class SeriesEntry(Value):
    series: Code
    numbering: Text | None = None


# The description, which all the copies of a title share.
Title = Annotated[Text, Meta(description="The book's title, with any subtitle after a colon.")]
Author = Annotated[Text, Meta(description="The main author, surname first: 'Example, Ada'.")]
Subjects = Annotated[
    tuple[Code, ...],
    Meta(description="The codes of the book's subjects. The bulletin lists it under the first."),
]
SeriesEntries = Annotated[
    tuple[SeriesEntry, ...],
    Meta(description="The codes of the book's series, each with any numbering: '7:no. 23'."),
]
Isbn = Annotated[Text, Meta(description="The book's ISBN, with or without hyphens.")]
OtherIsbns = Annotated[
    tuple[Text, ...],
    Meta(description="Any further ISBNs, such as the paperback's or the whole set's."),
]
Lccn = Annotated[Text, Meta(description="The Library of Congress Control Number.")]
Publisher = Annotated[Text, Meta(description="The publisher's name.")]
Place = Annotated[Text, Meta(description="The place of publication.")]
Year = Annotated[int, Meta(ge=1, le=9999, description="The year of publication.")]
Edition = Annotated[Text, Meta(description="The edition, such as 2 or 'Rev. ed.'.")]
Pages = Annotated[Text, Meta(description="The number of pages, such as 312 or 'xii, 312 p.'.")]
Responsibility = Annotated[
    Text, Meta(description="Who made the book, as its title page says: 'edited by Ada Example'.")
]
AddedAuthors = Annotated[
    tuple[Text, ...],
    Meta(description="Other authors or editors to list the book under, surname first."),
]
AddedTitles = Annotated[tuple[Text, ...], Meta(description="Other titles to list the book under.")]
Notes = Annotated[
    tuple[Text, ...], Meta(description="Notes to print on the book's catalogue cards.")
]
NonFiling = Annotated[
    int,
    Meta(
        ge=0,
        le=99,
        description="How many characters of the title to skip in filing: 4 for 'Die Welt'.",
    ),
]
ControlNumber = Annotated[
    Text, Meta(description="The record's number in the system that it was imported from.")
]
Marc = Annotated[Note, Meta(description="The original MARC record, as MARC-in-JSON.")]
BookMarc = Annotated[Marc, checked_by(check_marc)]
Contents = Annotated[Note, Meta(description="The table of contents.")]
Summary = Annotated[Note, Meta(description="A summary or abstract.")]
LocalNotes = Annotated[
    tuple[Text, ...],
    Meta(
        description="Notes for this library only, such as 'Signed by the author'. Readers see them."
    ),
]
Genres = Annotated[
    tuple[Text, ...], Meta(description="What kind of work it is, such as Handbooks or Fiction.")
]
Keywords = Annotated[
    tuple[Text, ...], Meta(description="Further words to find the book by, besides its subjects.")
]
Links = Annotated[
    tuple[Text, ...],
    Meta(
        description="Web addresses, each followed by any words to show for it: "
        "'https://example.org/7 Full text'."
    ),
]
Language = Annotated[
    Text, Meta(description="The language of the text, best as a MARC code such as eng or fre.")
]

# One copy.
Accession = Annotated[Code, Meta(description="The book's accession number or barcode.")]
NewAccession = Annotated[
    Code, Meta(description="The accession number to give the book. By default, the next number.")
]
CopyOf = Annotated[
    Code, Meta(description="The accession number or barcode of a book whose description is shared.")
]
CallNumber = Annotated[
    Text, Meta(description="The call number, which gives the book's place on the shelf.")
]
Volume = Annotated[Text, Meta(description="The volume, if the work has more than one.")]
Barcode = Annotated[Code, Meta(description="The barcode on this copy.")]
CopyNumber = Annotated[Count, Meta(description="Which copy of the title this is, counting from 1.")]
CopyStatus = Annotated[
    Status,
    Meta(
        description="Whether the copy is in the library's stock, kept at a desk or in a "
        "department, surplus or lost. Choose no-copy for a title of which the library has no "
        "copy, such as an e-book."
    ),
]
Collection = Annotated[
    Code, Meta(description="The collection that the copy belongs to, such as main or maps.")
]
Material = Annotated[
    Code, Meta(description="The kind of item, such as bound-periodical, report, map or dvd.")
]
LoanClass = Annotated[
    Code, Meta(description="The class that chooses the copy's loan rule, such as overnight.")
]
Reference = Annotated[
    bool, Meta(description="The copy is for reference only, and is not normally lent.")
]
Department = Annotated[
    Text, Meta(description="The department that keeps the copy, or that it was bought for.")
]
CopyNote = Annotated[
    Text, Meta(description="A note for readers on this copy alone, such as 'Lacks the map'.")
]
StaffNote = Annotated[Text, Meta(description="A note on this copy that is for the staff only.")]

# How it was bought.
Requester = Annotated[
    PersonCode,
    Meta(description="The number of the person who asked for the book, or keeps it at their desk."),
]
Ordered = Annotated[Day, Meta(description="The day on which the copy was ordered.")]
Received = Annotated[Day, Meta(description="The day on which the copy arrived.")]
Price = Annotated[Amount, Meta(description="The price of one copy, before any discount.")]
Discount = Annotated[
    Decimal, Meta(description="The vendor's discount, as a percentage of the price.")
]
CostCode = Annotated[
    Code, Meta(description="The cost code of the department or project that the book is for.")
]
TransmittalLetter = Annotated[
    Code, Meta(description="The number of the transmittal letter that goes with the purchase.")
]
Expendable = Annotated[
    bool,
    Meta(description="The copy counts as a supply to be used up, and not as permanent property."),
]
