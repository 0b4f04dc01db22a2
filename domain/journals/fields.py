"""The fields that describe a journal, with their help, for the commands that share them."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Code, Count, Day, Days, Note, Text
from stackroom.domain.journals.records import Acquired, Form, Frequency, Status
from stackroom.domain.suppliers.countries import CountryText
from stackroom.domain.suppliers.records import Delivery

JournalCode = Annotated[Code, Meta(description="The journal's code.")]
NewCode = Annotated[Code, Meta(description="A new code for the journal. Its history follows.")]
Title = Annotated[Text, Meta(description="The journal's full title.")]
HowOften = Annotated[Frequency, Meta(description="How often the journal is published.")]
Copies = Annotated[Count, Meta(description="How many copies of each issue the library takes.")]
ShortTitle = Annotated[Text, Meta(description="An abbreviated title, for routing slips.")]
FormerTitles = Annotated[
    tuple[Text, ...], Meta(description="The journal's earlier titles, oldest first.")
]
Original = Annotated[Text, Meta(description="The title of the journal that it translates.")]
Institution = Annotated[Text, Meta(description="The body behind it, for the institution index.")]
Issn = Annotated[Code, Meta(description="The ISSN of the printed journal.")]
OnlineIssn = Annotated[Code, Meta(description="The ISSN of the online edition.")]
Url = Annotated[Text, Meta(description="The web address of the online edition.")]
Coverage = Annotated[Text, Meta(description="What can be read online, such as 'v.1 (1987)-'.")]
HoldingsNote = Annotated[Note, Meta(description="Holdings in words, shown with the back volumes.")]
MainSubject = Annotated[Code, Meta(description="The code of the journal's main subject group.")]
OtherSubjects = Annotated[
    tuple[Code, ...], Meta(description="The codes of other subject groups to list it under.")
]
Country = Annotated[
    CountryText, Meta(description="The country of publication, by its name or its code.")
]
Publisher = Annotated[Code, Meta(description="The supplier code of the journal's publisher.")]
Vendor = Annotated[Code, Meta(description="The supplier code of the agent it is ordered from.")]
SubscriptionNumber = Annotated[
    Code,
    Meta(
        description="The number that reminders quote. By default, the one in the supplier's record."
    ),
]
Expires = Annotated[Day, Meta(description="The last day of the subscription.")]
HowAcquired = Annotated[Acquired, Meta(description="Whether it is paid for, free or exchanged.")]
HowDelivered = Annotated[
    Delivery, Meta(description="How issues are sent, which decides the days allowed for the post.")
]
TransitDays = Annotated[
    Days,
    Meta(
        description="The days that an issue spends in the post. By default, those for its delivery."
    ),
]
GraceDays = Annotated[
    Days,
    Meta(
        description="The days that an issue may be late before it is claimed. By default, those "
        "for its frequency."
    ),
]
JournalStatus = Annotated[Status, Meta(description="Whether the library still takes the journal.")]
Ends = Annotated[Day, Meta(description="No issue dated after this day is expected.")]
MergedInto = Annotated[Code, Meta(description="The code of the journal that it has merged into.")]
PhysicalForm = Annotated[Form, Meta(description="Whether it comes as loose issues or as books.")]
ClassNumber = Annotated[Text, Meta(description="The class number at which it is shelved.")]
Kept = Annotated[bool, Meta(description="Whether its volumes are bound and kept.")]
ReferenceOnly = Annotated[bool, Meta(description="It stays in the library, and cannot be routed.")]
Departmental = Annotated[bool, Meta(description="It stays in a department, and does not return.")]
Notes = Annotated[Note, Meta(description="Notes, which the readers' catalogue also prints.")]
StaffNotes = Annotated[Note, Meta(description="Notes for the staff, which readers never see.")]
Location = Annotated[Text, Meta(description="Where readers find it, such as 'Reading room'.")]
Platform = Annotated[Text, Meta(description="The site or service that hosts the online edition.")]
Embargo = Annotated[
    Text,
    Meta(description="How long new issues are kept from the online edition, such as '12 months'."),
]
Licence = Annotated[
    Note, Meta(description="The terms of the online licence, which readers never see.")
]
LicenceStarts = Annotated[Day, Meta(description="The first day of the online licence.")]
LicenceEnds = Annotated[Day, Meta(description="The last day of the online licence.")]
PerpetualAccess = Annotated[
    bool, Meta(description="The issues paid for stay online after the licence has ended.")
]
Marc = Annotated[Note, Meta(description="Its MARC record, as MARC-in-JSON, kept for export.")]
