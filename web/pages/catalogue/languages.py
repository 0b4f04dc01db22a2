"""The names of languages."""

import re
from functools import cache


def language_name(language: str) -> str:
    """For a MARC code such as `ger`. Anything else is shown as it was entered."""
    return _named(language) if re.fullmatch("[a-z]{3}", language) else language


@cache
def _named(code: str) -> str:
    from babel import Locale
    from babel.core import get_global

    names = Locale("en").languages
    alias = get_global("language_aliases").get(code, code).partition("_")[0]
    return str(names.get(code) or names.get(alias) or code)
