"""Readers' own accounts: who a reader is, and what they see and do without a member of staff."""
