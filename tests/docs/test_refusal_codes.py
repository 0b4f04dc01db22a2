import re
from pathlib import Path
from typing import get_args

from stackroom.domain.core.messages import RefusalCode


def test_the_manual_explains_exactly_the_refusal_codes_that_exist():
    page = (Path(__file__).parents[2] / "docs" / "batches.md").read_text()
    table = page.partition("| Refusal code")[2].partition("\n\n")[0]
    first_cells = "".join(re.findall(r"^\| (`[^|]*)", table, re.MULTILINE))
    assert sorted(re.findall(r"`([a-z-]+)`", first_cells)) == sorted(get_args(RefusalCode))
