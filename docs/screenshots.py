"""Takes the manual's pictures from the real program. It needs Chromium: `make pictures`."""

import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright

DOCS = Path(__file__).parent
PASSWORD = "only for the pictures"


def stackroom(library: Path, *arguments: str) -> list[str]:
    return [sys.executable, "-m", "stackroom", "-L", str(library), *arguments]


@contextmanager
def opened(browser: Browser, library: Path, width: int) -> Iterator[Page]:
    line = stackroom(library, "start", "--no-browser", "--port=0")
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = server.stdout.readline().split()[-1]
            with browser.new_page(viewport={"width": width, "height": 800}) as page:
                page.goto(address)
                yield page
        finally:
            server.send_signal(signal.SIGINT)


def save(page: Page, name: str, height: int, top: int = 0, margin: int = 0) -> None:
    """A palette makes the file a third of the size, and the pages have few colours."""
    page.mouse.move(0, 0)
    whole = Image.open(BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
    part = whole.crop((margin, top, whole.width - margin, top + height))
    part.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        DOCS / name, optimize=True
    )


def fill_in(page: Page, **typed: str) -> None:
    for name, text in typed.items():
        page.locator(f"#field-{name}").fill(text)


def click(page: Page, *labels: str) -> None:
    for label in labels:
        link = page.get_by_role("link", name=label, exact=True)
        link.or_(page.get_by_role("button", name=label, exact=True)).first.click()
        page.wait_for_load_state()


def follow_the_tutorial(page: Page) -> None:
    fill_in(page, library="Example Institute", time_zone="Europe/Dublin")
    page.get_by_label("Currency").select_option("EUR")
    page.get_by_label("Remember who").select_option(label="90 days")
    fill_in(page, name="ada", password=PASSWORD, again=PASSWORD)
    save(page, "pictures/first-run.png", height=738, margin=160)
    click(page, "Create the library")
    save(page, "pictures/first-steps.png", height=520)

    click(page, "Set loan rules", "Edit")
    fill_in(page, days="21")
    click(page, "Save", "Add by ISBN", "Type a book in")
    fill_in(page, title="Neutron Optics", author="Quail, Quentin")
    fill_in(page, call_number="QC793 .Q35", barcode="39001")
    save(page, "pictures/book.png", height=720)
    click(page, "Add it", "Lend", "New borrower")
    fill_in(page, person="0042", name="Sample, Bo")
    click(page, "Add person")

    expect(page.get_by_label("Scan a")).to_be_focused()
    page.keyboard.type("39001\n")
    expect(page.get_by_role("log")).to_contain_text("Neutron Optics")
    save(page, "pictures/loan.png", height=600)


def main() -> None:
    program = shutil.which("chromium") or sys.exit("Install chromium first.")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        with opened(browser, Path(folder, "our-library"), width=1040) as page:
            follow_the_tutorial(page)
        demo = Path(folder, "demo")
        subprocess.run(stackroom(demo, "demo"), check=True, stdout=subprocess.DEVNULL)
        with opened(browser, demo, width=1366) as page:
            save(page, "desk.png", height=800)


if __name__ == "__main__":
    main()
