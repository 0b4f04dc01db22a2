"""Delivering what is waiting in the outbox, each message at most once.

A message is stored as being sent just before the server is given it. If that is how it is later
found, nobody can know whether it went, so it is shown as in doubt and is not sent again unasked.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from functools import partial

import msgspec
from msgspec.structs import replace

from stackroom.domain.core.errors import UsageError
from stackroom.services.mail.account import MailAccount, account_in_use, is_mail_on
from stackroom.services.mail.composing import Composer, is_undone, library_of
from stackroom.services.mail.envelopes import Envelope, Fate
from stackroom.services.mail.errors import MailDeferred, MailInDoubt, MailRefused, MailUnavailable
from stackroom.services.mail.following import NO_ADDRESS
from stackroom.services.mail.kinds import KINDS
from stackroom.services.mail.outbox import CHANGING_LOCK, INTERRUPTED, SENDING_LOCK, Outbox
from stackroom.services.mail.transport import SmtpSession, connected
from stackroom.store.log import clock

TIME_TO_UNDO, RETRY_AFTER = timedelta(minutes=2), timedelta(minutes=15)
FIRST_RUN_REACHES_BACK = timedelta(days=1)


class MailRun(msgspec.Struct, frozen=True, kw_only=True):
    """How many messages were sent, and how many of each other fate the outbox then has."""

    sent: int = 0
    waiting: int = 0
    held: int = 0
    failed: int = 0
    in_doubt: int = 0
    to_print: int = 0
    problem: str | None = None  # Why the mail server could not be used.

    @property
    def remaining(self) -> int:
        """Letters that must be printed are not counted, since no mail server can help them."""
        return self.waiting + self.held + self.failed + self.in_doubt


class _Overtaken(Exception):
    """Someone held the message back, or undid its entry, while it was being made."""


def send_recorded(outbox: Outbox) -> MailRun:
    """For `send-mail`, whose user has most likely just recorded the letters that they mean."""
    try:
        account_in_use(outbox.settings)
    except MailUnavailable as error:
        raise UsageError(str(error)) from None
    if not outbox.is_on_here():
        outbox.switch_on(since=clock.now() - FIRST_RUN_REACHES_BACK)
    return deliver(outbox)


def deliver_in_the_background(outbox: Outbox, should_stop: Callable[[], bool]) -> None:
    """The server's turn, which leaves time to undo and does not pester a failing mail server."""
    if not is_mail_on(outbox.settings):
        return
    if not outbox.is_on_here():
        outbox.switch_on()
    now = clock.now()
    with outbox.changing() as follower:
        failed_at = follower.problem_at if follower else None

    def is_ready(envelope: Envelope) -> bool:
        # It is the size of the gap that counts, in case the clock has been put back.
        return abs(now - envelope.changed) >= (RETRY_AFTER if envelope.reason else TIME_TO_UNDO)

    if not failed_at or abs(now - failed_at) >= RETRY_AFTER:
        deliver(outbox, wait=False, is_ready=is_ready, should_stop=should_stop)


def deliver(
    outbox: Outbox,
    *,
    wait: bool = True,
    is_ready: Callable[[Envelope], bool] = lambda envelope: True,
    should_stop: Callable[[], bool] = lambda: False,
) -> MailRun:
    """Without `wait`, nothing is sent if another process or branch is already sending."""
    outbox.workspace.catch_up()
    with (
        clock.in_zone(outbox.workspace.time_zone),
        outbox.notebook.lock(SENDING_LOCK, wait=wait) as is_our_turn,
    ):
        sent = _Round(outbox).run(is_ready, should_stop) if is_our_turn else 0
    left = Counter(each.fate for each in outbox.envelopes())
    return MailRun(
        sent=sent,
        waiting=left["waiting"] + left["sending"],
        held=left["held"],
        failed=left["failed"],
        in_doubt=left["in-doubt"],
        to_print=left["to-print"],
        problem=(outbox.problem() or None) if left["waiting"] else None,
    )


class _Round:
    """One turn at sending, by the holder of the sending lock."""

    def __init__(self, outbox: Outbox) -> None:
        self._outbox, self._store, self._sent = outbox, outbox.store, 0

    def run(self, is_ready: Callable[[Envelope], bool], should_stop: Callable[[], bool]) -> int:
        with self._outbox.changing():
            if left := [each for each in self._store.open() if each.fate == "sending"]:
                self._store.save(each.now("in-doubt", INTERRUPTED) for each in left)
        ready = [x for x in self._outbox.envelopes() if x.fate == "waiting" and is_ready(x)]
        if not ready:
            return 0
        problem = ""
        try:
            account = account_in_use(self._outbox.settings)
            while ready and not should_stop():
                self._send_some(account, ready, should_stop)
        except MailUnavailable as error:
            problem = str(error)
        with self._outbox.changing() as follower:
            assert follower
            at = clock.now() if problem else None
            self._store.save(follower=replace(follower, problem=problem, problem_at=at))
        self._outbox.forget_old()
        return self._sent

    def _send_some(
        self, account: MailAccount, ready: list[Envelope], should_stop: Callable[[], bool]
    ) -> None:
        """Take messages off `ready` for as long as one connection lasts."""
        composer, sent_before = self._outbox.composer(), self._sent
        with connected(account, self._outbox.workspace.read(library_of)) as session:
            while ready and not should_stop():
                try:
                    with suppress(_Overtaken):
                        self._send(session, composer, ready[0])
                except MailUnavailable:
                    if self._sent == sent_before:
                        raise
                    return  # Many servers take only so many messages on one connection.
                except MailInDoubt as error:
                    # The next would most likely meet the same end, so it waits for another round.
                    raise MailUnavailable(str(error)) from None
                del ready[0]

    def _send(self, session: SmtpSession, composer: Composer, envelope: Envelope) -> None:
        composed = self._outbox.workspace.read(partial(composer.compose, envelope=envelope))
        if composed is None:
            self._change(envelope, "not-needed")
        elif not composed.mail.to.email:
            fate: Fate = "to-print" if KINDS[envelope.kind].is_printable else "not-mailed"
            self._change(envelope, fate, NO_ADDRESS)
        else:
            try:
                session.send(composed.mail, partial(self._change, envelope, "sending"))
            except MailRefused as error:
                self._settle(envelope, "failed", str(error))
            except MailDeferred as error:
                self._settle(envelope, "waiting", str(error))
            except MailUnavailable:
                self._settle(envelope, "waiting")
                raise
            except MailInDoubt as error:
                self._settle(envelope, "in-doubt", str(error))
                raise
            else:
                self._settle(envelope, "mailed")
                self._sent += 1

    def _change(self, envelope: Envelope, fate: Fate, reason: str = "") -> None:
        """Raises `_Overtaken` unless the message is still waiting and its entry still stands."""
        with self._outbox.changing():
            stored = self._store.find(envelope.id)
            was_undone = self._outbox.workspace.read(partial(is_undone, envelope=envelope))
            if was_undone or not stored or stored.fate != "waiting":
                raise _Overtaken
            self._store.save([envelope.now(fate, reason)])

    def _settle(self, envelope: Envelope, fate: Fate, reason: str = "") -> None:
        """Store the server's answer, unless someone has dealt with the message meanwhile."""
        with self._outbox.notebook.lock(CHANGING_LOCK):
            stored = self._store.find(envelope.id)
            if fate == "mailed" or (stored and stored.fate in ("waiting", "sending")):
                self._store.save([envelope.now(fate, reason)])
