import subprocess
import sys


def scan(run, *lines, options=""):
    return run(f"desk --date 2024-01-15 {options}", input="\n".join(lines)).stdout.splitlines()


def test_books_go_to_the_last_borrower_scanned(clerk, run):
    clerk.enters("AddPerson person=P9 name=Elm")
    said = scan(run, "1", "B001", "P9", "2", "", "2", "3")
    assert clerk.reads("loans", "accession person") == [("1", "1"), ("2", "P9"), ("3", "2")]
    assert said[1] == "ok Charged book 1 (Optics) to person 1 (Alder, A), due 2024-02-12."


def test_a_card_shows_what_the_clerk_should_mention(fining, run):
    fining.enters("""
        ChargeBook accession=1 person=1
        ChargeBook accession=2 person=1
        2024-01-13 DischargeBook accession=2
        PlaceHold accession=3 person=1
        2024-01-13 FillHold accession=3
    """)
    assert scan(run, "1") == [
        "Alder, A (1): 1 on loan, 1 overdue, 1 to collect from the hold shelf, owes 2.00."
    ]


def test_the_book_drop_is_backdated_until_the_next_switch(fining, run):
    fining.enters("ChargeBook accession=1 person=1\nChargeBook accession=2 person=2")
    scan(run, "/in 2024-01-12", "1", "/in", "2")
    assert fining.reads("fines", "person owed") == [("1", "1.00"), ("2", "4.00")]


def test_a_pulled_book_scanned_as_a_return_fills_its_hold(clerk, run):
    clerk.enters("PlaceHold accession=3 person=2")
    held, unwanted = scan(run, "3", "1", options="--returns")
    assert "Hold it for person 2" in held
    assert "is not on loan" in unwanted


def test_an_override_lifts_only_the_refusal_just_met(clerk, run):
    scan(run, "1", "4", "", "/override")
    assert clerk.reads("loans", "accession") == []
    scan(run, "1", "4", "/override")
    assert clerk.reads("loans", "accession") == ["4"]


def test_undo_takes_back_one_scan_and_no_more(clerk, run):
    said = scan(run, "1", "1", "3", "/undo", "/undo", "/quit", "2")
    assert clerk.reads("loans", "accession") == ["1"]
    assert said[-1].startswith("REFUSED")


def test_the_desk_renews(fining, run):
    fining.enters("ChargeBook accession=1 person=1")
    scan(run, "/renew", "1")
    assert fining.reads("loans", "due") == ["2024-01-25"]


def test_bad_scans_are_refused_and_the_desk_goes_on(clerk, run):
    noise = b"\xff\xfe\n\x1b[A\n/nonsense\n/in soon\n" + b"9" * 500
    said = run("desk", input=noise + b"\n1\n" + noise + b"\n1\n").stdout
    assert said.count("REFUSED") == 10
    assert "\x1b" not in said
    assert clerk.reads("loans", "accession") == ["1"]


def test_an_acknowledged_scan_survives_the_desk_being_killed(clerk, library):
    command = [sys.executable, "-m", "stackroom", "-L", library.path, "desk"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as desk:
        desk.stdin.write(b"1\n3\n")
        desk.stdin.flush()
        said = [desk.stdout.readline() for _ in range(2)]
        desk.kill()
    assert said[1].startswith(b"ok Charged")
    assert clerk.reads("loans", "accession") == ["3"]


def test_a_book_drop_cannot_be_dated_in_the_future(run):
    (said,) = scan(run, "/in 2999-01-01")
    assert said.startswith("REFUSED 2999-01-01 is yet to come")


def test_a_book_that_is_still_out_is_returned_first_but_not_from_its_own_borrower(fining, run):
    fining.enters("ChargeBook accession=1 person=1")
    said = scan(run, "2", "b001", "/override", "B001", "/override")
    assert "/override returns it" in said[1]
    assert "no refusal to override" in said[-1]
    assert fining.reads("loans", "accession person") == [("1", "2")]
    assert fining.reads("fines", "person owed", as_of="2024-01-15") == [("1", "4.00")]


def test_a_stopped_card_is_announced_and_can_be_put_right(clerk, run):
    clerk.enters("ChangePerson person=1 expires=2024-01-10\nBlockPerson person=1 reason=Moved")
    said = scan(run, "1", "/unblock", "/expires", "/expires 2025-01-10", "B001")
    assert said[1:3] == [
        "NOTE this card expired on 2024-01-10 (/expires DATE)",
        "NOTE blocked since 2024-01-01: Moved (/unblock)",
    ]
    assert clerk.reads("people", "expires")[0] == "2025-01-10"
    assert clerk.reads("loans", "person") == ["1"]


def test_fees_payments_and_refunds_are_entered_for_the_borrower(clerk, run):
    clerk.enters("GiveCredit person=1 amount=4 reason=Appeal")
    said = scan(run, "/pay 1", "1", "/refund 4", "/fee 5 Torn Cover", "/pay 2", "/waive 1")
    assert "needs a borrower" in said[0]
    assert "4.00 in credit" in said[1]
    assert clerk.reads("fines-due", "title amount") == [("Torn Cover", "2.00")]
