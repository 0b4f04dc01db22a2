"""The pages for buying books: ordering, receiving, shelving and paying."""

from stackroom.web.pages.orders import desks, ordering, receiving, shelving

ROUTES = [*desks.ROUTES, *ordering.ROUTES, *receiving.ROUTES, *shelving.ROUTES]
