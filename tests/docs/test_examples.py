"""Each page's examples run in order, in a folder of their own, and print what the page shows.

`$ cat FILE` writes the lines after it to that file. A page may show none of a command's output.
If it shows any, a line of `...` must stand wherever lines are left out.
"""

import re
import shlex
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest
from click.testing import CliRunner

from stackroom.cli.main import stackroom
from stackroom.store.log import clock

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Times, hashes and references differ from run to run, and rules with the width of the columns.
VARIABLE = re.compile(r"[T ]\d\d:\d\d\S*|\b[0-9a-f]{16,}\b|\bR\d+-\w{4}-\w{4}|[-─=]{2,}")
REFERENCE = re.compile(r"\bR\d+-\w{4}-\w{4}")


def plain(line):
    return " ".join(VARIABLE.sub(" ", line).split())


def steps(block):
    for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        yield shlex.split(command, comments=True), shown


def is_shown_truly(output, shown):
    printed = "".join(f"{line}\n" for line in map(plain, output.splitlines()) if line)
    pattern = "".join(
        r"(?:.*\n)+" if line == "..." else re.escape(f"{line}\n")
        for line in map(plain, shown)
        if line
    )
    return not pattern or re.fullmatch(pattern, printed) is not None


@pytest.mark.parametrize(
    ("shown", "is_true"),
    [
        ("", True),
        ("a b c", True),
        ("a ... c", True),
        ("... c", True),
        ("a c", False),
        ("a b", False),
        ("b c", False),
        ("a b c ...", False),
    ],
)
def test_lines_that_are_left_out_must_be_marked(shown, is_true):
    assert is_shown_truly("a\nb\n\nc\n", shown.split()) == is_true


def run_console(block, references):
    for (program, *arguments), shown in steps(block):
        if program == "cat":
            Path(*arguments).write_text("\n".join(shown) + "\n")
            continue
        assert program == "stackroom"
        arguments = [references.get(each, each) for each in arguments]
        result = CliRunner().invoke(stackroom, arguments, catch_exceptions=False)
        page = "\n".join(shown)
        fails = any(word in page for word in ("REFUSED", "FAILED", "Error:"))
        assert bool(result.exit_code) == fails, (arguments, result.output)
        assert is_shown_truly(result.output, shown), f"{arguments} printed:\n{result.output}"
        references.update(
            zip(REFERENCE.findall(page), REFERENCE.findall(result.output), strict=False)
        )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(clock, "now", lambda: datetime(2026, 12, 20, 9, tzinfo=UTC))
    monkeypatch.setenv("STACKROOM_OPERATOR", "clerk")
    monkeypatch.delenv("STACKROOM_LIBRARY", raising=False)
    references, names = {}, {}
    for language, block in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(block, names)
        else:
            run_console(block, references)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "SECURITY.md"], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
