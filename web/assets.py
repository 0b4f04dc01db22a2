"""The style sheet, the script and the icon."""

from litestar import Response

from stackroom.web.access import Problem
from stackroom.web.routing import get
from stackroom.web.templating import ASSETS, asset
from stackroom.web.visit import Answer, Visit


def static(visit: Visit, name: str) -> Answer:
    if name not in ASSETS:
        raise Problem(404, "there is nothing at this address")
    # Pages ask for it with its digest, so a new release is fetched at once.
    headers = {"cache-control": "private, max-age=31536000, immutable"}
    return Response(asset(name), media_type=ASSETS[name], headers=headers)


ROUTES = [get("/static/{name:str}", static, role=None)]
