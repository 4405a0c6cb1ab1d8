"""A shop's products as a price list starts from them: today's price, cost and sales, and what price does to them."""

from dataclasses import dataclass

import pandas as pd

from perish_core.planning.product_plan import Job
from perish_core.planning.shop.range import Range
from perish_core.planning.shop_demand import Jobs
from perish_core.progress import Progress, no_progress
from perish_core.sales import ShopDemand
from perish_core.sales.demand import Sensitivity
from perish_core.simulation.week import WEEK

_WEEKS_OF_WASTE = 8


@dataclass(frozen=True)
class ListRow:
    """One product in an ordinary week. Prices are as on the till, and the lowest and highest are those in the file."""

    name: str
    category: str  # empty if it has none
    price: float
    unit_cost: float | None
    weekly_sales: float
    waste_share: float | None  # of what is bought, where the file records waste
    tax_rate: float
    case_size: int | None
    shelf_life: int | None
    lasting: Sensitivity
    offer: Sensitivity
    lowest_price: float
    highest_price: float
    cost_assumed: bool  # it is unknown, or only a share of the price


def list_rows(shop: Range, demand: ShopDemand, progress: Progress = no_progress) -> list[ListRow]:
    """Best takings first, without those that have stopped, are left out or have no price. `demand` is from `learn`."""
    jobs, rows = Jobs(shop, demand), []
    for done, name in enumerate(shop.history.products):
        progress(done / len(shop.history.products))
        if row := _row(jobs(name)):
            rows.append(row)
    return sorted(rows, key=lambda row: -row.price * row.weekly_sales)


def _row(job: Job) -> ListRow | None:
    demand, facts, sales = job.demand, job.facts, job.sales
    if demand.stopped or facts.leave_out or job.prices is None or not (week := demand.usual_week()).mean:
        return None
    # A price that was typed for the product is today's, and its sales answer to it as they do in the orders.
    today, tax_rate = job.prices.today, facts.tax_rate or 0
    price = job.own.price if job.own.price and job.in_file.price else today
    weekly = week.mean * (sum(week.weekday_factors) if sales.period_days else WEEK / (facts.period_days or WEEK))
    seen = sales.periods["price"].dropna() * (today / (demand.usual_price or today))
    return ListRow(
        sales.name,
        demand.category or "",
        price,
        facts.unit_cost or (facts.cost_share and facts.cost_share * today / (1 + tax_rate)),
        weekly * (price / today) ** -demand.lasting.value,
        _waste_share(sales.periods.tail(round(_WEEKS_OF_WASTE * WEEK / (sales.period_days or 1)))),
        tax_rate,
        facts.case_size,
        facts.shelf_life,
        demand.lasting,
        demand.offer,
        min(price, *seen[seen > 0], today),
        max(price, *seen, today),
        not facts.unit_cost,
    )


def _waste_share(periods: pd.DataFrame) -> float | None:
    if periods["wasted"].isna().all() or not (sold := periods["units"].sum()):
        return None
    wasted = max(periods["wasted"].sum(), 0)
    return float(wasted / (sold + wasted))
