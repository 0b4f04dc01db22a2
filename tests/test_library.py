def letterhead(library, day):
    listing = library.report("people", as_of=day)
    return listing.library, listing.library_address, listing.library_email


def test_the_library_is_named_and_addressed_as_it_was_on_the_day(clerk, library):
    first = letterhead(library, "2024-01-01")[0]
    clerk.enters("""
        2024-02-01 ChangeLibrary address='1 Old Road' email=desk@example.org
        2024-03-01 ChangeLibrary name=Annexe email=
    """)
    assert letterhead(library, "2024-01-31") == (first, None, None)
    assert letterhead(library, "2024-02-29") == (first, "1 Old Road", "desk@example.org")
    assert letterhead(library, "2024-03-01") == ("Annexe", "1 Old Road", None)


def test_a_change_cannot_be_dated_before_the_last_or_leave_no_name(clerk):
    clerk.enters("2024-03-01 ChangeLibrary name=Annexe")
    assert clerk.is_refused("2024-02-01 ChangeLibrary name=Main").code == "out-of-order"
    assert clerk.is_refused("2024-04-01 ChangeLibrary name=").code == "invalid"
