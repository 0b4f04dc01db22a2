"""The kinds of message that the outbox sends. Each follows from entries in the log."""

from stackroom.services.mail.kinds.kind import MessageKind
from stackroom.services.mail.kinds.to_readers import BulletinMail, IssueAlertMail, NoticeMail
from stackroom.services.mail.kinds.to_suppliers import JournalClaimMail, OrderClaimMail, OrderMail

KINDS: dict[str, MessageKind] = {
    kind.name: kind
    for kind in (
        NoticeMail(),
        JournalClaimMail(),
        OrderMail(),
        OrderClaimMail(),
        IssueAlertMail(),
        BulletinMail(),
    )
}
