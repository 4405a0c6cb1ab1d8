"""One product's advice: the daily shelf's shop rule, and today's practice to measure it against."""

from dataclasses import dataclass
from functools import cached_property

from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.daily_shelf.from_product import fitted
from perish_core.models.daily_shelf.instructions import Instructions
from perish_core.models.daily_shelf.rules import ShopRule, shop_rule
from perish_core.product import Product
from perish_core.result import Result
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.rule import RuleSettings
from perish_core.simulation.week import WEEK, day_numbers, days_in_words
from perish_core.units import count

_NOTICEABLE = 0.003  # of the takings: a smaller gain is not worth a change
_TIGHT = 0.93  # the share of demand served below which too little room deserves a word


@dataclass(frozen=True)
class Advice:
    """Results are per day of the whole week, closed days included; `per_open_day` converts their figures."""

    product: Product
    model: DailyShelf
    today: Result | None  # only if it repeats the sales and waste that were reported
    no_comparison: str = ""  # why a reported today could not be repeated

    @cached_property
    def rule(self) -> ShopRule:
        return self.model.best_rule()

    @property
    def instructions(self) -> Instructions:
        product, same_day = self.product, not self.model.lead_time
        # A lead time of 0 that was only assumed is read as an order the evening before, not as goods made.
        made = same_day and product.lead_time == 0 and not product.orders_at_closing
        when = "At opening" if product.sticker_window == 1 else f"At {clock_time(product.sticker_hour)}"
        return Instructions(self.rule, at_closing=same_day and not made, made=made, sticker_time=when)

    @property
    def assumptions(self) -> dict[str, float]:
        """What the advice takes for each input that was left out, after any fit to today."""
        model, assumed = self.model, self.product.assumptions
        swing = model.demand_sd * self.per_open_day(1) ** 0.5
        after_fit = {
            "fresh_share": model.fresh_share,
            "bargain_share": model.bargain_share,
            "demand_sd": float(f"{swing:.3g}"),
        }
        # These three are assumed for the papers' models alone.
        return {
            name: after_fit.get(name, value)
            for name, value in assumed.items()
            if name not in ("order_cost", "shelf_space", "delivery_gap")
        }

    def per_open_day(self, amount: float) -> float:
        return amount * WEEK / len(self.product.open_days)

    @property
    def weekly_gain(self) -> float | None:
        return WEEK * (self.rule.result.profit - self.today.profit) if self.today else None

    @property
    def is_worthwhile(self) -> bool:
        return (self.weekly_gain or 0) > _NOTICEABLE * WEEK * self.rule.result.breakdown["revenue"]

    @property
    def warnings(self) -> list[str]:
        product, result = self.product, self.rule.result
        warnings = [*product.cautions, *result.warnings, self.no_comparison]
        if product.delivery_days is None and product.delivery_gap is not None and product.delivery_gap > 1:
            days = days_in_words(day_numbers(product.deliveries))
            warnings.append(f"You gave a gap between deliveries but no days, so this plan takes them on {days}.")
        if self._is_short_of_room():
            warnings.append(self._room_warning())
        return list(filter(None, warnings))

    def _room_warning(self) -> str:
        product, sold = self.product, count(self.per_open_day(self.rule.result.metrics["units_sold"]))
        cures = ["more delivery days"] * (len(product.deliveries) < sum(map(bool, product.week)))
        cures += ["ordering at closing time"] * bool(self.model.lead_time)
        return (
            f"With room for {product.shelf_space:,.0f} you can sell only about {sold} a day, not your "
            f"{count(product.daily_sales)}. To sell more, you need {', or '.join([*cures, 'more room'])}."
        )

    def _is_short_of_room(self) -> bool:
        room, settings = self.product.shelf_space, self.rule.settings
        if room is None or self.rule.result.metrics["fill_rate"] >= _TIGHT:
            return False
        return any(day.level + self.product.case_size > room for day in settings.days)


def advise(product: Product) -> Advice:
    """Raises ValueError if the product's numbers are beyond the daily shelf."""
    values, today = fitted(DailyShelf, product)
    return Advice(product, DailyShelf(**values), today and today.result, today.reason if today else "")


def rule_for(product: Product, start: RuleSettings | None = None) -> ShopRule:
    """The rule of `advise`. With `start`, the settings of a similar product, the search is shorter."""
    return shop_rule(advise(product).model, start)


def settings_for(product: Product, start: RuleSettings | None = None) -> tuple[Shop, RuleSettings]:
    """The shop and the settings of `rule_for`, without the run that reports on them."""
    rule = rule_for(product, start)
    return rule.shop, rule.settings


def clock_time(hour: float) -> str:
    """17 → "5 pm", 14.5 → "2:30 pm", to the nearest quarter of an hour."""
    hours, quarters = divmod(round(4 * hour) % 96, 4)
    if not quarters and hours in (0, 12):
        return "noon" if hours else "midnight"
    return f"{(hours - 1) % 12 + 1}{f':{15 * quarters}' * bool(quarters)} {'am' if hours < 12 else 'pm'}"
