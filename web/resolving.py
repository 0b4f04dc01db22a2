"""Turns the pickers and the rows of a generated form into the codes and lists that they mean."""

from itertools import zip_longest

import msgspec

from stackroom.domain.core.shapes import Field, fields_of
from stackroom.web.form_lists import codes_text, row_text
from stackroom.web.params import Params
from stackroom.web.references import reference
from stackroom.web.visit import Visit


def resolved(visit: Visit, struct: type[msgspec.Struct], *, may_add: bool = False) -> Params:
    """What was sent, with a code for each name. Check `visit.picks.unsettled` afterwards."""
    picks, texts = visit.picks, {}
    for field in fields_of(struct):
        name, named = field.name, reference(struct.__name__, field)
        if named and name in picks.sent:
            add = may_add and named.can_add
            if field.shape.item:
                texts[name] = codes_text(picks.codes(name, named.kind, add=add))
            else:
                texts[name] = picks.code(name, named.kind, add=add) or ""
        elif field.shape.item and field.shape.item.struct and name not in picks.sent:
            rows = _rows(visit, struct.__name__, field, may_add)
            texts |= {name: "\n".join(row_text(x) for x in rows if any(x.values()))} if rows else {}
    return Params((*picks.sent.without(texts), *texts.items()))


def _rows(visit: Visit, command: str, field: Field, may_add: bool) -> list[dict[str, str]]:
    assert field.shape.item
    columns: dict[str, list[str]] = {}
    for part in fields_of(field.shape.item.struct):
        name = f"{field.name}.{part.name}"
        if named := reference(command, part, within=field):
            codes = visit.picks.column(name, named.kind, add=may_add and named.can_add)
            columns[part.name] = [code or "" for code in codes]
        else:
            columns[part.name] = [text.strip() for text in visit.picks.sent.all(name)]
    rows = zip_longest(*columns.values(), fillvalue="")
    return [dict(zip(columns, row, strict=True)) for row in rows]
