"""The read side: tables computed from the log, and the reports and searches that read them."""
