"""What a column's cells say about it, where its header says too little."""

from collections.abc import Callable, Sequence
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from perish_core.sales.reading.columns.vocabulary import role
from perish_core.sales.reading.files.table import Table
from perish_core.sales.reading.values.cells import is_blank
from perish_core.sales.reading.values.dates import is_date, read_date
from perish_core.sales.reading.values.numbers import is_whole, read_numbers
from perish_core.sales.reading.values.times import is_time
from perish_core.spellings import has_currency, readings

Kind = Literal["empty", "date", "number", "text"]

_SAMPLE_ROWS = 30_000
_FEWEST_TELLING_ROWS = 5
_RECENT_DAY_COUNTS = (36_526, 54_789)  # the years 2000 to 2049
# Every step of reading asks for the kinds, which are slow to work out.
_KINDS: WeakKeyDictionary[Table, dict[str, Kind]] = WeakKeyDictionary()


class ColumnContents:
    """Tests on the cells of a table's columns. Most look at up to 30,000 rows, spread over the whole table."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._sample = table.cells.iloc[:: len(table.cells) // _SAMPLE_ROWS + 1]
        self._numbers: dict[str | tuple[str, int], NDArray[np.float64]] = {}
        self.kinds = _KINDS.get(table) or _KINDS.setdefault(table, {name: self._kind(name) for name in table.headers})

    def _kind(self, header: str) -> Kind:
        if not self._table.examples[header]:
            return "empty"
        # Only a header can tell a spreadsheet's day count from a quantity.
        if self._mostly(header, is_date) or (
            role(header) == "date" and self._mostly(header, lambda text: read_date(text, "dmy"))
        ):
            return "date"
        return "number" if self._mostly(header, readings) else "text"

    def _mostly(self, header: str, test: Callable[[str], object]) -> bool:
        # Dashes and the like stand for nothing sold, so they say nothing about the column.
        texts = [text for text in self._table.examples[header] if any(map(str.isalnum, text))]
        passing = {text for text in set(texts) if test(text)}
        return bool(passing) and 2 * sum(text in passing for text in texts) >= len(texts)

    def numbers(self, header: str) -> NDArray[np.float64]:
        """The sampled cells as numbers, NaN where there is none."""
        if header not in self._numbers:
            self._numbers[header] = read_numbers(self._sample[header], self._table.decimal_mark or "point")
        return self._numbers[header]

    def first_numbers(self, header: str, rows: int) -> NDArray[np.float64]:
        """The first `rows` cells as numbers, in their order."""
        if (header, rows) not in self._numbers:
            first = self._table.cells[header].head(rows)
            self._numbers[header, rows] = read_numbers(first, self._table.decimal_mark or "point")
        return self._numbers[header, rows]

    def texts(self, header: str) -> pd.Series:
        """The sampled cells."""
        return self._sample[header]

    def groups(self, headers: Sequence[str]) -> NDArray[np.intp]:
        """A number for each sampled row, the same wherever these columns are."""
        if not headers:
            return np.zeros(len(self._sample), dtype=np.intp)
        return np.asarray(self._sample.groupby(list(headers), observed=True).ngroup(), dtype=np.intp)

    def holds_times(self, header: str) -> bool:
        """Whether the cells are times of day, with no date."""
        return self._mostly(header, is_time)

    def is_money(self, header: str) -> bool:
        """Whether the header or the cells show a currency."""
        return has_currency(header) or self._mostly(header, has_currency)

    def is_count(self, header: str) -> bool:
        """Whether the numbers are all whole, and not money."""
        numbers = self.numbers(header)
        return not self.is_money(header) and bool(is_whole(numbers[np.isfinite(numbers)]).all())

    def is_day_count(self, header: str) -> bool:
        """Whether the numbers climb or fall in order through a spreadsheet's day counts for recent years."""
        days = pd.Series(self.numbers(header)).dropna()
        in_order = days.is_monotonic_increasing or days.is_monotonic_decreasing
        return in_order and days.nunique() >= _FEWEST_TELLING_ROWS and bool(days.between(*_RECENT_DAY_COUNTS).all())

    def are_same(self, first: str, second: str) -> bool:
        """Whether two columns hold the same values."""
        if self.kinds[first] == "number":
            return np.array_equal(self.numbers(first), self.numbers(second), equal_nan=True)
        return self._sample[first].tolist() == self._sample[second].tolist()

    def varies(self, header: str) -> bool:
        """Whether the filled cells differ at all."""
        cells = self._table.cells[header]
        return cells[~is_blank(cells)].nunique() > 1

    def repeats(self, key: Sequence[str]) -> bool:
        """Whether many rows share these columns' values, as till lines do and totals do not."""
        cells = self._table.cells
        keys = cells[list(key)].reset_index(drop=True)
        if self._table.file_numbers is not None:
            keys.insert(0, "", self._table.file_numbers)  # exports may overlap
        return bool(keys.duplicated()[~is_blank(cells[key[0]])].mean() > 0.02)

    def has_times(self, header: str) -> bool:
        """Whether the dates come with varying times of day."""
        times = {text.partition(":")[2] for text in self._table.examples[header]}
        return len(times) > 2

    def grows_with_units(self, money: str, units: str, product: Sequence[str]) -> bool | None:
        """True for a row's total and False for the price of one: whichever reading is much the steadier."""
        amounts, quantities = self.numbers(money), self.numbers(units)
        sold = (amounts > 0) & (quantities > 0)
        if (by_pairs := self.grows_exactly(money, units, product)) is not None:
            return by_pairs
        logs = pd.DataFrame({"price": np.log(amounts[sold]), "total": np.log(amounts[sold] / quantities[sold])})
        spread = ((logs - logs.groupby(self.groups(product)[sold]).transform("mean")) ** 2).sum() + 1e-9
        prices, totals = (logs[reading].round(6).nunique() for reading in ("price", "total"))
        # A few amounts that recur whatever the units are prices, even if the dearer one goes with larger sales.
        if spread["total"] < spread["price"] / 2 and totals <= 3 * prices:
            return True
        # Takings are steady too when the elasticity is near 1, but they seldom repeat as prices do.
        return False if prices <= totals and spread["price"] < spread["total"] / 2 else None

    def grows_exactly(self, money: str, units: str, product: Sequence[str]) -> bool | None:
        """True if the amount for each unit stays from a product's row to its next, and False if the amount does.

        Unlike a comparison of spreads, this is not misled by a price or a cost that changes over time.
        """
        products = self.groups(product)
        order = np.argsort(products, kind="stable")
        order = order[((self.numbers(money) > 0) & (self.numbers(units) > 0))[order]]
        amounts, counts = self.numbers(money)[order], self.numbers(units)[order]
        telling = (np.diff(products[order]) == 0) & (np.abs(np.diff(np.log(counts))) > 0.15)
        same_amount = np.abs(np.diff(amounts)) < 1e-9
        same_each = ~same_amount & (np.abs(np.diff(amounts / counts)) <= 0.0051 * (1 / counts[1:] + 1 / counts[:-1]))
        totals, prices = int(same_each[telling].sum()), int(same_amount[telling].sum())
        if max(totals, prices) < max(2, 0.4 * telling.sum(), 4 * min(totals, prices)):
            return None
        return totals > prices

    def is_multiple_of(self, amount: str, price: str) -> bool:
        """Whether the amounts are whole numbers of the price, which quantities would be only by chance."""
        amounts, prices = self.numbers(amount), self.numbers(price)
        sold = (amounts > 0) & (prices > 0)
        amounts, prices = amounts[sold], prices[sold]
        telling = ~is_whole(1 / prices) | ~is_whole(amounts)
        return telling.sum() >= _FEWEST_TELLING_ROWS and bool(is_whole(amounts / prices)[telling].mean() > 0.85)

    def is_discounted_total(self, revenue: str, price: str, units: str) -> bool:
        """Whether the takings are units times price, less a discount on some rows."""
        listed, taken = self.numbers(price) * self.numbers(units), self.numbers(revenue)
        known = (listed > 0) & (taken >= 0)
        shortfall = (listed - taken)[known]
        rounding = 0.011 + 0.005 * listed[known]
        discounted, dearer = shortfall > rounding, shortfall < -rounding
        if not discounted.any() or dearer.mean() > 0.02:
            return False
        # Takings that are always short by the same share are net of tax, and a vague "total" may be of anything.
        varies = np.std(taken[known] / listed[known]) > 0.02
        return bool(discounted.mean() < 0.8 or (varies and role(revenue) == "revenue"))

    def multiply_to(self, first: str, second: str, product: str) -> bool:
        """Whether first × second = product on most rows, leaving aside those where a factor of 1 makes it trivial."""
        left, right, result = (np.abs(self.numbers(header)) for header in (first, second, product))
        telling = (left * right * result > 0) & (left != 1) & (right != 1)
        agrees = np.abs(left * right - result) <= 0.01 * result
        return bool(telling.sum() >= 2 and agrees[telling].mean() >= 0.7)

    def add_up_to(self, parts: Sequence[str], total: str) -> bool:
        """Whether the parts add up to the total on nearly every row, to the cent."""
        whole = self.numbers(total)
        added = np.sum([np.nan_to_num(self.numbers(part)) for part in parts], axis=0)
        known = np.abs(whole) > 0
        return bool(known.any() and (np.abs(added - whole)[known] < 0.016).mean() >= 0.95)

    def is_less_a_discount(self, paid: str, listed: str) -> bool:
        """Whether `paid` is `listed` less another column that, unlike a tax, is often zero."""
        amounts = {
            header: np.nan_to_num(np.abs(self.numbers(header)))
            for header, kind in self.kinds.items()
            if kind == "number"
        }
        off = amounts.pop(listed) - amounts.pop(paid)
        return 0 < np.mean(off > 0.005) < 0.7 and any(np.allclose(off, other, atol=0.011) for other in amounts.values())

    def is_bill_for(self, parts: Sequence[str], total: str) -> bool:
        """Whether the total is the parts times a price for each, found by least squares, to within half a per cent."""
        whole = self.numbers(total)
        known = whole > 0
        if known.sum() < 3 * (len(parts) + 1):
            return False
        counts = np.column_stack([np.nan_to_num(self.numbers(part))[known] for part in parts] + [np.ones(known.sum())])
        prices = np.linalg.lstsq(counts, whole[known])[0]
        close = np.median(np.abs(counts @ prices / whole[known] - 1)) < 0.005
        return bool(close and np.median(prices[:-1]) > 1.01)

    def could_be_takings(self, money: str, units: str) -> bool:
        """Whether the amounts rise with the units, or give the same few prices again and again."""
        amounts, quantities = self.numbers(money), self.numbers(units)
        sold = (amounts > 0) & (quantities > 0)
        if sold.sum() < 2 * _FEWEST_TELLING_ROWS:
            return bool(sold.any())
        logs = pd.DataFrame({"amounts": np.log(amounts[sold]), "quantities": np.log(quantities[sold])})
        few_prices = (logs["amounts"] - logs["quantities"]).round(3).nunique() <= sold.sum() / 2
        return bool(few_prices or logs.corr().to_numpy()[0, 1] > 0.6)
