"""What a picker offers while its user types."""

import msgspec
from litestar import Response

from stackroom.domain.kinds import REGISTERS
from stackroom.web.access import Problem
from stackroom.web.picker import record_kind
from stackroom.web.routing import get
from stackroom.web.visit import Answer, Visit


def offer(visit: Visit, kind: str) -> Answer:
    if record_kind(kind) not in REGISTERS:
        raise Problem(404, "there is nothing at this address")
    matches, can_add = visit.picks.offer(kind, visit.query["q"].strip(), add=True)
    body = msgspec.json.encode({"matches": matches, "can_add": can_add})
    return Response(body, media_type="application/json")


ROUTES = [get("/pick/{kind:str}", offer)]
