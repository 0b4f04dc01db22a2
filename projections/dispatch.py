"""The dispatch table: each command, its module, its event and the projections that follow.

A command exists for users once it has a line here. A test fails if one is missing or out of date.
Modules are named rather than imported, so that running one command does not load every subject.
"""

from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

from stackroom.domain.core.messages import Command, Event
from stackroom.projections.engine.projection import Step
from stackroom.projections.engine.routes import LazyMapping, Route

# By subject, as help and the reference group them.
ROUTES: dict[str, tuple[Route, ...]] = {
    "Loans": (
        Route("SetClosedWeekdays", "circulation.calendar", "ClosedWeekdaysSet", "loan_policy"),
        Route("CloseDays", "circulation.calendar", "DaysClosed", "loan_policy"),
        Route("OpenDays", "circulation.calendar", "DaysOpened", "loan_policy"),
        Route("ChargeBook", "circulation.charging", "BookCharged", "loans"),
        Route("ChargeToGuest", "circulation.charging", "GuestCharged", "loans", "people"),
        Route("ChargeToPlace", "circulation.charging", "ChargedToPlace", "loans"),
        Route("RenewLoan", "circulation.due_dates", "LoanRenewed", "loans", "stock_records"),
        Route("RecallBook", "circulation.due_dates", "BookRecalled", "loans"),
        Route("CarryLoans", "circulation.due_dates", "LoansCarried", "loans"),
        Route("MoveDueDates", "circulation.rescheduling", "DueDatesMoved", "loans"),
        Route("SetDueDate", "circulation.rescheduling", "DueDateSet", "loans"),
        Route("BlockPerson", "circulation.blocks", "PersonBlocked", "blocked_cards"),
        Route("UnblockPerson", "circulation.blocks", "PersonUnblocked", "blocked_cards"),
        Route("SetRetention", "retention.unlinking", "RetentionSet", "retention"),
        Route("UnlinkOldLoans", "retention.unlinking", "LoansUnlinked", "retention"),
        Route("ChargeFee", "circulation.fees", "FeeCharged", "fine_accounts"),
        Route("GiveCredit", "circulation.fees", "CreditGiven", "fine_accounts"),
        Route("RefundCredit", "circulation.fees", "CreditRefunded", "fine_accounts"),
        Route(
            "RequestInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanRequested",
            "interlibrary_loans",
        ),
        Route(
            "ReceiveInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanReceived",
            "interlibrary_loans",
        ),
        Route(
            "LendInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanLent",
            "interlibrary_loans",
        ),
        Route(
            "RenewInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanRenewed",
            "interlibrary_loans",
        ),
        Route(
            "DischargeInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanDischarged",
            "interlibrary_loans",
        ),
        Route(
            "SendBackInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanSentBack",
            "interlibrary_loans",
        ),
        Route(
            "CancelInterlibraryLoan",
            "circulation.interlibrary",
            "InterlibraryLoanCancelled",
            "interlibrary_loans",
        ),
        Route("PlaceHold", "circulation.holds", "HoldPlaced", "hold_queue"),
        Route("FillHold", "circulation.holds", "HoldFilled", "hold_queue"),
        Route("CancelHold", "circulation.holds", "HoldCancelled", "hold_queue"),
        Route("ExpireHolds", "circulation.holds", "HoldsExpired", "hold_queue"),
        Route("SetBorrowingLimits", "circulation.limits", "BorrowingLimitsSet", "loan_policy"),
        Route("SendNotices", "circulation.notices", "NoticesSent", "sent_notices"),
        Route("PayFine", "circulation.settlements", "FinePaid", "fine_accounts"),
        Route("WaiveFine", "circulation.settlements", "FineWaived", "fine_accounts"),
        Route("DischargeBook", "circulation.returning", "BookDischarged", "loans"),
        Route("ClaimReturned", "circulation.returning", "ReturnClaimed", "loans"),
        Route("DeclareLost", "circulation.returning", "BookLost", "stock_records", "loans"),
        Route("SetLoanRule", "circulation.rules", "LoanRuleSet", "loan_policy"),
        Route("DeleteLoanRule", "circulation.rules", "LoanRuleDeleted", "loan_policy"),
        Route("SetTerm", "circulation.terms", "TermSet", "loan_policy"),
        Route("UndoCharge", "circulation.undoing", "ChargeUndone", "loans"),
        Route("UndoDischarge", "circulation.undoing", "DischargeUndone", "loans"),
    ),
    "Books": (
        Route("AddBook", "books.cataloguing", "BookAdded", "book_master"),
        Route("ChangeBook", "books.cataloguing", "BookChanged", "book_master"),
        Route("DeleteBook", "books.cataloguing", "BookDeleted", "book_master", "loans"),
        Route("MergeTitles", "books.merging", "TitlesMerged", "merged_books"),
        Route("MergeSubjects", "books.merging", "SubjectsMerged", "merged_books"),
        Route("MarkSeen", "books.stock", "BookSeen", "stock_records"),
        Route(
            "WithdrawBook", "books.stock", "BookWithdrawn", "book_master", "loans", "stock_records"
        ),
        Route(
            "AddCrossReference", "books.cross_references", "CrossReferenceAdded", "heading_files"
        ),
        Route(
            "ChangeCrossReference",
            "books.cross_references",
            "CrossReferenceChanged",
            "heading_files",
        ),
        Route(
            "DeleteCrossReference",
            "books.cross_references",
            "CrossReferenceDeleted",
            "heading_files",
        ),
        Route("AddSubject", "books.headings", "SubjectAdded", "heading_files"),
        Route("ChangeSubject", "books.headings", "SubjectChanged", "heading_files"),
        Route("DeleteSubject", "books.headings", "SubjectDeleted", "heading_files"),
        Route("AddSeries", "books.headings", "SeriesAdded", "heading_files"),
        Route("ChangeSeries", "books.headings", "SeriesChanged", "heading_files"),
        Route("DeleteSeries", "books.headings", "SeriesDeleted", "heading_files"),
        Route("MoveCopy", "books.moving", "CopyMoved", "book_master"),
    ),
    "Journals": (
        Route(
            "AddBackVolumes",
            "journals.back_volumes",
            "BackVolumesAdded",
            "journal_master",
            "shelf",
            "checkpoints",
        ),
        Route(
            "ChangeBackVolumes",
            "journals.back_volumes",
            "BackVolumesChanged",
            "journal_master",
            "shelf",
            "checkpoints",
        ),
        Route(
            "DeleteBackVolumes",
            "journals.back_volumes",
            "BackVolumesDeleted",
            "journal_master",
            "shelf",
            "checkpoints",
        ),
        Route("WithdrawIssues", "journals.withdrawing", "IssuesWithdrawn", "shelf", "checkpoints"),
        Route("ReplaceVolumes", "journals.withdrawing", "VolumesReplaced", "shelf", "checkpoints"),
        Route(
            "AdoptPattern",
            "journals.proposing",
            "PatternAdopted",
            "reminder_queue",
            "checkpoints",
            "holdings_checkpoints",
        ),
        Route(
            "ReceiveIssue",
            "journals.checkin",
            "IssueReceived",
            "reminder_queue",
            "checkpoints",
            "holdings_checkpoints",
        ),
        Route("UndoCheckIn", "journals.checkin", "CheckInUndone", "reminder_queue", "checkpoints"),
        Route(
            "MarkIssueMissing",
            "journals.missing",
            "IssueMarkedMissing",
            "reminder_queue",
            "checkpoints",
            "holdings_checkpoints",
        ),
        Route(
            "UnmarkIssueMissing",
            "journals.missing",
            "IssueUnmarked",
            "reminder_queue",
            "checkpoints",
        ),
        Route("AddJournal", "journals.titles", "JournalAdded", "journal_master"),
        Route(
            "ChangeJournal",
            "journals.titles",
            "JournalChanged",
            "journal_master",
            "checkpoints",
            "holdings_checkpoints",
        ),
        Route("RetitleJournal", "journals.retitling", "JournalRetitled", "journal_master"),
        Route("SetFormerTitle", "journals.retitling", "FormerTitleSet", "journal_master"),
        Route("DeleteJournal", "journals.titles", "JournalDeleted", "journal_master"),
        Route("GatherIssues", "journals.gathering", "IssuesGathered", "binding_units"),
        Route("DeleteBindingUnit", "journals.gathering", "UnitDeleted", "binding_units"),
        Route("SendToBindery", "journals.bindery", "UnitsSent", "binding_units"),
        Route(
            "ReceiveBoundVolume",
            "journals.bindery",
            "BoundVolumeReceived",
            "book_master",
            "binding_units",
        ),
        Route("LinkBoundVolume", "journals.bindery", "BoundVolumeLinked", "binding_units"),
        Route("LendIssue", "journals.loose_issues", "IssueLent", "binding_units", "loans"),
        Route("SetReminderWording", "journals.letters", "ReminderWordingSet", "reminder_queue"),
        Route("AddJournalPayment", "journals.payments", "PaymentAdded", "journal_payments"),
        Route("ChangeJournalPayment", "journals.payments", "PaymentChanged", "journal_payments"),
        Route("DeleteJournalPayment", "journals.payments", "PaymentDeleted", "journal_payments"),
        Route(
            "SendReminders", "journals.reminders", "RemindersSent", "reminder_queue", "claim_counts"
        ),
        Route("RecordReminderResponse", "journals.reminders", "ResponseRecorded", "reminder_queue"),
        Route("HoldReminder", "journals.reminders", "ReminderHeld", "reminder_queue"),
        Route("ReleaseReminder", "journals.reminders", "ReminderReleased", "reminder_queue"),
        Route("RedirectReminder", "journals.reminders", "ReminderRedirected", "reminder_queue"),
        Route("AddDistribution", "journals.routing", "DistributionAdded", "journal_master"),
        Route("ChangeDistribution", "journals.routing", "DistributionChanged", "journal_master"),
        Route("DeleteDistribution", "journals.routing", "DistributionDeleted", "journal_master"),
        Route(
            "SetPattern",
            "journals.scheduling",
            "PatternSet",
            "reminder_queue",
            "checkpoints",
            "holdings_checkpoints",
        ),
        Route("AddSubjectGroup", "journals.subject_groups", "SubjectGroupAdded", "journal_master"),
        Route(
            "ChangeSubjectGroup", "journals.subject_groups", "SubjectGroupChanged", "journal_master"
        ),
        Route(
            "DeleteSubjectGroup", "journals.subject_groups", "SubjectGroupDeleted", "journal_master"
        ),
        Route(
            "RenewSubscription", "journals.subscriptions", "SubscriptionRenewed", "journal_master"
        ),
        Route(
            "ExtendSubscription", "journals.subscriptions", "SubscriptionExtended", "journal_master"
        ),
        Route(
            "ChangeSubscription", "journals.subscriptions", "SubscriptionChanged", "journal_master"
        ),
        Route(
            "DeleteSubscription", "journals.subscriptions", "SubscriptionDeleted", "journal_master"
        ),
        Route("RecordUsage", "journals.usage", "UsageRecorded", "journal_usage"),
        Route("SetTransitDays", "journals.waits", "TransitDaysSet", "reminder_queue"),
        Route("SetGraceDays", "journals.waits", "GraceDaysSet", "reminder_queue"),
    ),
    "Orders and funds": (
        Route("RecordInvoice", "orders.charges", "InvoiceRecorded", "journal_payments", "payables"),
        Route("RecordVendorReport", "orders.claims", "VendorReported", "order_file"),
        Route("ClaimOrder", "orders.claims", "OrderClaimed", "order_file"),
        Route("ClaimLateOrders", "orders.claims", "LateOrdersClaimed", "order_file"),
        Route("SetExchangeRate", "orders.exchange", "ExchangeRateSet", "budget_ledger"),
        Route("AddFund", "orders.funds", "FundAdded", "budget_ledger"),
        Route("ChangeFund", "orders.funds", "FundChanged", "budget_ledger"),
        Route("SetMatchingFunds", "orders.funds", "MatchingFundsSet", "budget_ledger"),
        Route("AllocateFund", "orders.allocations", "FundAllocated", "budget_ledger"),
        Route("TransferFunds", "orders.allocations", "FundsTransferred", "budget_ledger"),
        Route("CorrectFund", "orders.allocations", "FundCorrected", "budget_ledger"),
        Route("PlaceOrder", "orders.ordering", "OrderPlaced", "order_file"),
        Route("ChangeOrder", "orders.changing", "OrderChanged", "order_file"),
        Route("CancelOrder", "orders.changing", "OrderCancelled", "order_file"),
        Route("ReopenOrder", "orders.changing", "OrderReopened", "order_file"),
        Route(
            "EnterInvoice",
            "orders.invoices",
            "InvoiceEntered",
            "order_file",
            "payables",
            "journal_payments",
        ),
        Route("SetInvoiceSender", "orders.senders", "SenderSet", "payables"),
        Route("SetOrderPolicy", "orders.policy", "OrderPolicySet", "order_file"),
        Route("ReceiveOrder", "orders.receiving", "OrderReceived", "order_file", "payables"),
        Route("UndoReceipt", "orders.receiving", "ReceiptUndone", "order_file", "payables"),
        Route("RequestBook", "orders.requests", "BookRequested", "order_file"),
        Route("DeclineRequest", "orders.requests", "RequestDeclined", "order_file"),
        Route("DescribeOrder", "orders.descriptions", "OrderDescribed", "order_file"),
        Route("ShelveOrder", "orders.shelving", "OrderShelved", "order_file"),
        Route("PlaceStandingOrder", "orders.standing", "StandingOrderPlaced", "order_file"),
        Route(
            "ReceiveStandingItem",
            "orders.standing",
            "StandingItemReceived",
            "order_file",
            "payables",
        ),
        Route("PrepareVoucher", "orders.vouchers", "VoucherPrepared", "payables"),
        Route("PrepareAllVouchers", "orders.vouchers", "AllVouchersPrepared", "payables"),
        Route("ApproveVoucher", "orders.voucher_steps", "VoucherApproved", "payables"),
        Route("PayVoucher", "orders.voucher_steps", "VoucherPaid", "payables"),
        Route("VoidVoucher", "orders.voucher_steps", "VoucherVoided", "payables"),
        Route("OpenYear", "orders.years", "YearOpened", "budget_ledger"),
        Route("CloseYear", "orders.years", "YearClosed", "budget_ledger"),
    ),
    "People": (
        Route("AddPerson", "people.registration", "PersonAdded", "people"),
        Route("ChangePerson", "people.registration", "PersonChanged", "people"),
        Route("MergePeople", "people.merging", "PeopleMerged", "merged_people"),
        Route("DeletePerson", "people.registration", "PersonDeleted", "people"),
        Route("ForgetPerson", "people.registration", "PersonForgotten", "people"),
        Route("JoinAlert", "people.alerts", "AlertJoined", "reader_alerts"),
        Route("LeaveAlert", "people.alerts", "AlertLeft", "reader_alerts"),
    ),
    "Suppliers": (
        Route("AddSupplier", "suppliers.directory", "SupplierAdded", "suppliers"),
        Route("ChangeSupplier", "suppliers.directory", "SupplierChanged", "suppliers"),
        Route("MergeSuppliers", "suppliers.merging", "SuppliersMerged", "merged_suppliers"),
        Route("DeleteSupplier", "suppliers.directory", "SupplierDeleted", "suppliers"),
        Route("AddCountry", "suppliers.countries", "CountryAdded", "suppliers"),
        Route("ChangeCountry", "suppliers.countries", "CountryChanged", "suppliers"),
        Route("DeleteCountry", "suppliers.countries", "CountryDeleted", "suppliers"),
    ),
    "The library": (
        Route("ChangeLibrary", "library", "LibraryChanged", "library"),
        Route("CreateLibrary", "library", "LibraryCreated", "library", own=True),
        Route("IssueReport", "history.issued", "ReportIssued", "library", own=True),
        Route("Omitted", "history.omitted", "Omitted", own=True),
        Route("Undo", "history.amendments", "EntriesUndone", own=True),
        Route("Correct", "history.amendments", "EntryCorrected", own=True),
    ),
}

# The projections that the routes name, as modules under `projections`.
PROJECTIONS = (
    "books.book_master",
    "books.heading_files",
    "books.stock_records",
    "circulation.blocked_cards",
    "circulation.fine_accounts",
    "circulation.hold_queue",
    "circulation.interlibrary_loans",
    "circulation.loan_policy",
    "circulation.loans",
    "circulation.sent_notices",
    "journals.binding_units",
    "journals.checkpoints",
    "journals.claim_counts",
    "journals.holdings_checkpoints",
    "journals.journal_master",
    "journals.journal_payments",
    "journals.journal_usage",
    "journals.reminder_queue",
    "journals.shelf",
    "library",
    "merges.merged_books",
    "merges.merged_people",
    "merges.merged_suppliers",
    "orders.budget_ledger",
    "orders.order_file",
    "orders.payables",
    "people",
    "reader_alerts",
    "retention",
    "suppliers",
)

_BY_NAME = dict(sorted((route.name, route) for each in ROUTES.values() for route in each))
_BY_LAST_PART = {path.rpartition(".")[2]: path for path in PROJECTIONS}


def _command(name: str) -> type[Command]:
    if _BY_NAME[name] in ROUTES["Journals"]:
        # Importing this lets the rules read a journal from its checkpoint, and not from the start.
        import_module("stackroom.projections.journals.checkpoints")
    return _BY_NAME[name].command


# An event is stored under the name of its command, so the two mappings share their keys.
EVENTS = LazyMapping[type[Event]](_BY_NAME, lambda name: _BY_NAME[name].event)
COMMANDS = LazyMapping([name for name, route in _BY_NAME.items() if not route.own], _command)


def projections_of(route: Route) -> list[ModuleType]:
    return [import_module(f"stackroom.projections.{_BY_LAST_PART[x]}") for x in route.projections]


@cache
def steps_for(event: type[Event]) -> list[Step[Any]]:
    """The functions that apply an event to the tables, in the order that its route gives."""
    return [
        step
        for module in projections_of(_BY_NAME[event.name])
        for handled, step in module.projection.steps
        if issubclass(event, handled)
    ]
