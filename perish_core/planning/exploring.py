"""From a product's advice to the models' own pages, and to the charts that show the advice."""

import math
from collections.abc import Iterator

import numpy as np

from perish_core.model import Model
from perish_core.models.closing_time import ClosingTime
from perish_core.models.daily_shelf.parameters import METRICS
from perish_core.models.daily_shelf.reporting import reporting_run
from perish_core.planning.advice import Advice
from perish_core.product import USUAL_MARKDOWN, rounded
from perish_core.quantity import Quantity
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.simulation.accounts import race
from perish_core.simulation.demand import draw_shoppers
from perish_core.simulation.shop import STICKER_STEP
from perish_core.simulation.shop_rule.policy import ShopRulePolicy
from perish_core.simulation.shop_rule.rule import NEVER
from perish_core.simulation.week import WEEK
from perish_core.story import Chart, Series

WEEKLY_PROFIT = Quantity("Profit", "{money} a week")
_CLEARLY = 0.8
_VISIBLY_MORE = 0.005


def scenario_in(advice: Advice, model_name: str) -> Scenario:
    """The product in one model, with today's practice as the plan to compare. Raises ValueError if it does not fit."""
    product, story = advice.product, STORIES[model_name]
    model: Model = tonight(advice) if model_name == ClosingTime.name else story.model.from_product(product)
    practice = story.practice(model, product)
    decided = practice.today.decision.items() if practice.today else ()
    plan = {name: value for name, value in decided if model.decisions[name].is_scalar}
    return Scenario.of(model, held=practice.held, plan=plan, units=product.units, name=product.name)


def tonight(advice: Advice, weekday: int | None = None, stock: int | None = None) -> ClosingTime:
    """Closing time at the rule's sticker time, with the shoppers that the advice was fitted to.

    Left out, the day is an ordinary one with a sticker, and the stock is a surplus that gets one.
    """
    product, model, settings = advice.product, advice.model, advice.rule.settings
    means = model.shop.trade.daily_means
    weekday = _ordinary_day(advice) if weekday is None else weekday
    if stock is None:
        lowest = min((step.from_counts[weekday] for step in settings.stickers), default=NEVER)
        stock = max(math.ceil(1.25 * lowest if lowest < NEVER else 2 * means[weekday] * model.sticker_window), 6)
    closing = ClosingTime.from_product(product)
    return closing.replace(
        stock=min(stock, int(closing.parameters["stock"].high)),
        sales_per_hour=rounded(means[weekday] / product.trading_hours),
        fresher_stock="plenty" if _has_fresher_stock(advice, weekday) else "none",
        fresh_share=model.fresh_share,
        bargain_share=model.bargain_share,
        sold_of_ten=None,
        max_markdown=model.max_markdown,
    )


def _ordinary_day(advice: Advice) -> int:
    means = advice.model.shop.trade.daily_means
    days = sorted(advice.instructions.sticker_days or np.flatnonzero(means).tolist(), key=lambda day: means[day])
    return days[(len(days) - 1) // 2]


def _has_fresher_stock(advice: Advice, weekday: int) -> bool:
    arrivals = {day.arrives for day in advice.instructions.order_days}
    return any((weekday - age) % WEEK in arrivals for age in range(min(advice.product.shelf_life - 1, WEEK)))


def sticker_break_even(advice: Advice) -> tuple[float, int, int | None]:
    """A sticker, a count of last-day units, and how many must sell for it to pay; None if even all would not."""
    usual, weekday = tonight(advice), _ordinary_day(advice)
    # Just past its threshold a sticker only breaks even, so the example is the first count at which it clearly can pay.
    for surplus in (1, 1.25, 1.5, 2):
        closing = tonight(advice, weekday, math.ceil(surplus * usual.stock))
        advised = advice.rule.settings.markdown(weekday, closing.stock, fresher=1)
        markdown = advised or advice.product.markdown or USUAL_MARKDOWN
        needed = closing.replace(max_markdown=markdown).break_even(markdown)
        if not advised or (needed is not None and needed <= _CLEARLY * closing.stock):
            break
    can_pay = needed is not None and needed <= closing.stock
    return markdown, closing.stock, max(math.ceil((needed or 0) - 1e-9), 1) if can_pay else None


def differs_from_closing_time(advice: Advice) -> bool:
    """Whether, on any day and count tried, the two are more than one sticker step apart."""
    return any(abs(ours - theirs) > 1.01 * STICKER_STEP for ours, theirs in _sticker_pairs(advice))


def _sticker_pairs(advice: Advice) -> Iterator[tuple[float, float]]:
    for weekday in advice.instructions.sticker_days:
        usual = tonight(advice, weekday)
        for stock in {max(round(usual.stock * share), 1) for share in (0.5, 0.75, 1, 1.5, 3)}:
            closing = tonight(advice, weekday, stock)
            ours = advice.rule.settings.markdown(weekday, closing.stock, closing.fresher_stock == "plenty")
            yield ours, closing.solve().decision["markdown"]


def profit_against_waste(advice: Advice) -> Chart:
    """The advice with ever smaller and larger orders, on the shoppers behind its own figures."""
    model, rule = advice.model, advice.rule
    shop, run, points = model.shop, reporting_run(model), {"Our advice": rule.result, "Today": advice.today}
    shares = np.concatenate([np.linspace(-0.3, 0.3, 13), [0.4, 0.55, 0.75, 1, 1.5]])
    rules = list(dict.fromkeys(rule.settings.scaled(1 + share, model.case_size) for share in shares))
    shoppers = draw_shoppers(shop.trade, run, [step.markdown for step in rule.settings.stickers])
    flows = race(shop, ShopRulePolicy, rules, shoppers, run.warm_up)
    wastes = [result.metrics["waste_share"] for result in points.values() if result]
    shown = flows.waste_share <= max(1.3 * max(wastes), wastes[0] + 0.06)
    # Where stickers clear the extra, waste can fall for a while as orders grow. Such a loop would only confuse.
    shown &= flows.waste_share >= np.maximum.accumulate(flows.waste_share)
    curve = Series(
        "Ordering less or more", flows.waste_share[shown], WEEK * flows.profits(shop.costs).mean(axis=-1)[shown]
    )
    marks = [
        Series(name, [each.metrics["waste_share"]], [WEEK * each.profit], "points")
        for name, each in points.items()
        if each
    ]
    pays_more = np.max(curve.y) > WEEK * (rule.result.profit + _VISIBLY_MORE * abs(rule.result.profit))
    caption = "More would pay only if the bargain hunters come." * bool(pays_more and rule.settings.stickers)
    return Chart("Profit against waste", caption, METRICS["waste_share"], WEEKLY_PROFIT, [curve, *marks])
