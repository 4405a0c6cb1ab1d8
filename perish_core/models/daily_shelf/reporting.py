"""The runs behind the daily shelf's figures, and what a policy earns on them."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from perish_core.model import Account, Array
from perish_core.models.daily_shelf.parameters import ShelfParameters
from perish_core.simulation.accounts import Diary, Flows, diary_of, race, standard_error
from perish_core.simulation.base_stock import BaseStock, BaseStockPolicy
from perish_core.simulation.demand import draw_shoppers
from perish_core.simulation.engine import Policy, simulate
from perish_core.simulation.runs import FEWEST_SHOPS, Run, sized_run
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Shop
from perish_core.simulation.week import WEEK

REPORTED_PLANS = 16  # can always be compared on the whole of the reporting run

# Work is counted in rough nanoseconds, never read from a clock, so that a scenario always gives the same figures.
_WORK_LIMIT = 3e8
_SHELF_DAY_WORK = 6
_WORK_PER_DAY_OF_LIFE = 0.2
_DRAW_WORK = 120


class Report(NamedTuple):
    """One policy on the reporting run."""

    account: Account
    profit_by_shop: Array
    weekly_profits: Array  # of every week in every shop
    stickers_per_week: float
    usual_orders: tuple[int, ...]  # by weekday: the median order


def affordable(model: ShelfParameters, run: Run, plans: int, markdowns: int, fewest_shops: int = 1) -> Run:
    """The run, with fewer shops if so many plans and distinct discounts would take too long."""
    shelf_day = _SHELF_DAY_WORK + _WORK_PER_DAY_OF_LIFE * model.shelf_life
    needs_wide_integers = (model.demand_mean * model.cycle + model.case_size) * run.days > 1e9
    work = plans * shelf_day * (2 if needs_wide_integers else 1) + (markdowns + 1) * _DRAW_WORK
    return run._replace(shops=min(run.shops, max(fewest_shops, int(_WORK_LIMIT / (work * run.days)))))


def reporting_run(model: ShelfParameters) -> Run:
    """The run behind every figure shown. The searches for the best plans use the other streams."""
    return affordable(
        model, sized_run(model.cycle, model.seed, 0, model.simulated_days), REPORTED_PLANS, 0, FEWEST_SHOPS
    )


def tally(model: ShelfParameters, run: Run, plans: Sequence[BaseStock]) -> Flows:
    """The flows of base-stock plans, by plan and shop, on common random numbers."""
    shop = model.shop
    shoppers = draw_shoppers(shop.trade, run, [plan.effective.markdown for plan in plans])
    return race(shop, BaseStockPolicy, plans, shoppers, run.warm_up)


@lru_cache(maxsize=256)
def report(model: ShelfParameters, plan: BaseStock) -> Report:
    return report_on(model, BaseStockPolicy(model.shop, [plan]))


def report_on(model: ShelfParameters, policy: Policy) -> Report:
    """For a policy of one plan."""
    costs, diary = model.shop.costs, reporting_diary(model, policy)
    daily = diary.flows.each(lambda units: units[:, 0])
    flows = daily.each(lambda by_day: by_day.mean(axis=0))
    profit_by_shop = flows.profits(costs)
    account = account_of(model.shop, flows, standard_error(profit_by_shop), diary.life_sold[:, 0].mean(axis=0))
    by_week = (-1, WEEK, len(profit_by_shop))
    usual_orders = np.quantile(diary.ordered.reshape(by_week), 0.5, axis=(0, 2), method="higher")
    return Report(
        account,
        profit_by_shop,
        daily.profits(costs).reshape(by_week).sum(axis=1).ravel(),
        WEEK * float(flows.stickered.mean()),
        tuple(map(int, usual_orders)),
    )


def account_of(shop: Shop, flows: Flows, noise: float, life_sold: Array | None = None) -> Account:
    """From one plan's flows per day, by shop. The life sold follows from the flows unless it was counted."""
    metrics = flows.metrics(flows.life_sold(shop.supply.shelf_life) if life_sold is None else life_sold)
    breakdown = {name: amounts.mean() for name, amounts in flows.breakdown(shop.costs).items()}
    return Account(breakdown, metrics | {"profit_standard_error": noise})


def reporting_diary(model: ShelfParameters, policy: Policy) -> Diary:
    run, shop = reporting_run(model), model.shop
    return diary_of(shop, policy, draw_shoppers(shop.trade, run, policy.markdowns.ravel()), run.warm_up)


def sample_shelf(model: ShelfParameters, policy: Policy, days: int) -> Counts:
    """One shop's opening stock from a Monday on, by day and by days left."""
    run, shop = reporting_run(model)._replace(counted=days, shops=1), model.shop
    played = simulate(shop.supply, policy, draw_shoppers(shop.trade, run, policy.markdowns.ravel()))
    return np.array([day.opening_stock().ravel() for day in islice(played, run.warm_up, None)])
