"""The pages that lead through a whole task. Buttons go to them in place of a command's form."""

from typing import NamedTuple


class TaskPage(NamedTuple):
    path: str
    takes: frozenset[str]  # The fields that it can start from. With any other, the form is used.
    needs: str | None = None  # The field without which it cannot be opened.


def _page(path: str, takes: str, needs: str | None = None) -> TaskPage:
    return TaskPage(path, frozenset(takes.split()), needs)


TASK_PAGES = {
    "AddDistribution": _page("/journals/routing", "journal copy", "journal"),
    "AddJournal": _page("/journals/subscribe", "journal copy"),
    "ChangeDistribution": _page("/journals/routing", "journal copy", "journal"),
    "EnterInvoice": _page("/orders/receive", "vendor order"),
    "MarkSeen": _page("/stock-take", ""),
    "MergePeople": _page("/merge", "person"),
    "MergeSubjects": _page("/merge", "subject", "subject"),
    "MergeSuppliers": _page("/merge", "supplier", "supplier"),
    "MergeTitles": _page("/merge", "accession", "accession"),
    "PlaceOrder": _page("/orders/new", "vendor fund request title author isbn"),
    "ReceiveOrder": _page("/orders/receive", "order"),
    "RenewSubscription": _page("/journals/renew-one", "journal copy", "journal"),
    "RequestInterlibraryLoan": _page("/interlibrary", "person"),
    "ShelveOrder": _page("/orders/shelve", "order"),
}

# For "Find a form": each task's address, name and summary, and other words that it is found by.
WHOLE_TASKS = (
    (
        "/orders/new",
        "Order several titles",
        "One vendor and one fund, from ISBNs or readers’ suggestions.",
        "place buy purchase acquisition books",
    ),
    (
        "/orders/receive",
        "Receive a delivery or an invoice",
        "Tick what came, and check the invoice against its orders.",
        "enter books parcel",
    ),
    (
        "/orders/shelve",
        "Shelve what has come",
        "Catalogue the books of an order and print their labels, or undo a receipt.",
        "received",
    ),
    (
        "/merge",
        "Merge doubles",
        "Find and compare people, titles, subjects or suppliers that were entered twice.",
        "duplicates combine person book vendor",
    ),
    (
        "/stock-take",
        "Take stock",
        "Scan the shelves, and see what is missing or misplaced.",
        "stock-take inventory seen",
    ),
    (
        "/interlibrary",
        "Borrow from other libraries",
        "The open requests, each with its next step.",
        "ill interlibrary loan another library",
    ),
)
