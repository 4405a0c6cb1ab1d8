"""The solver against twelve stored optima, a plain recursion, and an evening played out shopper by shopper."""

import csv
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import poisson

from perish_core import ClosingTime, Product
from perish_core.models.closing_time.accounts import stock_path
from perish_core.models.closing_time.shoppers import bargain_share
from perish_core.models.closing_time.solver import best_policy

CASES = [
    (float(row.pop("markdown")), float(row.pop("profit")), ClosingTime(**row))
    for row in csv.DictReader(Path(__file__).with_name("cases.csv").read_text("utf-8").splitlines())
]


def random_model(seed):
    rng = np.random.default_rng(seed)
    return ClosingTime(
        stock=int(rng.integers(0, 16)),
        hours_left=rng.uniform(0.3, 6),
        sales_per_hour=rng.uniform(0, 3),
        unit_cost=rng.uniform(0, 7),
        disposal_cost=rng.uniform(-1, 1),
        leftover_value=rng.choice([0, 1.5]),
        fresher_stock=rng.choice(["none", "plenty"]),
        fresh_share=rng.choice([0, 0.4, 1]),
        switch_rate=rng.uniform(0, 3),
        bargain_share=rng.uniform(0, 2),
        markdown_elasticity=rng.uniform(0, 4),
        rounds=int(rng.integers(1, 5)),
        current_markdown=rng.choice([0, 0, 0.2, 0.33, 0.8]),
        sticker_cost=rng.choice([0, 0.03, 0.4]),
        shop_stickers=(25, 33, 50, 75) if seed % 3 == 0 else None,
    )


def recursion(model, markdown_now=None):
    """The best profit, written straight from the definition."""
    depths = [each / 100 for each in model.shop_stickers or range(5, 100, 5) if each / 100 <= model.max_markdown]
    fresher = model.fresher_stock == "plenty"

    @cache
    def kept(number, left, depth):
        regulars = 1 - fresher * model.fresh_share * (1 - min(1, model.switch_rate * depth))
        everyone = regulars + model.bargain_share * ((1 - depth) ** -model.markdown_elasticity - 1)
        gain = model.price * (1 - depth) - fresher * (model.price - model.unit_cost) * regulars / (everyone or 1)
        mean = model.sales_per_hour * everyone * model.hours_left / model.rounds
        chances = [math.exp(-mean) * mean**sold / math.factorial(sold) for sold in range(left)]
        outcomes = enumerate([*chances, 1 - sum(chances)])
        return sum(chance * (sold * gain + value(number + 1, left - sold, depth)) for sold, chance in outcomes)

    @cache
    def value(number, left, on):
        if number == model.rounds:
            return (model.leftover_value - model.disposal_cost) * left
        options = [on, *(each for each in depths if each > on)] if number or markdown_now is None else [markdown_now]
        return max(kept(number, left, depth) - model.sticker_cost * left * (depth > on) for depth in options)

    return value(0, model.stock, model.current_markdown)


def played_out(model, evenings=20_000):
    """Each evening's takings against a shop with no old stock, and its waste. Shoppers come one at a time."""
    rng, policy = np.random.default_rng(1), best_policy(model)
    left, place, money = np.full(evenings, model.stock), np.zeros(evenings, dtype=int), np.zeros(evenings)
    fresher = model.fresher_stock == "plenty"
    for choices in policy.choices:
        money -= model.sticker_cost * left * (choices[place, left] != place)
        place = choices[place, left]
        depth = policy.markdowns[place]
        hunters = model.bargain_share * ((1 - depth) ** -model.markdown_elasticity - 1)
        clock = np.zeros(evenings)
        while True:
            clock += rng.exponential(1 / (model.sales_per_hour * (1 + hunters)))
            here = (clock < model.hours_left / model.rounds) & (left > 0)
            if not here.any():
                break
            is_regular = rng.random(evenings) < 1 / (1 + hunters)
            digs = fresher & (rng.random(evenings) < model.fresh_share)
            switches = rng.random(evenings) < model.switch_rate * depth
            buys = here & (~is_regular | ~digs | switches)
            money += buys * (model.price * (1 - depth) - fresher * is_regular * (model.price - model.unit_cost))
            left -= buys
    return money - model.disposal_cost * left, left


@pytest.mark.parametrize(("markdown", "profit", "model"), CASES)
def test_the_stored_optima(markdown, profit, model):
    best = model.solve()
    assert best.decision["markdown"] == markdown
    assert best.profit == pytest.approx(profit, abs=1e-6)


@pytest.mark.parametrize("model", [model for _, _, model in CASES])
def test_an_evening_played_shopper_by_shopper_agrees(model):
    best, (money, left) = model.solve(), played_out(model)
    figures = best.profit, best.metrics["units_wasted"], best.metrics["sell_out_chance"]
    for exact, seen in zip(figures, (money, left, left == 0), strict=True):
        assert seen.mean() == pytest.approx(exact, abs=4 * seen.std() / math.sqrt(seen.size) + 4 / seen.size)


@pytest.mark.parametrize("seed", range(40))
def test_a_plain_recursion_agrees_on_the_best_sticker_and_on_any_other(seed):
    model = random_model(seed)
    best, other = model.solve(), np.mean(model.decision_range("markdown"))
    assert best.profit == pytest.approx(recursion(model), abs=1e-9)
    assert model.evaluate(markdown=other) == model.solve(markdown=other)
    assert model.evaluate(markdown=other).profit == pytest.approx(recursion(model, other), abs=1e-9)
    assert model.profits(markdown=[other, 0.99]) == pytest.approx([recursion(model, other), np.nan], nan_ok=True)
    assert stock_path(model, best.decision["markdown"])[1][-1] == pytest.approx(best.metrics["units_wasted"], abs=1e-9)


def test_a_large_stock_keeps_its_accuracy():
    model = ClosingTime(stock=10_000, sales_per_hour=1000)
    best = model.solve()
    markdown = best.decision["markdown"]
    sold = poisson.sf(np.arange(10_000), 5000 * (1 - markdown) ** -1.6).sum()
    assert best.profit == pytest.approx(6 * (1 - markdown) * sold - 0.1 * (10_000 - sold) - 300, rel=1e-9)
    several = model.replace(stock=2000, sales_per_hour=200, rounds=4)
    assert several.solve().profit == pytest.approx(best_policy(several).values[:, -1].max(), rel=1e-9)


@pytest.mark.parametrize(("name", "value"), [("stock", 10_001), ("rounds", 25), ("shop_stickers", (0.25, 0.5))])
def test_limits_are_named(name, value):
    with pytest.raises(ValueError, match=rf"\({name}\) must be"):
        ClosingTime(**{name: value})


def test_a_sticker_cannot_be_made_smaller():
    with pytest.raises(ValueError, match=r"must be from 0\.3 to 0\.75"):
        ClosingTime(current_markdown=0.3).evaluate(markdown=0.2)


def test_a_sticker_that_changes_nothing_is_not_advised():
    assert ClosingTime(sales_per_hour=0, sticker_cost=0, rounds=3).solve().decision["markdown"] == 0


def test_only_the_shops_own_stickers_are_advised():
    model = ClosingTime(shop_stickers="75, 25, 50", rounds=3)
    assert set(model.replace(stock=40).next_round(0)) == {0, 0.25, 0.5, 0.75}
    assert model.replace(rounds=1).solve().decision["markdown"] == 0.5
    assert "above 75% are left out" in model.replace(shop_stickers=(50, 90)).solve().warnings[0]


def test_leftovers_that_bring_something_back_call_for_a_smaller_sticker():
    assert [ClosingTime(leftover_value=value).solve().decision["markdown"] for value in (0, 1, 3)] == [0.45, 0.4, 0]


@pytest.mark.parametrize("fresher_stock", ["none", "plenty"])
@pytest.mark.parametrize("sold", [5.5, 7, 9.5])
def test_of_ten_stickered_packs_as_many_sell_as_the_shop_says(sold, fresher_stock):
    model = ClosingTime(stock=10, sold_of_ten=sold, usual_markdown=0.4, fresher_stock=fresher_stock)
    assert model.evaluate(markdown=0.4).metrics["units_sold"] == pytest.approx(sold)
    assert bargain_share(model.replace(stock=50, hours_left=2, bargain_share=0)) == bargain_share(model)


def test_answers_at_either_end_of_ten_are_taken():
    shares = [bargain_share(ClosingTime(sold_of_ten=sold)) for sold in (0, 4, 9, 10)]
    assert shares[0] == shares[1] == 0 < shares[2] < shares[3] < 10


@pytest.mark.parametrize("fresher_stock", ["none", "plenty"])
def test_a_sticker_pays_whenever_it_sells_its_break_even_whatever_the_crowd(fresher_stock):
    usual = ClosingTime(fresher_stock=fresher_stock)
    needed, outcomes = usual.break_even(0.45), set()
    for share in np.linspace(0, 2, 41):
        model = usual.replace(bargain_share=share)
        result = model.evaluate(markdown=0.45)
        assert model.break_even(0.45) == needed
        outcomes.add((result.metrics["units_sold"] >= needed, result.profit >= model.leave_alone().profit))
    assert outcomes == {(True, True), (False, False)}


def test_no_number_breaks_even_if_a_leftover_brings_more_than_the_sticker_price():
    assert ClosingTime(leftover_value=4).break_even(0.5) is None


def test_the_shape_of_trade_moves_shoppers_between_rounds():
    even = ClosingTime(hours_left=4, rounds=2)
    assert even.replace(hourly_shares=(2, 2, 2, 2)).solve().profit == pytest.approx(even.solve().profit)
    early = even.replace(hourly_shares=(1, 3, 0, 0))
    assert early.solve().profit == pytest.approx(even.replace(rounds=1).solve().profit)
    last_hours = ClosingTime(hours_left=1.5, hourly_shares=(3, 2, 1), sales_per_hour=4)
    assert last_hours.solve().profit == pytest.approx(ClosingTime(hours_left=1, sales_per_hour=4).solve().profit)
    with pytest.raises(ValueError, match="needs a number for each of the hours to closing"):
        even.replace(hourly_shares=(1, 1))


def test_a_product_gives_its_own_figures_and_an_assumed_crowd():
    model = ClosingTime.from_product(Product(price=5, unit_cost=2, daily_sales=24, shelf_life=1, elasticity=2))
    assert (model.price, model.unit_cost, model.sales_per_hour, model.markdown_elasticity) == (5, 2, 2, 2)
    assert (model.fresher_stock, model.bargain_share) == ("none", 1)
    assert ClosingTime.from_product(Product(bargain_share=0.3)).bargain_share == 0.3
    assert ClosingTime.from_product(Product(elasticity_reliable=False)).solve().decision["markdown"] == 0


@pytest.mark.parametrize("sales", [0.01, 3, 1e7])
def test_a_product_of_any_size_has_an_answer(sales):
    best = ClosingTime.from_product(Product(daily_sales=sales)).solve()
    assert 0 < best.metrics["units_sold"] <= best.metrics["order_quantity"]
