"""COUNTER usage reports, and the review of subscriptions that uses them."""

import json

import pytest
import xlsxwriter

COLUMNS = "Title Platform Print_ISSN Online_ISSN Access_Type Metric_Type Reporting_Period_Total"
MONTHS = {"Jan-2024": "2024-01", "Feb-2024": "2024-02", "Mar-2024": "2024-03"}
# A title, its online ISSN, the kind of access, a metric, and the count for each month.
FIGURES = [
    ("Ion Review", "0000-0035", "Controlled", "Total_Item_Requests", [50, 60, 70]),
    ("Ion Review", "0000-0035", "Controlled", "Unique_Item_Requests", [10, 20, 0]),
    ("Ion Review", "0000-0035", "Open", "Unique_Item_Requests", [7, 7, 0]),
    ("Stray Papers", "0000-0043", "Controlled", "Unique_Item_Requests", [1, 2, 0]),
]


def rows(figures=FIGURES, release="5.1", exceptions="", report="TR_J3"):
    heading = {"Report_Name": "Usage", "Report_ID": report, "Release": release}
    heading |= {"Report_Filters": "Data_Type=Journal", "Exceptions": exceptions}
    heading |= {"Registry_Record": ""} if release == "5.1" else {}
    body = [
        [t, "Host", "", issn, access, metric, sum(n), *n] for t, issn, access, metric, n in figures
    ]
    return [*map(list, heading.items()), [], [*COLUMNS.split(), *MONTHS], *body]


def tsv(*figures, separator="\t", **heading):
    return "\n".join(separator.join(map(str, row)) for row in rows(*figures, **heading)).encode()


def json_51():
    period = {"Begin_Date": "2024-01-01", "End_Date": "2024-03-31"}
    items = [
        {
            "Title": title,
            "Platform": "Host",
            "Item_ID": {"Online_ISSN": issn},
            "Attribute_Performance": [
                {"Access_Type": access, "Performance": {metric: used(counts)}}
            ],
        }
        for title, issn, access, metric, counts in FIGURES
    ]
    return as_json("5.1", period, items)


def json_50():
    period = [{"Name": "Begin_Date", "Value": "2024-01"}, {"Name": "End_Date", "Value": "2024-03"}]
    items = [
        {
            "Title": title,
            "Platform": "Host",
            "Item_ID": [{"Type": "Online_ISSN", "Value": issn}],
            "Access_Type": access.replace("Open", "OA_Gold"),
            "Performance": [
                {
                    "Period": {"Begin_Date": f"{month}-01", "End_Date": f"{month}-28"},
                    "Instance": [{"Metric_Type": metric, "Count": count}],
                }
                for month, count in used(counts).items()
            ],
        }
        for title, issn, access, metric, counts in FIGURES
    ]
    return as_json("5", period, items)


def used(counts):
    return {month: count for month, count in zip(MONTHS.values(), counts, strict=True) if count}


def as_json(release, filters, items):
    header = {"Report_ID": "TR_J3", "Release": release, "Report_Filters": filters}
    return json.dumps({"Report_Header": header, "Report_Items": items}).encode()


@pytest.fixture
def submit(clerk):
    clerk.enters("""
        AddJournal journal=E title='Ion Rev.' frequency=monthly online_issn=0000-0035 platform=host
        AddJournal journal=U title='Unread' frequency=monthly platform=Host
        AddJournalPayment journal=E amount=1200 year=2024
    """)
    return lambda data: clerk.library.submit_files(("usage", data), date="2024-05-01")


def review(clerk):
    return clerk.reads("what-to-renew", "journal uses months cost_per_use", year=2024)


@pytest.mark.parametrize(
    "data",
    [tsv(), tsv(release="5", separator=","), tsv().replace(b"-2024", b"-24"), json_50(), json_51()],
    ids=["5.1 tsv", "5.0 csv", "short years", "5.0 json", "5.1 json"],
)
def test_every_form_counts_the_unique_requests_that_were_paid_for(clerk, submit, data):
    outcome = submit(data)
    assert "no journal matches Stray Papers" in outcome.warnings[-1].message
    # Three months of 1,200 a year are 300, for 30 uses.
    assert review(clerk) == [("E", 30, 3, "10.00"), ("U", 0, 3, None)]
    assert clerk.reads("journal-usage", "title uses", unmatched=True) == [("Stray Papers", 3)]


def test_a_workbook_is_read_too(clerk, submit, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "usage.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for place, row in enumerate(rows()):
            sheet.write_row(place, 0, row)
    submit((tmp_path / "usage.xlsx").read_bytes())
    assert review(clerk)[0] == ("E", 30, 3, "10.00")


def test_a_month_that_is_not_ready_is_not_taken_as_unused(clerk, submit):
    submit(tsv(FIGURES[1:], exceptions="3031: Usage Not Ready for Requested Dates"))
    assert review(clerk)[0] == ("E", 30, 2, "6.67")


def test_a_later_report_replaces_its_months_until_it_is_undone(clerk, submit):
    submit(tsv())
    restated = submit(tsv([(*FIGURES[1][:4], [10, 25, 25])]))
    assert clerk.reads("journal-usage", "title uses") == [("Ion Review", 60)]
    clerk.library.undo(generation=restated.generation, reason="Wrong file")
    assert clerk.reads("journal-usage", "uses") == [30, 3]


@pytest.mark.parametrize(
    ("journal", "matches"),
    [
        ("AddJournal journal=S title=Other frequency=annual issn=0000-0043", True),
        ("AddJournal journal=S title='The Stray Papers' frequency=annual issn=0000-0019", True),
        ("AddJournal journal=S title='Stray Papers' frequency=annual online_issn=0000-0019", False),
        ("SetFormerTitle journal=U title=Older online_issn=0000-0043", True),
        (
            "ChangeJournal journal=U title='Stray Papers'\n"
            "AddJournal journal=S title='Stray Papers' frequency=annual",
            False,
        ),
    ],
)
def test_a_title_is_matched_by_any_issn_or_else_by_its_words(clerk, submit, journal, matches):
    submit(tsv())
    clerk.enters(journal)
    assert clerk.reads("journal-usage", "matched") == [True, matches]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'{"Code": 3000, "Message": "Report Not Supported"}', "3000: Report Not Supported"),
        (b'[{"code": 1011, "message": "Report Queued"}]', "1011: Report Queued"),
        (b'{"Report_Header": {"Exceptions": [{"Code": 3030, "Message": "None"}]}}', "3030: None"),
        (tsv([], exceptions="3030: No Usage Available"), "3030: No Usage Available"),
        (tsv(report="TR_B1"), "does not count journals"),
        (tsv(release="4"), "5.0 or 5.1"),
        (tsv(FIGURES[:1]), "no Unique_Item_Requests"),
        (tsv()[:-4], "add up to 1, but its total is 3"),
        (tsv().replace(b"\t20\t", b"\tmany\t"), "where a count belongs"),
        (tsv().replace(b"Data_Type=Journal", b"YOP=2020"), "limited to some"),
        (tsv().replace(b"-2024", b"-2025"), "later month"),
        (json_51()[:-9], "damaged"),
        (json_51().replace(b'"2024-01":', b'"soon":'), "not laid out"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_usable_report_is_refused(clerk, submit, data, words):
    (refusal,) = submit(data).refused
    assert words in refusal.message
    assert clerk.reads("journal-usage", "title") == []


def test_the_review_sets_each_years_price_beside_readers_and_claims(clerk, run):
    clerk.enters("""
        AddSupplier supplier=V name=Harbour kind=vendor
        AddFund fund=F name=Serials
        AddPerson person=1 name=Alder
        AddPerson person=2 name=Birch
        AddJournal journal=J title=Ions frequency=monthly vendor=V copies=2
        AddJournal journal=K title=Gone frequency=monthly status=discontinued
        SetPattern journal=J first_date=2024-01-15 volume=1 number=1 per_volume=12
        AddDistribution journal=J copy=1 people=1,2
        AddDistribution journal=J copy=2 people=2
        AddJournalPayment journal=J amount=90 year=2022 currency=EUR
        AddJournalPayment journal=J amount=100 year=2023 fund=F
        AddJournalPayment journal=J amount=15 year=2023 kind=credit-note
        RecordInvoice vendor=V fund=F invoice=A1 amount=120 journal=J
        RecordInvoice vendor=V fund=F invoice=A2 amount=130 journal=J
        AddJournalPayment journal=J amount=130 year=2025 invoice=A2
        2024-03-15 SendReminders
        2024-04-15 SendReminders
    """)
    columns = "price_two_years_before price_year_before price price_year_after readers claims uses"
    assert clerk.reads("what-to-renew", columns, year=2024) == [
        (None, "85.00", "120.00", "130.00", 2, 3, None)
    ]
    assert "2022: EUR 90.00" in clerk.reads("what-to-renew", "note", year=2024)[0]
    assert "2023" in run("report what-to-renew --year 2024").stdout
