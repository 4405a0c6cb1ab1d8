"""The shop rule and the exact rule of a daily shelf, each with what it earns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import median_high

from perish_core.models.daily_shelf.parameters import ShelfParameters
from perish_core.models.daily_shelf.reporting import Report, account_of, report_on
from perish_core.result import Result
from perish_core.simulation.exact.rule import RuleTable, solve_exactly
from perish_core.simulation.shelf import StockCount
from perish_core.simulation.shop import Shop
from perish_core.simulation.shop_rule.policy import ShopRulePolicy
from perish_core.simulation.shop_rule.rule import NEVER, RuleSettings
from perish_core.simulation.shop_rule.search import best_settings
from perish_core.simulation.week import WEEK, checked_weekday

_SEARCH_DAYS = 0.75  # of simulated_days, for each rule that the last stage tries
_TIGHTENINGS = 6


@dataclass(frozen=True, eq=False)
class ShopRule:
    """An order and sticker rule that staff can follow from paper. `result` is from a run that did not choose it."""

    shop: Shop
    settings: RuleSettings
    report: Report
    result: Result

    def order(self, weekday: int, stock: Sequence[int], on_order: Sequence[int] = ()) -> int:
        """Units to order, in whole cases; 0 on a day when no order can be placed.

        `weekday` is 0 for Monday. `stock` is the morning's count by days left, oldest first, with today's delivery.
        `on_order` has the deliveries on their way, tomorrow's first. Raises ValueError for a count of the wrong form.
        """
        count = StockCount(stock, on_order, self.shop.supply.shelf_life, self.shop.supply.lead_time)
        return int(self.settings.order(self.shop, checked_weekday(weekday), count))

    def markdown(self, weekday: int, stock: Sequence[int]) -> float:
        """The discount on the last-day units, given the count when the stickers go on; 0 for none."""
        last_day, *fresher = StockCount(stock, (), self.shop.supply.shelf_life, 0).stock
        return self.settings.markdown(checked_weekday(weekday), last_day, sum(fresher))

    def policy(self) -> ShopRulePolicy:
        """The rule for one run of the engine."""
        return ShopRulePolicy(self.shop, [self.settings])


@dataclass(frozen=True, eq=False)
class ExactRule(RuleTable):
    """The best rule of any form, as a table over all counts. `result` is exact, with no simulation behind it."""

    result: Result


def shop_rule(model: ShelfParameters, start: RuleSettings | None = None) -> ShopRule:
    return reported_rule(model, searched_settings(model, start))


@lru_cache(maxsize=256)
def searched_settings(model: ShelfParameters, start: RuleSettings | None = None) -> RuleSettings:
    """With `start`, the settings of a similar shop, the search is shorter."""
    return best_settings(model.shop, model.seed, _SEARCH_DAYS * model.simulated_days / (3 if start else 1), start)


@lru_cache(maxsize=256)
def reported_rule(model: ShelfParameters, chosen: RuleSettings) -> ShopRule:
    shop = model.shop
    for settings in _ever_fewer_stickers(chosen):
        # The figures shown must keep to the limit too, so the reporting run has a veto. It never ranks rules.
        report = report_on(model, ShopRulePolicy(shop, [settings]))
        if report.account.metrics["markdown_share"] <= model.max_markdown_share:
            break
    steps = settings.stickers
    decision = {
        "usual_orders": _usual_orders(shop, settings, report),
        "levels": tuple(day.level if day.most else 0 for day in settings.days),
        "largest_orders": tuple(day.most for day in settings.days),
        "markdowns": tuple(step.markdown for step in steps),
    }
    return ShopRule(shop, settings, report, model.rule_result(decision, report.account))


def _usual_orders(shop: Shop, settings: RuleSettings, report: Report) -> tuple[int, ...]:
    """Each weekday's median order. Alike days with the same settings get the same figure, whatever their luck."""
    usual = list(report.usual_orders)
    for group in shop.alike_order_days:
        for day in group:
            usual[day] = median_high(
                report.usual_orders[each] for each in group if settings.days[each] == settings.days[day]
            )
    return tuple(usual)


def _ever_fewer_stickers(settings: RuleSettings) -> Iterator[RuleSettings]:
    for _ in range(_TIGHTENINGS):
        yield settings
        steps = (
            step._replace(from_counts=tuple(min(count + 1 + count // 10, NEVER) for count in step.from_counts))
            for step in settings.stickers
        )
        settings = settings._replace(stickers=tuple(steps))
    yield settings._replace(stickers=(), needs_fresher=False)


@lru_cache(maxsize=8)
def exact_rule(model: ShelfParameters, largest_order: int | None = None) -> ExactRule:
    shop = model.shop
    table = solve_exactly(shop, largest_order)
    flows, order_chances, _ = table.long_run
    account = account_of(shop, flows, noise=0)
    usual = [model.case_size * int(chances.cumsum().searchsorted(0.5)) for chances in order_chances]
    decision = {"usual_orders": tuple(usual * (WEEK // len(usual)))}
    return ExactRule(**vars(table), result=model.rule_result(decision, account, *_exact_warnings(shop, table)))


def _exact_warnings(shop: Shop, table: RuleTable) -> Iterator[str]:
    trade = shop.trade
    if not table.converged:
        yield "Value iteration stopped before it converged, so a slightly better rule may exist."
    if table.held_back:
        yield "Larger orders would take this past the size limit, so a slightly better rule may exist."
    if shop.markdowns and trade.sticker_window < 1 and (trade.rounded_gamma or trade.dispersion > 1):
        yield (
            "The exact rule assumes that trade before the stickers says nothing about trade after them. With uneven "
            "demand it says a little, so these figures are close but not exact."
        )
