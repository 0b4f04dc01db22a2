"""The public catalogue. Its pages read through `Library.catalogue`, which gives nothing private.

A page is declared with `frame.public` and answered with `frame.page`.
"""

from stackroom.web.pages.catalogue import arrivals, look, records, results

ROUTES = [*results.ROUTES, *records.ROUTES, *arrivals.ROUTES, *look.ROUTES]
