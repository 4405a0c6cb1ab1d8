import re

import pytest

from perish_core.quantity import InputError, Quantity
from perish_core.units import MONEY
from perish_ui.runtime.locations import APP
from perish_ui.widgets.cells import cell_text, cell_value, checked_cells
from tests.ui.apps import address, number_box, open_page, ran, words

PRICE = "page-closing_time-price"


def typed(app, text, name=PRICE):
    return ran(number_box(app, name).set_value(text))


def test_no_page_uses_the_browsers_own_number_box():
    sources = [*APP.parent.glob("pages/*.py"), *APP.parent.glob("perish_ui/**/*.py")]
    assert len(sources) > 50
    direct = re.compile(r"(?<!inputs)\.number_input\(|NumberColumn")
    assert [path.name for path in sources if direct.search(path.read_text(encoding="utf-8"))] == []


def test_a_decimal_comma_is_read_and_the_box_shows_what_was_understood():
    app = typed(open_page("closing_time"), "€ 2,50")
    assert (address(app)["price"], number_box(app, PRICE).text) == ("2.5", "2.50")


def test_two_readings_change_nothing_until_one_is_chosen_and_are_asked_once():
    app = typed(open_page("closing_time"), "1,200")
    assert "Is “1,200” 1200 or 1.20? For now, the page uses 6." in words(app)
    assert float(address(app)["price"]) == 6
    ran(next(button for button in app.button if button.label == "1200").click())
    assert (float(address(app)["price"]), number_box(app, PRICE).text) == (1200, "1200")
    assert float(address(typed(app, "1,300"))["price"]) == 1300
    assert "Is “1.400”" in words(typed(app, "1.400"))


def test_a_message_goes_when_the_old_value_is_typed_again_or_another_box_sets_one():
    app = typed(open_page("closing_time"), "six")
    assert app.main.error
    assert not typed(app, "6").main.error
    typed(typed(app, "six"), "7", "box-closing_time-price")
    assert (number_box(app, PRICE).text, len(app.main.error)) == ("7", 0)


def test_a_box_that_needs_a_number_gets_its_last_one_back_when_emptied():
    assert number_box(typed(open_page("closing_time"), ""), PRICE).text == "6"


def test_a_plan_past_the_scenarios_own_limit_is_refused_in_per_cent():
    text = words(open_page("closing_time", {"max_markdown": "0.5", "plan.markdown": "0.8"}))
    assert "must be from 0% to 50% here, not 80%." in text


def test_inputs_that_clash_can_be_mended_beside_the_message():
    app = open_page("markdown_timing", {"min_cycle": "9"})
    assert not app.metric
    assert typed(app, "10", "page-markdown_timing-max_cycle").metric


def test_a_cell_is_read_as_a_box_is_and_keeps_what_cannot_be_read():
    cost = Quantity("Cost", MONEY)
    kept = [cell_value(cost, text) for text in ("2,50", "", None, "1.200", "cheap")]
    assert kept == [2.5, None, None, "1.200", "cheap"]
    assert [cell_text(cost, each) for each in kept] == ["2.50", "", "", "1.200", "cheap"]
    assert checked_cells({"cost": cost}, {"cost": "2,50", "name": "7"}) == {"cost": 2.5, "name": "7"}
    with pytest.raises(InputError, match=r"1\.20 or 1200\? Write it as one of those"):
        checked_cells({"cost": cost}, {"cost": "1.200"})
