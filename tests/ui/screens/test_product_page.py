import re

import pytest

from perish_core import MODELS, Product
from perish_core.planning.advice import advise
from perish_core.product.illustrations import SHOPS
from perish_core.sharing.links import read_product
from perish_core.sharing.query import split_link
from perish_ui.exports.printable import sheet_html
from perish_ui.screens.product.document import staff_sheet
from tests.core.sharing.test_stored import LINKS
from tests.ui.apps import address, figures, number_box, number_boxes, open_page, ran, words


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
    assert [trace["name"] for trace in figures(app)[1]["data"]][1:] == ["Our advice", "Today"]


@pytest.mark.parametrize("shop", SHOPS)
def test_each_illustration_is_short_and_without_a_warning(shop):
    app = open_page("product", {"preset": shop})
    assert not app.warning
    assert len(re.findall(r"[A-Za-z']+", words(app))) < 220  # the labels of inputs and charts add about 80
    assert ("a week more than today" in words(app)) == ("waste_share" in SHOPS[shop])


def test_a_version_1_link_opens_with_all_its_inputs():
    pairs = dict(split_link(LINKS["product"])[1])
    app = open_page("product", pairs)
    assert pairs.items() <= address(app).items()
    assert not app.error
    assert "Set there: your usual sticker, busy days and today's order level." in words(app)


def test_todays_count_gives_an_order_in_cases():
    app = open_page("product", state={"product-fold-todays-order": True, "view": {"product-order-day": "Friday"}})
    rule, boxes = advise(product_of(app)).rule, [box for box in number_boxes(app) if box.key.startswith("count-")]
    assert [box.label for box in boxes] == ["Dated Friday", "Dated Sunday"]
    assert not app.success
    boxes[1].set_value(30)
    app.session_state["product-fold-todays-order"] = True
    order = rule.order(4, [0, 0, 30])
    assert 0 < order < rule.order(4, [0, 0, 0])
    assert f"Order {order} ({order // 6} cases) for Saturday." in words(ran(app))


@pytest.mark.slow
def test_price_is_a_what_if():
    app = open_page("product", {"price": "1.29", "unit_cost": "1.02", "shelf_life": "9"}, {"product-fold-price": True})
    assert "10% dearer pays unless sales fall by more than 32%" in words(app)
    assert "rest of their basket" in words(app)
    assert "charge $1.35 for four weeks" in words(app)
    assert figures(app)[-1]["data"][1]["fill"] == "toself"


def test_plain_links_open_the_product_in_every_model():
    app = open_page("product", state={"product-fold-models": True})
    assert {link.proto.page for link in app.get("page_link")} == set(MODELS)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [("price", -1.0, "“Price” must be at least 0.001, not -1."), ("lift", 900.0, "from 0.2% to 180%, not 900%")],
)
def test_a_bad_value_stays_beside_its_message(name, value, message):
    app = open_page("product", state={"optional-inputs": True})
    number_box(app, f"product-{name}").set_value(value)
    app.session_state["optional-inputs"] = True
    assert message in words(ran(app))
    assert number_box(app, f"product-{name}").value == value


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
