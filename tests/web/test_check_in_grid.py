from stackroom.web.pages.check_in import by_volume


def test_a_late_index_joins_its_volume_and_a_journal_with_none_goes_by_years():
    def shown(*issues):
        rows = [{"volume": volume, "issue_date": day} for volume, day in issues]
        return [(volume, len(its)) for volume, its in by_volume(rows)]

    late_index = ("9", "2025-12-15"), ("10", "2026-01-15"), ("9", "2026-02-21")
    assert shown(*late_index, ("10", "2026-03-15")) == [("10", 2), ("9", 2)]
    assert shown(("", "2025-12-15"), ("", "2026-01-15")) == [("2026", 1), ("2025", 1)]
