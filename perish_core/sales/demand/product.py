"""One product's part of the shop's demand: its forecasts, its usual week and its past."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from perish_core.sales.demand.forecast import Forecast, undated_forecast
from perish_core.sales.demand.plans import Date, checked_dates, checked_days
from perish_core.sales.demand.prices.drivers import ADVERT, OFFER, lift_of
from perish_core.sales.demand.prices.pooling import Effects, Sensitivity
from perish_core.sales.demand.prices.usual import PricePath, spells
from perish_core.sales.demand.running import Flags, Floats, Positions, ratio
from perish_core.sales.demand.study import ProductStudy, ShopStudy
from perish_core.sales.demand.timeline import Timeline
from perish_core.sales.reading.history import ProductSales
from perish_core.sales.reading.trading_days import WEEKDAYS
from perish_core.sales.reading.values.text import counted

_FEW_PERIODS = 14


@dataclass(frozen=True)
class UsualWeek:
    """Demand in an ordinary week from now on: at the usual price, with no holiday, offer or event.

    Attributes:
        mean: on an average trading day, or in one row of an undated file.
        sd: its standard deviation from day to day, net of the weekday pattern.
        weekday_factors: Monday first. Times `mean`, each is that weekday's demand; 0 if closed.
        open_days: the weekdays on which the shop trades, of "mon" … "sun".
    """

    mean: float
    sd: float
    weekday_factors: tuple[float, ...]
    open_days: tuple[str, ...]


@dataclass(frozen=True)
class Circumstances:
    """All that bears on one product in each past and coming period."""

    timeline: Timeline
    shop: ShopStudy
    path: PricePath  # of the file's own periods
    drivers: Floats
    events: Floats  # a factor on demand, or NaN without an event


@dataclass(frozen=True, eq=False)
class ProductDemand:
    """From `ShopDemand.product`. It can go to another process, and studies the sales when it is first asked.

    Attributes:
        sales: what it was learnt from.
        category: None if it has none.
        usual_price, unit_cost: today's, between offers; None if the file does not give them.
        effects: of each of its drivers.
        circumstances: None for a file without dates.
        notes: what to tell the user of the plans that it carries.
    """

    sales: ProductSales
    category: str | None
    usual_price: float | None
    unit_cost: float | None
    effects: Effects
    circumstances: Circumstances | None
    notes: tuple[str, ...] = ()
    _studies: list[ProductStudy] = field(default_factory=list, init=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_studies": []}

    @property
    def name(self) -> str:
        return self.sales.name

    @property
    def lasting(self) -> Sensitivity:
        """How its sales answer to a lasting change in its own price."""
        return self.effects.lasting

    @property
    def offer(self) -> Sensitivity:
        """How they answer to a cut that ends, before any advertisement."""
        return self.effects.offer

    @property
    def last_sold(self) -> pd.Timestamp | None:
        return self.sales.last_sold

    @property
    def stopped(self) -> bool:
        """Whether it has evidently stopped selling. Its forecast is then nothing."""
        return self.circumstances is not None and self._stopped(len(self.circumstances.timeline.units) - 1)

    @property
    def study(self) -> ProductStudy:
        if not self._studies:
            self._studies.append(ProductStudy(self._dated.timeline, self._lift(), self._dated.shop))
        return self._studies[0]

    @property
    def history(self) -> pd.DataFrame:
        """A row for each open period.

        The columns are `units`, `on_sale`, `sold_out`, `demand` (estimated where it sold out), `price`, `usual_price`,
        `on_offer`, and `units_without`: the units less what the product's offers usually add.
        """
        if self.circumstances is None:
            units, price = self.sales.periods["units"], self.sales.periods["price"]
            columns = {"units": units, "on_sale": True, "sold_out": self.sales.periods["stock_out"], "demand": units}
            prices = {"price": price, "usual_price": price, "on_offer": False, "units_without": units}
            return pd.DataFrame(columns | prices)
        study, path = self.study, self.circumstances.path
        timeline, on_offer = study.timeline, path.cut > 0
        added = self.effects.mean[OFFER] * path.cut + self.effects.mean[ADVERT] * path.advertised * on_offer
        estimated = np.maximum(study.past.mean * study.lift, timeline.units)
        table = {
            "units": timeline.units,
            "on_sale": timeline.on_sale,
            "sold_out": timeline.sold_out,
            "demand": np.where(timeline.sold_out, estimated, timeline.units),
            "price": path.price,
            "usual_price": path.usual,
            "on_offer": on_offer,
            "units_without": timeline.units * np.exp(-added),
        }
        return pd.DataFrame(table, index=timeline.shop.dates[: len(estimated)])[timeline.shop.is_open]

    def offer_misses(self) -> tuple[Floats, Floats]:
        """For each past offer, in logarithms: the lift expected of its cut, and its sales over their forecast."""
        study, cut = self.study, self._dated.path.cut
        found = []
        for start, end in zip(*spells(cut > 0), strict=True):
            periods = start + np.flatnonzero(study.timeline.on_sale[start:end])
            if len(periods) and study.timeline.on_sale[:start].any():
                forecast = study.past.baseline.expected(np.full_like(periods, start - 1), periods)
                # Half a unit gives an offer that sold nothing a logarithm.
                sold, hoped = (each @ study.lift[periods] + 0.5 for each in (study.past.mean[periods], forecast))
                found.append((self.offer.value * cut[periods].mean(), math.log(sold / hoped)))
        expected, missed = np.reshape(found, (-1, 2)).T
        return expected, missed

    def usual_week(self, as_of: Date | None = None) -> UsualWeek:
        """The week that the forecast starts from. For a product that has stopped, it is the week that it last had."""
        if self.circumstances is None:
            rows = undated_forecast(self.sales, 1)
            return UsualWeek(rows.mean.iloc[0], rows.variance.iloc[0] ** 0.5, (1.0,) * 7, self.sales.open_days)
        shop = self.circumstances.shop
        origin = int(self._origins(None if as_of is None else [as_of])[0])
        open_days, period_days = shop.open_days(origin), shop.days.period_days
        is_open = np.isin(WEEKDAYS, open_days)
        targets = origin + np.arange(1, 8 if period_days == 1 else 2)
        origins, weekdays = np.full_like(targets, origin), shop.calendar.weekday[targets]
        mean, variance = self.study.usual_moments(origins, targets)
        if period_days == 1:
            mean, variance = (values[np.argsort(weekdays)] * is_open for values in (mean, variance))
        else:
            mean, variance = (values * is_open * 7 / (period_days * is_open.sum()) for values in (mean, variance))
        level = float(mean.sum() / is_open.sum())
        factors = ratio(mean, np.array(level), is_open)
        return UsualWeek(level, float(variance.sum() / is_open.sum()) ** 0.5, tuple(factors.tolist()), open_days)

    def forecast(self, days: int = 14, as_of: Date | None = None) -> Forecast:
        """The demand of the `days` days after `as_of`, which is the last date whose sales are used.

        It defaults to the file's last date. Up to that, the prices are those on record. Raises ValueError for a date
        outside the file.
        """
        if as_of is None and self.circumstances is None:
            return undated_forecast(self.sales, checked_days(days))
        origins = self._origins(None if as_of is None else [as_of])
        targets = self._targets(origins, days)
        return self._forecast(origins, targets, self._dated.shop.days.dates[targets.ravel()], self._notes(origins[0]))

    def forecasts(self, as_of: Iterable[Date], days: int = 14, open_dates: Iterable[Date] | None = None) -> Forecast:
        """What `forecast` gives as of each of these dates, all at once, with rows indexed by (as_of, date).

        `open_dates` are the dates of the file on which the shop is known to open, in place of those expected.
        """
        origins, shop = self._origins(as_of), self._dated.shop.days
        targets = self._targets(origins, days)
        levels = [shop.dates[origins.repeat(targets.shape[1])], shop.dates[targets.ravel()]]
        is_open = None
        if open_dates is not None:
            is_open = np.isin(np.arange(len(shop.units)), shop.place(checked_dates("open_dates", open_dates)))
        return self._forecast(origins, targets, pd.MultiIndex.from_arrays(levels, names=["as_of", "date"]), (), is_open)

    def periods_of(self, as_of: Iterable[Date]) -> pd.DatetimeIndex:
        """The date of the period that each date falls in. Raises ValueError for one outside the file."""
        return self._dated.shop.days.dates[self._origins(as_of)]

    @property
    def _dated(self) -> Circumstances:
        if self.circumstances is None:
            raise ValueError("as_of needs a sales file with dates.")
        return self.circumstances

    def _lift(self) -> Floats:
        return lift_of(self._dated.drivers, self.effects.mean) * np.nan_to_num(self._dated.events, nan=1.0)

    def _stopped(self, origin: int) -> bool:
        timeline = self._dated.timeline
        # The reader also counts the zeros that a file of one product writes while its shop seems shut.
        return timeline.stopped(origin) or (origin == len(timeline.units) - 1 and self.sales.discontinued)

    def _origins(self, as_of: Iterable[Date] | None) -> Positions:
        shop = self._dated.shop.days
        last = len(shop.units) - 1
        if as_of is None:
            return np.array([last])
        wanted = checked_dates("as_of", as_of)
        origins = shop.place(wanted)
        for day in wanted[(origins < 0) | (origins > last)]:
            span = f"from {shop.dates[0]:%Y-%m-%d} to {shop.dates[last]:%Y-%m-%d}"
            raise ValueError(f"as_of must be {span}, not {day:%Y-%m-%d}.")
        return origins

    def _targets(self, origins: Positions, days: int) -> Positions:
        """A row of coming periods for each origin."""
        return origins[:, None] + np.arange(1, math.ceil(checked_days(days) / self._dated.shop.days.period_days) + 1)

    def _forecast(
        self, starts: Positions, rows: Positions, index: pd.Index, notes: tuple[str, ...], is_open: Flags | None = None
    ) -> Forecast:
        study, events, shop = self.study, self._dated.events, self._dated.shop
        origins, targets = starts.repeat(rows.shape[1]), rows.ravel()
        mean, variance, scores = study.moments(origins, targets)
        # An event on a day says that the shop will trade on it.
        closed = study.closed(origins, targets) & np.isnan(events[targets])
        if is_open is not None:
            closed = np.where(targets < len(is_open), ~is_open[targets.clip(max=len(is_open) - 1)], closed)
        closed |= events[targets] == 0
        stopped = np.array([self._stopped(origin) for origin in starts.tolist()], dtype=bool).repeat(rows.shape[1])
        factors = self._lift()[targets] * ~closed * ~stopped
        return Forecast(
            product=self.name,
            period_days=shop.days.period_days,
            mean=pd.Series(mean * factors, index=index, name="mean"),
            variance=pd.Series(variance * factors**2, index=index, name="variance"),
            closed=pd.Series(closed, index=index, name="closed"),
            holiday=pd.Series([shop.calendar.name[day] for day in targets], index=index, name="holiday"),
            notes=notes,
            counted=study.timeline.counted[origins],
            _past_scores=scores,
        )

    def _notes(self, origin: int) -> tuple[str, ...]:
        timeline, notes = self.study.timeline, []
        period = "day" if timeline.shop.period_days == 1 else "period"
        on_sale = int(timeline.on_sale[: origin + 1].sum())
        if not timeline.units[: origin + 1].any():
            return ("It has no sales, so none are forecast.",)
        if self._stopped(origin):
            return ("It has not sold for a week or more and seems to be discontinued, so no sales are forecast.",)
        if timeline.off_sale[origin]:
            notes.append("It has been missing from the latest sales; this is the demand for it if it is on sale.")
        if on_sale < _FEW_PERIODS:
            notes.append(f"It has only {counted(on_sale, period)} of sales, so the forecast is rough.")
        if sold_out := int((timeline.sold_out & timeline.on_sale)[: origin + 1].sum()):
            notes.append(
                f"It sold out on {sold_out:,} of {counted(on_sale, period)}; the forecast includes the demand missed."
            )
        return (*notes, *self.notes)
