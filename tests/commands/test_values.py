from datetime import date
from decimal import Decimal
from typing import Literal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec import UNSET, UnsetType

from stackroom.commands.values import parse_struct
from stackroom.domain.core.fields import Amount, Code, Count, Day, Email, Note, Text
from stackroom.domain.core.messages import Refusal
from stackroom.domain.core.state import Value


class Share(Value):
    fund: Code
    percent: Count


class Form(Value):
    code: Code | None = None
    text: Text | None = None
    note: Note | None = None
    email: Email | None = None
    count: Count = 1
    amount: Amount | None = None
    day: Day | None = None
    flag: bool = False
    choice: Literal["next-open", "ignore"] | None = None
    codes: tuple[Code, ...] = ()
    names: tuple[Text, ...] = ()
    months: tuple[tuple[int, ...], ...] = ()
    shares: tuple[Share, ...] = ()
    kept: Text | UnsetType = UNSET
    clearable: Text | UnsetType | None = UNSET


@pytest.mark.parametrize(
    ("field", "typed", "meant"),
    [
        ("code", 42, "42"),
        ("code", " 0042 ", "0042"),
        ("text", "Cafe\u0301\n  noir", "Café noir"),
        ("note", "one\r\ntwo", "one\ntwo"),
        ("count", "3", 3),
        ("count", None, 1),
        ("amount", 1.1, Decimal("1.1")),
        ("amount", "-100.00", Decimal(-100)),
        ("day", "2024-02-29", date(2024, 2, 29)),
        ("flag", "Yes", True),
        ("choice", "Next Open", "next-open"),
        ("codes", "2, 1", ("2", "1")),
        ("codes", [2, "1"], ("2", "1")),
        ("names", "Alder, A; Birch, B", ("Alder, A", "Birch, B")),
        ("names", "[Anon.]", ("[Anon.]",)),
        ("months", "[[7, 8]]", ((7, 8),)),
        ("months", "7,8;11,12", ((7, 8), (11, 12))),
        ("shares", "A:60;B:40", (Share("A", 60), Share("B", 40))),
        ("clearable", "", None),
    ],
)
def test_what_is_typed_is_read_as_meant(field, typed, meant):
    assert getattr(parse_struct(Form, {field: typed}), field) == meant


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        ("code", True, "must be text"),
        ("code", "x" * 101, "the most is 100"),
        ("text", "a\x1b[2J", "U+001B"),
        ("email", "a@example.org\nBcc: b@example.org", "not one address"),
        ("count", 0, "from 1 to 10000"),
        ("count", "1.5", "whole number"),
        ("amount", "NaN", "a number like"),
        ("amount", float("inf"), "a number like"),
        ("amount", Decimal("1e999999"), "less than"),
        ("day", "03/04/2024", "like 2024-03-01"),
        ("day", "9999-12-31", "not within the years"),
        ("choice", "maybe", "one of next-open, ignore"),
        ("kept", None, "cannot be cleared"),
        ("shares", [{"fund": "A"}], "needs percent"),
    ],
)
def test_a_bad_value_is_refused_with_its_field_and_cause(field, typed, cause):
    with pytest.raises(Refusal) as caught:
        parse_struct(Form, {field: typed})
    assert (caught.value.code, caught.value.field) == ("invalid", field)
    assert cause in caught.value.message


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.decimals() | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=5,
)


@settings(deadline=None, derandomize=True, max_examples=300)
@given(st.sampled_from(Form.__struct_fields__), anything)
def test_any_value_at_all_is_read_or_refused(field, value):
    try:
        assert isinstance(parse_struct(Form, {field: value}), Form)
    except Refusal as refusal:
        assert refusal.field == field
