"""`stackroom desk`: a loop for a barcode scanner."""

import sys
from collections import Counter
from datetime import date
from decimal import Decimal
from typing import Literal, TypeAlias

import click

from stackroom.cli.context import open_library, operator_option
from stackroom.commands.arguments import optional_date
from stackroom.commands.outcome import Outcome
from stackroom.commands.values import parse_date
from stackroom.domain.circulation.limits import OVERRIDABLE
from stackroom.domain.core.errors import UsageError
from stackroom.library import Library
from stackroom.store.log import clock

HELP = """\
Scan a borrower's card, then their books. An empty line ends that borrower.
  /in [DATE]  take books back; give the date for the book drop
  /out        lend books
  /renew      renew books
  /override   allow what was just refused; a book that is still out is returned first
  /undo       take back the last charge or discharge
  /quit
For the borrower whose card was scanned:
  /pay AMOUNT    /waive AMOUNT [REASON]    /fee AMOUNT REASON    /refund AMOUNT [REASON]
  /block REASON  /unblock                  /expires DATE"""
# What each of the borrower's desk commands enters, and the fields that its words fill in turn.
ON_ACCOUNT = {
    "/pay": ("PayFine", ("amount",)),
    "/waive": ("WaiveFine", ("amount", "reason")),
    "/fee": ("ChargeFee", ("amount", "reason")),
    "/refund": ("RefundCredit", ("amount", "reason")),
    "/block": ("BlockPerson", ("reason",)),
    "/unblock": ("UnblockPerson", ()),
    "/expires": ("ChangePerson", ("expires",)),
}
UNDONE_BY = {"ChargeBook": "UndoCharge", "DischargeBook": "UndoDischarge"}
Step: TypeAlias = tuple[str, dict[str, object]]  # A command with its fields.


class Desk:
    """Each scan is a generation of its own, on disk before anything is printed."""

    def __init__(self, library: Library, operator: str | None, day: date | None) -> None:
        self._library, self._operator, self._day = library, operator, day
        self._mode: Literal["out", "in", "renew"] = "out"
        self._person: str | None = None
        self._dropped: date | None = None
        self._way_out: list[Step] = []  # What /override would enter.
        self._done: Step | None = None  # What /undo would take back.

    @property
    def prompt(self) -> str:
        if self._mode == "out":
            return f"lend to {self._person}" if self._person else "borrower"
        return "renew" if self._mode == "renew" else f"return {self._dropped or ''}".strip()

    def take(self, line: str) -> None:
        way_out, self._way_out = self._way_out, []
        match line.casefold().split():
            case []:
                self._person = None
            case ["/out"]:
                self._mode, self._person = "out", None
            case ["/renew"]:
                self._mode = "renew"
            case ["/in"]:
                self._mode, self._dropped = "in", None
            case ["/in", day]:
                self._mode, self._dropped = "in", _past_day(day)
            case ["/override"]:
                if not way_out:
                    raise UsageError("there is no refusal to override for the last scan")
                for command, fields in way_out:
                    self._show(self._do(command, **fields))
            case ["/undo"]:
                self._undo()
            case ["/help"]:
                click.echo(HELP)
            case [word, *_] if word in ON_ACCOUNT:
                self._on_account(word, line)
            case [word, *_] if word.startswith("/"):
                raise UsageError(f"{line} is not a desk command; /help lists them")
            case _:
                self._scan(line)

    def _scan(self, code: str) -> None:
        if self._mode == "in":
            self._take_back(code)
        elif self._mode == "renew":
            self._show(self._do("RenewLoan", accession=code))
        elif self._person is None:
            self._greet(code)
        else:
            self._lend(code)

    def _lend(self, code: str) -> None:
        fields: dict[str, object] = {"accession": code, "person": self._person}
        outcome = self._do("ChargeBook", **fields)
        if [each.code for each in outcome.refused] == ["on-loan"]:
            book = self._library.show("book", code, latest=0).record
            if book["borrower"] != self._person:
                self._way_out = [("DischargeBook", {"accession": code}), ("ChargeBook", fields)]
        if [(r.code, r.field) for r in outcome.refused] != [("unknown-record", "accession")]:
            self._show(outcome)
            return
        try:
            self._greet(code)
        except UsageError:
            raise UsageError(f"{code} is neither a book nor a borrower; scan it again") from None

    def _take_back(self, code: str) -> None:
        outcome = self._do("DischargeBook", accession=code, date=self._dropped or self._day)
        if [each.code for each in outcome.refused] == ["not-on-loan"]:
            filled = self._do("FillHold", accession=code)  # It may have been fetched for one.
            outcome = outcome if filled.refused else filled
        self._show(outcome)

    def _greet(self, code: str) -> None:
        account = self._library.report("account", person=code, as_of=self._day)
        self._person = self._library.show("person", code, latest=0, as_of=self._day).record[
            "person"
        ]
        owed = Decimal(account.totals["owed"])
        kinds = Counter(row["kind"] for row in account.rows)
        out = [row for row in account.rows if row["kind"] in ("on-loan", "recalled")]
        overdue = sum(row["due"] < account.as_of for row in out)
        notes = [
            f"{len(out)} on loan",
            overdue and f"{overdue} overdue",
            kinds["recalled"] and f"{kinds['recalled']} recalled",
            kinds["hold-ready"] and f"{kinds['hold-ready']} to collect from the hold shelf",
            kinds["interlibrary-arrived"]
            and f"{kinds['interlibrary-arrived']} to collect from another library",
            owed > 0 and f"owes {owed}",
            owed < 0 and f"{-owed} in credit (/refund)",
        ]
        said = ", ".join(str(note) for note in notes if note)
        click.echo(clock.printable(f"{account.rows[0]['borrower']}: {said}."))
        for row in account.rows:
            if row["kind"] == "expired":
                _say("NOTE", "yellow", f"this card expired on {row['date']} (/expires DATE)")
            elif row["kind"] == "blocked":
                _say("NOTE", "yellow", f"blocked since {row['date']}: {row['reason']} (/unblock)")

    def _on_account(self, word: str, line: str) -> None:
        command, names = ON_ACCOUNT[word]
        if self._person is None or self._mode != "out":
            raise UsageError(f"{word} needs a borrower; type /out and scan their card first")
        values = line.split(maxsplit=len(names))[1:]
        if names and not values:
            raise UsageError(f"{word} needs more after it; /help shows what")
        self._show(self._do(command, person=self._person, **dict(zip(names, values, strict=False))))

    def _undo(self) -> None:
        if self._done is None or self._done[0] not in UNDONE_BY:
            raise UsageError("the last thing done here was not a charge or a discharge")
        command, fields = self._done
        self._show(self._do(UNDONE_BY[command], accession=fields["accession"]))

    def _do(self, command: str, **fields: object) -> Outcome:
        dated = {"date": self._day} | fields
        outcome = self._library.do(command, operator=self._operator, dry_run=False, **dated)
        if not outcome.refused:
            self._done = command, fields
        elif outcome.refused[0].code in OVERRIDABLE:
            self._way_out = [(command, fields | {"override": True})]
        return outcome

    def _show(self, outcome: Outcome) -> None:
        for remark in outcome.listing:
            _say("ok", "green", remark.message)
        for warning in outcome.warnings:
            _say("NOTE", "yellow", warning.message)
        hint = " (/override returns it and lends it)" if len(self._way_out) > 1 else " (/override)"
        for refusal in outcome.refused:
            _say("REFUSED", "red", refusal.message + (hint if self._way_out else ""))


def _past_day(text: str) -> date:
    try:
        day = parse_date(text)
    except ValueError as error:
        raise UsageError(f"the date {error}") from None
    if day > clock.today():
        raise UsageError(f"{day} is yet to come; give the day that the books were left")
    return day


def _say(verdict: str, colour: str, message: str) -> None:
    # Whoever holds the scanner is looking at the book, not at the screen.
    bell = "\a" if verdict != "ok" and sys.stdout.isatty() else ""
    click.echo(f"{bell}{click.style(verdict, fg=colour, bold=True)} {clock.printable(message)}")


@click.command("desk")
@click.option("--returns", is_flag=True, help="Start by taking books back.")
@click.option(
    "--date", "day", metavar="DATE", help="The date to record for every scan. [default: today]"
)
@operator_option
def verb(returns: bool, day: str | None, operator: str | None) -> None:
    """Lend, renew and take back books with a barcode scanner.

    Scan a borrower's card and then their books, or type /in and scan returns. /help lists the rest.

    \b
    Example:
      stackroom desk --operator front-desk
    """
    library = open_library()
    library.outline()  # This reads its time zone.
    click.get_current_context().with_resource(library.in_its_time_zone())
    desk = Desk(library, operator, optional_date(day, "date"))
    if returns:
        desk.take("/in")
    attended = sys.stdin.isatty()
    if attended:
        click.echo(HELP)
    while True:
        if attended:
            click.echo(clock.printable(f"{desk.prompt}> "), nl=False)
        try:
            line = sys.stdin.buffer.readline().decode(errors="replace")
        except KeyboardInterrupt:
            return
        if not line or line.strip().casefold() == "/quit":
            return
        try:
            desk.take(line.strip())
        except UsageError as error:
            _say("REFUSED", "red", str(error))
