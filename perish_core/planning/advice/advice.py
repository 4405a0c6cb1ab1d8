"""The advice on a product, and on any what-if of it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from perish_core.declared import parse_all
from perish_core.elasticities import NO_CATEGORY
from perish_core.models.daily_shelf import DailyShelf
from perish_core.models.daily_shelf.from_product import as_stated, fitted
from perish_core.models.daily_shelf.instructions import Instructions
from perish_core.models.daily_shelf.plausible import busier
from perish_core.models.daily_shelf.rules import ShopRule, reported_rule, searched_settings
from perish_core.models.daily_shelf.today import MOST_CREDIT, Today
from perish_core.planning.advice.choice import USUAL_SERVICE, Floor, best_over_all, carried_over
from perish_core.planning.advice.trial import Gain, Outcome, Trial, Week
from perish_core.product import Product
from perish_core.quantity import InputError
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.rule import RuleSettings
from perish_core.simulation.shop_rule.search import BRISK, best_settings
from perish_core.simulation.week import WEEK, day_numbers, days_in_words
from perish_core.units import count, listed, percent

NOTICEABLE = 0.003  # of the takings: a smaller gain is not worth a change
_BRISK_DAYS = 6000
_SAME_SERVICE = 0.004  # a smaller difference is no reason for one more case
_TIGHT = 0.93  # the share of demand served below which too little room deserves a word
_SUPPLY = ("shelf_life", "case_size", "delivery_days", "lead_time", "shelf_space", "order_cost")
_SMALL_COSTS = ("sticker_cost", "disposal_cost", "holding_cost")
_CHANGEABLE = ("price", "unit_cost", "service_target", *_SUPPLY, *_SMALL_COSTS, "tax_rate", "shop_stickers")


@dataclass(frozen=True, eq=False)
class Advice:
    """What to order and when to sticker, and what that earns. `advise` makes it.

    Attributes:
        product: The product that the plan is for. In a what-if it has the changes.
        today: The week that the manager reported; None if they gave neither their waste nor their order level.
        plan: A week under `rule`.
        gain: The plan against today; None if today is not known.
        model: The typical shop among those that fit today's figures.
        changes: What a what-if changed, by input name.
    """

    product: Product
    today: Week | None
    plan: Week
    gain: Gain | None
    model: DailyShelf = field(repr=False)
    changes: Mapping[str, Any]
    as_given: Product = field(repr=False)
    settings: RuleSettings = field(repr=False)
    trial: Trial = field(repr=False)

    @property
    def rule(self) -> ShopRule:
        """Ask it with `order` and `markdown`."""
        return reported_rule(self.model, self.settings)

    @property
    def worth_changing(self) -> bool:
        """Whether the likely gain is over 0.3% of today's takings."""
        return bool(self.gain and self.today and self.gain.likely > NOTICEABLE * self.today.takings)

    def what_if(self, **changes: Any) -> "Advice":
        """The best plan after these changes, with the same today and the same shoppers.

        It takes the price, the costs, `shelf_life`, `case_size`, `delivery_days`, `lead_time`, `shelf_space`,
        `shop_stickers` and `service_target`. Sales answer to the price with a constant elasticity. Raises ValueError
        for a value that is not allowed, and for an input that describes today or the shoppers.
        """
        changes = {**self.changes, **parse_all(Product.parameters, changes, "parameter")}
        if fixed := [name for name in changes if name not in _CHANGEABLE]:
            raise InputError(f"A what-if cannot change {fixed[0]}. It takes {listed(list(_CHANGEABLE))}.", fixed[0])
        settled = _settled(self.as_given)
        changed = [(name, value) for name, value in sorted(changes.items()) if value != getattr(settled, name)]
        return _what_if(self.as_given, tuple(changed)) if changed else advise(self.as_given)

    @property
    def assumptions(self) -> dict[str, float]:
        """What the advice takes for each input that it uses and that was left out, by name."""
        product, today, typical = self.as_given, self.trial.today, advise(self.as_given).model.values
        assumed = {name: product.value(name) for name in ("lead_time", "sticker_hours", *_SMALL_COSTS)}
        assumed |= {name: typical[name] for name in ("fresh_share", "bargain_share")}
        swing = math.sqrt(today.mean_of("dispersion") * product.daily_sales) if today else product.value("demand_sd")
        assumed["demand_sd"] = float(f"{swing:.3g}")
        if today:
            assumed["waste_share"] = today.waste_share
        if today and product.markdown:
            assumed["reduced_share"] = today.reduced_share
        assumed = {name: value for name, value in assumed.items() if getattr(product, name) is None}
        return assumed if product.elasticity_reliable else assumed | {"elasticity": NO_CATEGORY}

    @property
    def damaged(self) -> float:
        """Units a week of today's waste that ordering does not explain. The plan wastes them too."""
        today = self.trial.today
        return max(float(WEEK * today.sales * today.damage @ today.weights), 0) if today else 0

    @property
    def instructions(self) -> Instructions:
        product, same_day = self.product, not self.model.lead_time
        # A lead time of 0 that was only assumed is read as an order the evening before, not as goods made.
        made = same_day and self.as_given.lead_time == 0 and not product.orders_at_closing
        when = "At opening" if product.sticker_window == 1 else f"At {clock_time(product.sticker_hour)}"
        return Instructions(self.rule, at_closing=same_day and not made, made=made, sticker_time=when)

    @property
    def warnings(self) -> list[str]:
        return [*with_elasticity(self.product).cautions, *self.rule.result.warnings, *self._own_warnings()]

    def _own_warnings(self) -> Iterator[str]:
        product, served, room = self.product, self.plan.served, self.product.shelf_space
        if product.delivery_days is None and product.delivery_gap is not None and product.delivery_gap > 1:
            days = days_in_words(day_numbers(product.deliveries))
            yield f"You gave a gap between deliveries but no days, so this plan takes them on {days}."
        if product.reduced_share and not product.markdown:
            yield "You sell some reduced, but gave no sticker, so they are counted at the full price."
        if (today := self.trial.today) and today.damage @ today.weights < -MOST_CREDIT:
            yield (
                "With this shelf life, these cases and these days, we would expect far more waste than you report. "
                "Check them, since the plan counts on that waste."
            )
        if room is not None and served < _TIGHT and max(self.settings.days).level + product.case_size > room:
            cures = ["more delivery days"] if len(product.deliveries) < sum(map(bool, product.week)) else []
            cures += ["ordering at closing time"] if self.model.lead_time else []
            yield (
                f"With room for {room:,.0f} you can sell only about {count(self.plan.sold / len(product.open_days))} "
                f"a day. To sell more, you need {', or '.join([*cures, 'more room'])}."
            )
        if served < (product.service_target or 0):
            target = percent(product.service_target or 0)
            yield f"No order serves {target} of shoppers here. This plan comes near the most, at {percent(served)}."


@lru_cache(maxsize=64)
def advise(product: Product) -> Advice:
    """Return the advice on a product: a rule for orders and stickers, and its week against today's.

    Today is known if the product gives its `waste_share` or its `order_level`. The plan then serves 90% of shoppers,
    or today's share if that is lower, as far as a quarter of the best profit allows. A `service_target` overrides that.

    Raises:
        ValueError: The product's figures are too large or too small to simulate.
    """
    (model, fit), today = _fit(product), _today(product)
    trial = Trial.of(model.shop, fit)
    settings, outcome = _chosen(model, trial, _floor(product, product.service_target))
    outcome = outcome or trial.outcomes([settings])[0]
    gain = outcome.gain_over(today) if today else None
    return Advice(product, today.week if today else None, outcome.week, gain, model, {}, product, settings, trial)


def rule_for(product: Product, start: RuleSettings | None = None) -> ShopRule:
    """The rule of `advise`. With `start`, the settings of a similar product, the search is shorter."""
    return reported_rule(_fit(product)[0], settings_for(product, start)[1])


def settings_for(
    product: Product, start: RuleSettings | None = None, *, stickers: bool = True
) -> tuple[Shop, RuleSettings]:
    """The shop and the settings of `rule_for`, without the runs that report on them. It is quick without a today."""
    model, today = _fit(product)
    model = model if stickers else model.replace(max_markdown=0)
    trial = Trial.of(model.shop, today)
    return trial.shop, _chosen(model, trial, _floor(product, product.service_target), start)[0]


def with_elasticity(product: Product) -> Product:
    """With the published elasticity, where its own is not reliable."""
    return product if product.elasticity_reliable else product.replace(elasticity=NO_CATEGORY, elasticity_reliable=True)


def _fit(product: Product) -> tuple[DailyShelf, Today | None]:
    values, today = fitted(DailyShelf, with_elasticity(product))
    return DailyShelf(**values), today


def _chosen(
    model: DailyShelf, trial: Trial, floor: Floor, start: RuleSettings | None = None
) -> tuple[RuleSettings, Outcome | None]:
    typical = _searched(model, trial, start)
    return best_over_all(trial, typical, floor) if trial.today or floor.share else (typical, None)


def _searched(model: DailyShelf, trial: Trial, start: RuleSettings | None) -> RuleSettings:
    """Without a today the search is brisk, since an order sheet needs the same rule for each of its products."""
    return searched_settings(model, start) if trial.today else _briskly_searched(model.shop, start)


@lru_cache(maxsize=64)
def _briskly_searched(shop: Shop, start: RuleSettings | None) -> RuleSettings:
    return best_settings(shop, 0, _BRISK_DAYS, start, BRISK)


@lru_cache(maxsize=128)
def _what_if(as_given: Product, changes: tuple[tuple[str, Any], ...]) -> Advice:
    before, settled, today = advise(as_given), _settled(as_given), _today(as_given)
    product = settled.replace(**dict(changes))
    shoppers = (product.price / as_given.price) ** -with_elasticity(as_given).elasticity
    model = _changed_model(before.model, settled, product, shoppers)
    trial, earlier = before.trial.changed(model.shop, shoppers), carried_over(before.settings, model.shop, shoppers)
    only_money = model != before.model and not dict(changes).keys() & _SUPPLY
    typical = _searched(model, trial, earlier if only_money and any(day.most for day in earlier.days) else None)
    floor = _floor(as_given, product.service_target)
    floor = floor._replace(kept=min(floor.share, before.plan.served - _SAME_SERVICE))
    settings, outcome = best_over_all(trial, typical, floor, earlier)
    gain = outcome.gain_over(today) if today else None
    return Advice(product, before.today, outcome.week, gain, model, dict(changes), as_given, settings, trial)


def _settled(product: Product) -> Product:
    """With what is assumed written in, so that it does not move with a what-if."""
    assumed = {name: product.value(name) for name in ("lead_time", *_SMALL_COSTS)}
    return product.replace(**assumed, delivery_days=product.deliveries, delivery_gap=None)


def _changed_model(model: DailyShelf, before: Product, after: Product, shoppers: float) -> DailyShelf:
    was, trade = as_stated(before), busier(model.shop.trade, shoppers)
    changed = {name: value for name, value in as_stated(after).items() if value != was[name]}
    if shoppers != 1:
        mean = max(trade.mean, DailyShelf.parameters["demand_mean"].low)
        changed |= {"demand_mean": mean, "demand_sd": math.sqrt(mean * trade.dispersion)}
    return model.replace(**changed)


def _today(product: Product) -> Outcome | None:
    model, today = _fit(product)
    return Outcome(today.reported, model.shop.costs, today.weights) if today else None


def _floor(product: Product, target: float | None) -> Floor:
    if target is not None:
        return Floor(target, is_asked=True)
    today = _today(product)
    return Floor(min(today.week.served - _SAME_SERVICE, USUAL_SERVICE)) if today else Floor()


def clock_time(hour: float) -> str:
    """17 → "5 pm", 14.5 → "2:30 pm", to the nearest quarter of an hour."""
    hours, quarters = divmod(round(4 * hour) % 96, 4)
    if not quarters and hours in (0, 12):
        return "noon" if hours else "midnight"
    minutes = f":{15 * quarters}" if quarters else ""
    return f"{(hours - 1) % 12 + 1}{minutes} {'am' if hours < 12 else 'pm'}"
