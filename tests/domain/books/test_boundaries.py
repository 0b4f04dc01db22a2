"""Each limit of the catalogue, tried from both sides."""

import json

from transcripts import play

from stackroom.domain.books.call_numbers import shelf_key, spine_lines
from stackroom.domain.books.isbn import is_isbn


def marc(number):
    return "marc='" + json.dumps({"leader": "00000nam", "fields": [{"001": number}]}) + "'"


def test_a_discount_may_be_the_whole_price(clerk):
    play(
        clerk,
        """
        AddBook title=Optics price=10 discount=100.1 -> refused invalid discount
        AddBook title=Optics price=10 discount=100
    """,
    )


def test_a_wrong_isbn_or_a_receipt_before_the_order_is_warned_of(clerk):
    play(
        clerk,
        """
        AddBook accession=1 title=Optics isbn=9780306406157 ordered=2023-12-10 -> no warning
        AddBook accession=2 title=Algebra isbn=9780306406158 -> warns ISBN
        ChangeBook accession=1 received=2023-12-09 -> warns 2023-12-09
        ChangeBook accession=1 received=2023-12-10 -> no warning
        ChangeBook accession=1 received=2023-12-11 -> no warning
    """,
    )


def test_only_a_ten_digit_isbn_can_end_in_x():
    assert is_isbn("080442957X")
    # The weighted sum of the first twelve digits is 40, so the check digit is 0 and not 10.
    assert is_isbn("9780000000200")
    assert not is_isbn("978000000020X")


def test_a_barcode_may_be_the_books_own_accession_number_and_no_other(clerk):
    play(
        clerk,
        """
        AddBook accession=1 title=Optics
        AddBook accession=2 title=Algebra
        ChangeBook accession=1 barcode=2 -> refused duplicate barcode
        ChangeBook accession=1 barcode=1
    """,
    )


def test_the_marc_record_is_shared_by_copies_and_changed_only_when_given(clerk):
    play(
        clerk,
        f"""
        AddBook accession=1 title=Optics {marc("a")}
        AddBook accession=2 copy_of=1 {marc("b")} -> refused invalid marc
        AddBook accession=2 copy_of=1 {marc("a")}
        AddBook accession=3 copy_of=1
        ChangeBook accession=1 marc=text -> refused invalid marc
    """,
    )
    changes = f"""
        ChangeBook accession=1 year=2020
        ChangeBook accession=1 year=2021 {marc("a")}
        ChangeBook accession=1 year=2022 {marc("b")}
    """
    assert ["MARC" in each.message for each in clerk.enters(changes).listing] == [
        False,
        False,
        True,
    ]


def test_the_non_filing_count_is_cleared_only_by_a_new_title_that_comes_without_one(clerk, library):
    def count_after(change):
        clerk.enters(f"ChangeBook accession=1 {change}")
        return library.show("book", "1").record.get("non_filing")

    clerk.enters("AddBook accession=1 title='Die Welt' non_filing=4")
    assert count_after("year=2020") == 4
    assert count_after("title='Le monde' non_filing=3") == 3
    assert count_after("title=Optics") is None


def test_a_book_cannot_return_to_the_desk_of_someone_who_has_been_deleted(clerk):
    play(
        clerk,
        """
        AddPerson person=1 name='Alder, A'
        AddBook accession=1 title=Optics requester=1
        DeletePerson person=1
        ChangeBook accession=1 status=desk -> refused unknown-record requester
    """,
    )


def test_a_heading_is_not_a_duplicate_of_itself(clerk):
    play(
        clerk,
        """
        AddSubject subject=1 heading=optics
        ChangeSubject subject=1 heading=Optics -> no warning
        AddSubject subject=2 heading=OPTICS -> warns subject 1
    """,
    )


def test_a_reference_depends_on_its_term_only_as_a_see_also_from_an_existing_subject(clerk):
    play(
        clerk,
        """
        AddSubject subject=1 heading=Optics
        2024-01-10 AddSubject subject=2 heading=Light
        2024-01-10 AddSubject subject=3 heading=Lenses
        2024-01-10 AddSubject subject=4 heading=Prisms
        2024-01-10 AddCrossReference heading=Light subject=1 kind=see-also
        2024-01-09 AddCrossReference heading=Lenses subject=1 kind=see-also
        2024-01-10 AddCrossReference heading=Prisms subject=1 kind=see
        2024-01-10 DeleteSubject subject=2 -> refused in-use
        2024-01-10 DeleteSubject subject=3
        2024-01-10 DeleteSubject subject=4
    """,
    )


def test_a_part_of_a_call_number_is_broken_only_when_wider_than_nine_columns():
    assert spine_lines("621.38152") == ["621.38152"]
    assert spine_lines("621.381528") == ["621", ".381528"]


def test_a_word_of_four_letters_after_an_lc_number_is_a_remark_and_files_before_cutters():
    in_order = ["QA76 .A4 text", "QA76 .A4 B2", "QA76 .A4 tex"]
    assert sorted(in_order, key=shelf_key) == in_order


def test_a_word_after_a_dewey_number_files_among_the_cutters():
    in_order = ["530 B2", "530 Smith", "530 T4"]
    assert sorted(in_order, key=shelf_key) == in_order
