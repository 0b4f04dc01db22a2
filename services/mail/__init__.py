"""Sending e-mail: the connection to a mail server, and the outbox that follows the log."""
