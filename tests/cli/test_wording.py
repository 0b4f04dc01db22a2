"""Each front end is told names in the way that it spells them."""

import pytest

from stackroom import UsageError
from stackroom.cli.wording import help_text

AMBIGUOUS = b"type,date,person,name\nAddPerson,03/04/2024,1,Ada\n"


def test_a_keyword_is_named_for_python_and_its_flag_for_the_command_line(library, run):
    with pytest.raises(UsageError, match="with: from_date, from_generation, or both"):
        library.diff("loans")
    assert "with: --from, --from-generation, or both" in run("diff loans", status=2).stderr
    with pytest.raises(UsageError, match=r"^first must be a date"):
        library.audit(first="soon")
    assert "Error: --from must be a date" in run("audit --from soon", status=2).stderr


def test_an_option_is_suggested_with_its_value(library, run):
    (refusal,) = library.submit_files(("people.csv", AMBIGUOUS)).refused
    assert "give date_order='dmy' or date_order='mdy'" in refusal.message
    said = run("submit -", status=1, input=AMBIGUOUS).stdout
    assert "give --date-order dmy or --date-order mdy" in said


def test_fields_are_flags_after_do_and_keep_their_names_in_a_file(run):
    assert "add-person needs --name" in run("do add-person --person 1", status=1).stdout
    line = '{"type": "AddPerson", "person": "1"}'
    assert "AddPerson needs name" in run("submit -", status=1, input=line).stdout
    assert "did you mean charge-book?" in run("do chargebok", status=2).stderr


def test_help_names_things_as_they_are_typed():
    declared = "See `ChangeOrder`, `copy_of`, `report issues` and `--as-of`."
    assert help_text(declared) == (
        "See change-order, --copy-of, `stackroom report issues` and --as-of."
    )
