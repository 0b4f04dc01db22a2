"""The commands that apply to a record as it stands."""

from collections.abc import Mapping
from typing import Any

from stackroom.domain.core.shapes import fields_of
from stackroom.domain.kinds import REGISTERS
from stackroom.projections.dispatch import COMMANDS
from stackroom.projections.record_page import Shown
from stackroom.web.entries import is_deletion
from stackroom.web.references import reference
from stackroom.web.wording import words

_SHELVED = "on-shelf reference reserve desk departmental surplus"
_OPEN_ORDER = "on-order part-received"
# For each kind, the usual commands first. Each has the conditions of which the record must meet
# one, or none if it always applies. A command that is not listed is offered after these.
_WHEN: dict[str, dict[str, str]] = {
    "book": {
        "ChargeBook": f"{_SHELVED} hold-shelf",
        "DischargeBook": "on-loan reserve bindery missing lost",
        "RenewLoan": "on-loan",
        "FillHold": "wanted-from-shelf",
        "PlaceHold": "",
        "CancelHold": "held",
        "SetDueDate": "on-loan",
        "RecallBook": "on-loan",
        "ClaimReturned": "on-loan",
        "DeclareLost": "on-loan",
        "ChargeToGuest": _SHELVED,
        "ChargeToPlace": _SHELVED,
        "MarkSeen": _SHELVED,
        "UndoCharge": "just-lent",
        "UndoDischarge": "just-returned",
        "MoveCopy": "",
        "LinkBoundVolume": "never",  # It is offered on the binding unit.
        "WithdrawBook": f"{_SHELVED} missing lost",
        "DeleteBook": f"{_SHELVED} missing lost no-copy",
    },
    "person": {
        "PayFine": "owing",
        "WaiveFine": "owing",
        "RefundCredit": "in-credit",
        "PlaceHold": "",
        "CancelHold": "held",
        "RequestInterlibraryLoan": "",
        "BlockPerson": "unblocked",
        "UnblockPerson": "blocked",
        "ChargeBook": "never",  # The page has a button that leads to the loan desk.
        "DeletePerson": "clear",
        "ForgetPerson": "clear",
    },
    "journal": {
        "ReceiveIssue": "",
        "SetPattern": "",
        "AddDistribution": "copy-unrouted",
        "ChangeDistribution": "distributions",
        "RenewSubscription": "",
        "AddJournalPayment": "",
        "LendIssue": "received back_volumes",
        "GatherIssues": "received back_volumes",
        "MarkIssueMissing": "patterns",
        **dict.fromkeys(("RecordReminderResponse", "HoldReminder"), "late missing"),
        **dict.fromkeys(("RedirectReminder", "ReleaseReminder"), "late missing"),
        "UnmarkIssueMissing": "missing",
        "UndoCheckIn": "received",
        "WithdrawIssues": "received back_volumes",
        "ReplaceVolumes": "lacking",
        **dict.fromkeys(("ChangeSubscription", "ExtendSubscription"), "periods"),
        "DeleteSubscription": "periods",
        **dict.fromkeys(("ChangeBackVolumes", "DeleteBackVolumes"), "back_volumes"),
        "DeleteDistribution": "distributions",
        "DeleteJournal": "unrouted",
    },
    "order": {
        "ReceiveOrder": _OPEN_ORDER,
        "ShelveOrder": "in-process part-received",
        "ClaimOrder": _OPEN_ORDER,
        "RecordVendorReport": _OPEN_ORDER,
        "CancelOrder": f"{_OPEN_ORDER} standing",
        "ReopenOrder": "cancelled",
        "UndoReceipt": "in-process part-received",
    },
    "request": {"DeclineRequest": "waiting"},
    "voucher": {
        "ApproveVoucher": "prepared",
        "PayVoucher": "prepared approved",
        "VoidVoucher": "prepared approved paid",
    },
    "interlibrary-loan": {
        "ReceiveInterlibraryLoan": "requested",
        "LendInterlibraryLoan": "arrived",
        "DischargeInterlibraryLoan": "lent",
        "SendBackInterlibraryLoan": "arrived returned",
        "RenewInterlibraryLoan": "arrived lent",
        "CancelInterlibraryLoan": "requested lent",
    },
    "unit": {"ReceiveBoundVolume": "unbound", "LinkBoundVolume": "unbound"},
    "subject": {"DeleteSubject": "unused"},
    "series": {"DeleteSeries": "unused"},
    "fund": {"AllocateFund": ""},
}
# The commands that have a button when they apply, with its label. The rest are under More.
_BUTTONS = {
    "AddDistribution": "Routing list",
    "AllocateFund": "Allocate",
    "ApproveVoucher": "Approve",
    "ChangeDistribution": "Change the routing",
    "ChargeBook": "Lend",
    "DischargeBook": "Return",
    "DischargeInterlibraryLoan": "Return",
    "FillHold": "Put on the hold shelf",
    "LendInterlibraryLoan": "Lend",
    "PayVoucher": "Pay",
    "PlaceHold": "Place hold",
    "ReceiveBoundVolume": "Receive",
    "ReceiveInterlibraryLoan": "Receive",
    "ReceiveOrder": "Receive",
    "RenewLoan": "Renew",
    "RenewSubscription": "Renew",
    "SendBackInterlibraryLoan": "Send back",
    "SetPattern": "Set its pattern",
    "ShelveOrder": "Shelve",
}


def buttons_for(shown: Shown, commands: list[str]) -> dict[str, str]:
    is_rare = {
        "PlaceHold": shown.record.get("availability") in ("on-shelf", "no-copy"),
        "SetPattern": bool(shown.record.get("patterns")),
    }
    return {name: _BUTTONS[name] for name in commands if name in _BUTTONS and not is_rare.get(name)}


def commands_for(shown: Shown, related: Mapping[str, Any]) -> list[str]:
    """The usual ones first, and deletions last. `related` is what the record's page shows."""
    kind, key = shown.kind, REGISTERS[shown.kind].field
    if shown.record["deleted"]:
        return ["ForgetPerson"] if kind == "person" and not shown.record["forgotten"] else []
    when, met = _WHEN.get(kind, {}), _conditions(shown, related)
    others = [
        name
        for name, command in COMMANDS.items()
        if name not in when
        and any(x.name == key and x.required and reference(name, x) for x in fields_of(command))
    ]
    applying = [name for name, needs in when.items() if not needs or met & {*needs.split()}]
    ordered = [*applying, *sorted(others, key=words)]
    return sorted(ordered, key=lambda name: is_deletion(name) or name == "ForgetPerson")


def _conditions(shown: Shown, related: Mapping[str, Any]) -> set[str]:
    record, met = shown.record, dict[str, object]()
    match shown.kind:
        case "book":
            queue, standing = related["queue"].rows, [x for x in shown.history if not x.amended]
            last = standing[-1].type if standing else None
            is_wanted = any(row["status"] != "ready" for row in queue)
            met = {
                "held": queue,
                "wanted-from-shelf": is_wanted and record["availability"] == "on-shelf",
                "just-lent": last in ("ChargeBook", "ChargeToGuest"),
                "just-returned": last == "DischargeBook",
            }
        case "person":
            is_blocked, owed = (
                any(x["kind"] == "blocked" for x in related["stops"]),
                related["owed"],
            )
            met = {
                "owing": owed > 0,
                "in-credit": owed < 0,
                "held": related["holds"].rows,
                "blocked" if is_blocked else "unblocked": True,
                "clear": owed <= 0 and not related["loans"].rows,
            }
        case "journal":
            met = {x: record[x] for x in ("distributions", "patterns", "periods", "back_volumes")}
            met |= {row["status"]: True for row in related["issues"]}
            met |= {
                "unrouted": not record["distributions"],
                "copy-unrouted": len(record["distributions"]) < record["copies"],
                "lacking": any(row["lacking"] for row in related["holdings"]),
            }
        case "order":
            met = {"cancelled": record["cancelled"]}
        case "unit":
            met = {"unbound": not record["returned"]}
        case "subject" | "series":
            met = {"unused": not related["books"].rows}
    state = related.get("state") or record.get("status")
    return {name for name, is_met in met.items() if is_met} | ({state} if state else set())
