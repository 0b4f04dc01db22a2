import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_code_shown_in_the_architecture_page_is_in_the_files_that_it_names():
    page = (ROOT / "docs" / "architecture.md").read_text()
    excerpts = re.findall(r"^```py\n# (\S+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert len(excerpts) == 3
    for path, code in excerpts:
        assert code in (ROOT / path).read_text(), path
