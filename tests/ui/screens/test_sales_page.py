import pytest

from perish_core import Product
from perish_core.sharing.links import read_product
from perish_ui.screens.sales.upload import Upload
from tests.ui.apps import address, figures, number_box, open_page, ran, words

AMBIGUOUS = "Date,Item,Qty,Price\n" + "".join(f"03/04/2026,Bun {k},{k + 5},1.20\n" for k in range(3))
BARE = "Date,Item,Qty,Price\n" + "".join(f"2026-03-{day:02},Bun,{20 + day % 5},1.20\n" for day in range(1, 29))


def with_file(text, **state):
    return open_page("sales", state={"upload": Upload("till.csv", text.encode()), **state})


def button(app, label):
    return next(each for each in app.button if each.label == label)


def test_the_sample_is_one_click_away_and_one_more_makes_it_my_product():
    app = ran(button(open_page("sales"), "Try a synthetic sample").click())
    assert "10% off lifts sales by about" in words(app)
    assert "not an experiment" in words(app)
    assert len(figures(app)) == 3
    assert not address(app), "the file never enters a link"

    ran(button(app, "Use as My product").click())
    product = Product(**read_product(address(app).items()).content)
    assert (product.name, product.unit_cost, product.shelf_life) == ("Butter croissant", 0.7, 2)
    assert product.elasticity_low < product.elasticity < product.elasticity_high
    assert "with the most for Saturday" in words(app), "the advice follows the sample's week"


def test_an_ambiguous_file_gets_a_question():
    app = with_file(AMBIGUOUS)
    assert not app.success
    assert "Read 3 rows" in words(ran(app.radio[0].set_value("dmy")))


@pytest.mark.parametrize("text", ["", "just some words", "\x00\x01\x02"])
def test_a_file_that_is_no_sales_file_gets_a_message(text):
    assert with_file(text).error


def test_a_column_can_be_corrected():
    app = ran(with_file(BARE).selectbox(key="column-price").set_value("(none)"))
    assert app.metric[2].value == "–"


def test_only_what_the_file_lacks_is_asked_for():
    app = with_file(BARE)
    assert "cannot tell how much price matters" in words(app)
    assert [box.label.split(" (")[0] for box in app.number_input] == ["Cost price", "Shelf life"]
    assert button(app, "Use as My product").disabled
    ran(number_box(app, "one-unit_cost").set_value(0.5))
    ran(number_box(app, "one-shelf_life").set_value(2))
    assert address(ran(button(app, "Use as My product").click()))["elasticity_reliable"] == "false"


def test_the_range_gives_a_reason_and_then_a_plan():
    def on_range(element):
        app.session_state["tabs-sales"] = "The whole range"
        return ran(element)

    app = with_file(BARE, **{"tabs-sales": "The whole range"})
    assert "It needs “cost price” and “shelf life”" in words(on_range(button(app, "Plan my range").click()))
    on_range(number_box(app, "range-cost_share").set_value(40.0))
    on_range(number_box(app, "range-shelf_life").set_value(3))
    plan = on_range(button(app, "Plan my range").click()).dataframe[-1].value.iloc[0]
    assert 44 < plan["Order level (units)"] < 90
    assert "/daily_shelf?v=1&" in plan["Link"]


def test_the_best_sellers_are_given_in_words_and_the_open_days_can_be_corrected():
    app = with_file(BARE)
    assert "Bun: about 22 a day" in words(app)
    ran(app.button_group(key="open-days").set_value(["mon", "sat"]))
    assert app.session_state["upload"].history.open_days == ("mon", "sat")


def test_a_question_can_be_answered_with_none_of_these():
    app = with_file("Item,Qty,List price,Till price\nBun,2,3,2.5\n")
    assert "with no price" in words(ran(app.radio[0].set_value("None of these")))
