"""The dispatch table: each command, the event that it records, and the projections that follow.

A command exists for users once it has a line here. A test fails if one has been left out.
"""

from functools import cache
from types import ModuleType
from typing import Any

from stackroom.domain import library as identity
from stackroom.domain.books import cataloguing, cross_references, headings, moving, stock
from stackroom.domain.books import events as book_events
from stackroom.domain.books import merging as book_merging
from stackroom.domain.circulation import (
    blocks,
    calendar,
    charging,
    due_dates,
    fees,
    holds,
    interlibrary,
    limits,
    notices,
    rescheduling,
    returning,
    rules,
    settlements,
    terms,
    undoing,
)
from stackroom.domain.core.messages import Command, Event
from stackroom.domain.history import amendments, issued, omitted
from stackroom.domain.journals import (
    back_volumes,
    bindery,
    checkin,
    gathering,
    letters,
    loose_issues,
    missing,
    payments,
    proposing,
    reminders,
    retitling,
    routing,
    scheduling,
    subject_groups,
    subscriptions,
    titles,
    usage,
    waits,
    withdrawing,
)
from stackroom.domain.orders import (
    allocations,
    changing,
    charges,
    claims,
    exchange,
    funds,
    invoices,
    ordering,
    policy,
    receiving,
    requests,
    senders,
    shelving,
    standing,
    voucher_steps,
    vouchers,
    years,
)
from stackroom.domain.people import merging as people_merging
from stackroom.domain.people import registration
from stackroom.domain.suppliers import countries, directory
from stackroom.domain.suppliers import merging as supplier_merging
from stackroom.projections import library, people, suppliers
from stackroom.projections.books import book_master, heading_files, stock_records
from stackroom.projections.circulation import (
    blocked_cards,
    fine_accounts,
    hold_queue,
    interlibrary_loans,
    loan_policy,
    loans,
    sent_notices,
)
from stackroom.projections.engine.projection import Step
from stackroom.projections.journals import (
    binding_units,
    checkpoints,
    claim_counts,
    holdings_checkpoints,
    journal_master,
    journal_payments,
    journal_usage,
    reminder_queue,
    shelf,
)
from stackroom.projections.merges import merged_books, merged_people, merged_suppliers
from stackroom.projections.orders import budget_ledger, order_file, payables


class Route:
    """The command is None for an event that Stackroom records by itself."""

    def __init__(
        self, command: type[Command] | None, event: type[Event], *projections: ModuleType
    ) -> None:
        self.command, self.event, self.projections = command, event, projections


# By subject, as help and the reference group them.
ROUTES: dict[str, tuple[Route, ...]] = {
    "Loans": (
        Route(calendar.SetClosedWeekdays, calendar.ClosedWeekdaysSet, loan_policy),
        Route(calendar.CloseDays, calendar.DaysClosed, loan_policy),
        Route(calendar.OpenDays, calendar.DaysOpened, loan_policy),
        Route(charging.ChargeBook, charging.BookCharged, loans),
        Route(charging.ChargeToGuest, charging.GuestCharged, loans, people),
        Route(charging.ChargeToPlace, charging.ChargedToPlace, loans),
        Route(due_dates.RenewLoan, due_dates.LoanRenewed, loans, stock_records),
        Route(due_dates.RecallBook, due_dates.BookRecalled, loans),
        Route(due_dates.CarryLoans, due_dates.LoansCarried, loans),
        Route(rescheduling.MoveDueDates, rescheduling.DueDatesMoved, loans),
        Route(rescheduling.SetDueDate, rescheduling.DueDateSet, loans),
        Route(blocks.BlockPerson, blocks.PersonBlocked, blocked_cards),
        Route(blocks.UnblockPerson, blocks.PersonUnblocked, blocked_cards),
        Route(fees.ChargeFee, fees.FeeCharged, fine_accounts),
        Route(fees.GiveCredit, fees.CreditGiven, fine_accounts),
        Route(fees.RefundCredit, fees.CreditRefunded, fine_accounts),
        Route(
            interlibrary.RequestInterlibraryLoan,
            interlibrary.InterlibraryLoanRequested,
            interlibrary_loans,
        ),
        Route(
            interlibrary.ReceiveInterlibraryLoan,
            interlibrary.InterlibraryLoanReceived,
            interlibrary_loans,
        ),
        Route(
            interlibrary.LendInterlibraryLoan, interlibrary.InterlibraryLoanLent, interlibrary_loans
        ),
        Route(
            interlibrary.RenewInterlibraryLoan,
            interlibrary.InterlibraryLoanRenewed,
            interlibrary_loans,
        ),
        Route(
            interlibrary.DischargeInterlibraryLoan,
            interlibrary.InterlibraryLoanDischarged,
            interlibrary_loans,
        ),
        Route(
            interlibrary.SendBackInterlibraryLoan,
            interlibrary.InterlibraryLoanSentBack,
            interlibrary_loans,
        ),
        Route(
            interlibrary.CancelInterlibraryLoan,
            interlibrary.InterlibraryLoanCancelled,
            interlibrary_loans,
        ),
        Route(holds.PlaceHold, holds.HoldPlaced, hold_queue),
        Route(holds.FillHold, holds.HoldFilled, hold_queue),
        Route(holds.CancelHold, holds.HoldCancelled, hold_queue),
        Route(holds.ExpireHolds, holds.HoldsExpired, hold_queue),
        Route(limits.SetBorrowingLimits, limits.BorrowingLimitsSet, loan_policy),
        Route(notices.SendNotices, notices.NoticesSent, sent_notices),
        Route(settlements.PayFine, settlements.FinePaid, fine_accounts),
        Route(settlements.WaiveFine, settlements.FineWaived, fine_accounts),
        Route(returning.DischargeBook, returning.BookDischarged, loans),
        Route(returning.ClaimReturned, returning.ReturnClaimed, loans),
        Route(returning.DeclareLost, returning.BookLost, stock_records, loans),
        Route(rules.SetLoanRule, rules.LoanRuleSet, loan_policy),
        Route(rules.DeleteLoanRule, rules.LoanRuleDeleted, loan_policy),
        Route(terms.SetTerm, terms.TermSet, loan_policy),
        Route(undoing.UndoCharge, undoing.ChargeUndone, loans),
        Route(undoing.UndoDischarge, undoing.DischargeUndone, loans),
    ),
    "Books": (
        Route(cataloguing.AddBook, book_events.BookAdded, book_master),
        Route(cataloguing.ChangeBook, book_events.BookChanged, book_master),
        Route(cataloguing.DeleteBook, book_events.BookDeleted, book_master, loans),
        Route(book_merging.MergeTitles, book_merging.TitlesMerged, merged_books),
        Route(book_merging.MergeSubjects, book_merging.SubjectsMerged, merged_books),
        Route(stock.MarkSeen, stock.BookSeen, stock_records),
        Route(stock.WithdrawBook, stock.BookWithdrawn, book_master, loans, stock_records),
        Route(
            cross_references.AddCrossReference, cross_references.CrossReferenceAdded, heading_files
        ),
        Route(
            cross_references.ChangeCrossReference,
            cross_references.CrossReferenceChanged,
            heading_files,
        ),
        Route(
            cross_references.DeleteCrossReference,
            cross_references.CrossReferenceDeleted,
            heading_files,
        ),
        Route(headings.AddSubject, headings.SubjectAdded, heading_files),
        Route(headings.ChangeSubject, headings.SubjectChanged, heading_files),
        Route(headings.DeleteSubject, headings.SubjectDeleted, heading_files),
        Route(headings.AddSeries, headings.SeriesAdded, heading_files),
        Route(headings.ChangeSeries, headings.SeriesChanged, heading_files),
        Route(headings.DeleteSeries, headings.SeriesDeleted, heading_files),
        Route(moving.MoveCopy, book_events.CopyMoved, book_master),
    ),
    "Journals": (
        Route(
            back_volumes.AddBackVolumes,
            back_volumes.BackVolumesAdded,
            journal_master,
            shelf,
            checkpoints,
        ),
        Route(
            back_volumes.ChangeBackVolumes,
            back_volumes.BackVolumesChanged,
            journal_master,
            shelf,
            checkpoints,
        ),
        Route(
            back_volumes.DeleteBackVolumes,
            back_volumes.BackVolumesDeleted,
            journal_master,
            shelf,
            checkpoints,
        ),
        Route(withdrawing.WithdrawIssues, withdrawing.IssuesWithdrawn, shelf, checkpoints),
        Route(withdrawing.ReplaceVolumes, withdrawing.VolumesReplaced, shelf, checkpoints),
        Route(
            proposing.AdoptPattern,
            proposing.PatternAdopted,
            reminder_queue,
            checkpoints,
            holdings_checkpoints,
        ),
        Route(
            checkin.ReceiveIssue,
            checkin.IssueReceived,
            reminder_queue,
            checkpoints,
            holdings_checkpoints,
        ),
        Route(checkin.UndoCheckIn, checkin.CheckInUndone, reminder_queue, checkpoints),
        Route(
            missing.MarkIssueMissing,
            missing.IssueMarkedMissing,
            reminder_queue,
            checkpoints,
            holdings_checkpoints,
        ),
        Route(missing.UnmarkIssueMissing, missing.IssueUnmarked, reminder_queue, checkpoints),
        Route(titles.AddJournal, titles.JournalAdded, journal_master),
        Route(
            titles.ChangeJournal,
            titles.JournalChanged,
            journal_master,
            checkpoints,
            holdings_checkpoints,
        ),
        Route(retitling.RetitleJournal, retitling.JournalRetitled, journal_master),
        Route(retitling.SetFormerTitle, retitling.FormerTitleSet, journal_master),
        Route(titles.DeleteJournal, titles.JournalDeleted, journal_master),
        Route(gathering.GatherIssues, gathering.IssuesGathered, binding_units),
        Route(gathering.DeleteBindingUnit, gathering.UnitDeleted, binding_units),
        Route(bindery.SendToBindery, bindery.UnitsSent, binding_units),
        Route(bindery.ReceiveBoundVolume, bindery.BoundVolumeReceived, book_master, binding_units),
        Route(bindery.LinkBoundVolume, bindery.BoundVolumeLinked, binding_units),
        Route(loose_issues.LendIssue, loose_issues.IssueLent, binding_units, loans),
        Route(letters.SetReminderWording, letters.ReminderWordingSet, reminder_queue),
        Route(payments.AddJournalPayment, payments.PaymentAdded, journal_payments),
        Route(payments.ChangeJournalPayment, payments.PaymentChanged, journal_payments),
        Route(payments.DeleteJournalPayment, payments.PaymentDeleted, journal_payments),
        Route(reminders.SendReminders, reminders.RemindersSent, reminder_queue, claim_counts),
        Route(reminders.RecordReminderResponse, reminders.ResponseRecorded, reminder_queue),
        Route(reminders.HoldReminder, reminders.ReminderHeld, reminder_queue),
        Route(reminders.ReleaseReminder, reminders.ReminderReleased, reminder_queue),
        Route(reminders.RedirectReminder, reminders.ReminderRedirected, reminder_queue),
        Route(routing.AddDistribution, routing.DistributionAdded, journal_master),
        Route(routing.ChangeDistribution, routing.DistributionChanged, journal_master),
        Route(routing.DeleteDistribution, routing.DistributionDeleted, journal_master),
        Route(
            scheduling.SetPattern,
            scheduling.PatternSet,
            reminder_queue,
            checkpoints,
            holdings_checkpoints,
        ),
        Route(subject_groups.AddSubjectGroup, subject_groups.SubjectGroupAdded, journal_master),
        Route(
            subject_groups.ChangeSubjectGroup, subject_groups.SubjectGroupChanged, journal_master
        ),
        Route(
            subject_groups.DeleteSubjectGroup, subject_groups.SubjectGroupDeleted, journal_master
        ),
        Route(subscriptions.RenewSubscription, subscriptions.SubscriptionRenewed, journal_master),
        Route(subscriptions.ExtendSubscription, subscriptions.SubscriptionExtended, journal_master),
        Route(subscriptions.ChangeSubscription, subscriptions.SubscriptionChanged, journal_master),
        Route(subscriptions.DeleteSubscription, subscriptions.SubscriptionDeleted, journal_master),
        Route(usage.RecordUsage, usage.UsageRecorded, journal_usage),
        Route(waits.SetTransitDays, waits.TransitDaysSet, reminder_queue),
        Route(waits.SetGraceDays, waits.GraceDaysSet, reminder_queue),
    ),
    "Orders and funds": (
        Route(charges.RecordInvoice, charges.InvoiceRecorded, journal_payments, payables),
        Route(claims.RecordVendorReport, claims.VendorReported, order_file),
        Route(claims.ClaimOrder, claims.OrderClaimed, order_file),
        Route(claims.ClaimLateOrders, claims.LateOrdersClaimed, order_file),
        Route(exchange.SetExchangeRate, exchange.ExchangeRateSet, budget_ledger),
        Route(funds.AddFund, funds.FundAdded, budget_ledger),
        Route(funds.ChangeFund, funds.FundChanged, budget_ledger),
        Route(funds.SetMatchingFunds, funds.MatchingFundsSet, budget_ledger),
        Route(allocations.AllocateFund, allocations.FundAllocated, budget_ledger),
        Route(allocations.TransferFunds, allocations.FundsTransferred, budget_ledger),
        Route(allocations.CorrectFund, allocations.FundCorrected, budget_ledger),
        Route(ordering.PlaceOrder, ordering.OrderPlaced, order_file),
        Route(changing.ChangeOrder, changing.OrderChanged, order_file),
        Route(changing.CancelOrder, changing.OrderCancelled, order_file),
        Route(changing.ReopenOrder, changing.OrderReopened, order_file),
        Route(
            invoices.EnterInvoice, invoices.InvoiceEntered, order_file, payables, journal_payments
        ),
        Route(senders.SetInvoiceSender, senders.SenderSet, payables),
        Route(policy.SetOrderPolicy, policy.OrderPolicySet, order_file),
        Route(receiving.ReceiveOrder, receiving.OrderReceived, order_file, payables),
        Route(receiving.UndoReceipt, receiving.ReceiptUndone, order_file, payables),
        Route(requests.RequestBook, requests.BookRequested, order_file),
        Route(requests.DeclineRequest, requests.RequestDeclined, order_file),
        Route(shelving.ShelveOrder, shelving.OrderShelved, order_file),
        Route(standing.PlaceStandingOrder, standing.StandingOrderPlaced, order_file),
        Route(standing.ReceiveStandingItem, standing.StandingItemReceived, order_file, payables),
        Route(vouchers.PrepareVoucher, vouchers.VoucherPrepared, payables),
        Route(vouchers.PrepareAllVouchers, vouchers.AllVouchersPrepared, payables),
        Route(voucher_steps.ApproveVoucher, voucher_steps.VoucherApproved, payables),
        Route(voucher_steps.PayVoucher, voucher_steps.VoucherPaid, payables),
        Route(voucher_steps.VoidVoucher, voucher_steps.VoucherVoided, payables),
        Route(years.OpenYear, years.YearOpened, budget_ledger),
        Route(years.CloseYear, years.YearClosed, budget_ledger),
    ),
    "People": (
        Route(registration.AddPerson, registration.PersonAdded, people),
        Route(registration.ChangePerson, registration.PersonChanged, people),
        Route(people_merging.MergePeople, people_merging.PeopleMerged, merged_people),
        Route(registration.DeletePerson, registration.PersonDeleted, people),
        Route(registration.ForgetPerson, registration.PersonForgotten, people),
    ),
    "Suppliers": (
        Route(directory.AddSupplier, directory.SupplierAdded, suppliers),
        Route(directory.ChangeSupplier, directory.SupplierChanged, suppliers),
        Route(supplier_merging.MergeSuppliers, supplier_merging.SuppliersMerged, merged_suppliers),
        Route(directory.DeleteSupplier, directory.SupplierDeleted, suppliers),
        Route(countries.AddCountry, countries.CountryAdded, suppliers),
        Route(countries.ChangeCountry, countries.CountryChanged, suppliers),
        Route(countries.DeleteCountry, countries.CountryDeleted, suppliers),
    ),
    "The library": (
        Route(identity.ChangeLibrary, identity.LibraryChanged, library),
        Route(None, identity.LibraryCreated, library),
        Route(None, issued.ReportIssued, library),
        Route(None, omitted.Omitted),
        Route(None, amendments.EntriesUndone),
        Route(None, amendments.EntryCorrected),
    ),
}

_BY_NAME = dict(sorted((route.event.name, route) for each in ROUTES.values() for route in each))

# An event is stored under the name of its command, so both have the same keys.
EVENTS = {name: route.event for name, route in _BY_NAME.items()}
COMMANDS = {name: route.command for name, route in _BY_NAME.items() if route.command}


@cache
def steps_for(event: type[Event]) -> list[Step[Any]]:
    """The functions that apply an event to the tables, in the order that its route gives."""
    return [
        step
        for module in _BY_NAME[event.name].projections
        for handled, step in module.projection.steps
        if issubclass(event, handled)
    ]
