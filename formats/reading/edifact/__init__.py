"""EDIFACT invoices from booksellers and subscription agents."""
