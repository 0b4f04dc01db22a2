"""Binding, loans of loose issues, and online use."""


def propose(d, now, journal):
    titles = [{"title": d.name(), "uses": [d.randint(0, 9)]}]
    yield 0.5, "RecordUsage", {"platform": "Host", "first_month": d.day, "titles": titles}
    for issue in [x for x in now.all("issue") if x["id"][0] == journal["id"] and x.get("copy 1")][
        -1:
    ]:
        _, volume, number = issue["id"]
        named = {"journal": journal["code"], "volume": volume}
        if issue["id"] not in now["loose"] and not d.so_far:
            yield 6, "LendIssue", named | {"number": number, "person": d.code(now.all("person"))}
        # The model does not know which of a journal's titles an issue bears.
        if journal["id"] not in now["retitled"] and not d.so_far:
            yield 6, "GatherIssues", named | {"numbers": number, "unit": f"U{d.fresh()}"}
    for unit in now.all("unit", journal=journal["id"])[-1:]:
        named = {"unit": unit["code"]}
        yield 2, "SendToBindery", {"binder": d.code(now.all("supplier")), "units": [unit["code"]]}
        yield 2, "ReceiveBoundVolume", named | {"accession": f"B{d.fresh()}"}
        yield 1, "LinkBoundVolume", named | {"accession": d.code(now.all("book"))}
        yield 1, "DeleteBindingUnit", named
