import plotly.graph_objects as go
import pytest

from perish_core import MODELS
from perish_core.literature import FIRST_AUTHORS
from perish_core.registry import STORIES
from perish_core.scenario import Scenario
from perish_core.sharing.links import read_scenario, scenario_query
from tests.ui.apps import address, figures, number_box, open_page, ran, words

QUICK = {"daily_shelf": {"simulated_days": "2000"}}
PAPER_PROFITS = {
    "markdown_timing": "58,105.74",
    "clearance_shelf": "1,488.73",
    "shelf_display": "10,785.59",
    "freshness_tiers": "161.49",
    "season_plan": "76,032.35",
}


def slider_named(app, name):
    return next(slider for slider in app.slider if slider.key.partition("--")[0] == name)


def box(app, name, model="markdown_timing"):
    return number_box(app, f"box-{model}-{name}")


@pytest.mark.parametrize("name", MODELS)
def test_a_page_opens_on_its_answer_and_puts_the_whole_scenario_in_the_address(name):
    app, scenario = open_page(name), Scenario.opening(MODELS[name])
    assert STORIES[name].advice(scenario.build(), scenario.solve(), scenario.units) in words(app)
    assert "(illustrative)" in words(app)
    assert len(app.metric) == 4
    assert address(app) == scenario_query(scenario)


@pytest.mark.parametrize(("name", "profit"), PAPER_PROFITS.items())
def test_the_papers_example_is_one_click_away(name, profit):
    app = ran(open_page(name).selectbox(key=f"preset-{name}").set_value("paper-1"))
    assert app.metric[0].value.endswith(profit)


@pytest.mark.parametrize(
    "changes",
    [{}, *(pytest.param(each, marks=pytest.mark.slow) for each in ({"preset": "paper-1"}, {"unit_cost": "5000"}))],
    ids=["usual", "paper", "hopeless"],
)
@pytest.mark.parametrize("name", MODELS)
def test_every_tab_draws_valid_figures(name, changes):
    app = open_page(name, changes | QUICK.get(name, {}), {"view": {}})
    for label in [tab.label for tab in app.tabs]:
        app.session_state[f"tabs-{name}"] = label
        app.session_state["view"][f"run-{name}"] = True
        assert not ran(app).error
        assert "nan" not in words(app).lower().split()
        assert len([go.Figure(figure) for figure in figures(app)]) >= (1 if STORIES[name].pictures else 2)
    assert ("The paper's method" in [tab.label for tab in app.tabs]) == (name in FIRST_AUTHORS)


@pytest.mark.parametrize("name", FIRST_AUTHORS)
@pytest.mark.slow
def test_every_slider_end_gives_an_answer_or_a_message(name):
    app = open_page(name)
    for key in [slider.key.partition("--")[0] for slider in app.sidebar.slider]:
        slider = slider_named(app, key)
        usual = slider.value
        for end in (slider.min, slider.max):
            ran(slider_named(app, key).set_value(type(usual)(end)))
            assert app.metric or app.main.error, (key, end)
        slider_named(app, key).set_value(usual).run()


def test_inputs_on_the_page_and_in_the_sidebar_edit_one_scenario():
    app = ran(number_box(open_page("closing_time"), "page-closing_time-stock").set_value(4))
    assert "No sticker: keep the price at $6.00." in words(app)
    assert (box(app, "stock", "closing_time").value, address(app)["stock"]) == (4, "4")
    ran(box(app, "stock", "closing_time").set_value(20))
    assert number_box(app, "page-closing_time-stock").value == 20


def test_a_bad_value_on_the_page_stays_there_beside_its_message():
    app = ran(number_box(open_page("closing_time"), "page-closing_time-hours_left").set_value(0.0))
    assert "“Hours to closing” must be above 0, not 0. For now, the page uses 5." in words(app)
    assert number_box(app, "page-closing_time-hours_left").value == 0


def test_a_storys_own_tab_is_drawn_only_when_open():
    assert "One fixed sticker" not in words(open_page("closing_time"))
    assert "One fixed sticker" in words(
        open_page("closing_time", state={"tabs-closing_time": "What reacting is worth"})
    )


def test_a_slider_changes_the_answer_the_box_and_the_address():
    app = open_page("markdown_timing")
    before = app.metric[0].value
    ran(app.slider(key="slider-markdown_timing-discount").set_value(20.0))
    assert app.metric[0].value != before
    assert (box(app, "discount").value, address(app)["discount"]) == (20, "0.2")


def test_an_outdated_address_undoes_no_edit_but_a_new_one_is_opened():
    app = open_page("markdown_timing")
    app.session_state["previous_page"] = app.session_state["page"]  # AppTest runs a page without the shell
    outdated = address(app)
    ran(app.slider(key="slider-markdown_timing-discount").set_value(20.0))
    app.query_params.update(outdated)
    assert box(ran(app), "discount").value == 20
    app.query_params.update(outdated | {"discount": "0.45"})
    assert box(ran(app), "discount").value == 45


def test_a_typed_value_outside_the_slider_widens_it():
    app = ran(box(open_page("markdown_timing"), "order_cost").set_value(1234.56789))
    assert address(app)["order_cost"] == "1234.56789"
    assert app.slider(key="slider-markdown_timing-order_cost").max > 1234.56789


@pytest.mark.parametrize(
    ("model", "name", "value", "message"),
    [
        ("markdown_timing", "unit_cost", -2.0, "“Cost price” must be at least 0, not -2."),
        ("markdown_timing", "discount", 100, "%, not 100%. For now, the page uses 30%."),
        ("markdown_timing", "min_cycle", 9.0, "must not be above the shelf life"),
        ("shelf_display", "salvage_price", 4.0, "The clearance price of leftovers (4) must be below"),
    ],
)
def test_bad_input_gets_a_message_beside_inputs_that_keep_their_values(model, name, value, message):
    app = ran(box(open_page(model), name, model).set_value(value))
    (beside,) = app.sidebar.error
    assert message in beside.value
    assert box(app, name, model).value == value


def test_a_faulty_link_names_its_faults_and_loads_the_rest():
    app = open_page("markdown_timing", {"v": "7", "decay": "soon", "colour": "red", "unit_cost": "0.9"})
    assert all(part in words(app) for part in ("v='7'", "(decay)", "'colour'"))
    assert box(app, "unit_cost").value == 0.9
    assert app.metric


def test_an_own_plan_says_what_it_leaves_and_a_held_decision_changes_the_answer():
    app = open_page("markdown_timing")
    model = Scenario.opening(MODELS["markdown_timing"]).build()
    ran(box(app, "plan-price").set_value(3.0))
    best = model.solve()
    left = best.profit - model.evaluate(**{**best.decision, "price": 3}).profit
    assert f"This leaves ${left:.2f} per day on the table" in words(app)

    ran(app.checkbox(key="hold-markdown_timing-plan-price").check())
    assert app.metric[0].value.endswith(f"{model.solve(price=3).profit:.2f}")
    linked = read_scenario(type(model), address(app).items()).content
    assert (linked.held, linked.plan) == ({"price": 3}, {})

    ran(box(app, "plan-price").set_value(4.5))
    assert box(app, "plan-cycle_length").value == round(model.solve(price=4.5).decision["cycle_length"], 2)
    ran(box(app, "plan-price").set_value(45.0))
    assert ran(number_box(app, "held-price").set_value(4.5)).metric


def test_a_held_decision_that_no_longer_fits_can_be_released():
    app = open_page("markdown_timing", {"hold.cycle_length": "20"})
    assert "“Gap between deliveries” must be from 2 to 7" in words(app)
    assert ran(app.button[0].click()).metric


def test_changing_page_loses_nothing():
    app = ran(box(open_page("markdown_timing"), "unit_cost").set_value(0.75))
    for page in ("season_plan", "markdown_timing"):
        app.query_params.clear()
        ran(app.switch_page(f"pages/{page}.py"))
    assert box(app, "unit_cost").value == 0.75


def test_currency_and_time_unit_can_be_chosen():
    app = ran(open_page("markdown_timing").selectbox(key="markdown_timing-currency").set_value("€"))
    ran(app.selectbox(key="markdown_timing-time_unit").set_value("week"))
    assert "every 4.11 weeks, sell at €3.99" in words(app)


@pytest.mark.slow
def test_the_slow_models_map_waits_for_its_button():
    app = open_page("daily_shelf", QUICK["daily_shelf"], {"tabs-daily_shelf": "Sensitivity"})
    drawn = len(figures(app))
    app.session_state["tabs-daily_shelf"] = "Sensitivity"
    ran(next(button for button in app.button if button.label == "Draw the map").click())
    assert len(figures(app)) == drawn + 1
