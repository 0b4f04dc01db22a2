"""COUNTER usage reports, releases 5.0 and 5.1 (https://cop5.countermetrics.org)."""
