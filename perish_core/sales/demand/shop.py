"""The shop's demand: one model, fitted once, that the forecasts, the orders and all price advice read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace

import pandas as pd

from perish_core.progress import Progress, no_progress
from perish_core.sales.demand.calendar.places import holidays_of
from perish_core.sales.demand.forecast import Forecast
from perish_core.sales.demand.learning import Learnt, learn, record_of
from perish_core.sales.demand.past import past_offers, past_price_changes
from perish_core.sales.demand.plans import ByDate, Date, Events, checked_date, checked_days, checked_weekdays
from perish_core.sales.demand.prices.drivers import Drivers
from perish_core.sales.demand.prices.planned import checked_plan, with_plan
from perish_core.sales.demand.product import Circumstances, ProductDemand
from perish_core.sales.demand.study import ShopStudy
from perish_core.sales.demand.timeline import ShopDays
from perish_core.sales.reading.history import ProductSales, SalesHistory, one_product

_READING = 0.35  # of the time that a fit takes


def fit_demand(
    history: SalesHistory,
    holidays: str | None = None,
    occasions: Mapping[str, Iterable[Date]] | None = None,
    *,
    categories: Mapping[str, str | None] | None = None,
    events: Mapping[str, ByDate] | None = None,
    open_days: Iterable[str] | None = None,
    known_until: Date | None = None,
    progress: Progress | None = None,
) -> "ShopDemand":
    """Learn each product's usual price, and how its sales answer to prices, offers, neighbours and the calendar.

    Args:
        history: from `read_files` or `read_frame`.
        holidays: a country with an optional region, such as "FR" or "DE-BW".
        occasions: past and coming dates by name, such as {"Festival": ["2025-06-14", "2026-06-13"]}. Their effect is
            learnt.
        categories: each product's category, in place of the file's.
        events: factors on demand by date, for each product or for "", the whole shop. 1.5 is half as much again, and
            0 is closed. A past event is taken out of the history.
        open_days: such as "mon-sat". Without them, the shop is expected to open as it has of late.
        known_until: the last date whose sales teach the effects, for a backtest.
        progress: called with the share that is done.

    Raises:
        ValueError: for a bad argument, and never for too few sales.
    """
    report, products = progress or no_progress, []
    for name in history.products:
        products.append(history.product(name))
        report(_READING * len(products) / len(history.products))
    return demand_of(
        products,
        holidays,
        occasions,
        categories=categories,
        events=events,
        open_days=history.chosen_open_days if open_days is None else open_days,
        known_until=known_until,
        progress=lambda share: report(_READING + (1 - _READING) * share),
    )


def demand_of(
    products: Sequence[ProductSales],
    holidays: str | None = None,
    occasions: Mapping[str, Iterable[Date]] | None = None,
    *,
    categories: Mapping[str, str | None] | None = None,
    events: Mapping[str, ByDate] | None = None,
    open_days: Iterable[str] | None = None,
    known_until: Date | None = None,
    progress: Progress = no_progress,
) -> "ShopDemand":
    """`fit_demand` for one or more products of the same file."""
    if not products:
        raise ValueError("There are no products to learn from.")
    if holidays:
        holidays_of(holidays, 2000, 2000)  # Only days have holidays, but a wrong code is still wrong.
    weekdays, names = checked_weekdays(open_days), [sales.name for sales in products]
    until = None if known_until is None else checked_date("known_until", known_until)
    checked = Events({}).plus(events, lambda name: one_product(name, names))
    first = products[0]
    is_dated = first.period_days is not None and (first.file_end is not None or len(first.periods) > 0)
    if not is_dated and (occasions or any(checked.by_product.values())):
        raise ValueError("Events, occasions and closed dates need a sales file with dates.")
    days, records = ShopDays.of(first) if is_dated else None, []
    for sales in products:
        records.append(record_of(sales, (categories or {}).get(sales.name) or sales.category, days))
        progress(len(records) / len(products) / 2)
    learnt = learn(records, days, occasions, checked, until, lambda share: progress((1 + share) / 2))
    return ShopDemand(learnt, holidays or None, weekdays, checked)


class ShopDemand:
    """What `fit_demand` returns. It never changes: `planning` gives another one."""

    def __init__(
        self,
        learnt: Learnt,
        holidays: str | None,
        open_days: tuple[str, ...] | None,
        events: Events,
        plan: pd.DataFrame | None = None,
    ) -> None:
        self._learnt, self._holidays, self._open_days = learnt, holidays, open_days
        self._events, self._plan = events, plan
        self._drivers, self._study = learnt.drivers, None
        self._unpriced: set[str] = set()
        if learnt.days is None or learnt.drivers is None:
            return
        days, units = learnt.days, learnt.days.units.copy()
        for name, record in learnt.records.items():
            if record.timeline is not None:
                units -= record.timeline.units - learnt.ordinary_units(name)
        self._study = ShopStudy(days, units.clip(0), events.factors(days), holidays, open_days)
        if plan is not None:
            listings = dict(learnt.drivers.listings)
            for key, rows in plan.groupby("product"):
                name = str(key)
                usual_price = learnt.records[name].usual_price
                listings[name] = replace(listings[name], path=with_plan(listings[name].path, rows, usual_price, days))
                if usual_price is None and (rows["price"].notna() & rows["usual_price"].isna()).any():
                    self._unpriced.add(name)
            self._drivers = Drivers(listings, learnt.drivers.occasions, days.period_days)

    @property
    def products(self) -> tuple[str, ...]:
        """Every product's name, in alphabetical order."""
        return tuple(self._learnt.records)

    def product(self, name: str) -> ProductDemand:
        """The demand for the product that `name` means. Raises ValueError if it means none, or several."""
        name = self._find(name)
        record, circumstances = self._learnt.records[name], None
        if self._study and self._drivers and record.timeline and record.path:
            events = self._events.factors(self._study.days, name)
            drivers = self._drivers.on_trade(name, len(record.timeline.units))
            circumstances = Circumstances(record.timeline, self._study, record.path, drivers, events)
        notes = ("The file gives no price to compare with, so the new price changes nothing here.",)
        return ProductDemand(
            record.sales,
            record.category,
            record.usual_price,
            record.unit_cost,
            self._learnt.effects[name],
            circumstances,
            notes if name in self._unpriced else (),
        )

    def planning(self, planned: pd.DataFrame | None = None, events: Mapping[str, ByDate] | None = None) -> "ShopDemand":
        """The same shop with these plans as well. Nothing is learnt again.

        `planned` has a row for each day or week: `date`, `product`, `price`, and optionally `promotion` (above 0 if
        advertised), `lasting` (true if the price holds from that date on) and `usual_price` (to compare the price
        with, where the file has none). All else is at its usual price, unadvertised. `events` are as in `fit_demand`.
        Raises ValueError for a bad row or an unknown product.
        """
        plan = None if planned is None else checked_plan(planned, self._find)
        plans = [each for each in (self._plan, plan) if each is not None and len(each)]
        if (plan is None or plan.empty) and not any((events or {}).values()):
            return self
        if self._study is None:
            raise ValueError("Events, closed dates and new prices need a sales file with dates.")
        merged = pd.concat(plans).sort_values("date", kind="stable") if plans else None
        return ShopDemand(self._learnt, self._holidays, self._open_days, self._events.plus(events, self._find), merged)

    def forecast(
        self,
        days: int = 14,
        planned: pd.DataFrame | None = None,
        *,
        events: Mapping[str, ByDate] | None = None,
        products: Iterable[str] | None = None,
        as_of: Date | None = None,
    ) -> dict[str, Forecast]:
        """Each product's demand in the `days` days after the file's last, or after `as_of`. See `planning`."""
        shop, days = self.planning(planned, events), checked_days(days)
        wanted = self.products if products is None else [products] if isinstance(products, str) else products
        return {name: shop.product(name).forecast(days, as_of) for name in map(self._find, wanted)}

    def elasticities(self) -> pd.DataFrame:
        """A row for each product: `lasting` and `offer`, each with `_low` and `_high` (an 80% range) and `_source`."""
        rows = []
        for name, record in self._learnt.records.items():
            effects = self._learnt.effects[name]
            row: dict[str, object] = {"product": name, "category": record.category, "usual_price": record.usual_price}
            for kind, sensitivity in (("lasting", effects.lasting), ("offer", effects.offer)):
                row |= {f"{kind}_{part}".removesuffix("_value"): value for part, value in asdict(sensitivity).items()}
            rows.append(row)
        return pd.DataFrame(rows).astype({"usual_price": float})

    def past_offers(self) -> pd.DataFrame:
        """A row for each offer in the file, with what would have sold without it. See docs/methods/demand.md."""
        return past_offers(self._learnt, self.product)

    def past_price_changes(self) -> pd.DataFrame:
        """A row for each lasting change of price in the file, with what would have sold at the old one."""
        return past_price_changes(self._learnt, self.product)

    def _find(self, name: str) -> str:
        return name if name in self._learnt.records else one_product(name, self.products)
