"""A DataFrame is read as a file of the same cells; categories and promotions are read from both."""

import numpy as np
import pandas as pd
import pytest

from perish_core.sales import read_files, read_frame, read_table


@pytest.fixture
def rows():
    days = pd.date_range("2026-03-02", periods=21)
    return pd.DataFrame(
        {
            "date": days.repeat(2),
            "product": ["Rye", "Plum tart"] * 21,
            "category": ["Bread", "Cake"] * 21,
            "units": np.arange(42) * 7 % 11 + 1.125,
            "price": [3.1, 2.5] * 21,
            "promotion": np.arange(42) % 14 == 0,
        }
    )


@pytest.mark.parametrize(
    "arrange",
    [
        lambda rows: rows,
        lambda rows: rows.sample(frac=1, random_state=0),
        lambda rows: rows.set_index("date").rename_axis(None),
        lambda rows: rows.set_index("date", drop=False),
        lambda rows: rows.set_index(["product", "date"]),
        lambda rows: rows.convert_dtypes(),
        lambda rows: rows.astype({"price": "float32", "product": "category", "date": "period[D]"}),
        lambda rows: rows.assign(date=rows["date"].dt.tz_localize("Asia/Tokyo")),
        lambda rows: rows.assign(date=rows["date"].dt.date, notes=[[1]] * 42),
    ],
)
def test_a_frame_gives_what_its_file_gives(rows, arrange):
    frame, file = read_frame(arrange(rows)), read_files([("sales.csv", rows.to_csv(index=False).encode())])
    pd.testing.assert_frame_equal(frame.totals, file.totals)
    assert frame.categories == file.categories == {"Rye": "Bread", "Plum tart": "Cake"}
    assert frame.product("Rye").total_units == rows["units"][::2].sum()


def test_a_pivot_table_is_read_either_way_round(rows):
    wide = rows.assign(units=rows["units"].round()).pivot(index="date", columns="product", values="units")
    for frame in (wide, wide.T):
        assert read_frame(frame).product("Rye").total_units == wide["Rye"].sum()


def test_choices_are_a_mapping_or_keywords(rows):
    history = read_frame(rows, {"price": None}, category=None, open_days=["mon-sat"])
    assert (history.product("Rye").mean_price, history.categories, len(history.open_days)) == (None, {}, 6)
    assert read_table(rows).headers == tuple(rows.columns)


def test_missing_values_are_blank_cells(rows):
    rows.loc[0, "date"], rows.loc[1, "units"] = pd.NaT, np.nan
    assert [(entry.rows, entry.first_row) for entry in read_frame(rows).left_out] == [(1, 2), (1, 3)]


def test_what_is_no_frame_of_sales_is_refused(rows):
    with pytest.raises(TypeError, match="not a list"):
        read_frame([])
    with pytest.raises(ValueError, match="empty"):
        read_frame(rows[:0])


@pytest.mark.parametrize(
    ("header", "on", "off", "share"),
    [
        ("promotion", "yes", "no", 1),
        ("Is promo", "1", "0", 1),
        ("feat", "0.25", "0.0", 0.25),
        ("Aktion", "x", "", 1),
        ("On offer", "40%", "0%", 0.4),
        ("Promotion name", "2 for 1", "None", 1),
    ],
)
def test_promotions_run_from_zero_to_one(rows, header, on, off, share):
    marks = rows.pop("promotion")
    periods = read_frame(rows.assign(**{header: np.where(marks, on, off)})).product("Rye").periods
    assert periods["promotion"].tolist() == (share * marks[::2]).tolist()


def test_a_file_without_them_has_neither(rows):
    others = {"Customer group": ["Trade", "Trade", "Retail"] * 14, "promotion last week": 1}
    sales = read_frame(rows.drop(columns=["category", "promotion"]).assign(**others)).product("Rye")
    assert sales.category is None
    assert "promotion" not in sales.periods


def test_a_product_has_its_commonest_category(rows):
    rows.loc[0, "category"], rows.loc[1::2, "category"] = "Cake", "Uncategorized"
    assert read_frame(rows).categories == {"Rye": "Bread"}
