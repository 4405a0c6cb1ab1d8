"""The daily shelf in words."""

from collections.abc import Collection

from perish_core.models.daily_shelf.charts import details, stock_by_age
from perish_core.models.daily_shelf.model import DailyShelf
from perish_core.models.daily_shelf.three_rules import order_days, order_maps, three_rules
from perish_core.result import Result
from perish_core.simulation.base_stock import BaseStock
from perish_core.simulation.shop import STICKER_STEP
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_core.story import ChoiceTab, Story, Tab
from perish_core.units import Units, percent

_NOISE = 2  # standard errors


def order_rule(model: DailyShelf, order_up_to: int) -> str:
    """A clause: "order up to 28 each morning, in cases of 4"."""
    if order_up_to == 0:
        return "order nothing"
    weekly, days = model.weekday_levels(order_up_to), model.shop.supply.order_days
    by_day = ", ".join(f"{weekly[day]:,} on {WEEKDAYS[day][:3]}" for day in days)
    rule = (
        f"order up to {weekly[0]:,} each morning"
        if len(days) == WEEK and len(set(weekly)) == 1
        else f"order up to {by_day}"
    )
    return rule if model.case_size == 1 else f"{rule}, in cases of {model.case_size:,}"


def sticker_rule(markdown: float, markdown_days: int) -> str:
    """A clause: "take 25% off on a unit's last day"."""
    if not (markdown and markdown_days):
        return "do not mark down"
    when = "on a unit's last day" if markdown_days == 1 else f"for a unit's last {markdown_days} days"
    return f"take {percent(markdown)} off {when}"


def _advice(model: DailyShelf, result: Result, units: Units) -> str:
    rule = BaseStock(**result.decision)
    if rule.order_up_to == 0:
        return "Order nothing."
    order = order_rule(model, rule.order_up_to)
    late = f", for the last {percent(model.sticker_window)} of the trade" * (
        rule.has_sticker and model.sticker_window < 1
    )
    return f"{order[0].upper()}{order[1:]}, and {sticker_rule(rule.markdown, rule.markdown_days)}{late}."


def _comparison(model: DailyShelf, result: Result, alternative: Result, units: Units) -> str:
    if BaseStock(**result.decision).effective == BaseStock(**alternative.decision):
        return _without_sticker(model)
    gain, noise = result.profit - alternative.profit, _NOISE * model.gain_standard_error(result, alternative)
    comparison = (
        f"This plan earns {units.money(abs(gain))} a day {'more' if gain >= 0 else 'less'} than the best plan that "
        "never marks down"
    )
    if abs(gain) <= noise or not gain:
        return f"{comparison}. That is within the noise of {units.money(noise)}, so treat the two as equal."
    return f"{comparison}, give or take {units.money(noise)}."


def _without_sticker(model: DailyShelf) -> str:
    if not model.longest_sticker or model.max_markdown < STICKER_STEP or not model.max_markdown_share:
        return "The shelf life or your limits leave no room for a sticker."
    if BaseStock(**model.solve().decision).has_sticker:
        return "This is the best plan that never marks down; a sticker can earn more."
    return "No sticker is worth it here: any gain is within the noise, or too small to matter."


def _caution(model: DailyShelf, changed: Collection[str]) -> str:
    if "price" not in changed or None not in (model.usual_price, model.price_elasticity):
        return ""
    return (
        "Demand does not answer to the price here, so a higher price loses no sales and a lower one wins none. "
        "To make it answer, give both the usual price and the price sensitivity under “More inputs”."
    )


_EXPLANATION = r"""
The shop is simulated day by day, in whole units. Each day:

1. The delivery due today goes on the shelf with $m$ days left.
2. If it will arrive on a delivery day, $L$ days later, you order the day's level less the stock on hand and on order,
   rounded up to whole cases. The level is $S$, scaled to the demand expected until the delivery after this one.
3. The regulars who come before the stickers pay in full. Then units with $k$ or fewer days left sell at $p\,(1-d)$.
4. The other regulars come, a share $v$ of them all: first those who take the oldest, then those who dig for the
   freshest. Of these, a share $\min(1, wd)$ takes a marked-down unit if there is one.
   Bargain hunters come last and buy marked-down units only. Their number is Poisson, with mean

$$
v\,b\,\mu_{\text{today}}\left((1-d)^{-e} - 1\right)
$$

5. Units on their last day are thrown away, and storage is paid on the rest.

Profit is the long-run average per day of sales less purchases, storage, disposal, deliveries, stickers and lost
goodwill. Rival plans meet the same regular shoppers. The winner is then run again on new random numbers, so its
profit is not flattered by the luck that helped it win. A sticker is advised only if it wins by more than the noise
and by at least 0.1%.

The **shop rule** counts old stock for less, caps each order, and stickers only from a count. The **exact rule** is the
best of any form. It solves, by value iteration over the weekday, the stock by date and the orders on their way,

$$
g + V(s) = \max_{q}\; \mathbb{E}\left[\max_{d}\; \mathbb{E}\left[\text{profit} + V(s')\right]\right]
$$

**Assumptions**

- A shopper who finds nothing is a lost sale, and days are independent of each other.
- Demand answers to the price only if you give a usual price and a price sensitivity.
- The variance of demand grows in step with the weekday factor.
- A sticker clears stock: a plan that sells more than your limit marked down is not allowed.
"""

STORY = Story(
    model=DailyShelf,
    title="Daily shelf",
    question="What order level and sticker discount, when demand is random?",
    advice=_advice,
    alternative_label="never marking down",
    alternative=lambda model, result: model.solve_without_markdown(),
    comparison=_comparison,
    caveat="This is the simplest rule, and its level counts stock on the shelf and on its way. “Three rules” sets it "
    "beside the shop rule that My product gives. What a sticker earns rests on the bargain hunters that you expect.",
    axes=("order_up_to", "markdown"),
    stock=stock_by_age,
    details_title="Waste and empty shelves",
    details=details,
    explanation=_EXPLANATION,
    source="Our own model. With no sticker and one kind of shopper it is the setting of De Moor, Gijsbrechts and "
    "Boute (2022) and of Hendrix et al. (2019).",
    caution=_caution,
    tabs=[Tab("Three rules", three_rules), ChoiceTab("The exact rule", "Order day", order_days, order_maps)],
    slow=True,
    surface_points=21,
)
