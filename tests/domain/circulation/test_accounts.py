"""Fees, credits, refunds, and the reasons given for them."""

import pytest

from stackroom import Library

LOST = "ChargeBook accession=1 person=1\n2024-01-14 DeclareLost accession=1\n"  # 3.00 and 30.00
FOUND = "2024-02-01 DischargeBook accession=1"


def test_a_fee_is_owed_like_a_fine_and_listed_with_its_reason(clerk):
    clerk.enters("ChargeFee person=1 amount=5 reason='Torn cover'\nPayFine person=1 amount=2")
    assert clerk.reads("fines", "person owed") == [("1", "3.00")]
    assert clerk.reads("fines-due", "kind title amount") == [("fee", "Torn cover", "3.00")]
    assert clerk.is_refused("DeletePerson person=1").code == "in-use"


@pytest.mark.parametrize("command", ["ChargeFee", "GiveCredit", "RefundCredit"])
@pytest.mark.parametrize("amount", ["0", "-1", "0.001"])
def test_an_amount_must_be_real_money_above_zero(clerk, command, amount):
    assert clerk.is_refused(f"{command} person=1 amount={amount} reason=Why").field == "amount"


def test_a_credit_is_used_up_by_fines_and_only_the_rest_is_refunded(fining):
    fining.enters("""
        GiveCredit person=1 amount=5 reason='Opening balance'
        ChargeBook accession=1 person=1
        2024-01-13 DischargeBook accession=1
    """)
    assert "3.00 in credit" in fining.is_refused("2024-01-13 DeletePerson person=1").message
    for day in "2024-01-02", "2024-01-13":
        assert fining.is_refused(f"{day} RefundCredit person=1 amount=3.01").code == "invalid"
    fining.enters("2024-01-13 RefundCredit person=1 amount=3")
    assert fining.reads("fines", "owed") == []


def test_a_discharge_whose_fine_a_credit_covered_can_be_taken_back(fining):
    fining.enters("""
        GiveCredit person=1 amount=5 reason=Appeal
        ChargeBook accession=1 person=1
        2024-01-13 DischargeBook accession=1
        2024-01-13 UndoDischarge accession=1
    """)
    assert fining.reads("fines", "owed") == ["-5.00"]


def test_cash_is_payments_less_refunds(clerk, library):
    clerk.enters("""
        ChargeFee person=1 amount=9 reason=Damage
        PayFine person=1 amount=1
        2024-01-03 PayFine person=1 amount=6
        2024-01-03 WaiveFine person=1 amount=2
        2024-01-02 GiveCredit person=2 amount=4 reason=Appeal
        2024-01-02 RefundCredit person=2 amount=4
    """)
    rows = clerk.reads("cash", "person kind amount", since="2024-01-02")
    assert rows == [("2", "refund", "-4.00"), ("1", "payment", "6.00")]
    assert library.report("cash").totals == {"amount": "3.00"}


@pytest.mark.parametrize(
    ("settled", "owed"),
    [
        ("", ["3.00"]),
        ("PayFine 33", ["-30.00"]),
        ("PayFine 10", ["-7.00"]),
        ("WaiveFine 33", []),
        ("WaiveFine 3,PayFine 30", ["-30.00"]),
        ("WaiveFine 30,PayFine 3", []),
        ("PayFine 13,WaiveFine 20", ["-10.00"]),
    ],
)
def test_a_found_book_gives_back_what_was_paid_and_not_what_was_waived(fining, settled, owed):
    steps = (step.split() for step in settled.split(",") if step)
    fining.enters(LOST + "".join(f"2024-01-20 {c} person=1 amount={a}\n" for c, a in steps))
    warnings = [each.message for each in fining.enters(FOUND).warnings]
    assert fining.reads("fines", "owed") == owed
    credits = [amount[1:] for amount in owed if amount.startswith("-")]
    assert [message.split()[4] for message in warnings] == credits


def test_part_of_a_replacement_charge_may_be_kept(fining):
    fining.enters(LOST)
    assert fining.is_refused(f"{FOUND} credit=30.01").field == "credit"
    fining.enters(f"{FOUND} credit=25")
    assert fining.reads("fines", "owed") == ["8.00"]


REASONS = """
    BlockPerson person=1 reason=Quarrelsome
    ChargeFee person=1 amount=5 reason=Quarrelsome
    WaiveFine person=1 amount=4 reason=Quarrelsome
    WaiveFine person=1 amount=1
    GiveCredit person=1 amount=2 reason=Quarrelsome
    RefundCredit person=1 amount=2 reason=Quarrelsome
"""


def test_reasons_are_erased_with_the_person(clerk, library, run):
    clerk.enters(REASONS)
    assert clerk.reads("account", "reason", person="1").count("Quarrelsome") == 5
    fee = library.audit(type="ChargeFee").rows[0]["position"]
    clerk.enters("ForgetPerson person=1")
    assert "Quarrelsome" not in run("audit").output + run("export events").output
    files = [each for each in library.path.rglob("*") if each.is_file()]
    assert [each.name for each in files if b"Quarrelsome" in each.read_bytes()] == []
    (refusal,) = library.correct(position=fee, set={"reason": "Again"}, reason="Test").refused
    assert "forgotten" in refusal.message
    assert library.verify().problems == []


def test_reasons_survive_a_correction_and_a_backup(clerk, library, run, tmp_path):
    clerk.enters(REASONS)
    fee = library.audit(type="ChargeFee").rows[0]["position"]
    assert library.correct(position=fee, set={"amount": "6"}, reason="Mistyped").refused == []
    run(f"backup {tmp_path / 'backup.gz'}")
    type(run)(tmp_path / "restored")(f"restore {tmp_path / 'backup.gz'}")
    with Library(tmp_path / "restored") as restored:
        fees = [row for row in restored.report("account", person="1").rows if row["kind"] == "fee"]
    assert [(row["owed"], row["reason"]) for row in fees] == [("6.00", "Quarrelsome")]


def test_an_entry_before_a_forgotten_persons_reasons_can_still_be_undone(clerk, library):
    clerk.enters(f"ChargeBook accession=1 person=1\nDischargeBook accession=1\n{REASONS}")
    clerk.enters("ForgetPerson person=1")
    charge = library.audit(type="ChargeBook").rows[0]["position"]
    assert library.undo(position=charge, reason="Test", with_dependents=True).refused == []
    assert clerk.reads("use", "loans") == []
    assert clerk.reads("cash", "amount") == ["-2.00"]


@pytest.mark.parametrize("command", ["ChargeFee", "GiveCredit"])
def test_a_very_high_fee_or_credit_is_accepted_with_a_warning(clerk, command):
    clerk.enters("AddPerson person=900 name=Zed")
    assert clerk.enters(f"{command} person=900 amount=199.99 reason=Damage").warnings == []
    (warning,) = clerk.enters(f"{command} person=900 amount=5000 reason=Damage").warnings
    assert "5000.00 is unusually high" in warning.message
