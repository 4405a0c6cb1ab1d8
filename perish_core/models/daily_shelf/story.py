"""The daily shelf in words."""

from perish_core.models.daily_shelf.charts import details, stock_by_age
from perish_core.models.daily_shelf.model import DailyShelf
from perish_core.result import Result
from perish_core.simulation.base_stock import BaseStock
from perish_core.simulation.shop import STICKER_STEP
from perish_core.simulation.week import WEEKDAYS
from perish_core.story import Story
from perish_core.units import Units, percent

_NOISE = 2  # standard errors


def order_rule(model: DailyShelf, order_up_to: int) -> str:
    """A clause: "order up to 28 each morning, in cases of 4"."""
    if order_up_to == 0:
        return "order nothing"
    levels = model.weekday_levels(order_up_to)
    by_day = ", ".join(f"{level:,} on {day[:3]}" for level, day in zip(levels, WEEKDAYS, strict=True))
    rule = f"order up to {levels[0]:,} each morning" if len(set(levels)) == 1 else f"order up to {by_day}"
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
    return f"{order[0].upper()}{order[1:]}, and {sticker_rule(rule.markdown, rule.markdown_days)}."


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
    if model.shelf_life == 1 or model.max_markdown < STICKER_STEP or not model.max_markdown_share:
        return "The shelf life or your limits leave no room for a sticker."
    if BaseStock(**model.solve().decision).has_sticker:
        return "This is the best plan that never marks down; a sticker can earn more."
    return "No sticker is worth it here: any gain is within the noise, or too small to matter."


_EXPLANATION = r"""
The shop is simulated day by day, in whole units. Each day:

1. The delivery due today goes on the shelf with $m$ days left.
2. You order the day's level, less the stock on hand and on order, rounded up to whole cases. It arrives $L$ days
   later. The day's level is $S$ times the average weekday factor of today and the next $L$ days.
3. Units with $k$ or fewer days left sell at $p\,(1-d)$.
4. Regular shoppers come: first those who take the oldest, then those who dig for the freshest. Of these, a share
   $\min(1, wd)$ takes a marked-down unit if there is one. Bargain hunters come last and buy marked-down units only.
   Their number is Poisson, with mean

$$
b\,\mu_{\text{today}}\left((1-d)^{-e} - 1\right)
$$

5. Units on their last day are thrown away, and storage is paid on the rest.

Profit is the long-run average per day of sales less purchases, storage, disposal and lost goodwill. Rival plans meet
the same regular shoppers. The winner is then run again on new random numbers, so its profit is not flattered by the
luck that helped it win. A sticker is advised only if it wins by more than the noise and by at least 0.1%.

**Assumptions**

- A shopper who finds nothing is a lost sale, and days are independent of each other.
- A delivery can come on any day, and costs nothing beyond its units.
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
    caveat="The order level counts stock on the shelf and on its way. What a sticker earns rests on how many bargain "
    "hunters you expect, and on regulars not learning to wait for it: try it for a few weeks first.",
    axes=("order_up_to", "markdown"),
    stock=stock_by_age,
    details_title="Waste and empty shelves",
    details=details,
    explanation=_EXPLANATION,
    source="Our own model. With no sticker and one kind of shopper it is the setting of De Moor, Gijsbrechts and "
    "Boute (2022) and of Hendrix et al. (2019).",
    slow=True,
)
