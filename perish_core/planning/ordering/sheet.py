"""The order sheet of a whole range: the one function behind the page, the command and Python."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any

import pandas as pd

from perish_core.planning.inputs import AnyShop, as_day, chosen, range_of
from perish_core.planning.ordering.alerts import Alert, Trouble, line_alerts
from perish_core.planning.ordering.basis import OrderBasis, Terms, order_basis
from perish_core.planning.ordering.counting import Count
from perish_core.planning.ordering.daily_forecast import ORDER_DAYS, day_after
from perish_core.planning.ordering.orders import OrderLine, order_line
from perish_core.planning.product_plan import Job
from perish_core.planning.shop.counts import checked_count, saved_counts
from perish_core.planning.shop.range import Range
from perish_core.planning.shop_demand import Jobs, learn
from perish_core.planning.workbench import Workbench
from perish_core.sales import SalesHistory, ShopDemand
from perish_core.simulation.week import WEEK

_FRAME = {
    **dict.fromkeys(("product", "supplier"), "string"),
    **dict.fromkeys(("order_on", "date"), "datetime64[ns]"),
    **dict.fromkeys(("units", "cases", "case_size", "standing_order"), "int64"),
    **dict.fromkeys(("pack_size", "forecast", "cost", "expected_stock", "served"), "float64"),
}

Counted = Mapping[str, Count | float]


@dataclass(frozen=True, eq=False)
class OrderSheet:
    """The orders to place on `days` days from `first`, with a line for every product.

    Attributes:
        alerts: what needs the manager's eye, the most pressing first.
        shop: the sales and the settings that it was made from.
    """

    lines: tuple[OrderLine, ...]
    first: dt.date
    days: int
    alerts: tuple[Alert, ...]
    shop: Range

    def __repr__(self) -> str:
        return f"OrderSheet({len(self.lines)} products, {self.days} days from {self.first}, {len(self.alerts)} alerts)"

    @property
    def dates(self) -> list[dt.date]:
        return [self.first + dt.timedelta(days=day) for day in range(self.days)]

    @property
    def cost(self) -> float:
        return sum(line.cost for line in self.lines)

    @property
    def served(self) -> float | None:
        """The share of shoppers that it expects to serve, for the products that it orders; None if there are none."""
        prospects = [line.prospects for line in self.lines if not line.reason]
        demand = sum(each.demand for each in prospects)
        return sum(each.sold for each in prospects) / demand if demand else None

    @property
    def not_ordered(self) -> dict[str, str]:
        """The code of the reason, by product."""
        return {line.basis.name: line.reason.code.value for line in self.lines if line.reason}

    def to_frame(self) -> pd.DataFrame:
        """A row for each product and delivery. docs/reference/python.md has the columns."""
        return pd.DataFrame(self._rows(), columns=list(_FRAME)).astype(_FRAME)

    def _rows(self) -> Iterator[tuple[Any, ...]]:
        for line in self.lines:
            basis, case = line.basis, line.case_size
            for order in line.orders if basis.terms else ():
                cost = order.units * basis.terms.product.unit_cost if basis.terms else 0
                sizes = order.units, order.units // case, case, order.standing, basis.pack_size
                outlook = order.forecast, cost, line.expected, line.prospects.served
                yield basis.name, basis.supplier or None, order.placed, order.arrives, *sizes, *outlook


def order_sheet(
    history: SalesHistory | pd.DataFrame,
    shop: AnyShop = None,
    days: int = WEEK,
    *,
    first: dt.date | str | None = None,
    counts: Counted | Callable[[dt.date], Counted] | None = None,
    products: Iterable[str] | None = None,
    demand: ShopDemand | None = None,
    bench: Workbench | None = None,
) -> OrderSheet:
    """What to order on each of the coming days, for every product.

    Args:
        history: from `read_frame` or `read_files`, or a DataFrame that `read_frame` can read without a question.
        shop: a shop file or its path, a DataFrame with a column `product` and any facts, or `Facts` for all products.
        days: on how many days orders are placed. They must lie within four weeks of the sales.
        first: the first of them; by default the next open day.
        counts: the stock on that morning by product, or a function of the date that gives it. By default, any that the
            shop file has for it.
        products: the names of those to order, if not all.
        demand: the shop's fitted demand, to save fitting it again.
        bench: where a page or a command has the work done.

    Raises:
        ValueError: An input is not valid. A product that cannot be ordered raises nothing, and gets a reason.
    """
    whole, bench, start = (
        range_of(history, shop),
        bench or Workbench(),
        None if first is None else as_day(first, "first"),
    )
    earliest = day_after(whole.history)
    check_days(earliest, start or earliest, days)
    given = None if counts is None or callable(counts) else _checked_counts(counts, whole.history)
    bases = order_bases(whole, demand or learn(whole, bench.progress), bench, chosen(whole.history, products))
    start = start or first_order_day(bases, days) or earliest
    if callable(counts):
        given = _checked_counts(counts(start), whole.history)
    elif given is None:
        given = saved_counts(whole.shop, start, whole.history.products)[0]
    lines: list[OrderLine] = []
    alerts = _old_sales(whole.history)
    for basis in bases:
        bench.progress(len(lines) / len(bases))
        asked = basis, start, days, given.get(basis.name)
        lines.append(bench.remembered("line", basis.name, asked, partial(order_line, *asked)))
        alerts += line_alerts(lines[-1], start, given.get(basis.name))
    alerts.sort(key=lambda alert: [*Trouble].index(alert.code))
    return OrderSheet(tuple(lines), start, days, tuple(alerts), whole)


def order_bases(shop: Range, demand: ShopDemand, bench: Workbench, names: Iterable[str]) -> list[OrderBasis]:
    """The slow part of `order_sheet`, which the bench remembers."""
    jobs, first = Jobs(shop, demand), day_after(shop.history)

    def task(name: str) -> tuple[Job, Terms | None]:
        earlier = bench.last("basis", name)
        return jobs(name), earlier and earlier.terms

    rests_on = {name: (jobs.rests_on(name), first) for name in names}
    return bench.each("basis", _basis, rests_on, task, lambda name, reason: OrderBasis(name, reason=reason))


def _basis(task: tuple[Job, Terms | None]) -> OrderBasis:
    return order_basis(*task)


def first_order_day(bases: Iterable[OrderBasis], days: int = 1) -> dt.date | None:
    """The first open day after the sales that can start a sheet of `days` days; None if nothing can be ordered."""
    every = [basis.terms for basis in bases if basis.terms]
    return min(
        (terms.forecast.date(int(terms.shop_closed[: ORDER_DAYS - days + 1].argmin())) for terms in every), default=None
    )


def check_days(earliest: dt.date, first: dt.date, days: int) -> None:
    """Raise ValueError unless these order days lie within four weeks from `earliest`, the day after the sales."""
    if not isinstance(days, Integral) or not 1 <= days <= ORDER_DAYS:
        raise ValueError(f"A sheet covers from 1 to {ORDER_DAYS} days, not {days!r}.")
    latest = earliest + dt.timedelta(days=ORDER_DAYS - int(days))
    if not earliest <= first <= latest:
        advice = " For a later day, export newer sales." if first > latest else ""
        raise ValueError(f"With these sales, the sheet can start from {earliest} to {latest}, not on {first}.{advice}")


def _checked_counts(counts: Mapping[str, Count | float], history: SalesHistory) -> dict[str, Count]:
    checked = {}
    for typed, count in counts.items():
        name, *others = chosen(history, str(typed))
        if others:
            raise ValueError(
                f"The count of {typed!r} could be of several products, such as {name!r} and {others[0]!r}."
            )
        values = count if isinstance(count, tuple) else (None if pd.isna(count) else count,)
        if valid := checked_count(dict(zip(("count", *Count._fields[1:]), values, strict=False))):
            checked[name] = valid
    return checked


def _old_sales(history: SalesHistory) -> list[Alert]:
    last = day_after(history) - dt.timedelta(days=1)
    age = (dt.date.today() - last).days
    return [Alert(Trouble.OLD_SALES, days=(last,), figures=(age,))] if age > WEEK + (history.period_days or 0) else []
