"""Past offers and changes of price, in words, tables and a chart. The rows come from `planning.payoffs`."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from perish_core.planning.payoffs import Verdict
from perish_core.quantity import Quantity
from perish_core.sales.fitting.reliability import period_name
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted
from perish_core.story import Chart, DataTable, Series
from perish_core.units import MONEY, UNITS, Units, count, listed, rounded_alike

_VERDICTS = {
    Verdict.PAID: "paid",
    Verdict.LOST: "lost money",
    Verdict.UNCLEAR: "cannot be told",
    Verdict.NO_COST: "cannot be judged without a cost",
}
_AROUND = 14  # periods of the chart on each side, at least


class Kind(NamedTuple):
    """Offers, or lasting changes."""

    title: str
    noun: str
    before: str  # the column of the price that it is set against
    method: str

    def prices(self, row: Any, units: Units) -> str:
        before = getattr(row, self.before)
        return "" if pd.isna(before) else f"{units.money(before)} to {units.money(row.price)}"

    def name(self, row: Any, units: Units) -> str:
        return ", ".join(filter(None, [date_in_words(row.start), row.product, self.prices(row, units)]))


_RANGES = "About four ranges in five hold the truth; one that takes in both gain and loss cannot be told."
OFFERS = Kind(
    "Offers",
    "offer",
    "usual_price",
    f"The profit counts any dip afterwards, and the neighbours of a product that has a category. {_RANGES} A "
    "supplier's funding counts only if the offer is in your shop file, and what else its shoppers bought does not.",
)
CHANGES = Kind(
    "Lasting prices",
    "price change",
    "old_price",
    f"Each is judged on its own product, over its first weeks, against the old price at the same cost. {_RANGES}",
)


def summary(kind: Kind, rows: pd.DataFrame, units: Units) -> str:
    """Such as "Of 14 offers, 4 paid, 7 lost money and 3 cannot be told." """
    counts = {words: int((rows["verdict"] == verdict).sum()) for verdict, words in _VERDICTS.items()}
    parts = [f"{number:,} {words}" for words, number in counts.items() if number]
    if list(rows["verdict"]) == [Verdict.UNCLEAR]:
        return f"Whether the one {kind.noun} paid cannot be told."
    if len(rows) == 1:
        return f"The one {kind.noun} {parts[0].removeprefix('1 ')}."
    sentence = f"Of {counted(len(rows), kind.noun)}, {listed(parts)}."
    if rows["gain"].isna().all():
        return sentence
    gain, low, high = _total(rows)
    if low <= 0 <= high:
        return f"{sentence} Together they come to {_between(low, high, units)}."
    return f"{sentence} Together they {_gained(gain, low, high, units)}."


def _total(rows: pd.DataFrame) -> tuple[float, float, float]:
    """Those that start together share their weather, so their doubts add up. Others' add as squares."""
    gain = rows["gain"].sum()
    doubts = rows[["gain_low", "gain_high"]].sub(rows["gain"], axis=0).groupby(rows["start"]).sum()
    below, above = np.sqrt((doubts**2).sum())
    return gain, gain - below, gain + above


def _with_range(gain: float, low: float, high: float, units: Units) -> str:
    return "{} ({} to {})".format(*map(units.signed_money, rounded_alike(gain, low, high)))


def _between(low: float, high: float, units: Units) -> str:
    return "between {} and {}".format(*map(units.signed_money, rounded_alike(low, high)))


def _gained(gain: float, low: float, high: float, units: Units) -> str:
    likely, least, most = map(units.round_money, rounded_alike(abs(gain), *sorted((abs(low), abs(high)))))
    return f"{'gained' if gain > 0 else 'lost'} {likely} ({least} to {most})"


def story(kind: Kind, row: Any, units: Units) -> str:
    """One of them, step by step."""
    days = f"From {date_in_words(row.start)} to {date_in_words(row.end)}"
    days = f"On {date_in_words(row.start)}" if row.start == row.end else days
    sold = f"{days}{', advertised,' if kind is OFFERS and row.advertised else ''} it sold {count(row.units)}."
    ends = f"{count(row.units_without_low)} to {count(row.units_without_high)}"
    if kind is CHANGES and row.is_masked:
        moved = "rose with the price" if row.price > row.old_price else "fell with the price"
        sentences = [f"{sold} Sales {moved}, so something else moved them. The old price might have sold {ends}."]
    else:
        before = "usual" if kind is OFFERS else "old"
        sentences = [f"{sold} At the {before} price it would have sold about {count(row.units_without)} ({ends})."]
    if row.verdict == Verdict.NO_COST:
        return sentences[0]
    if kind is OFFERS and abs(row.neighbours_units) + abs(row.dip_units) >= 1:
        parts = [f"{units.signed_money(row.own_gain)} on the product itself"]
        for change, gain, where in (
            (row.neighbours_units, row.neighbours_gain, "in the rest of its category"),
            (row.dip_units, row.dip_gain, "in the days after"),
        ):
            if abs(change) >= 0.5:
                moved = f"{count(abs(change))} {'more' if change > 0 else 'fewer'} sold"
                parts.append(f"{units.signed_money(gain)} on {moved} {where}")
        sentences.append(f"That makes {listed(parts)}.")
    if row.verdict == Verdict.UNCLEAR:
        sentences.append(f"Whether it paid cannot be told: it came to {_between(row.gain_low, row.gain_high, units)}.")
    else:
        sentences.append(f"It {_gained(row.gain, row.gain_low, row.gain_high, units)}.")
    return " ".join(sentences)


def table(kind: Kind, rows: pd.DataFrame, units: Units) -> DataTable:
    """For the page, with the verdict before the figures that a phone must scroll to."""

    changes = {"neighbours_units": "Neighbours", "dip_units": "Dip after"}
    changes = {name: title for name, title in changes.items() if name in rows and rows[name].round().any()}

    def cells(row: Any) -> list[str | float]:
        profit = "–" if row.verdict == Verdict.NO_COST else _with_range(row.gain, row.gain_low, row.gain_high, units)
        verdict = "Needs a cost" if row.verdict == Verdict.NO_COST else _VERDICTS[row.verdict].capitalize()
        sold = [row.units, row.units_without, *(getattr(row, name) for name in changes)]
        return [row.product, date_in_words(row.start), verdict, profit, kind.prices(row, units), *map(round, sold)]

    titles = ["Product", "From", "Verdict", "Change in profit", "Price", "Sold", "Would have sold"]
    titles += changes.values()
    return DataTable(kind.title, "", [*map(Quantity, titles)], [*map(cells, rows.itertuples())])


def full_table(kind: Kind, rows: pd.DataFrame) -> DataTable:
    """Every figure, for a spreadsheet."""
    columns = {
        "product": Quantity("Product"),
        "start": Quantity("From"),
        "end": Quantity("To"),
        kind.before: Quantity("Price before", MONEY),
        "price": Quantity("Price", MONEY),
        "units": Quantity("Sold", UNITS),
        "units_without": Quantity("Would have sold", UNITS),
        "units_without_low": Quantity("Would have sold, at least", UNITS),
        "units_without_high": Quantity("Would have sold, at most", UNITS),
        "neighbours_units": Quantity("Change in the rest of the category", UNITS),
        "dip_units": Quantity("Change afterwards", UNITS),
        "gain": Quantity("Change in profit", MONEY),
        "gain_low": Quantity("Change in profit, at least", MONEY),
        "gain_high": Quantity("Change in profit, at most", MONEY),
        "verdict": Quantity("Verdict"),
    }
    worded = rows.assign(
        verdict=rows["verdict"].map(_VERDICTS), **{day: rows[day].astype(str) for day in ("start", "end")}
    )
    names = [name for name in columns if name in rows]
    return DataTable(f"Past {kind.noun}s", "", [columns[name] for name in names], worded[names].to_numpy().tolist())


def by_product(rows: pd.DataFrame, units: Units) -> DataTable:
    """The costliest first."""
    lines: list[tuple[float, list[float | str]]] = []
    for name, own in rows.dropna(subset="gain").groupby("product"):
        gain, low, high = _total(own)
        verdicts = [int((own["verdict"] == verdict).sum()) for verdict in (Verdict.PAID, Verdict.LOST, Verdict.UNCLEAR)]
        lines.append((gain, [str(name), _with_range(gain, low, high, units), *verdicts]))
    titles = ["Product", "Change in profit", "Paid", "Lost money", "Cannot be told"]
    return DataTable(
        "By product", "", [*map(Quantity, titles)], [line for _, line in sorted(lines, key=lambda line: line[0])]
    )


def chart(kind: Kind, row: Any, sold: pd.Series, period_days: float | None) -> Chart:
    """`sold` has the product's units on each date that it was on sale."""
    during = np.flatnonzero((sold.index >= row.start) & (sold.index <= row.end))
    around = max(len(during), _AROUND)
    shown = sold.iloc[max(during[0] - around, 0) : during[-1] + 1 + around]
    # Half a period to each side, so that a single one has a width.
    half = pd.Timedelta(days=(period_days or 1) / 2)
    edges = np.array([f"{day:%Y-%m-%d %H:%M}" for day in (sold.index[during[0]] - half, sold.index[during[-1]] + half)])
    level, low, high = (
        np.full(2, each / len(during)) for each in (row.units_without, row.units_without_low, row.units_without_high)
    )
    period = period_name(period_days)
    series = [
        Series("Sold", shown.index.astype(str).to_numpy(dtype=str), shown.to_numpy(), "bar"),
        Series("Would have sold", edges, level),
        Series("Likely range", edges, [low, high], "band"),
    ]
    caption = f"The line spans the {kind.noun}, at what an average {period} of it would have sold."
    return Chart("", caption, Quantity("Date"), Quantity("Sold", f"units per {period}"), series)
