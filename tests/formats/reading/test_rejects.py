import json

import pytest
from made_files import marc, warnings

from stackroom import UsageError

GOOD = '{"type": "AddPerson", "person": "1", "name": "A"}'
BAD = '{"type": "AddPerson", "person": "2", "nmae": "B"}'


@pytest.fixture
def rejects(tmp_path):
    return tmp_path / "mend"


@pytest.mark.parametrize("content", [f"{GOOD}\n{BAD}", f"[{GOOD}, {BAD}]"])
def test_only_refused_commands_are_saved(content, submits, rejects):
    submits(content, keep_going=True, rejects=rejects)
    assert rejects.read_text() == BAD + "\n"


@pytest.mark.parametrize("name", ["mend.csv", "mend.xlsx", "mend.jsonl"])
def test_a_rejected_row_goes_in_later_as_it_was_first_understood(
    name, clerk, submits, held, tmp_path
):
    table = "title;received;requester\nA;25/04/2023;\nB;03/04/2023;0042"
    submits(table, type="AddBook", keep_going=True, rejects=tmp_path / name)
    clerk.enters("AddPerson person=0042 name=X")
    assert submits((tmp_path / name).read_bytes()).accepted == 1
    assert held("books", "title received requester")[1] == ("B", "2023-04-03", "0042")


def test_rejected_rows_of_an_import_keep_their_own_columns(imports, rejects):
    imports("people", "ID,Name,Shoe\n1,A,7\n2,,9", keep_going=True, rejects=rejects)
    assert rejects.read_text("utf-8-sig").splitlines() == ["ID,Name,Shoe", "2,,9"]


def test_a_rejected_marc_record_is_saved_byte_for_byte(imports, rejects):
    book = marc(b"245 00$aCaf\xe2e", coding=b" ")
    imports("journals", marc(b"245 00$aS", kind=b"as") + book, rejects=rejects)
    assert rejects.read_bytes() == book


def test_a_clean_run_empties_earlier_rejects_and_a_repeat_leaves_them(submits, rejects):
    for _ in range(2):
        submits(f"{GOOD}\n{BAD}", keep_going=True, rejects=rejects)
        assert json.loads(rejects.read_text())["person"] == "2"
    submits(BAD.replace("nmae", "name"), rejects=rejects)
    assert rejects.read_text() == ""


def test_a_file_refused_whole_is_said_not_to_be_in_the_rejects(submits, rejects):
    assert "mend this file itself" in warnings(submits("a,b\n1,2", rejects=rejects))
    assert not rejects.exists()


@pytest.mark.parametrize("name", ["in.jsonl", "link", "missing/mend", "library/mend", "."])
def test_a_path_that_will_not_do_stops_the_batch(name, library, tmp_path, held):
    given = tmp_path / "in.jsonl"
    given.write_text(GOOD)
    (tmp_path / "link").symlink_to(given)
    with pytest.raises(UsageError):
        library.submit_files(given, rejects=tmp_path / name)
    assert (given.read_text(), held("people", "name")) == (GOOD, [])
