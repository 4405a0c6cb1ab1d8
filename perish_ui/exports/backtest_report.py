"""A backtest in words, tables and a chart, for the page and for `perish backtest`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from perish_core.planning.replay.replay import FORESIGHT, LAST_WEEK, PERISH, RULE_OF_THUMB, SHOP, TUNED_RULE
from perish_core.planning.replay.rivals import USUAL_MARGIN
from perish_core.planning.replay.scores import Comparison, Performance
from perish_core.planning.replay.whole_shop import Backtest
from perish_core.quantity import Quantity
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted
from perish_core.story import Chart, DataTable, Series
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.document import Document
from perish_ui.exports.reasons import grouped_reasons, reason_in_words, some_of

NAMES = {
    PERISH: "Perish",
    RULE_OF_THUMB: "Rule of thumb",
    TUNED_RULE: "Tuned rule of thumb",
    LAST_WEEK: "Same day last week",
    SHOP: "What you really did",
    FORESIGHT: "Perfect foresight",
}
_THAN = {
    RULE_OF_THUMB: "the rule of thumb",
    TUNED_RULE: "the tuned rule of thumb",
    LAST_WEEK: "repeating last week's sales",
    SHOP: "you really did",
}
_FIGURES = (Quantity("Profit", MONEY), Quantity("Wasted", SHARE), Quantity("Sales served", SHARE))
_EMPTY = Quantity("Empty shelves", kind="whole")
_SHORT = Quantity("Days with sales missed", kind="whole")
_CENT = 0.005


@dataclass(frozen=True, eq=False)
class BacktestReport:
    """All the products of a backtest, those that were not replayed included."""

    backtest: Backtest

    @property
    def units(self) -> Units:
        return Units(self.backtest.shop.currency)

    @property
    def compared(self) -> dict[str, Comparison]:
        """Empty if no product was replayed."""
        return self.backtest.compared

    @property
    def _each(self) -> dict[str, dict[str, Comparison]]:
        return self.backtest.by_product

    @property
    def _benchmark(self) -> str:
        """What the shop did, if that is known for every product, and else the fairer rule of thumb."""
        return SHOP if SHOP in self.compared and self.compared[SHOP].products == len(self._each) else TUNED_RULE

    @property
    def _headed(self) -> tuple[str, ...]:
        if self._benchmark == SHOP:
            return (SHOP,)
        return (RULE_OF_THUMB,) if self.backtest.tuned_margin == USUAL_MARGIN else (RULE_OF_THUMB, TUNED_RULE)

    @property
    def subject(self) -> str:
        if not self.compared:
            return "Would it have worked?"
        span = f"from {date_in_words(self.backtest.start)} to {date_in_words(self.backtest.end)}"
        return f"{counted(len(self._each), 'product')}, {span}"

    @property
    def headline(self) -> str:
        backtest = self.backtest
        trade = "takings" if backtest.shop.history.totals["revenue"].any() else "units sold"
        share = f"{backtest.replayed_share:.0%} of the {trade}"
        if not backtest.has_enough_history:
            return f"There is too little history to say: only {share} could be replayed. Try again in a few weeks."
        if not self.compared:
            return "No product could be replayed."
        return f"{self._against(*self._headed)} The replay covers {share}."

    def _money(self, amount: float, beside: float = 0) -> str:
        """Without cents if it is large, or stands beside a large amount."""
        if max(abs(amount), abs(beside)) < 100:
            return self.units.money(amount)
        return self.units.money(round(amount)).removesuffix(".00")

    def _against(self, *rivals: str) -> str:
        """For one or two rivals that are known for the same products."""
        products = self.compared[rivals[0]].products
        some = f"On the {counted(products, 'product')} with deliveries or waste on record, "
        opening = f"{some if products < len(self._each) else ''}Perish's orders would have earned"
        doubts = [_could_be_chance(self.compared[rival]) for rival in rivals]
        if len(rivals) == 1:
            return f"{opening} {self._gain(rivals[0])}{', which could be chance' if doubts[0] else ''}."
        which = "Either" if all(doubts) else "The first" if doubts[0] else "The second"
        return (
            f"{opening} {', and '.join(map(self._gain, rivals))}.{f' {which} could be chance.' if any(doubts) else ''}"
        )

    def _gain(self, rival: str) -> str:
        each = self.compared[rival]
        if abs(each.gain) < _CENT:
            return f"as much as {_THAN[rival]}"
        share = f" ({abs(each.gain) / each.rival.profit:.1%})" if each.rival.profit > 0 else ""
        return f"{self._money(abs(each.gain))}{share} {'more' if each.gain > 0 else 'less'} than {_THAN[rival]}"

    @property
    def findings(self) -> list[str]:
        """The other rivals, and the products on which Perish lost."""
        if not (self.compared and self.backtest.has_enough_history):
            return []
        rival = self._benchmark
        told = (*self._headed, TUNED_RULE) if self.backtest.tuned_margin == USUAL_MARGIN else self._headed
        others = [self._against(name) for name in _THAN if name in self.compared and name not in told]
        losses = sorted((each[rival].gain, name) for name, each in self._each.items() if each[rival].gain < -_CENT)
        if not losses:
            return others
        named = some_of([f"{name}, by {self._money(-gain)}" for gain, name in losses], 5)
        count = f"{len(losses):,} of {counted(len(self._each), 'product')}"
        return [*others, f"Perish earned less than {_THAN[rival]} on {count}: {named}."]

    @property
    def limits(self) -> list[str]:
        if not self.compared:
            return []
        replays, margin = self.backtest.replays, self.backtest.tuned_margin
        sold_out, days = (sum(getattr(each, name) for each in replays) for name in ("sold_out_days", "days"))
        change = f"{'takes off' if margin < 0 else 'adds'} {abs(margin):.0%}" if margin else "adds nothing"
        notes = [
            "The rule of thumb is the mean of the last four such weekdays, plus a tenth. The tuned one "
            f"{change}, which would have suited this shop best in the "
            "weeks before. Perfect foresight gets exactly what sold, without cases.",
            "Each order used only the sales before it, and the days on which you opened. Perish also knew your prices "
            "and offers in advance, as you do.",
            "Sales are not demand: no way of ordering is credited with more than you really sold, or with any lift "
            "from a sticker. Profit is takings less the cost of the goods.",
        ]
        if self.compared[FORESIGHT].rival.empty_days:
            notes.append("Even perfect foresight misses the sales of days that no delivery lasts until.")
        if self.backtest.shop.history.period_days != 1:
            notes.append("The file is by week, so each week's sales are dealt out at random among its days.")
        if sold_out:
            notes.append(
                f"You sold out on {sold_out / days:.0%} of these days. Perish orders for the shoppers you missed, and "
                "the replay counts those units as waste, so it probably understates Perish."
            )
        if SHOP in self.compared:
            notes.append("Your own orders serve every recorded sale by definition, which favours them.")
        return notes

    @property
    def passed_over(self) -> list[str]:
        return grouped_reasons(((replay.name, replay.reason) for replay in self.backtest.replays), "replayed")

    def _range(self, each: Comparison) -> str:
        if not each.interval:
            return "–"
        low, high = each.interval
        return f"{self._money(low, high)} to {self._money(high, low)}"

    def totals(self) -> DataTable:
        rows: list[Sequence[Any]] = [(NAMES[PERISH], *self.compared[RULE_OF_THUMB].own, None, "–")]
        for rival, each in self.compared.items():
            only = f" ({counted(each.products, 'product')})" if each.products < len(self._each) else ""
            rows.append((NAMES[rival] + only, *each.rival, each.gain, self._range(each)))
        columns = [
            Quantity("Ordering by"),
            *_FIGURES,
            _SHORT,
            Quantity("Perish's gain", MONEY),
            Quantity("95% interval"),
        ]
        return DataTable("In total", "Days with sales missed are counted for each product.", columns, rows)

    def by_product(self) -> DataTable:
        rival = self._benchmark
        pairs = sorted(((name, each[rival]) for name, each in self._each.items()), key=lambda pair: -pair[1].own.profit)
        rows = [(name, *each.own, each.gain, self._range(each)) for name, each in pairs]
        columns = [Quantity("Product"), *_FIGURES, _SHORT, Quantity("Gain", MONEY), Quantity("95% interval")]
        caption = f"Perish's own figures. The gain is how much more it earned than {_THAN[rival]}."
        return DataTable("By product", caption, columns, rows)

    def every_figure(self) -> DataTable:
        """A row for each product and way of ordering."""
        rows: list[Sequence[Any]] = []
        for replay in self.backtest.replays:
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
                rows.append((replay.name, *[None] * 9, reason_in_words(replay.reason, "replayed")))
        rounded = [[round(cell, 4) if isinstance(cell, float) else cell for cell in row] for row in rows]
        gains = [Quantity(label, MONEY) for label in ("Perish's gain", "Gain from", "Gain to")]
        columns = [*map(Quantity, ("Product", "Ordering by", "Days")), *_FIGURES, _EMPTY, *gains, Quantity("Note")]
        return DataTable("Backtest", "", columns, rounded)

    def chart(self) -> Chart:
        series = [
            Series(
                f"Lead over {_THAN[rival].replace('you really', 'what you really')}",
                each.gain_by_day.index.astype(str).to_numpy(dtype=str),
                each.gain_by_day.cumsum().to_numpy(),
            )
            for rival, each in self.compared.items()
            if rival != FORESIGHT
        ]
        caption = "Above zero, Perish had earned more so far than that way of ordering. Below zero, less."
        return Chart("Perish's lead, day by day", caption, Quantity("Date"), Quantity("Perish's lead", MONEY), series)

    def document(self) -> Document:
        tables = [*([self.totals()] if self.compared else []), self.every_figure()]
        notes = [*self.findings, *self.limits]
        return Document("Would it have worked?", self.subject, self.headline, notes, tables, self.units, link="")

    def summaries(self) -> list[dict[str, Any]]:
        """The objects of `perish backtest --json`. A product that was not replayed has no figures."""
        found = []
        for replay in self.backtest.replays:
            compared = self._each.get(replay.name, {})
            own = compared[RULE_OF_THUMB].own._asdict() if compared else dict.fromkeys(Performance._fields)
            rivals = {
                name: each.rival._asdict()
                | dict(zip(("gain", "gain_low", "gain_high"), (each.gain, *(each.interval or [None] * 2)), strict=True))
                | ({"margin": self.backtest.tuned_margin} if name == TUNED_RULE else {})
                for name, each in compared.items()
            }
            orders = {day.isoformat(): units for day, units in replay.orders.items()}
            rest = {"sold_out_days": replay.sold_out_days, "pack_size": replay.pack_size}
            found.append(
                {"product": replay.name, "days": replay.days, **own, "orders": orders, "rivals": rivals, **rest}
                | {"note": reason_in_words(replay.reason, "replayed")}
            )
        return found


def _could_be_chance(each: Comparison) -> bool:
    return abs(each.gain) >= _CENT and not (each.interval and each.interval[0] * each.interval[1] > 0)
