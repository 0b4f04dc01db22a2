"""A reader's account, within the public catalogue. Its pages read through `Visit.reader` alone."""

from stackroom.web.pages.account import changes, signing_in, viewing

ROUTES = [*signing_in.ROUTES, *viewing.ROUTES, *changes.ROUTES]
