"""Where a shared log is. The URL is taken apart from its password before anything else sees it."""

import re
from urllib.parse import unquote

SCHEMES = ("postgresql", "postgres")
_SECRET = re.compile(r"(ssl)?password|oauth_client_secret|scram_(client|server)_key")

# Stricter than libpq, which would take the rest of a password with a bare @, / or ? in it for a
# host or a database, and quote it in an error.
_HOST = r"(?:\[[^\]@/?]*\]|[^@/?:,\[\]]*)(?::[0-9]*)?"
_URL = re.compile(
    rf"""(?P<scheme>{"|".join(SCHEMES)})://
    (?:(?P<user>[^@/?:]*)(?::(?P<password>[^@/?]*))?@)?
    (?P<place>{_HOST}(?:,{_HOST})*(?:/[^@?]*)?)
    (?:\?(?P<query>[^@&=]+=[^@&=]*(?:&[^@&=]+=[^@&=]*)*))?""",
    re.VERBOSE,
)


class Address:
    """Printed, it is the URL without its secrets. Raises `ValueError`, which never quotes it."""

    def __init__(self, url: str) -> None:
        parts = _URL.fullmatch(url) if url.isprintable() else None
        if parts is None:
            raise ValueError(
                "must be a URL like postgresql://USER@HOST:PORT/DATABASE, with any @ / ? & = "
                "in a name or password written as %40 %2F %3F %26 %3D"
            )
        self.secrets = {"password": unquote(parts["password"])} if parts["password"] else {}
        public = []
        for parameter in parts["query"].split("&") if parts["query"] else ():
            name, value = map(unquote, parameter.split("="))
            if _SECRET.fullmatch(name.strip().lower()):
                self.secrets[name.strip().lower()] = value
            else:
                public.append(parameter)
        user = f"{parts['user']}@" if parts["user"] else ""
        query = "?" + "&".join(public) if public else ""
        self._public = f"{parts['scheme']}://{user}{parts['place']}{query}"

    def __str__(self) -> str:
        return self._public
