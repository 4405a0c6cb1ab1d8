import pytest

from perish_core.lessons.markdown_timing import LESSON

WORTH, FREQUENT, STORAGE, DEEP = LESSON.questions
EXAMPLE = WORTH.scenario.build()


def answer(question):
    return question.answer(question.scenario)


def test_the_markdown_pays_and_raises_the_list_price():
    best, plain = EXAMPLE.solve(), EXAMPLE.solve_without_markdown()
    assert (EXAMPLE.discount, EXAMPLE.min_cycle, EXAMPLE.holding_cost) == (0.3, 1, 40)
    assert best.profit > plain.profit
    assert best.decision["price"] > plain.decision["price"]
    assert f"${best.profit:,.2f} per period against ${plain.profit:,.2f}" in answer(WORTH)


def test_frequent_deliveries_beat_the_markdown_up_to_the_stated_gap():
    best = FREQUENT.scenario.solve()
    assert best.metrics["markdown_share"] == 0
    assert best.profit > EXAMPLE.solve().profit
    assert "more than 0.612 periods apart" in answer(FREQUENT)
    assert EXAMPLE.replace(min_cycle=0.611).solve().metrics["markdown_share"] == 0
    assert EXAMPLE.replace(min_cycle=0.613).solve().metrics["markdown_share"] > 0.5


def test_dear_storage_ends_the_markdown():
    best = STORAGE.scenario.solve()
    assert STORAGE.scenario.build() == EXAMPLE.replace(holding_cost=100)
    assert best.metrics["markdown_share"] == 0
    assert f"every period and sell everything at ${best.decision['price']:.2f}" in answer(STORAGE)


def test_a_deeper_markdown_makes_the_list_price_a_pretence():
    best = DEEP.scenario.solve()
    assert DEEP.scenario.build() == EXAMPLE.replace(discount=0.4)
    assert best.decision["price"] == pytest.approx(EXAMPLE.market_size / EXAMPLE.price_slope)
    assert best.decision["markdown_time"] == 0
    assert best.profit < EXAMPLE.solve().profit
    assert "100% of the stock sells at $600.00" in answer(DEEP)
