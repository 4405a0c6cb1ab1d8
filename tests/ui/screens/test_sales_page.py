import datetime as dt
import re

import pytest

from perish_core import Product
from perish_core.sales.sample import offers_file
from perish_core.sharing.links import read_product
from perish_ui.screens.sales.typed import Typed
from perish_ui.screens.sales.upload import Upload
from tests.ui.apps import address, figures, number_box, number_boxes, open_page, ran, words

AMBIGUOUS = "Date,Item,Qty,Price\n" + "".join(f"03/04/2026,Bun {k},{k + 5},1.20\n" for k in range(3))
BARE = "Date,Item,Qty,Price\n" + "".join(f"2026-03-{day:02},Bun,{20 + day % 5},1.20\n" for day in range(1, 29))


def with_file(text, **state):
    return open_page("sales", state={"upload": Upload("till.csv", text.encode()), **state})


def button(app, label):
    return next(each for each in app.button if each.label == label)


def test_the_sample_is_one_click_away_and_one_more_makes_it_my_product():
    app = ran(button(open_page("sales"), "Try a synthetic sample").click())
    assert re.search(r"In the last 4 weeks, to 5 Jul 2026, you took \$[\d,]+ a week, and kept", words(app))
    ran(button(app, "Next week's orders").click())
    assert button(app, "Make the order sheet")

    app.session_state["tabs-sales"] = "One product"
    assert "A lasting 10% rise would cut its sales by about" in words(ran(app))
    assert "its own sales" in words(app)
    assert "not an experiment" in words(app)
    assert len(figures(app)) == 4
    assert not address(app), "the file never enters a link"

    app.session_state["tabs-sales"] = "One product"
    ran(button(app, "Use as My product").click())
    product = Product(**read_product(address(app).items()).content)
    assert (product.name, product.unit_cost, product.shelf_life) == ("Butter croissant", 0.7, 2)
    assert product.elasticity_low < product.elasticity < product.elasticity_high
    assert "with the most for Saturday" in words(app), "the advice follows the sample's week"


@pytest.mark.slow
def test_from_did_it_pay_to_the_next_offer_and_into_the_shop_file():
    app, run = on_tab("Did it pay?", offers_file().decode())
    paid, lost = map(int, re.search(r"Of 14 offers, (\d+) paid,? (?:and )?(\d+) lost money", words(app)).groups())
    assert 5 <= paid <= 7, "seven are on wide margins"
    assert 5 <= lost <= 7, "seven are on thin ones"
    run(app.selectbox(key="payoff-product").set_value("Orange juice"))
    assert re.search("Of 4 offers, [34] lost money", words(app))
    run(button(app, "Plan the next offer").click())
    app.switch_page("pages/prices.py")
    ran(button(app, "Put it in my orders").click())
    [offer] = app.session_state["upload"].typed.offers
    assert (offer.products, offer.start) == (("Orange juice",), dt.date(2026, 11, 9))


def test_an_ambiguous_file_gets_a_question():
    app = with_file(AMBIGUOUS)
    assert not app.success
    assert "Read 3 rows" in words(ran(app.radio[0].set_value("dmy")))


@pytest.mark.parametrize("text", ["", "just some words", "\x00\x01\x02"])
def test_a_file_that_is_no_sales_file_gets_a_message(text):
    assert with_file(text).error


def test_a_column_can_be_corrected():
    app = ran(with_file(BARE).selectbox(key="column-price").set_value("(none)"))
    assert "The file has no prices" in words(app)


def test_only_what_the_file_lacks_is_asked_for():
    app, run = on_tab("One product")
    assert "Both rest mostly on published figures" in words(app)
    assert [box.label.split(" (")[0] for box in number_boxes(app)] == ["Cost price", "Shelf life"]
    assert button(app, "Use as My product").disabled
    run(number_box(app, "one-unit_cost").set_value(0.5))
    run(number_box(app, "one-shelf_life").set_value(2))
    opened = address(run(button(app, "Use as My product").click()))
    assert float(opened["elasticity_low"]) < float(opened["elasticity"]) < float(opened["elasticity_high"])


def on_tab(tab, text=BARE, **typed):
    """The page, and a way to run it that stays on the tab, which AppTest forgets."""
    app = open_page(
        "sales", state={"upload": Upload("till.csv", text.encode(), typed=Typed(**typed)), "tabs-sales": tab}
    )

    def run(element):
        app.session_state["tabs-sales"] = tab
        return ran(element)

    return app, run


def first_order(app):
    return int(re.search(r"/product\?v=1&.*?\*\*(\d+)\*\*", words(app))[1])


@pytest.mark.slow
def test_the_order_sheet_asks_for_what_it_lacks_and_follows_an_event():
    app, run = on_tab("Order sheet")
    assert "Give the cost and the shelf life" in words(app)
    for name, value in {"cost_share": 40.0, "shelf_life": 1, "lead_time": 0}.items():
        run(number_box(app, f"range-{name}").set_value(value))
    usual = first_order(run(button(app, "Make the order sheet").click()))
    assert 20 <= usual <= 25
    assert "Order 1 product from Sun 29 Mar to Sat 4 Apr 2026" in words(app)
    assert first_order(run(button(app, "Add").click())) == pytest.approx(1.5 * usual, abs=1.5)
    assert "Allows for Sun 29 Mar (sales up 50%)" in words(app)
    assert first_order(run(button(app, "Remove").click())) == usual
    assert "Good Friday" in words(run(app.selectbox(key="country").set_value("GB")))


def test_a_count_corrects_the_sheet_and_an_impossible_one_is_named():
    counts = {dt.date(2026, 3, 29): {"Bun": {"count": 400}}}
    app, run = on_tab("Order sheet", fallback={"unit_cost": 0.5, "shelf_life": 4}, counts=counts)
    assert first_order(run(button(app, "Make the order sheet").click())) == 0
    counts[dt.date(2026, 3, 29)]["Bun"]["last_day"] = 500
    assert first_order(run(app)) > 10
    assert "The count of Bun is not used" in words(app)


@pytest.mark.slow
def test_the_backtest_gives_a_verdict_and_a_chart():
    app, run = on_tab("Would it have worked?", fallback={"unit_cost": 0.5, "shelf_life": 1})
    assert "than the rule of thumb" in words(run(button(app, "Replay those weeks").click()))
    assert len(figures(app)) == 1


def test_what_cannot_be_done_is_said():
    assert "no dates" in words(on_tab("Would it have worked?", "Item,Qty,Price\nBun,2,3\nBun,4,3\n")[0])
    assert "Bun: Delivery days must be weekdays" in words(on_tab("Order sheet", own={"Bun": {"delivery_days": "x"}})[0])


def test_what_was_typed_waits_for_the_next_export():
    app, run = on_tab("Order sheet", own={"Bun": {"unit_cost": 0.5}})
    assert "settings are ready" in words(run(button(app, "Use another file").click()))
    assert app.session_state["shops"].kept[0].own["Bun"] == {"unit_cost": 0.5}


def test_a_till_with_times_leads_to_closing_time():
    lines = "".join(f"2026-03-{day:02} {hour}:10,Bun,2,1.20\n" for day in range(1, 29) for hour in (10, 11, 11, 12))
    app, run = on_tab("One product", "Date,Item,Qty,Price\n" + lines, fallback={"unit_cost": 0.5, "shelf_life": 1})
    query = address(run(button(app, "Price tonight's leftovers").click()))
    assert [float(share) for share in query["hourly_shares"].split(",")] == [25, 50, 25]


def test_the_best_sellers_are_given_in_words_and_the_open_days_can_be_corrected():
    app = with_file(BARE)
    assert "Bun: about 22 a day" in words(app)
    ran(app.button_group(key="open-days").set_value(["mon", "sat"]))
    assert app.session_state["upload"].history.open_days == ("mon", "sat")


def test_a_question_can_be_answered_with_none_of_these():
    app = with_file("Item,Qty,List price,Till price\nBun,2,3,2.5\n")
    assert "with no price" in words(ran(app.radio[0].set_value("None of these")))
