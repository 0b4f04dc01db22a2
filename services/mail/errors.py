"""Why a message did not go. No message here holds a secret or says who the recipient was."""


class MailError(Exception):
    """The message was not sent, or may not have been."""


class MailUnavailable(MailError):
    """Nothing can be sent now: mail is not set up, or the server is down or will not let us in."""


class MailDeferred(MailError):
    """The server cannot take this message now, and may later."""


class MailRefused(MailError):
    """The server will not take this message, however often it is asked."""


class MailInDoubt(MailError):
    """The connection was lost after the message had been handed over, so it may have gone."""
