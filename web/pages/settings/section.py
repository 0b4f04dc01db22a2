"""What a section of Settings declares, and the answers that its pages give."""

from collections.abc import Callable
from dataclasses import dataclass

from stackroom.services.accounts import Role
from stackroom.web.routing import WebRoute, get, post
from stackroom.web.site import Notice
from stackroom.web.visit import Answer, Visit


@dataclass(frozen=True)
class SettingsSection:
    """A section is at /settings/NAME, and its template is settings/NAME.html."""

    name: str
    title: str
    state: Callable[[Visit], str]  # One line for the list of sections. It must be quick to find.
    role: Role = "admin"  # The least role that may open it.

    @property
    def path(self) -> str:
        return f"/settings/{self.name}"

    def get(self, answer: Callable[..., Answer], under: str = "") -> WebRoute:
        """A route to the section's page, or to one `under` it, such as "/test"."""
        return get(self.path + under, answer, self.role)

    def post(self, answer: Callable[..., Answer], under: str = "", megabytes: int = 4) -> WebRoute:
        return post(self.path + under, answer, self.role, megabytes)

    def page(self, visit: Visit, refusal: str | None = None, **values: object) -> Answer:
        """The section's page, with the reason if what was sent has been refused."""
        status = 422 if refusal else 200
        return visit.page(f"settings/{self.name}", status, section=self, refusal=refusal, **values)

    def saved(self, visit: Visit, message: str | None = None) -> Answer:
        """Go back to the section's page, and say there what was done."""
        if message:
            visit.notify(Notice("done", message))
        return visit.redirect(visit.url(self.path))
