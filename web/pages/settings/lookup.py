"""The other libraries' catalogues that a look-up asks, and their order."""

from collections.abc import Iterable

from stackroom.domain.core.errors import UsageError
from stackroom.services.lookup.sources import LISTED, Chosen, LookupSettings, source_at
from stackroom.services.settings import Settings
from stackroom.web.pages.settings.section import SettingsSection
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit

TEST_WORD = "history"  # Any catalogue can be searched for it, even if it finds nothing.


def state(visit: Visit) -> str:
    return ", ".join(each.source.name for each in _chosen(visit)) or "None is switched on."


SECTION = SettingsSection("look-up", "Look-up sources", state)


def show(visit: Visit, refusal: str | None = None) -> Answer:
    chosen = _chosen(visit)
    on = {each.address for each in chosen}
    offered = {key: source for key, source in LISTED.items() if key not in on}
    return SECTION.page(visit, refusal, chosen=chosen, offered=offered)


def switch_on(visit: Visit) -> Answer:
    new = Chosen(visit.form["address"].strip(), " ".join(visit.form["name"].split())[:60])
    try:
        source = source_at(new.address, new.name)
    except UsageError as error:
        return show(visit, str(error))
    _save(visit, [*(each for each in _chosen(visit) if each.source.url != source.url), new])
    return SECTION.saved(visit, f"{source.name} is switched on")


def switch_off(visit: Visit) -> Answer:
    gone = _named(visit)
    _save(visit, (each for each in _chosen(visit) if each != gone))
    return SECTION.saved(visit, f"{gone.source.name} is switched off")


def move_earlier(visit: Visit) -> Answer:
    chosen = list(_chosen(visit))
    place = chosen.index(_named(visit))
    chosen.insert(max(place - 1, 0), chosen.pop(place))
    _save(visit, chosen)
    return SECTION.saved(visit)


def test(visit: Visit) -> Answer:
    tested = _named(visit)
    if failures := visit.library.lookup(TEST_WORD, source=tested.address).failures:
        visit.notify(Notice("refused", failures[0]))
        return SECTION.saved(visit)
    return SECTION.saved(visit, f"{tested.source.name} answered a search")


def _chosen(visit: Visit) -> tuple[Chosen, ...]:
    return Settings(visit.library.path).read(LookupSettings).sources


def _named(visit: Visit) -> Chosen:
    for each in _chosen(visit):
        if each.address == visit.form["address"]:
            return each
    raise UsageError("that source is not switched on")


def _save(visit: Visit, sources: Iterable[Chosen]) -> None:
    Settings(visit.library.path).write(LookupSettings(sources=tuple(sources)))


ROUTES = [
    SECTION.get(show),
    SECTION.post(switch_on, "/on"),
    SECTION.post(switch_off, "/off"),
    SECTION.post(move_earlier, "/earlier"),
    SECTION.post(test, "/test"),
]
