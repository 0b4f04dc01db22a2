"""Formatting values as text that imports again unchanged."""

import json
import re
from decimal import Decimal


def cell(value: object) -> str:
    if value is None or value is False:
        return ""
    if value is True:
        return "yes"
    if isinstance(value, Decimal):
        # 1.250 might be read as 1250, but 1.2500 cannot.
        return re.sub(r"(\.[0-9]{3})$", r"\g<1>0", f"{value:f}")
    if isinstance(value, tuple):
        items = [cell(item) for item in value]
        if not any(items):
            return ""
        is_plain = all(item and not re.search(r'[;|\n]|^\["', item) for item in items)
        return "; ".join(items) if is_plain else json.dumps(items, ensure_ascii=False)
    return str(value)
