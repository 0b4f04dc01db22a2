"""The library's past: the audit trail, issued reports, verification, backups and copies."""
