"""The fields that adding and changing a book have in common."""

from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Amount, Code, Note, PersonCode, Text
from stackroom.domain.core.state import Value


class SeriesEntry(Value):
    series: Code
    numbering: Text | None = None


Texts = tuple[Text, ...]
Year = Annotated[int, Meta(ge=1, le=9999)]
Subjects = Annotated[
    tuple[Code, ...], Meta(description="Subject codes. The bulletin files it under the first.")
]
SeriesEntries = Annotated[
    tuple[SeriesEntry, ...], Meta(description="Series codes, each with any numbering: '7:no. 23'.")
]
Responsibility = Annotated[
    Text, Meta(description="As on the title page: 'edited by Ada Example'. Printed on cards.")
]
NonFiling = Annotated[
    int,
    Meta(ge=0, le=99, description="Characters of the title to skip in filing: 4 for 'Die Welt'."),
]
ControlNumber = Annotated[
    Text, Meta(description="The record's number in the system that it was imported from.")
]
Marc = Annotated[Note, Meta(description="The original record, as MARC-in-JSON.")]
Material = Annotated[Code, Meta(description="Such as bound-periodical, report, map or dvd.")]
Requester = Annotated[
    PersonCode, Meta(description="The person who asked for it, and who keeps a desk copy.")
]
Price = Annotated[Amount, Meta(description="Before the discount.")]
Discount = Annotated[Decimal, Meta(description="Percent.")]
CopyOf = Annotated[Code, Meta(description="A book held, whose description this copy is to share.")]
