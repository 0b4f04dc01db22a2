"""The fields that several commands about orders and funds have in common, with their help."""

from typing import Annotated

from msgspec import Meta

from stackroom.domain.core.fields import Amount, Code, Count, Text

OrderNumber = Annotated[Code, Meta(description="The order's number.")]
NewOrderNumber = Annotated[
    Code, Meta(description="A number for the order. By default, the next number.")
]
VendorCode = Annotated[
    Code, Meta(description="The code of the supplier that the library buys from.")
]
FundCode = Annotated[Code, Meta(description="The fund's code.")]
PayingFund = Annotated[Code, Meta(description="The code of the fund that pays.")]
OrderNotes = Annotated[
    Text, Meta(description="Notes for the library's own use. They are not copied to the catalogue.")
]
Comment = Annotated[
    Text, Meta(description="A remark to keep with this entry, such as the reason for it.")
]
InvoiceNumber = Annotated[
    Code, Meta(description="The vendor's number for the invoice or credit note.")
]
Line = Annotated[
    Code,
    Meta(description="The line's number on the invoice. It is needed only if two lines are alike."),
]
Cost = Annotated[
    Amount, Meta(description="The invoiced cost of all the copies received, without postage.")
]
Postage = Annotated[
    Amount,
    Meta(
        description="Postage and other extras. They are added to the charge, and reports also "
        "total them separately."
    ),
]
PostingYear = Annotated[
    Count,
    Meta(
        description="While two fiscal years are open, the number of the one that this belongs to, "
        "as `report fiscal-years` lists it. By default the year of its order, or else of its date."
    ),
]
VendorNote = Annotated[
    Text, Meta(description="A note to the vendor, which is printed on the purchase order.")
]
