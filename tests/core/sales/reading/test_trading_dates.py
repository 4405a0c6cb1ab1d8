"""Dates that stand in titles, run past midnight or are mistyped."""

import io

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import read_files


def by_date(history):
    return history.totals["units"].groupby("period").sum().to_dict()


def sold(rows):
    return rows.groupby("Date")["Qty"].sum().to_dict()


def reports(rows, title, name="report {0:%j}.csv"):
    return [
        (
            name.format(day),
            (title.format(day, day + pd.Timedelta(days=1)) + own.iloc[:, 1:].to_csv(index=False)).encode(),
        )
        for day, own in rows.groupby("Date")
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "title",
    [
        '"{0:%b %d, %Y} 6:00 AM - {1:%b %d, %Y} 5:59 AM"\n\n',
        "Printed {1:%d/%m/%Y} 08:00\nBusiness day:,{0:%d/%m/%Y}\n",
        "Stand 01.05.2026\nTagesbericht vom {0:%d.%m.%Y}\n",
        "Sales for {0:%A %d %B %Y}\n",
        "日報 {0:%Y}年{0:%m}月{0:%d}日\n",
    ],
)
def test_reports_are_dated_by_their_titles(daily, title):
    assert by_date(read_files(reports(daily[30:54], title))) == sold(daily[30:54])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["items-{0:%Y-%m-%d}.csv", "z_{0:%Y%m%d}.csv", "sales_{0:%d_%m_%Y}.csv"])
def test_reports_are_dated_by_their_names(daily, name):
    assert by_date(read_files(reports(daily[30:42], "", name))) == sold(daily[30:42])


def test_weekly_reports_need_a_steady_step(daily):
    files = [
        (name, content.replace(b"END", f"{day + pd.Timedelta(days=6):%Y-%m-%d}".encode()))
        for (name, content), day in zip(reports(daily, "{0:%Y-%m-%d} to END\n"), daily["Date"][::3], strict=True)
    ]
    assert read_files(files[::7]).period_days == 7
    assert read_files(files[:14:7]).period_days is None


def test_reports_may_be_stacked_in_a_file_or_be_the_sheets_of_a_workbook(daily):
    rows, workbook = daily[:15], io.BytesIO()
    with pd.ExcelWriter(workbook, engine="xlsxwriter") as writer:
        for day, own in rows.groupby("Date"):
            own.iloc[:, 1:].to_excel(writer, sheet_name=f"{day:%d.%m.%Y}", index=False)
    stacked = b"".join(content for _, content in reports(rows, "Sales for {0:%d %B %Y}\n"))
    assert by_date(read_files([("", workbook.getvalue())])) == by_date(read_files([("", stacked)])) == sold(rows)


def nights(weekdays):
    days = [day for day in pd.date_range("2026-03-02", periods=28) if day.day_of_week in weekdays]
    stamps = pd.DatetimeIndex([day + pd.Timedelta(hours=hour) for day in days for hour in np.arange(19.2, 26.5, 0.5)])
    return pd.DataFrame({"Date": stamps, "Item": "Wrap", "Qty": 2}), dict.fromkeys(days, 30)


@pytest.mark.slow
@pytest.mark.parametrize("weekdays", [(3, 4, 5), range(7)])
@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize("till_has_moved_them", [False, True])
def test_a_night_is_one_day(history, weekdays, newest_first, till_has_moved_them):
    rows, expected = nights(weekdays)
    if till_has_moved_them:
        rows = rows.assign(Date=(rows["Date"] - pd.Timedelta(hours=5)).dt.date, Time=rows["Date"].dt.time)
    read = history(rows[:: -1 if newest_first else 1])
    assert by_date(read) == expected
    assert read.product("Wrap").periods["last_sale_hour"].max() == pytest.approx(26.2)


def test_the_start_of_the_day_can_be_chosen(history):
    rows, expected = nights((3, 4, 5))
    assert history(rows, day_starts=0).open_days == ("thu", "fri", "sat", "sun")
    assert by_date(history(rows, day_starts="6")) == expected
    with pytest.raises(ValueError, match="day_starts must be one of"):
        history(rows, day_starts=13)


@pytest.mark.slow
@pytest.mark.parametrize("hours", [np.arange(2.5, 13), np.arange(0.5, 24)], ids=["early bakery", "all hours"])
def test_other_shops_keep_their_dates(history, hours):
    days = pd.date_range("2026-03-02", periods=14)
    rows = pd.DataFrame({"Date": [day + pd.Timedelta(hours=hour) for day in days for hour in hours], "Item": "Bun"})
    assert by_date(history(rows)) == dict.fromkeys(days, len(hours))


@pytest.mark.slow
@pytest.mark.parametrize("year", [2027, 2025])
@pytest.mark.parametrize("at", [[0], [61], [125], [60, 61, 62], [123, 124, 125]], ids=str)
def test_a_mistyped_year_is_mended(daily, history, year, at):
    typed = daily.copy()
    typed.loc[at, "Date"] += pd.DateOffset(years=year - 2026)
    read = history(typed)
    assert by_date(read) == sold(daily)
    assert "far from all other dates" in read.notes[0]


def test_it_is_mended_in_a_file_sorted_afterwards_unless_it_is_to_be_kept(daily, history):
    typed = daily.copy()
    typed.loc[61, "Date"] += pd.DateOffset(years=1)
    assert by_date(history(typed.sort_values("Date"))) == sold(daily)
    assert by_date(history(typed, far_dates="keep")) == sold(typed)


def test_other_far_dates_are_swapped_back_or_left_out(daily, history):
    typed = daily.copy()
    typed.loc[28, "Date"], typed.loc[61, "Date"] = pd.Timestamp("2026-11-03"), pd.Timestamp("2026-08-22")
    read = history(typed)
    assert by_date(read) == sold(daily.drop(61))
    assert [(entry.reason, entry.first_row) for entry in read.left_out] == [("a date far from all others", 63)]


@pytest.mark.slow
@pytest.mark.parametrize("reopens", ["2026-07-01", "2027-03-01", "2027-03-08"])
def test_a_shop_that_has_just_reopened_keeps_its_day(daily, history, reopens):
    rows = pd.concat([daily, daily[:3].assign(Date=pd.Timestamp(reopens))])
    assert by_date(history(rows)) == sold(rows)
