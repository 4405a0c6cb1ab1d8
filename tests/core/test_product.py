import numpy as np
import pytest

from perish_core import MODELS, ClearanceShelf, DailyShelf, MarkdownTiming, Product
from perish_core.models.markdown_timing.objective import demand_lines, phases
from perish_core.planning.advice import advise, leeways, over_interval
from perish_core.product import STARTING_POINTS, elasticity_from_lift, lift_from_elasticity
from perish_core.registry import STORIES
from tests.core.proof import log_uniform

KNOWN_DEMAND = ("markdown_timing", "clearance_shelf", "shelf_display", "season_plan")
PRICED = ("markdown_timing", "shelf_display", "season_plan")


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


PRODUCTS = [Product.preset(name) for name in STARTING_POINTS] + [random_product(seed) for seed in range(25)]


@pytest.mark.parametrize("name", KNOWN_DEMAND)
@pytest.mark.parametrize("product", PRODUCTS)
def test_todays_practice_sells_todays_units_and_the_advice_is_no_worse(product, name):
    advice = advise(product, name)
    sold = advice.practice.today.metrics[STORIES[name].sold] / advice.practice.days
    assert sold == pytest.approx(product.daily_sales, rel=0.002)
    assert advice.gain >= -1e-6 * product.price * product.daily_sales
    assert abs(advice.best.decision.get("price", product.price) / product.price - 1) <= 0.2 + 1e-9


@pytest.mark.parametrize("product", PRODUCTS)
def test_the_random_models_expect_todays_units(product):
    assert DailyShelf.from_product(product).demand_mean == product.daily_sales
    tiers = MODELS["freshness_tiers"].from_product(product)
    assert tiers.fresh_mean + tiers.flexible_mean == pytest.approx(product.daily_sales, rel=1e-4)
    assert (len(tiers.prices), tiers.prices[-1]) == (product.shelf_life, product.price)


@pytest.mark.parametrize("name", [*KNOWN_DEMAND, "daily_shelf"])
@pytest.mark.parametrize("start", STARTING_POINTS)
def test_no_default_creates_much_of_a_gain(start, name):
    product = Product.preset(start)
    # At this elasticity today's price is already the best one, so what remains is our defaults' doing.
    advice = advise(product.replace(elasticity=product.price / (product.price - product.unit_cost)), name)
    assert advice.gain < 0.08 * advice.practice.today.profit / advice.practice.days


@pytest.mark.parametrize("name", PRICED)
def test_price_advice_stops_at_the_edge_and_says_so_unless_the_range_is_widened(name):
    staple = Product(elasticity=0.4)
    best = advise(staple, name).best
    assert best.decision["price"] == pytest.approx(1.2 * staple.price)
    assert any("highest that you allow" in warning for warning in best.warnings)
    assert advise(staple.replace(price_range=0.5), name).best.decision["price"] == pytest.approx(1.5 * staple.price)


def test_an_unreliable_elasticity_gets_no_price_or_sticker_advice():
    keen = Product(elasticity=4, bargain_share=1, shelf_life=3, fresh_share=1)
    assert advise(keen).best.decision["markdown"] > 0
    doubtful = keen.replace(elasticity_reliable=False)
    assert advise(doubtful).best.decision["markdown"] == 0
    assert "clearance_price" not in advise(doubtful, "clearance_shelf").best.decision
    assert advise(doubtful, "markdown_timing").best.metrics["markdown_share"] == 0
    assert [advise(doubtful, name).best.decision["price"] for name in PRICED] == [doubtful.price] * 3


@pytest.mark.parametrize("lift", [0.1, 0.8, 2.5])
def test_the_boost_is_matched_to_the_lift_that_the_shopkeeper_sees(lift):
    assert MarkdownTiming.from_product(Product(markdown=0.3)).boost_power == 0
    advice = advise(Product(markdown=0.3, markdown_lift=lift), "markdown_timing")
    model, (price, *times) = advice.model, advice.practice.today.decision.values()
    full, reduced = demand_lines(model, price)
    with_sticker = reduced * phases(model, *times)[1].exposure
    without = full * phases(model.replace(boost_power=0), *times)[1].exposure
    assert with_sticker / without == pytest.approx(1 + lift, rel=1e-3)


def test_the_clearance_shelf_draws_the_daily_shelfs_bargain_hunters():
    product = Product(display_effect=0)
    model = ClearanceShelf.from_product(product)
    demand = model.clearance_scale / (0.7 * product.price) ** model.clearance_elasticity
    assert demand == pytest.approx(DailyShelf.from_product(product).hunters_per_day(0.3), rel=1e-3)


def test_todays_level_is_the_given_one_or_else_serves_95_percent():
    assert advise(Product(order_level=170)).practice.today.decision["order_up_to"] == 170
    assumed = advise(Product())
    assert 0.95 <= assumed.practice.today.metrics["fill_rate"] < 0.96
    assert "order_level" in assumed.assumed


def test_assumptions_scale_with_the_product_and_give_way_to_facts():
    small, large = Product(), Product(price=320, unit_cost=110)
    assert large.value("order_cost") == pytest.approx(100 * small.value("order_cost"))
    assert "order_cost" not in Product(order_cost=5).assumptions


def test_leeway_finds_where_the_advice_changes():
    advice = advise(Product(shelf_space=200), "clearance_shelf")
    hunters = next(leeway for leeway in leeways(advice) if leeway.name == "bargain_share")
    assert hunters.holds[0] <= 0.1 <= hunters.holds[1]
    fewer, more = (advise(advice.product.replace(bargain_share=share), "clearance_shelf") for share in hunters.changes)
    assert hunters.gains == pytest.approx((fewer.gain, more.gain))
    levels = [each.best.decision["order_up_to"] for each in (fewer, advice, more)]
    assert 1.03 * levels[0] < levels[1] < levels[2] / 1.03


def test_price_advice_spans_the_elasticitys_interval():
    advice = advise(Product(elasticity_low=1.2, elasticity_high=2.2), "markdown_timing")
    low, high = (end.best.decision["price"] for end in over_interval(advice))
    assert high < advice.best.decision["price"] < low
    assert over_interval(advise(Product(), "markdown_timing")) == []


def test_a_lift_and_an_elasticity_say_the_same():
    assert lift_from_elasticity(1) == pytest.approx(1 / 9)
    assert elasticity_from_lift(lift_from_elasticity(1.6)) == pytest.approx(1.6)


def test_deliveries_further_apart_than_the_shelf_life_are_refused():
    with pytest.raises(ValueError, match=r"delivery_gap = 5.*shelf_life = 2"):
        Product(delivery_gap=5)


def test_a_baker_who_orders_a_days_sales_is_not_promised_double():
    advice = advise(Product(order_level=60))
    assert advice.model.lead_time == 0
    assert advice.gain < 0.15 * advice.practice.today.profit


@pytest.mark.parametrize(
    ("facts", "reason"),
    [({"order_level": 60, "lead_time": 1}, "would sell only about 30"), ({"delivery_gap": 2}, "a delivery every day")],
)
def test_no_gain_is_shown_against_a_practice_that_the_model_cannot_repeat(facts, reason):
    advice = advise(Product(**facts))
    assert advice.gain is None
    assert reason in advice.practice.no_comparison


@pytest.mark.parametrize("name", PRICED)
def test_a_price_that_may_not_move_is_kept_to_its_last_digit(name):
    product = Product(price=1.2345678901234567, price_range=0)
    assert advise(product, name).best.decision["price"] == pytest.approx(product.price, rel=1e-14)


def test_the_gain_is_also_tried_against_other_levels_for_today():
    level = next(each for each in leeways(advise(Product(daily_sales=8))) if each.name == "order_level")
    assert level.changes == (None, None)
    assert level.gains[0] < level.gains[1]
