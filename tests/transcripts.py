"""Commands written one to a line, each with the answer that the library must give to it.

    2024-01-05 ChargeBook accession=7 person=12         is accepted
    ... -> refused invalid                              is refused with this code
    ... -> refused invalid due                          and the refusal names this field
    ... -> warns overdrawn                              is accepted, and a warning has these words
    ... -> no warning                                   is accepted without any
    ... -> says number 2                                is accepted, and confirmed in these words

A refused command changes nothing, so both sides of a limit can be tried on one record.
"""

from itertools import groupby

from support import commands


def play(clerk, transcript, date="2024-01-01"):
    lines = filter(None, map(str.strip, transcript.splitlines()))
    for has_answer, group in groupby(lines, lambda line: " -> " in line):
        if has_answer:
            for line in group:
                _check(clerk, line, date)
        else:
            text = "\n".join(group)
            refused = clerk.library.submit(commands(text), date=date, again=True).refused
            assert not refused, f"{text}\n{refused}"


def _check(clerk, line, date):
    command, answer = line.split(" -> ")
    outcome = clerk.library.submit(commands(command), date=date, again=True)
    refusals = [[each.code, each.field] for each in outcome.refused]
    warnings = [each.message for each in outcome.warnings]
    match answer.split():
        case ["refused", *expected]:
            is_right = [each[: len(expected)] for each in refusals] == [expected]
        case ["warns", *words]:
            is_right = not refusals and any(" ".join(words) in each for each in warnings)
        case ["no", "warning"]:
            is_right = not refusals and not warnings
        case ["says", *words]:
            is_right = not refusals and " ".join(words) in outcome.listing[0].message
        case _:
            raise ValueError(f"unknown answer: {answer}")
    assert is_right, f"{line}\n{outcome}"
