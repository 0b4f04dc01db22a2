import re

import pytest
from formats.writing.samples import listing_of

from formats.writing import samples
from stackroom.formats.writing.html_parts import chart_html, table_html
from stackroom.formats.writing.pieces import Chart
from stackroom.formats.writing.renderers import render

MARKUP = "<script>\"'&"
HOSTILE = listing_of(
    "vendor address email order title price:money",
    (*[MARKUP] * 5, "1.00"),
    title=MARKUP,
    library=MARKUP,
    options={"fund": MARKUP},
    group="vendor",
    reference="R5-AAAA-BBBB",
)


@pytest.mark.parametrize("name", ["letters", "postcards", "slips", "cards", "labels", "chart"])
def test_all_text_is_escaped_and_nothing_is_fetched(printed_as, name):
    page = render(printed_as(getattr(samples, name), HOSTILE), "html").decode()
    assert "&lt;script&gt;" in page
    assert "R5-AAAA-BBBB" in page
    assert not re.search(r"<script|src=|href=|url\(", page)


def test_parts_for_a_page_need_no_inline_style(printed_as):
    listing = printed_as(samples.chart, HOSTILE)
    assert '<td class="number">1.00</td>' in table_html(listing)
    assert "<rect" in chart_html(listing)
    assert "style" not in table_html(listing) + chart_html(listing)


def test_bars_are_to_scale_and_negative_ones_run_left(printed_as):
    chart = Chart(["a", "b"], {"paid": ["30.00", "50.00"], "left": ["45.00", "-25.00"]})
    drawn = chart_html(printed_as(lambda _: chart, HOSTILE)).partition('"bars"')[2]
    assert re.findall(r'x="(\d+).00%" width="(\d+).00%"', drawn) == [
        ("25", "30"),
        ("55", "45"),
        ("25", "50"),
        ("0", "25"),
    ]


def test_a_chart_of_zeros_has_no_bars(printed_as):
    assert "<rect" not in chart_html(printed_as(lambda _: Chart(["a"], {"n": [0]}), HOSTILE))
