"""What one product's sales say about its demand."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from perish_core.progress import Progress, no_progress
from perish_core.sales.demand import ProductDemand, UsualWeek, demand_of, fit_demand
from perish_core.sales.demand.prices.today import median_of, recent_periods
from perish_core.sales.fitting.demand import Demand, daily_demand, weekday_factors
from perish_core.sales.fitting.regression import Estimate, HoldOut, estimate_elasticity, hold_out
from perish_core.sales.fitting.reliability import (
    Doubt,
    count_prices,
    period_name,
    price_test,
    reasons_to_doubt,
    why_no_sales,
)
from perish_core.sales.reading.history import ProductSales, SalesHistory
from perish_core.sales.reading.trading_days import WEEKDAYS
from perish_core.sales.reading.values.dates import date_in_words
from perish_core.sales.reading.values.text import counted

NOT_AN_EXPERIMENT = (
    "Past prices were not an experiment: whatever changed along with them, such as displays or quality, "
    "is counted as their effect."
)
_CURVE_POINTS = 50
_SUMMARY = ("product", "periods", "total_units", "mean_price", "elasticity", "elasticity_low", "elasticity_high")


@dataclass(frozen=True)
class ProductFit:
    """What `fit_product` finds. None means that the file cannot tell.

    Attributes:
        product: the product's name.
        periods: how many periods are behind the fit: open, on sale and not sold out.
        period_days: 1 for daily sales, 7 for weekly, None without dates.
        total_units: net of refunds, sold-out periods included.
        mean_price: weighted by units.
        elasticity, elasticity_low, elasticity_high: positive when a higher price sells less, with its 95% interval.
        reasons, reason_codes: why the elasticity is not reliable, as sentences and as matching codes.
        price_test: a test of prices that would settle it, if one could within about two months.
        cautions: what is worth knowing even if it is reliable.
        demand: on the shop's open days, over the whole file.
        weekday_factors: Monday first. Times `demand.mean`, each is that weekday's sales; 0 if closed or not on sale.
        recent_price, unit_cost: today's usual price, and the cost on the same days.
        recent_demand: the demand model's usual week, at that price. A plan starts from these three.
        shelf_life: in days.
        hold_out: how well the last four weeks are forecast from the earlier ones.
        history: by period, the units, price, stock_out, fitted, and adjusted_units (without weekday and season).
        curve: the price and units of the fitted curve through the adjusted units; empty without an elasticity.
        sold_by_weight, price_is_ratio, last_sold, discontinued, open_days, prices_include_tax, tax_rate: as in
            `ProductSales`.
    """

    product: str
    periods: int
    period_days: float | None
    total_units: float
    mean_price: float | None
    elasticity: float | None
    elasticity_low: float | None
    elasticity_high: float | None
    reasons: tuple[str, ...]
    price_test: str | None
    cautions: tuple[str, ...]
    demand: Demand | None
    weekday_factors: tuple[float, ...]
    recent_price: float | None
    recent_demand: Demand | None
    unit_cost: float | None
    shelf_life: float | None
    sold_by_weight: bool
    price_is_ratio: bool
    hold_out: HoldOut | None
    history: pd.DataFrame = field(compare=False, repr=False)
    curve: pd.DataFrame = field(compare=False, repr=False)
    reason_codes: tuple[Doubt, ...] = ()
    last_sold: pd.Timestamp | None = None
    discontinued: bool = False
    open_days: tuple[str, ...] = WEEKDAYS
    prices_include_tax: bool | None = None
    tax_rate: float | None = None

    @property
    def reliable(self) -> bool:
        """Whether price advice may be built on the elasticity."""
        return not self.reasons

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons, the price test and the cautions, in that order."""
        return (*self.reasons, *filter(None, [self.price_test]), *self.cautions)

    def summary(self) -> dict[str, Any]:
        """The fields of `perish fit --json`."""
        figures = {name: getattr(self, name) for name in _SUMMARY}
        return figures | {"reliable": self.reliable, "warnings": list(self.warnings)}


def fit_products(history: SalesHistory, progress: Progress = no_progress) -> list[ProductFit]:
    """Fit every product of `history`, calling `progress` with the share that is done.

    Returns the fits in the order of `history.products`. Like `fit_product`, it raises nothing for poor data.
    """
    fits, shop = [], fit_demand(history)
    for name in history.products:
        fits.append(fit_of(shop.product(name)))
        progress(len(fits) / len(history.products))
    return fits


def fit_product(sales: ProductSales, *, with_elasticity: bool = True) -> ProductFit:
    """Estimate a product's demand, weekday pattern and elasticity.

    Args:
        sales: from `SalesHistory.product`.
        with_elasticity: if false, the slow regressions are skipped, so there is no elasticity and no hold-out.

    Returns:
        The fit. Too little data raises no error: it gives None for a figure, and a reason.
    """
    open_days = None if sales.open_days == WEEKDAYS else sales.open_days
    return fit_of(demand_of([sales], open_days=open_days).product(sales.name), with_elasticity=with_elasticity)


def fit_of(model: ProductDemand, *, with_elasticity: bool = True) -> ProductFit:
    """`fit_product` for a product of a shop whose demand is already fitted."""
    sales, period_days = model.sales, model.sales.period_days
    usable = sales.periods[~sales.periods["stock_out"]]
    priced = usable[usable["price"].notna()]
    parts = None if sales.parts is None else sales.parts[sales.parts.index.isin(priced.index)].dropna(subset="price")
    estimate = _estimate(priced, parts, period_days) if with_elasticity else None
    has_sales = bool(usable["units"].any())
    reasons = (
        reasons_to_doubt(priced, period_days, estimate, parts)
        if has_sales
        else [why_no_sales(sales.periods, period_days)]
    )
    trading, factors = _on_open_days(sales)
    trading = trading[~trading["stock_out"]]
    recent_price, week = model.usual_price, model.usual_week()
    demand = daily_demand(trading["units"], period_days, factors) if has_sales else None
    recent_demand = Demand(week.mean, week.sd) if has_sales else None
    history, curve = _plot_data(sales.periods, priced, estimate)
    tested, is_tested = priced if estimate else usable, has_sales and with_elasticity
    return ProductFit(
        product=sales.name,
        periods=len(usable),
        period_days=period_days,
        total_units=sales.total_units,
        mean_price=sales.mean_price,
        elasticity=estimate.elasticity if estimate else None,
        elasticity_low=estimate.low if estimate else None,
        elasticity_high=estimate.high if estimate else None,
        reasons=tuple(reason.sentence for reason in reasons),
        price_test=_price_test(model, week) if reasons else None,
        cautions=_cautions(sales, estimate),
        demand=demand,
        weekday_factors=factors,
        recent_price=recent_price,
        recent_demand=recent_demand,
        unit_cost=model.unit_cost,
        shelf_life=median_of(recent_periods(sales.periods.dropna(subset="shelf_life"), period_days)["shelf_life"]),
        sold_by_weight=sales.sold_by_weight,
        price_is_ratio=sales.price_is_ratio,
        hold_out=hold_out(tested, period_days, with_price=bool(estimate)) if period_days and is_tested else None,
        history=history,
        curve=curve,
        reason_codes=tuple(reason.code for reason in reasons),
        last_sold=sales.last_sold,
        discontinued=sales.discontinued,
        open_days=sales.open_days,
        prices_include_tax=sales.prices_include_tax,
        tax_rate=sales.tax_rate,
    )


def _estimate(priced: pd.DataFrame, parts: pd.DataFrame | None, period_days: float | None) -> Estimate | None:
    """Fit within any pooled shops or items, so that a change in their mix is not taken for a change of price."""
    if count_prices(priced["price"]) < 2:
        return None
    if parts is None:
        return estimate_elasticity(priced, period_days)
    within = estimate_elasticity(parts, period_days) if len(parts) else None
    if within is None:
        return None
    fitted = pd.Series(within.fitted).groupby(parts.index).sum().reindex(priced.index, fill_value=0.0)
    return replace(within, fitted=np.asarray(fitted, dtype=float))


def _on_open_days(sales: ProductSales) -> tuple[pd.DataFrame, tuple[float, ...]]:
    """The periods on the weekdays that the shop now opens, and their weekday factors."""
    periods, open_days = sales.periods, {WEEKDAYS.index(day) for day in sales.open_days}
    if sales.period_days != 1:
        return periods, weekday_factors(periods, sales.period_days, open_days, ())
    periods = periods[pd.DatetimeIndex(periods.index).day_of_week.isin(open_days)]
    traded = open_days if sales.shop_units is None else set(pd.DatetimeIndex(sales.shop_units.index).day_of_week)
    return periods, weekday_factors(periods, 1, open_days, open_days - traded)


def _price_test(model: ProductDemand, week: UsualWeek) -> str | None:
    if not model.sales.period_days or model.stopped or not week.mean:
        return None
    price = None if model.sales.price_is_ratio else model.usual_price
    return price_test(price, week.sd / week.mean, len(week.open_days))


def _cautions(sales: ProductSales, estimate: Estimate | None) -> tuple[str, ...]:
    period = period_name(sales.period_days)
    cautions = []
    if sales.discontinued and sales.last_sold:
        cautions.append(f"It has stopped selling: the last sale was on {date_in_words(sales.last_sold)}.")
    if sold_out := int(sales.periods["stock_out"].sum()):
        cautions.append(
            f"Stock-outs hide demand, so the fit leaves out {sold_out:,} of {counted(len(sales.periods), period)}; "
            "if those were the busy ones, true demand is higher."
        )
    if sales.off_sale_periods:
        cautions.append(f"It seems not to have been on sale on {counted(sales.off_sale_periods, period)}, left out.")
    if sales.period_days is None:
        cautions.append("There are no dates, so each row counts as one period, with no weekday or season.")
    if sales.price_is_ratio:
        cautions.append("Prices are only a ratio to the full price, which the file does not give.")
    if estimate and sales.parts is not None:
        cautions.append("Several shops or items share this name, so the elasticity was fitted within each.")
    if estimate:
        cautions.append(NOT_AN_EXPERIMENT)
    return tuple(cautions)


def _plot_data(
    periods: pd.DataFrame, priced: pd.DataFrame, estimate: Estimate | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    history = periods[["units", "price", "stock_out"]].rename_axis("period")
    if estimate is None:
        unadjusted = history["units"].mask(history["stock_out"])
        return history.assign(fitted=np.nan, adjusted_units=unadjusted), pd.DataFrame({"price": [], "units": []})
    fitted = pd.Series(estimate.fitted, index=priced.index)
    middle = priced["price"].median()

    def response(prices: Any) -> Any:
        return np.exp(np.clip(-estimate.elasticity * np.log(prices / middle), -50, 50))

    level = fitted / response(priced["price"])
    prices = np.linspace(priced["price"].min(), priced["price"].max(), _CURVE_POINTS)
    curve = pd.DataFrame({"price": prices, "units": level.mean() * response(prices)})
    return history.assign(fitted=fitted, adjusted_units=priced["units"] * level.mean() / level), curve
