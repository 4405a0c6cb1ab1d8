"""Passing on a cost, a product against its category, and an offer that sells twice as much at a loss."""

import datetime as dt

from perish_core.lessons.lesson import Lesson, Question
from perish_core.pricing.appraisal import appraise
from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.offer import OfferPlan
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import Trial
from perish_core.units import count, percent

_ITEMS = {item.name: item for item in BAKERY_CAFE.items}
_ALONE = _ITEMS["Cinnamon bun"]
_OFFER = OfferPlan(("Croissant",), dt.date(2027, 3, 1), dt.date(2027, 3, 7), cut=0.25)
_money = BAKERY_CAFE.units.round_money


def _passing_on(pricing: Pricing) -> str:
    outlook = Outlook.of(pricing.listing, pricing.trial)
    in_per_cent = Outlook.of(pricing.listing, Trial(cost=pricing.trial.cost, keep="percent"))
    tried, lost = outlook.tried, -outlook.by_shoppers()["usual"].sales_change
    return (
        f"No. Costs are only part of a price, so {percent(outlook.mean_change('price'))} on prices keeps each margin "
        f"in money. Doing nothing costs {_money(tried.today - tried.doing_nothing)} a week, and this gets back "
        f"{_money(tried.gain)}: not all of it, since {percent(lost)} of sales go and the waste is dearer too. It pays "
        f"unless sales fall by more than {percent(tried.break_even or 0)}. Keeping margins in per cent takes "
        f"{percent(in_per_cent.mean_change('price'))}, and loses "
        f"{percent(-in_per_cent.by_shoppers()['usual'].sales_change)} of sales."
    )


def _alone_or_together(pricing: Pricing) -> str:
    def bun_and_category(trial: Trial) -> tuple[float, float]:
        rows = Outlook.of(pricing.listing, trial).tried.rows
        bun = next(row for row in rows if row.name == _ALONE.name)
        return 1 - bun.units / bun.old_units, -bun.switched

    alone, switched = bun_and_category(pricing.trial)
    together, _ = bun_and_category(Trial(category_prices={_ALONE.category: 0.1}))
    return (
        f"Alone: it then loses {percent(alone)} of its sales, against {percent(together)} when all pastries rise. A "
        f"shopper who finds the bun dear can take a croissant, and {_money(switched)} of takings a week move along the "
        "shelf in that way. When all rise, the only way out is to go without. So an elasticity measured on one product "
        "overstates what a rise across the board would lose."
    )


def _twice_the_sales(pricing: Pricing) -> str:
    found = appraise(pricing.listing, pricing.offer or _OFFER)
    bridge = found.bridge
    return (
        f"No: it loses {_money(-found.gain[1])}. Sales go from {count(found.total('normal_units'))} to "
        f"{count(found.total('units'))}, and the extra ones earn {_money(bridge['extra_sales'])}. But "
        f"{_money(-bridge['cut'])} goes to shoppers who would have paid in full, the other pastries lose "
        f"{_money(-bridge['neighbours'])}, and {_money(-bridge['waste'])} more is thrown away. The till's report on "
        "croissants shows none of that."
    )


LESSON = Lesson(
    "What does a price do to a whole range?",
    (
        Question(
            "A bakery-café's costs rise by 12%. Must its prices rise by 12% too?",
            Pricing(BAKERY_CAFE, Trial(cost=0.12, keep="money")),
            _passing_on,
        ),
        Question(
            "The cinnamon bun gets 10% dearer. Does it lose more sales if it rises alone, or with all the pastries?",
            Pricing(BAKERY_CAFE, Trial(typed_prices={_ALONE.name: round(1.1 * _ALONE.price, 2)})),
            _alone_or_together,
        ),
        Question(
            "A week of 25% off doubles the sales of croissants, and each still sells above its cost. Does it pay?",
            Pricing(BAKERY_CAFE, offer=_OFFER, view="offer"),
            _twice_the_sales,
        ),
    ),
)
