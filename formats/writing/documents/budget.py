"""The budget summary's chart: where each fund's allocation has gone."""

from stackroom.formats.writing.pieces import Chart, chart_of
from stackroom.projections.listing import Listing


def document(listing: Listing) -> Chart:
    return chart_of(listing, "fund", "paid", "invoiced", "encumbered", "balance")
