"""Entries that are possible, but more likely to be slips, are accepted with a warning."""

import pytest


def warnings(clerk, entry):
    return [each.message for each in clerk.enters(entry).warnings]


@pytest.mark.parametrize(
    ("numbering", "issue", "is_doubted"),
    [
        ("restart", "volume=66 number=1", True),
        ("restart", "volume=5 number=420", True),
        ("restart", "volume=6 number=42", True),
        ("restart", "volume=6 number=2", False),
        ("restart", "volume=4 number=90", False),
        ("continuous", "volume=6 number=44", False),
        ("continuous", "volume=6 number=440", True),
    ],
)
def test_a_leap_in_the_count_of_an_irregular_title(clerk, numbering, issue, is_doubted):
    clerk.enters(f"""
        AddJournal journal=J title=T frequency=irregular
        SetPattern journal=J first_date=2024-01-01 volume=5 number=40 numbering={numbering}
        2024-02-01 ReceiveIssue journal=J volume=5 number=41
    """)
    found = warnings(clerk, f"2024-03-01 ReceiveIssue journal=J {issue}")
    assert ["far beyond v.5 no.41" in each for each in found] == [True] * is_doubted


def test_withdrawing_a_number_that_a_back_volume_is_unlikely_to_have(serials):
    serials.enters("AddBackVolumes journal=J first_volume=1 last_volume=4")
    assert warnings(serials, "WithdrawIssues journal=J volume=2 number=12 reason=lost") == []
    assert warnings(serials, "WithdrawIssues journal=J volume=2 number=44 reason=lost") == [
        "a volume has 12 numbers in the pattern; check v.2 no.44"
    ]
