"""A backtest in words, tables and a chart, for the page and for `perish backtest`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from perish_core.planning.replay.replay import FORESIGHT, LAST_WEEK, PERISH, RULE_OF_THUMB, SHOP, Replay
from perish_core.planning.replay.scores import Comparison, comparisons
from perish_core.quantity import Quantity
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted
from perish_core.story import Chart, DataTable, Series
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.document import Document
from perish_ui.exports.reasons import grouped_notes, some_of

NAMES = {
    PERISH: "Perish",
    RULE_OF_THUMB: "Rule of thumb",
    LAST_WEEK: "Same day last week",
    SHOP: "What you really did",
    FORESIGHT: "Perfect foresight",
}
_THAN = {RULE_OF_THUMB: "the rule of thumb", LAST_WEEK: "repeating last week's sales", SHOP: "you really did"}
_FIGURES = (Quantity("Profit", MONEY), Quantity("Wasted", SHARE), Quantity("Sales served", SHARE))
_EMPTY = Quantity("Empty shelves", kind="whole")
_CENT = 0.005


@dataclass(frozen=True, eq=False)
class BacktestReport:
    """All the products of a backtest, those that were not replayed included."""

    replays: Sequence[Replay]
    units: Units

    @cached_property
    def compared(self) -> dict[str, Comparison]:
        """Empty if no product was replayed."""
        return comparisons(self.replays)

    @cached_property
    def _each(self) -> dict[str, dict[str, Comparison]]:
        return {replay.name: comparisons([replay]) for replay in self.replays if replay.ways}

    @property
    def _benchmark(self) -> str:
        """What the shop did, if that is known for every product."""
        return SHOP if SHOP in self.compared and self.compared[SHOP].products == len(self._each) else RULE_OF_THUMB

    @property
    def subject(self) -> str:
        if not self.compared:
            return "Would it have worked?"
        first, last = self.compared[RULE_OF_THUMB].gain_by_day.index[[0, -1]]
        return f"{counted(len(self._each), 'product')}, from {date_in_words(first)} to {date_in_words(last)}"

    @property
    def headline(self) -> str:
        return self._against(self._benchmark) if self.compared else "No product could be replayed."

    def _money(self, amount: float, beside: float = 0) -> str:
        """Without cents if it is large, or stands beside a large amount."""
        if max(abs(amount), abs(beside)) < 100:
            return self.units.money(amount)
        return self.units.money(round(amount)).removesuffix(".00")

    def _against(self, rival: str) -> str:
        each = self.compared[rival]
        only = f"On the {counted(each.products, 'product')} with deliveries or waste on record, " * (
            each.products < len(self._each)
        )
        if abs(each.gain) < _CENT:
            return f"{only}Perish's orders would have earned as much as {_THAN[rival]}."
        share = f" ({abs(each.gain) / each.rival.profit:.1%})" if each.rival.profit > 0 else ""
        is_sure = each.interval and each.interval[0] * each.interval[1] > 0
        return (
            f"{only}Perish's orders would have earned {self._money(abs(each.gain))}{share} "
            f"{'more' if each.gain > 0 else 'less'} than {_THAN[rival]}{'' if is_sure else ', which could be chance'}."
        )

    @property
    def findings(self) -> list[str]:
        """The other rivals, and the products on which Perish lost."""
        if not self.compared:
            return []
        rival = self._benchmark
        others = [self._against(name) for name in _THAN if name in self.compared and name != rival]
        losses = sorted((each[rival].gain, name) for name, each in self._each.items() if each[rival].gain < -_CENT)
        if not losses:
            return others
        named = some_of([f"{name}, by {self._money(-gain)}" for gain, name in losses], 5)
        count = f"{len(losses):,} of {counted(len(self._each), 'product')}"
        return [*others, f"Perish earned less than {_THAN[rival]} on {count}: {named}."]

    @property
    def limits(self) -> list[str]:
        sold_out, days = (sum(getattr(each, name) for each in self.replays) for name in ("sold_out_days", "days"))
        notes = [
            "Each order used only the sales before it. The rule of thumb is the mean of the last four "
            "such weekdays, plus a tenth. Perfect foresight gets exactly what sold, without cases.",
            "Sales are not demand: no way of ordering is credited with more than you really sold, or with any lift "
            "from a sticker. Profit is takings less the cost of the goods.",
        ]
        if sold_out:
            notes.append(
                f"You sold out on {sold_out / days:.0%} of these days. Perish orders for the shoppers you missed, and "
                "the replay counts those units as waste, so it probably understates Perish."
            )
        if SHOP in self.compared:
            notes.append("Your own orders serve every recorded sale by definition, which favours them.")
        return notes if self.compared else []

    @property
    def passed_over(self) -> list[str]:
        return grouped_notes(
            (replay.name, replay.note.replace("not ordered", "not replayed")) for replay in self.replays
        )

    def _range(self, each: Comparison) -> str:
        if not each.interval:
            return "–"
        low, high = each.interval
        return f"{self._money(low, high)} to {self._money(high, low)}"

    def totals(self) -> DataTable:
        rows: list[Sequence[Any]] = [(NAMES[PERISH], *self.compared[RULE_OF_THUMB].own, None, "–")]
        for rival, each in self.compared.items():
            only = f" ({counted(each.products, 'product')})" * (each.products < len(self._each))
            rows.append((NAMES[rival] + only, *each.rival, each.gain, self._range(each)))
        columns = [
            Quantity("Ordering by"),
            *_FIGURES,
            _EMPTY,
            Quantity("Perish's gain", MONEY),
            Quantity("95% interval"),
        ]
        return DataTable("In total", "An empty shelf is a day on which one product ran out.", columns, rows)

    def by_product(self) -> DataTable:
        rival = self._benchmark
        pairs = sorted(((name, each[rival]) for name, each in self._each.items()), key=lambda pair: -pair[1].own.profit)
        rows = [(name, *each.own, each.gain, self._range(each)) for name, each in pairs]
        columns = [Quantity("Product"), *_FIGURES, _EMPTY, Quantity("Gain", MONEY), Quantity("95% interval")]
        caption = f"Perish's own figures. The gain is how much more it earned than {_THAN[rival]}."
        return DataTable("By product", caption, columns, rows)

    def every_figure(self) -> DataTable:
        """A row for each product and way of ordering."""
        rows: list[Sequence[Any]] = []
        for replay in self.replays:
            if compared := self._each.get(replay.name):
                rows.append((replay.name, NAMES[PERISH], replay.days, *compared[RULE_OF_THUMB].own, *[None] * 4))
                rows += [
                    (
                        replay.name,
                        NAMES[rival],
                        replay.days,
                        *each.rival,
                        each.gain,
                        *(each.interval or [None] * 2),
                        None,
                    )
                    for rival, each in compared.items()
                ]
            else:
                rows.append((replay.name, *[None] * 9, replay.note))
        rounded = [[round(cell, 4) if isinstance(cell, float) else cell for cell in row] for row in rows]
        gains = [Quantity(label, MONEY) for label in ("Perish's gain", "Gain from", "Gain to")]
        columns = [*map(Quantity, ("Product", "Ordering by", "Days")), *_FIGURES, _EMPTY, *gains, Quantity("Note")]
        return DataTable("Backtest", "", columns, rounded)

    def chart(self) -> Chart:
        series = [
            Series(
                NAMES[rival],
                each.gain_by_day.index.astype(str).to_numpy(dtype=str),
                each.gain_by_day.cumsum().to_numpy(),
            )
            for rival, each in self.compared.items()
            if rival != FORESIGHT
        ]
        caption = "Where a line rises, Perish was earning more than that way of ordering. Where it falls, less."
        return Chart("Perish's gain, added up day by day", caption, Quantity("Date"), Quantity("Gain", MONEY), series)

    def document(self) -> Document:
        tables = [*([self.totals()] if self.compared else []), self.every_figure()]
        notes = [*self.findings, *self.limits]
        return Document("Would it have worked?", self.subject, self.headline, notes, tables, self.units, link="")
