import re

import pytest

from perish_core import MODELS, Product
from perish_core.planning.advice import advise
from perish_core.product.illustrations import SHOPS
from perish_core.sharing.links import read_product
from perish_core.sharing.query import split_link
from perish_ui.exports.printable import sheet_html
from perish_ui.screens.product.document import staff_sheet
from perish_ui.screens.product.what_if_words import sentence
from tests.core.sharing.test_stored import LINKS
from tests.ui.apps import address, figures, number_box, number_boxes, open_page, ran, words

SANDWICHES = {
    **{"price": "3.5", "unit_cost": "2.3", "daily_sales": "15", "shelf_life": "2", "case_size": "4"},
    **{"delivery_days": "mon,tue,wed,thu,fri,sat", "waste_share": "0.1", "markdown": "0.5", "reduced_share": "0.13333"},
}


def product_of(app):
    return Product(**read_product(address(app).items()).content)


def ticks(app, name):
    return next(group for group in app.get("button_group") if group.key == f"product-{name}")


def test_it_advises_on_what_was_entered_and_links_to_it():
    app = open_page("product")
    for name, value in {"price": 5.0, "daily_sales": 12.0, "waste_share": 15.0}.items():
        ran(number_box(app, f"product-{name}").set_value(value))
    ran(ticks(app, "delivery_days").set_value(["fri", "tue"]))
    ran(app.selectbox[0].set_value("The evening before, at closing"))
    product = product_of(app)
    assert (product.price, product.daily_sales, product.delivery_days, product.lead_time) == (5, 12, ("tue", "fri"), 0)
    assert advise(product).instructions.headline in words(app)
    assert "| Monday evening | Tue |" in words(app)
    assert [trace["name"] for trace in figures(app)[1]["data"][1:]] == ["Best plan now", "Today"]


@pytest.mark.slow
@pytest.mark.parametrize("shop", SHOPS)
def test_each_illustration_is_short_and_without_a_warning(shop):
    app = open_page("product", {"preset": shop})
    assert not app.warning
    assert len(re.findall(r"[A-Za-z']+", words(app))) < 330  # the labels of inputs and charts add about 100
    assert ("In a week you" in words(app)) == ("waste_share" in SHOPS[shop])


def test_a_version_1_link_opens_with_all_its_inputs():
    pairs = dict(split_link(LINKS["product"])[1])
    app = open_page("product", pairs)
    assert pairs.items() <= address(app).items()
    assert not app.error
    assert "Set there: today's order level." in words(app)


def test_todays_count_is_in_the_link_and_ends_with_the_product():
    app = open_page("product", {"preset": "grocer", "count.day": "fri"})
    rule, boxes = advise(product_of(app)).rule, [box for box in number_boxes(app) if box.key.startswith("count-")]
    assert [box.label for box in boxes] == ["Dated Friday", "Dated Sunday"]
    assert not app.success
    boxes[1].set_value(30)
    app.session_state["product-fold-todays-order"] = True
    order = rule.order(4, [0, 0, 30])
    assert 0 < order < rule.order(4, [0, 0, 0])
    said = f"Order {order} ({order // 6} cases) for Saturday."
    assert said in words(ran(app))
    assert said in words(open_page("product", address(app)))
    ran(app.get("button_group")[0].set_value("own"))
    assert not [key for key in address(app) if key.startswith("count.")]
    assert app.get("button_group")[0].value == "own"


def test_a_day_without_an_order_says_when_the_next_is():
    app = open_page("product", {"preset": "grocer", "count.day": "wed"})
    assert "No order today; the next is on Thursday." in words(app)


def test_a_what_if_leaves_today_alone_and_travels_in_the_link():
    app = open_page("product", SANDWICHES)
    today = "In a week you buy 117, sell 91 at the full price and 14 reduced, and throw away 12. That earns $73."
    assert today in words(app)
    ran(number_box(app, "box-if-unit_cost").set_value(2.58))
    assert today in words(app)
    assert re.search(r"A cost of \$2.58 loses you \$\d\d a week. A price of \$3.78 would restore", words(app))
    assert (address(app)["unit_cost"], address(app)["if.unit_cost"]) == ("2.3", "2.58")
    longer = words(open_page("product", SANDWICHES | {"if.shelf_life": "3"}))
    assert re.search(r"An extra day is worth \$\d+ a week, so pay up to \$0.\d\d more each.", longer)
    dearer = words(open_page("product", SANDWICHES | {"if.price": "3.85"}))
    assert "if sales fall by 14%, as we assume. It pays if they fall by less than 27%." in dearer


def test_no_break_even_is_given_where_extra_sales_come_out_of_the_waste():
    cheese = advise(Product(price=7.5, unit_cost=4.6, daily_sales=0.8, shelf_life=21, case_size=24, waste_share=0.25))
    assert sentence(cheese, cheese.what_if(price=6.5)).endswith("as we assume.")


def test_a_thin_shelf_is_owned_up_to_and_one_click_fills_it():
    app = open_page("product", {"price": "3", "unit_cost": "2", "daily_sales": "12", "shelf_life": "1"})
    assert re.search(r"This plan serves only [78]\d% of shoppers", words(app))
    assert app.button("serve-95").label.startswith("Serve 95%: costs $")
    ran(app.button("serve-95").click())
    assert advise(product_of(app)).plan.served >= 0.95
    assert "serves only" not in words(app)


def test_plain_links_open_the_product_in_every_model():
    app = open_page("product", state={"product-fold-models": True})
    assert {link.proto.page for link in app.get("page_link")} == set(MODELS)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("price", -1.0, "“Price” must be at least 0.001, not -1."), ("sensitivity", 900.0, "from 0.1% to 60%, not 900%")],
)
def test_a_bad_value_stays_beside_its_message(name, value, message):
    app = open_page("product", state={"optional-inputs": True})
    number_box(app, f"product-{name}").set_value(value)
    app.session_state["optional-inputs"] = True
    assert message in words(ran(app))
    assert number_box(app, f"product-{name}").value == value
    app.get("button_group")[0].set_value("florist")
    app.session_state["optional-inputs"] = True
    assert message not in words(ran(app))


def test_impossible_weeks_get_a_plain_message():
    app = open_page("product")
    assert "Tick at least one of the delivery days on which you are open." in words(
        ran(ticks(app, "delivery_days").set_value([]))
    )
    assert "No delivery lasts until Thursday, Friday, Saturday and Sunday" in words(
        ran(ticks(app, "delivery_days").set_value(["mon"]))
    )
    assert "| Sunday | Mon |" in words(app)


def test_the_staffs_sheet_has_the_rule_and_keeps_the_name_as_text():
    advice = advise(Product.preset("grocer", name="<b>Salad</b>"))
    html = sheet_html(staff_sheet(advice), advice.product.units, "")
    assert all(part in html for part in ("&lt;b&gt;Salad", advice.instructions.headline, "Counted"))
