"""A chart of loans: a bar for the first thing counted apart, divided by the second."""

from collections import Counter, defaultdict

from stackroom.formats.writing.pieces import Chart
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Chart:
    columns = ("month", "collection", "loan_class")
    used = [name for name in columns if any(row[name] for row in listing.rows)]
    bars, *parts = used or ["month"]
    counts = defaultdict[str, Counter[str]](Counter)
    for row in listing.rows:
        part = (row[parts[0]] or "(none)") if parts else "Loans"
        counts[part][row[bars] or "(none)"] += row["loans"]
    labels = list(dict.fromkeys(row[bars] or "(none)" for row in listing.rows))
    return Chart(
        labels,
        {part: [counts[part][label] for label in labels] for part in sorted(counts)},
        f"Loans by {' and '.join(used[:2]).replace('_', ' ') or 'month'}",
    )
