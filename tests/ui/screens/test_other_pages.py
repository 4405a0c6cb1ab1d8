import re

import pytest

from perish_core import MODELS, DailyShelf, MarkdownTiming
from perish_core.analysis.surface import scalar_plan
from perish_core.lessons import lesson_for
from perish_core.literature import FIRST_AUTHORS, paper_for
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.sharing.links import comparison_query, read_comparison
from perish_core.units import Units
from tests.ui.apps import address, figures, open_page, ran, words


def test_a_comparison_names_holds_and_does_not_rank_across_units():
    pins = (Scenario.of(MarkdownTiming()), Scenario.of(MarkdownTiming(), held={"price": 3.0}, units=Units("€")))
    text = words(open_page("compare", comparison_query(pins)))
    assert "| Held: list price ($) | optimised | $3.00 |" in text
    assert "cannot be ranked" in text


def test_a_comparison_says_when_a_price_rise_loses_no_sales():
    def compared(model):
        pins = Scenario.of(model, name="Usual"), Scenario.of(model.replace(price=6), name="Dear")
        return words(open_page("compare", comparison_query(pins)))

    fixed = DailyShelf(simulated_days=2000)
    assert "a higher price loses no sales" in compared(fixed)
    assert "loses no sales" not in compared(fixed.replace(usual_price=5, price_elasticity=1.6))


def test_the_daily_shelf_says_so_once_its_price_is_changed():
    assert "loses no sales" not in words(open_page("daily_shelf", {"preset": "ready-meals"}))
    assert "a higher price loses no sales" in words(open_page("daily_shelf", {"preset": "ready-meals", "price": "6"}))


def test_opening_a_comparison_leaves_the_pins_alone():
    pins = tuple(Scenario.of(MarkdownTiming(), name=name) for name in "ABC")
    app = open_page("compare", comparison_query(pins[:1]), {"pinned": {"markdown_timing": pins}})
    assert app.session_state["pinned"] == {"markdown_timing": pins}


@pytest.mark.parametrize("name", [name for name in MODELS if name != "closing_time"])  # there the cost is sunk
def test_a_comparison_shows_what_differs_and_what_each_plan_risks(name):
    usual = MODELS[name]()
    dear = usual.replace(unit_cost=1.2 * usual.unit_cost)
    pins = (Scenario.of(usual, name="Usual"), Scenario.of(dear, name="Dear"))
    app = open_page("compare", comparison_query(pins))
    assert "“Usual” earns the most" in words(app)
    assert f"{dear.evaluate(**usual.solve().decision).profit:,.2f}" in words(app)
    assert words(app).count("Cost price") == 1
    assert [[trace["name"] for trace in figure["data"]] for figure in figures(app)] == [["Usual", "Dear"]] * 2

    ran(app.button(key="remove-0-of-2").click())
    assert read_comparison(address(app).items()).content == pins[1:]


def test_a_comparison_survives_an_impossible_scenario_and_two_of_one_name():
    broken = Scenario(MarkdownTiming, MarkdownTiming.defaults() | {"min_cycle": 99.0}, name="A")
    pins = (broken, Scenario.of(MarkdownTiming(), name="A"), Scenario.of(MarkdownTiming(decay=0.2), name="A"))
    text = words(open_page("compare", comparison_query(pins)))
    assert "shortest gap between deliveries (99)" in text
    assert "“A (3)” earns the most" in text


@pytest.mark.parametrize("name", MODELS)
def test_a_pin_with_an_own_plan_is_credited_with_that_plans_profit(name):
    model, decision = MODELS[name](), STORIES[name].axes[0]
    best = model.solve()
    lower = 0.8 * best.decision[decision]
    plan = scalar_plan(model, best) | {decision: int(lower) if model.decisions[decision].kind == "whole" else lower}
    pins = (Scenario.of(model, name="Mine", plan=plan), Scenario.of(model, name="Best"))
    text, own = words(open_page("compare", comparison_query(pins))), model.evaluate(**plan).profit
    assert f"Your plan earns {Units().money(own)}" in text
    assert f"{Units().money(best.profit - own)} more than “Mine”" in text
    assert "| Plan | your own | the best |" in text


def test_a_scenario_is_pinned_once_with_its_own_plan_and_can_be_renamed():
    app = open_page("markdown_timing", {"plan.price": "3"}, {"tool-compare": True})
    for name in ("Mine", "", "My price 3"):
        app.text_input("pin-name").set_value(name)
        app.session_state["tool-compare"] = True
        ran(app.button("pin-it").click())
    (pin,) = app.session_state["pinned"]["markdown_timing"]
    assert (pin.name, pin.plan) == ("My price 3", {"price": 3})


def test_an_empty_comparison_says_how_to_start():
    assert "Nothing is pinned yet" in words(open_page("compare"))


@pytest.mark.parametrize("name", MODELS)
def test_a_lesson_hides_its_answers_until_asked(name):
    questions = lesson_for(name).questions
    assert 3 <= len(questions) <= 4
    answer = questions[0].answer(questions[0].scenario)
    assert answer not in words(open_page("lessons", {"model": name}))
    assert answer in words(open_page("lessons", {"model": name}, {f"answer-{name}-1": True}))


@pytest.mark.parametrize("name", FIRST_AUTHORS)
def test_published_results_list_every_row_and_explain_every_difference(name):
    text = words(open_page("published", {"model": name}))
    rows = [row for table in paper_for(name).tables() for row in table.rows]
    assert paper_for(name).summary in text
    assert text.count(f"]({name}?v=1&") == len(rows)
    assert text.count("✗ differs") == sum(not figure.agrees for row in rows for figure in row.figures)
    assert all(row.explanation in text and (row.agrees or row.explanation) for row in rows)
    assert set(re.findall(r"\*\*Note (\d+)", text)) == set(re.findall(r", note (\d+)", text))
