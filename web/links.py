"""Links to other sites, from addresses that users have typed."""

import re

_WEB_ADDRESS = re.compile(r"(https?://|www\.)\S+", re.IGNORECASE)


def web_address(text: str | None) -> str | None:
    """The address to link to. Anything but the web stays text, since `javascript:` would run."""
    if not text or not _WEB_ADDRESS.fullmatch(text):
        return None
    return f"https://{text}" if text.lower().startswith("www.") else text
