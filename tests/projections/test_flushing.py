"""A batch or a rebuild that is too large for one flush gives the same tables as a small one."""

from stackroom.projections.engine import fold


def test_tables_flushed_and_committed_in_stretches_equal_a_replay(clerk, monkeypatch):
    loans = (
        f"2024-02-{day:02} ChargeBook accession=7 person={day % 2}\n"
        f"2024-02-{day + 1:02} DischargeBook accession=7"
        for day in range(1, 25, 3)
    )
    with monkeypatch.context() as patch:
        patch.setattr(fold, "FLUSH_BYTES", 300)
        clerk.enters("AddPerson person=0 name=A\nAddPerson person=1 name=B")
        clerk.enters("\n".join(["AddBook accession=7 title=Optics", *loans]))
    assert clerk.library.verify().problems == []
    with monkeypatch.context() as patch:
        patch.setattr(fold, "FLUSH_BYTES", 500)
        clerk.library.rebuild()
    holders = [clerk.reads("loans", "name", as_of=f"2024-02-0{day}") for day in range(1, 6)]
    assert holders == [["B"], [], [], ["A"], []]
    assert clerk.library.verify().problems == []
