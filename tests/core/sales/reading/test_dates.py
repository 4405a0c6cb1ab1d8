import pandas as pd
import pytest

from perish_core.sales import AmbiguityError
from perish_core.sales.reading.values.dates import guess_date_order, read_dates


def read(*texts, order=None):
    return read_dates(pd.Series(texts), order).astype(str).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-17",
        "2026-03-17T23:59:01.250Z",
        "2026-03-17 23:30:00 -0500",
        "2026-03-17T00:10:00+09:00",
        "2026/3/17",
        "20260317",
        "17/03/2026",
        "17.03.26, 09:15",
        "3/17/26 5:18 PM",
        "09:15 17/03/2026",
        "Tue 17/03/2026",
        "17-Mar-26",
        "17MAR2026",
        "Tuesday, March 17th, 2026 at 5pm",
        "Tue Mar 17 09:15:00 GMT+0100 2026",
        "17. März 2026",
        "mar. 17 mars 2026 à 9h15",
        "martes, 17 de marzo de 2026",
        "2026年3月17日",
        "2026년 3월 17일 (화)",
        "2026. 3. 17. 오후 3:05:00",
        "46098",
        "46098.75",
    ],
)
def test_spellings(text):
    assert read(text) == ["2026-03-17"]


@pytest.mark.parametrize("text", ["", "Total", "31/02/2026", "12", "0000-00-00", "March", "9999-12-31"])
def test_what_is_not_a_date(text):
    assert read(text) == ["NaT"]


def test_one_telling_date_settles_the_column():
    assert read("03/04/2026", "13/04/2026")[0] == "2026-04-03"
    assert read("03/04/2026", "03/13/2026")[0] == "2026-03-04"


def test_dots_mean_day_first():
    assert read("03.04.2026", "04.04.2026")[0] == "2026-04-03"


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        (["03/04/2026", "04/04/2026"], ("dmy", "mdy")),
        (["13/04/2026", "04/14/2026"], ("dmy", "mdy")),
        ([f"26-01-{day:02}" for day in range(1, 29)], ("dmy", "ymd")),
    ],
)
def test_a_doubtful_order_asks(texts, options):
    with pytest.raises(AmbiguityError) as raised:
        guess_date_order(pd.Series(texts))
    assert (raised.value.choice, raised.value.options) == ("date_order", options)


def test_a_given_order_is_used_but_leaves_iso_dates_alone():
    assert read("03/04/2026", "2026-05-06", order="mdy") == ["2026-03-04", "2026-05-06"]
