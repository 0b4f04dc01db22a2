import stat

import pytest

from stackroom.services.settings import Section, Settings
from stackroom.store.errors import Damaged


class Door(Section, frozen=True):
    section = "door"
    colour: str = "green"


class Bell(Section, frozen=True):
    section = "bell"
    rings: int = 1


def test_a_section_has_its_defaults_until_it_is_written_and_leaves_the_others_alone(tmp_path):
    assert Settings(tmp_path).read(Door).colour == "green"
    Settings(tmp_path).write(Door(colour="rød"))
    Settings(tmp_path).write(Bell(rings=3))
    assert Settings(tmp_path).read(Door).colour == "rød"
    assert Settings(tmp_path).read(Bell).rings == 3


def test_a_secret_is_kept_apart_for_the_owner_alone_until_it_is_removed(tmp_path):
    settings = Settings(tmp_path)
    settings.write(Door())
    settings.set_secret("door", "open sesame")
    assert settings.secret("door") == "open sesame"
    (holder,) = [file for file in tmp_path.iterdir() if b"sesame" in file.read_bytes()]
    assert (holder.name, stat.S_IMODE(holder.stat().st_mode)) == ("secrets.json", 0o600)
    settings.set_secret("door", None)
    assert settings.secret("door") is None
    assert b"sesame" not in holder.read_bytes()


@pytest.mark.parametrize("text", ["{", '{"bell": {"rings": "often"}}'])
def test_a_damaged_file_is_named(tmp_path, text):
    (tmp_path / "settings.json").write_text(text)
    with pytest.raises(Damaged, match=r"settings\.json is damaged"):
        Settings(tmp_path).read(Bell)
