"""What one product's sales say about its demand."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from perish_core.progress import Progress, no_progress
from perish_core.sales.fitting.demand import Demand, daily_demand, weekday_factors
from perish_core.sales.fitting.regression import Estimate, HoldOut, estimate_elasticity, hold_out
from perish_core.sales.fitting.reliability import count_prices, period_name, price_test, reasons_to_doubt
from perish_core.sales.reading.history import ProductSales, SalesHistory
from perish_core.sales.reading.values.text import counted

NOT_AN_EXPERIMENT = (
    "Past prices were not an experiment: whatever changed along with them, such as displays or quality, "
    "is counted as their effect."
)
_RECENT_DAYS = 56
_FEWEST_RECENT_PERIODS = 8
_CURVE_POINTS = 50
_SUMMARY = ("product", "periods", "total_units", "mean_price", "elasticity", "elasticity_low", "elasticity_high")


@dataclass(frozen=True)
class ProductFit:
    """None means that the file cannot tell. Elasticity is positive when a higher price sells less."""

    product: str
    periods: int  # those behind the fit: open, on sale and not sold out
    period_days: float | None  # 1 for daily sales, 7 for weekly, None without dates
    total_units: float  # net of refunds, sold-out periods included
    mean_price: float | None  # weighted by units
    elasticity: float | None
    elasticity_low: float | None
    elasticity_high: float | None
    reasons: tuple[str, ...]  # why the elasticity is not reliable
    price_test: str | None  # what would settle it
    cautions: tuple[str, ...]  # worth knowing even if it is reliable
    demand: Demand | None  # over the whole file
    weekday_factors: tuple[float, ...]  # Monday first: times `demand.mean`, that weekday's sales; 0 if never on sale
    recent_price: float | None  # the median of the last eight weeks
    recent_demand: Demand | None  # in those weeks, at that price: where a plan should start
    unit_cost: float | None
    shelf_life: float | None
    sold_by_weight: bool
    price_is_ratio: bool  # prices are shares of a full price that the file does not give
    hold_out: HoldOut | None
    # By period: units, price, stock_out, fitted, and adjusted_units (with weekday and season taken out).
    history: pd.DataFrame = field(compare=False, repr=False)
    # Price and units: the fitted curve through the adjusted units. Empty without an elasticity.
    curve: pd.DataFrame = field(compare=False, repr=False)

    @property
    def reliable(self) -> bool:
        return not self.reasons

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.reasons, *filter(None, [self.price_test]), *self.cautions)

    def summary(self) -> dict[str, Any]:
        """The fields of `perish fit --json`."""
        figures = {name: getattr(self, name) for name in _SUMMARY}
        return figures | {"reliable": self.reliable, "warnings": list(self.warnings)}


def fit_products(history: SalesHistory, progress: Progress = no_progress) -> list[ProductFit]:
    fits = []
    for name in history.products:
        fits.append(fit_product(history.product(name)))
        progress(len(fits) / len(history.products))
    return fits


def fit_product(sales: ProductSales) -> ProductFit:
    """Fit what the sales allow. Too little data gives None and a reason, never an error."""
    period_days = sales.period_days
    usable = sales.periods[~sales.periods["stock_out"]]
    priced = usable[usable["price"].notna()]
    estimate = estimate_elasticity(priced, period_days) if count_prices(priced["price"]) > 1 else None
    has_sales = bool(usable["units"].any())
    reasons = reasons_to_doubt(priced, period_days, estimate) if has_sales else [_why_no_sales(sales)]
    factors = weekday_factors(sales.periods, period_days)
    demand = daily_demand(usable["units"], period_days, factors) if has_sales else None
    recent = _recent(usable, period_days)
    recent_price = _recent_median(usable if has_sales else sales.periods, "price", period_days)
    recent_units = recent["units"]
    if estimate and recent_price and not reasons:
        recent_units = recent_units * (recent["price"] / recent_price).fillna(1) ** estimate.elasticity
    recent_demand = daily_demand(recent_units, period_days, factors) if has_sales else None
    history, curve = _plot_data(sales.periods, priced, estimate)
    tested = priced if estimate else usable
    return ProductFit(
        product=sales.name,
        periods=len(usable),
        period_days=period_days,
        total_units=sales.total_units,
        mean_price=sales.mean_price,
        elasticity=estimate.elasticity if estimate else None,
        elasticity_low=estimate.low if estimate else None,
        elasticity_high=estimate.high if estimate else None,
        reasons=tuple(reasons),
        price_test=_price_test(sales, recent_price, recent_demand) if reasons else None,
        cautions=_cautions(sales, estimate),
        demand=demand,
        weekday_factors=factors,
        recent_price=recent_price,
        recent_demand=recent_demand,
        unit_cost=_recent_median(sales.periods, "unit_cost", period_days),
        shelf_life=_recent_median(sales.periods, "shelf_life", period_days),
        sold_by_weight=sales.sold_by_weight,
        price_is_ratio=sales.price_is_ratio,
        hold_out=hold_out(tested, period_days, with_price=bool(estimate)) if period_days and has_sales else None,
        history=history,
        curve=curve,
    )


def _why_no_sales(sales: ProductSales) -> str:
    if sales.periods["units"].any():
        return f"It sold out on every {period_name(sales.period_days)} with a sale, so its demand is unknown."
    return "It has no sales, after refunds."


def _recent(periods: pd.DataFrame, period_days: float | None) -> pd.DataFrame:
    if period_days is None or periods.empty:
        return periods
    within = int((periods.index > periods.index[-1] - pd.Timedelta(days=_RECENT_DAYS)).sum())
    return periods.tail(max(within, _FEWEST_RECENT_PERIODS))


def _recent_median(periods: pd.DataFrame, column: str, period_days: float | None) -> float | None:
    values = _recent(periods[periods[column].notna()], period_days)[column]
    # The lower median is a value that really occurred.
    return float(values.quantile(0.5, interpolation="lower")) if len(values) else None


def _price_test(sales: ProductSales, price: float | None, demand: Demand | None) -> str:
    variation = demand.sd / demand.mean if sales.period_days and demand and demand.sd and demand.mean else None
    return price_test(None if sales.price_is_ratio else price, variation)


def _cautions(sales: ProductSales, estimate: Estimate | None) -> tuple[str, ...]:
    period = period_name(sales.period_days)
    cautions = []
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
