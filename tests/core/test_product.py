from typing import NamedTuple

import numpy as np
import pytest

from perish_core import MODELS, ClearanceShelf, DailyShelf, MarkdownTiming, Product
from perish_core.models.markdown_timing.objective import demand_lines, phases
from perish_core.product import STARTING_POINTS, elasticity_from_lift, lift_from_elasticity
from perish_core.product.illustrations import SHOPS
from perish_core.registry import STORIES
from tests.core.proof import log_uniform

KNOWN_DEMAND = ("markdown_timing", "clearance_shelf", "shelf_display", "season_plan")
PRICED = ("markdown_timing", "shelf_display", "season_plan")


class Start(NamedTuple):
    """A product in one of the papers' models."""

    model: object
    practice: object
    best: object

    @property
    def gain(self):
        return (self.best.profit - self.practice.today.profit) / self.practice.days


def start_in(product, name):
    model = MODELS[name].from_product(product)
    practice = STORIES[name].practice(model, product)
    return Start(model, practice, model.solve(**practice.held))


def random_product(seed):
    rng = np.random.default_rng(seed)
    price, sales, life = log_uniform(rng, 0.2, 1e5), log_uniform(rng, 0.2, 2e4), round(log_uniform(rng, 1, 90))
    optional = {
        "markdown": rng.uniform(0.05, 0.7),
        "markdown_days": int(rng.integers(1, 5)),
        "markdown_lift": rng.uniform(0, 3),
        "delivery_gap": rng.uniform(0.5, life),
        "order_cost": price * sales * log_uniform(rng, 1e-3, 1),
        "shelf_space": sales * log_uniform(rng, 0.1, 20),
        "demand_sd": sales * rng.uniform(0, 1),
        "disposal_cost": price * rng.uniform(0, 0.5),
        "display_effect": rng.uniform(0, 0.5),
        "age_effect": rng.uniform(0, 1),
    }
    return Product(
        price=price,
        unit_cost=price * rng.uniform(0.05, 1.1),
        daily_sales=sales,
        shelf_life=life,
        elasticity=log_uniform(rng, 0.05, 8),
        **{name: value for name, value in optional.items() if rng.random() < 0.4},
    )


FIVE_FACTS = [name for name in STARTING_POINTS if name not in SHOPS]
PRODUCTS = [Product.preset(name) for name in FIVE_FACTS] + [random_product(seed) for seed in range(25)]


@pytest.mark.parametrize("name", KNOWN_DEMAND)
@pytest.mark.parametrize("product", PRODUCTS)
def test_todays_practice_sells_todays_units_and_the_advice_is_no_worse(product, name):
    start = start_in(product, name)
    sold = start.practice.today.metrics[STORIES[name].sold] / start.practice.days
    assert sold == pytest.approx(product.daily_sales, rel=0.002)
    assert start.gain >= -1e-6 * product.price * product.daily_sales
    assert abs(start.best.decision.get("price", product.price) / product.price - 1) <= 0.2 + 1e-9


@pytest.mark.parametrize("product", PRODUCTS)
def test_the_random_models_expect_todays_units(product):
    assert DailyShelf.from_product(product).demand_mean == product.daily_sales
    tiers = MODELS["freshness_tiers"].from_product(product)
    assert tiers.fresh_mean + tiers.flexible_mean == pytest.approx(product.daily_sales, rel=1e-4)
    assert (len(tiers.prices), tiers.prices[-1]) == (product.shelf_life, product.price)


@pytest.mark.parametrize("name", KNOWN_DEMAND)
@pytest.mark.parametrize("preset", FIVE_FACTS)
def test_no_default_creates_much_of_a_gain(preset, name):
    product = Product.preset(preset)
    # At this elasticity today's price is already the best one, so what remains is our defaults' doing.
    start = start_in(product.replace(elasticity=product.price / (product.price - product.unit_cost)), name)
    assert start.gain < 0.08 * start.practice.today.profit / start.practice.days


@pytest.mark.parametrize("name", PRICED)
def test_price_advice_stops_at_the_edge_and_says_so_unless_the_range_is_widened(name):
    staple = Product(elasticity=0.4)
    best = start_in(staple, name).best
    assert best.decision["price"] == pytest.approx(1.2 * staple.price)
    assert any("highest that you allow" in warning for warning in best.warnings)
    assert start_in(staple.replace(price_range=0.5), name).best.decision["price"] == pytest.approx(1.5 * staple.price)


def test_an_unreliable_elasticity_gets_no_price_or_sticker_advice():
    keen = Product(elasticity=4, bargain_share=1, shelf_life=3, fresh_share=1)
    assert DailyShelf.from_product(keen).best_rule().result.metrics["markdown_share"] > 0
    doubtful = keen.replace(elasticity_reliable=False)
    assert DailyShelf.from_product(doubtful).best_rule().result.metrics["markdown_share"] == 0
    assert "clearance_price" not in start_in(doubtful, "clearance_shelf").best.decision
    assert start_in(doubtful, "markdown_timing").best.metrics["markdown_share"] == 0
    assert [start_in(doubtful, name).best.decision["price"] for name in PRICED] == [doubtful.price] * 3


@pytest.mark.parametrize("lift", [0.1, 0.8, 2.5])
def test_the_boost_is_matched_to_the_lift_that_the_shopkeeper_sees(lift):
    assert MarkdownTiming.from_product(Product(markdown=0.3)).boost_power == 0
    start = start_in(Product(markdown=0.3, markdown_lift=lift), "markdown_timing")
    model, (price, *times) = start.model, start.practice.today.decision.values()
    full, reduced = demand_lines(model, price)
    with_sticker = reduced * phases(model, *times)[1].exposure
    without = full * phases(model.replace(boost_power=0), *times)[1].exposure
    assert with_sticker / without == pytest.approx(1 + lift, rel=1e-3)


def test_the_clearance_shelf_draws_the_daily_shelfs_bargain_hunters():
    product = Product(display_effect=0, bargain_share=0.3, sticker_hours=12)
    model = ClearanceShelf.from_product(product)
    demand = model.clearance_scale / (0.7 * product.price) ** model.clearance_elasticity
    assert demand == pytest.approx(DailyShelf.from_product(product).hunters_per_day(0.3), rel=1e-3)


def test_assumptions_scale_with_the_product_and_give_way_to_facts():
    small, large = Product(), Product(price=320, unit_cost=110)
    assert large.value("order_cost") == pytest.approx(100 * small.value("order_cost"))
    assert "order_cost" not in Product(order_cost=5).assumptions


def test_a_lift_and_an_elasticity_say_the_same():
    assert lift_from_elasticity(1) == pytest.approx(1 / 9)
    assert elasticity_from_lift(lift_from_elasticity(1.6)) == pytest.approx(1.6)


def test_deliveries_further_apart_than_the_shelf_life_are_refused():
    with pytest.raises(ValueError, match=r"delivery_gap = 5.*shelf_life = 2"):
        Product(delivery_gap=5)


@pytest.mark.parametrize("name", PRICED)
def test_a_price_that_may_not_move_is_kept_to_its_last_digit(name):
    product = Product(price=1.2345678901234567, price_range=0)
    assert start_in(product, name).best.decision["price"] == pytest.approx(product.price, rel=1e-14)


@pytest.mark.parametrize("name", [name for name in MODELS if name != "closing_time"])
def test_every_model_counts_the_price_without_its_tax(name):
    assert MODELS[name].from_product(Product(price=5, tax_rate=0.25)) == MODELS[name].from_product(Product(price=4))


@pytest.mark.parametrize(
    ("facts", "days"),
    [
        ({}, "mon tue wed thu fri sat sun"),
        ({"open_days": "tue,wed,sat"}, "tue wed sat"),
        ({"open_days": "tue,wed,sat", "delivery_days": "mon,wed"}, "wed"),
        ({"weekday_factors": (1, 1, 1, 1, 1, 1, 0)}, "mon tue wed thu fri sat"),
        ({"delivery_gap": 3.5, "shelf_life": 5}, "mon thu"),
        ({"delivery_gap": 3, "shelf_life": 3}, "mon wed fri"),
        ({"delivery_gap": 30, "shelf_life": 90}, "mon"),
    ],
)
def test_deliveries_come_on_open_days_and_a_gap_is_spread_evenly(facts, days):
    assert DailyShelf.from_product(Product(**facts)).delivery_days == tuple(days.split())


def test_daily_sales_are_those_of_an_open_day():
    product = Product(daily_sales=70, open_days="tue,wed,thu,fri,sat", weekday_factors=(9, 1, 1, 1, 1, 3, 9))
    assert DailyShelf.from_product(product).shop.trade.daily_means == pytest.approx([0, 50, 50, 50, 50, 150, 0])


def test_the_papers_assumed_costs_and_space_stay_out_of_the_daily_shelf():
    plain, told = DailyShelf.from_product(Product()), DailyShelf.from_product(Product(order_cost=4, shelf_space=300))
    assert (plain.order_cost, plain.shelf_space, plain.sticker_window, plain.bargain_share) == (0, None, 0.25, 1)
    assert (told.order_cost, told.shelf_space) == (4, 300)


@pytest.mark.parametrize(
    ("facts", "named"),
    [
        ({"delivery_days": ()}, "delivery_days"),
        ({"delivery_days": "sun", "open_days": "mon"}, "delivery_days"),
        ({"open_days": ()}, "open_days"),
        ({"open_days": "mon,funday"}, "open_days"),
    ],
)
def test_an_impossible_week_is_named(facts, named):
    with pytest.raises(ValueError, match=named):
        Product(**facts)
