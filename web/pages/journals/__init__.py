"""The periodicals section's tasks. Its daily desk is `check_in`."""

from stackroom.web.pages.journals import binding, claiming, renewing, routing_lists, subscribing

ROUTES = [
    *subscribing.ROUTES,
    *routing_lists.ROUTES,
    *renewing.ROUTES,
    *binding.ROUTES,
    *claiming.ROUTES,
]
