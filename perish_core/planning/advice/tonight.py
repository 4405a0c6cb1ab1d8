"""From a product's advice to Closing time, and to the other models' pages."""

import math
from typing import NamedTuple

import numpy as np

from perish_core.model import Model
from perish_core.models.closing_time import ClosingTime
from perish_core.models.closing_time.parameters import MOST_STOCK
from perish_core.models.closing_time.shoppers import regular_share
from perish_core.models.closing_time.solver import best_policy
from perish_core.models.daily_shelf import DailyShelf
from perish_core.planning.advice.advice import Advice, with_elasticity
from perish_core.product import rounded
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.simulation.shop_rule.rule import NEVER
from perish_core.simulation.week import WEEK

_GLUT = 6  # times what would still sell: no larger surplus is looked at
_CLEAR_SURPLUSES = (1.5, 2, 3)  # times the count from which a sticker pays; just past that count it only breaks even


class Surplus(NamedTuple):
    """An ordinary evening with too much left, as Closing time sees it."""

    model: ClosingTime
    sticker_from: int | None  # the fewest left, above what sells anyway, that get its sticker; None if none do
    markdown: float  # for the count in `model`: the routine sticker, or Closing time's, or the usual one
    must_sell: int | None  # for that sticker to pay; None if even all would not


def tonight(advice: Advice, weekday: int, stock: int) -> ClosingTime:
    """Closing time at the rule's sticker time, with the shoppers that the advice was fitted to.

    A routine sticker must pay with the typical shop's bargain hunters. Where none does, a surplus is still judged with
    the product's own assumption, as it is when Closing time is opened by itself.
    """
    product, model = with_elasticity(advice.product), advice.model
    closing = ClosingTime.from_product(product).replace(
        stock=min(stock, MOST_STOCK),
        sales_per_hour=rounded(model.shop.trade.daily_means[weekday] / product.trading_hours),
        fresher_stock="plenty" if _has_fresher_stock(advice, weekday) else "none",
        fresh_share=model.fresh_share,
    )
    if not advice.rule.settings.stickers:
        return closing
    return closing.replace(bargain_share=model.bargain_share, sold_of_ten=None, max_markdown=model.max_markdown)


def surplus(advice: Advice) -> Surplus:
    weekday, settings = _ordinary_day(advice), advice.rule.settings
    would_sell = advice.model.shop.trade.daily_means[weekday] * advice.model.sticker_window
    glut = tonight(advice, weekday, math.ceil(_GLUT * (would_sell + 2)))
    by_count = best_policy(glut).rule()
    sells_anyway = would_sell * regular_share(glut, 0)
    first = next((int(count) for count in by_count.nonzero()[0] if count > sells_anyway), None)
    routine = min((step.from_counts[weekday] for step in settings.stickers), default=NEVER)
    count = max(first or 2 * would_sell, routine if routine < NEVER else 0, 4)
    # The example leads on to Closing time, so a count at which that gives the routine sticker comes first.
    agreed = [
        stock
        for stock in range(routine, len(by_count))
        if math.isclose(by_count[stock], settings.markdown(weekday, stock, fresher=1))
    ]
    clear = [math.ceil(times * count) for times in _CLEAR_SURPLUSES]
    for stock in [*sorted(agreed, key=lambda each: abs(each - clear[0]))[:1], *clear]:
        model = tonight(advice, weekday, stock)
        markdown = settings.markdown(weekday, model.stock, fresher=1) or model.solve().decision["markdown"]
        markdown = markdown or model.usual_markdown
        needed = model.replace(max_markdown=markdown).break_even(markdown)
        if needed is not None and needed <= model.stock:
            return Surplus(model, first, markdown, max(math.ceil(needed - 1e-9), 1))
    return Surplus(model, first, markdown, None)


def scenario_in(advice: Advice, model_name: str) -> Scenario:
    """The product in one model, with today's practice as the plan to compare. Raises ValueError if it does not fit."""
    product, story = advice.product, STORIES[model_name]
    model: Model
    if model_name == ClosingTime.name:
        model = surplus(advice).model
    else:
        model = advice.model if model_name == DailyShelf.name else story.model.from_product(product)
    practice = story.practice(model, product)
    decided = practice.today.decision.items() if practice.today else ()
    plan = {name: value for name, value in decided if model.decisions[name].is_scalar}
    return Scenario.of(model, held=practice.held, plan=plan, units=product.units, name=product.name)


def _ordinary_day(advice: Advice) -> int:
    means = advice.model.shop.trade.daily_means
    days = sorted(advice.instructions.sticker_days or np.flatnonzero(means).tolist(), key=lambda day: means[day])
    return days[(len(days) - 1) // 2]


def _has_fresher_stock(advice: Advice, weekday: int) -> bool:
    arrivals = {day.arrives for day in advice.instructions.order_days}
    return any((weekday - age) % WEEK in arrivals for age in range(min(advice.product.shelf_life - 1, WEEK)))
