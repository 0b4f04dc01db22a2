"""Backups and verification in the browser."""

import io
import zipfile

import pytest
from pymarc import MARCReader

from stackroom import Library
from stackroom.services.jobs.tasks import JobSettings
from stackroom.services.settings import Settings
from stackroom.web.pages.settings.backups import EXPORTS

pytestmark = pytest.mark.slow

BACKUPS, VERIFY = "/settings/backups", "/settings/verify"


def press(web, action):
    return web.post(f"{BACKUPS}/{action}", web.get(BACKUPS).form(f"{BACKUPS}/{action}"))


def test_a_downloaded_backup_restores_and_is_noted(stocked, library, web, tmp_path):
    assert "No backup has been taken" in web.get(BACKUPS).text
    (tmp_path / "saved.gz").write_bytes(press(web, "download").response.content)
    with Library.restore(tmp_path / "saved.gz", tmp_path / "again") as again:
        assert again.report("people").rows == library.report("people").rows
    assert "Last taken and checked on 20" in web.get("/settings").text


def test_a_backup_goes_into_the_daily_folder_only_if_that_is_there(library, web, tmp_path):
    folder = tmp_path / "other disk"
    Settings(library.path).write(JobSettings(backup_folder=str(folder)))
    page = press(web, "folder")
    assert "is its disk connected?" in page.text and "No backup has been taken" in page.text
    folder.mkdir()
    assert "and tested it" in press(web, "folder").text
    assert library.verify(against=list(folder.iterdir())).agreed != []


def test_a_sound_library_is_verified_and_a_wrong_hash_fails(stocked, library, web):
    page = web.send(VERIFY, head="0123456789ab")
    assert "Failed No generation has the hash" in page.text and "not been verified" in page.text
    page = web.send(VERIFY)
    assert "6 entries, up to generation 1" in page.text and "last found sound" in page.text
    assert library.generations().rows[-1]["hash"] in page.text


def test_it_is_compared_with_uploads_under_their_own_names(stocked, web, tmp_path):
    issued = web.send("/reports/people").response.url.path
    signed = web.client.get(f"{issued}/signed?format=csv").content
    with zipfile.ZipFile(io.BytesIO(signed)) as archive:
        files = [("file", (name, archive.read(name))) for name in archive.namelist()]
    assert f"agrees with people-{issued.rpartition('/')[2]}" in web.send(VERIFY, files=files).text
    with Library.create(tmp_path / "other", name="Other") as other:
        other.backup(tmp_path / "other.gz")
    page = web.send(VERIFY, {"file": ("other.gz", (tmp_path / "other.gz").read_bytes())})
    assert "Failed" in page.text and "stackroom-" not in page.text
    assert "Notes.txt is neither" in web.send(VERIFY, {"file": ("notes.txt", b"Hello")}).text


def test_a_backup_made_in_the_terminal_is_noted(run, web, tmp_path):
    run(f"backup {tmp_path / 'saved.gz'}")
    assert "The last backup was taken and checked on 20" in web.get(BACKUPS).text


def test_every_export_downloads_and_the_catalogue_is_marc(stocked, web):
    action = f"{BACKUPS}/export"
    form = web.get(BACKUPS).form(action)
    files = {name: web.client.post(action, data=form | {"file": name}) for name in EXPORTS}
    assert all(name in each.headers["content-disposition"] for name, each in files.items())
    titles = [record.title.rstrip(".") for record in MARCReader(files["books.mrc"].content)]
    assert titles == ["Neutron Optics", "Tables", "Knots"]
    assert "choose one of the exports" in web.post(action, form | {"file": "x"}).text.lower()
