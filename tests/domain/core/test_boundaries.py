"""The limits of what all subjects share: codes, quoted values and declared fields."""

from typing import Annotated, Literal

import msgspec
import pytest
from transcripts import play

from stackroom.domain.core.errors import quoted
from stackroom.domain.core.fields import BookRef
from stackroom.domain.core.filing import title_key
from stackroom.domain.core.shapes import fields_of, serials_in


class Shelf(msgspec.Struct, frozen=True):
    book: BookRef
    height: int = 1


class Room(msgspec.Struct, frozen=True):
    main: Shelf
    spare: Shelf | None = None
    shelves: tuple[Shelf, ...] = ()
    places: tuple[Shelf | None, ...] = ()
    annex: Shelf | msgspec.UnsetType = msgspec.UNSET
    by_name: dict[str, BookRef] = {}


def field_of(hint):
    (field,) = fields_of(msgspec.defstruct("Sample", [("value", hint)]))
    return field


def test_no_two_records_of_a_kind_have_one_code(clerk):
    for command in (
        "AddCountry country=1 name=Canada",
        "AddSupplier supplier=1 name='Example Books' kind=vendor",
        "AddSubjectGroup subject_group=1 name=Geology",
        "AddJournal journal=1 title='Plasma Letters' frequency=monthly",
    ):
        clerk.enters(command)
        refusal = clerk.is_refused(command)
        assert refusal.code == "duplicate"
        assert f" {refusal.field}=1 " in command


def test_a_record_may_be_given_the_code_that_it_has(clerk):
    clerk.enters(
        "AddCountry country=1 name=Canada\nChangeCountry country=1 new_country=1 name=Peru"
    )
    assert clerk.reads("countries", "country name") == [("1", "Peru")]


def test_numbering_goes_on_from_a_code_of_fifteen_digits_but_not_of_sixteen(clerk):
    play(
        clerk,
        """
        AddBook title=Optics accession=1000000000000000
        AddBook title=Algebra -> says book 1 (
        AddBook title=Botany accession=100000000000000
        AddBook title=Geology -> says book 100000000000001 (
    """,
    )


def test_someone_who_was_never_registered_cannot_be_forgotten(clerk):
    assert clerk.is_refused("ForgetPerson person=1").code == "unknown-record"


def test_a_supplier_has_one_subscription_number_for_each_mode_of_delivery(clerk):
    supplier = "AddSupplier supplier=V name='Example Books' kind=vendor"
    play(
        clerk,
        f"""
        {supplier} subscription_numbers='S-1:post;S-2:post' -> refused invalid subscription_numbers
        {supplier} subscription_numbers='S-1:post;S-2'
    """,
    )


def test_a_value_is_quoted_whole_up_to_sixty_characters():
    assert quoted("x" * 58) == "'" + "x" * 58 + "'"
    assert quoted("x" * 59) == "'" + "x" * 56 + "..."


def test_a_non_filing_count_is_ignored_only_where_it_would_split_a_word():
    assert title_key("Die Welt", 2) == "die welt"
    assert title_key("Die Welt", 3) == "welt"
    assert title_key("Die Welt", 4) == "welt"
    assert title_key("Der neue Tag", 6) == "der neue tag"


def test_a_field_has_one_type_unless_it_joins_sets_of_choices():
    assert field_of(Literal["a"] | Literal["b"]).shape.choices == ("a", "b")
    assert field_of(list[int]).shape.kind == "list"
    with pytest.raises(TypeError, match="one type"):
        field_of(int | str)
    with pytest.raises(TypeError):
        field_of(tuple[int, str])


def test_the_help_of_a_field_is_its_description():
    assert field_of(Annotated[int, msgspec.Meta(description="Its height.")]).help == "Its height."


def test_serials_are_found_at_any_depth_and_other_numbers_are_not():
    room = Room(
        main=Shelf(book=2),
        shelves=(Shelf(book=3), Shelf(book=2)),
        places=(None, Shelf(book=4)),
        by_name={"atlas": 5},
    )
    assert serials_in(Room)(room) == (2, 3, 4, 5)


def test_records_made_by_one_command_do_not_inherit_the_history_of_another(clerk, library):
    clerk.enters("""
        AddFund fund=A name=Art
        AddSupplier supplier=V name='Example Books' kind=vendor
        AddSupplier supplier=W name='Other Books' kind=vendor
        AddJournal journal=J title='Plasma Letters' frequency=monthly vendor=W
        AddJournalPayment journal=J amount=10 fund=A
        PlaceOrder title=Optics vendor=V fund=A price=10 copies=2 overdraw=yes
        ReceiveOrder order=1 invoice=I1 cost=20
        ShelveOrder order=1
        PrepareAllVouchers
    """)
    for kind, code, made_by in (
        ("payment", "1", "AddJournalPayment"),
        ("book", "2", "ShelveOrder"),
        ("voucher", "2", "PrepareAllVouchers"),
    ):
        assert [step.type for step in library.show(kind, code).history] == [made_by]
