import re

import pytest

from perish_core import MODELS, MarkdownTiming, Product
from perish_core.lessons import lesson_for
from perish_core.literature import FIRST_AUTHORS, paper_for
from perish_core.planning.advice import advise
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.sharing.links import comparison_query, read_comparison, read_product
from perish_core.units import Units
from perish_ui.runtime import progress
from tests.ui.apps import address, figures, number_box, open_page, ran, words


def test_home_offers_my_product_first_and_leads_to_every_question():
    app = open_page("home")
    assert app.subheader[0].value == "My product"
    assert all(story.question in words(app) for story in STORIES.values())
    assert {link.proto.page for link in app.get("page_link")} >= set(MODELS)


def test_my_product_advises_on_what_was_typed_and_links_to_it():
    app = open_page("product")
    for name, value in {"price": 5.0, "unit_cost": 2.0, "daily_sales": 12.0, "lift": 25.0}.items():
        ran(number_box(app, f"product-{name}").set_value(value))
    product = Product(**read_product(address(app).items()).content)
    assert (product.price, product.daily_sales) == (5, 12)
    assert product.elasticity == pytest.approx(2.118, abs=1e-3)
    assert f"Order up to {advise(product).best.decision['order_up_to']} each morning" in words(app)
    assert words(app).count("**Advice:**") == len(MODELS)
    assert "do not add them up" in words(app)
    assert "What we had to assume" in words(app)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("price", -1.0, "Price must be a number from 0.001 up to 100,000,000"), ("lift", 900.0, "The lift")],
)
def test_my_product_keeps_a_bad_value_beside_its_message(name, value, message):
    app = ran(number_box(open_page("product"), f"product-{name}").set_value(value))
    assert message in words(app)
    assert number_box(app, f"product-{name}").value == value


def test_my_product_says_how_far_assumptions_can_move_and_lets_them_be_changed():
    app = open_page("product", state={"leeway-clearance_shelf": True, "optional-inputs": True})
    assert "**Bargain hunters**, assumed 10%: the advice holds from" in words(app)
    ran(number_box(app, "product-bargain_share").set_value(40.0))
    assert address(app)["bargain_share"] == "0.4"


def test_my_product_shows_the_range_over_a_fitted_interval():
    app = open_page("product", {"elasticity": "1.6", "elasticity_low": "1.1", "elasticity_high": "2.1"})
    assert "If shoppers mind price as little as your sales allow" in words(app)


def test_a_page_of_heavy_parts_stops_until_asked(monkeypatch):
    monkeypatch.setattr(progress, "_UNASKED", -1)
    text = words(app := open_page("product"))
    assert text.count("**Advice:**") == 1
    assert app.button(key="carry-on-season_plan")


def test_a_comparison_names_holds_and_does_not_rank_across_units():
    pins = (Scenario.of(MarkdownTiming()), Scenario.of(MarkdownTiming(), held={"price": 3.0}, units=Units("€")))
    text = words(open_page("compare", comparison_query(pins)))
    assert "| Held: list price ($) | optimised | $3.00 |" in text
    assert "cannot be ranked" in text


def test_opening_a_comparison_leaves_the_pins_alone():
    pins = tuple(Scenario.of(MarkdownTiming(), name=name) for name in "ABC")
    app = open_page("compare", comparison_query(pins[:1]), {"pinned": {"markdown_timing": pins}})
    assert app.session_state["pinned"] == {"markdown_timing": pins}


@pytest.mark.parametrize("name", MODELS)
def test_a_comparison_shows_what_differs_and_what_each_plan_risks(name):
    usual = MODELS[name]()
    dear = usual.replace(unit_cost=1.2 * usual.unit_cost)
    pins = (Scenario.of(usual, name="Usual"), Scenario.of(dear, name="Dear"))
    app = open_page("compare", comparison_query(pins))
    assert "“Usual” earns the most" in words(app)
    assert f"{dear.evaluate(**usual.solve().decision).profit:,.2f}" in words(app)
    assert words(app).count("Cost price") == 1
    assert [[trace["name"] for trace in figure["data"]] for figure in figures(app)] == [["Usual", "Dear"]] * 2

    ran(app.button(key="remove-0").click())
    assert read_comparison(address(app).items()).content == pins[1:]


def test_a_comparison_survives_an_impossible_scenario_and_two_of_one_name():
    broken = Scenario(MarkdownTiming, MarkdownTiming.defaults() | {"min_cycle": 99.0}, name="A")
    pins = (broken, Scenario.of(MarkdownTiming(), name="A"), Scenario.of(MarkdownTiming(decay=0.2), name="A"))
    text = words(open_page("compare", comparison_query(pins)))
    assert "min_cycle = 99" in text
    assert "“A (3)” earns the most" in text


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
