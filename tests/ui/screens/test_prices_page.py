import datetime as dt
import json
from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from perish_core import Product
from perish_core.planning.events import Event, Offer
from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.item import Item
from perish_core.pricing.listing import Listing, price_list
from perish_core.pricing.offer import OfferPlan
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import Trial
from perish_core.sharing.links import read_product
from perish_core.sharing.price_links import pricing_query, read_pricing
from perish_core.sharing.query import split_link
from perish_ui.exports.prices import words as wording
from perish_ui.screens.prices.list_table import checked_rows
from perish_ui.screens.sales.upload import Upload
from tests.core.planning.test_offer_forecast import FIRST_DAY, juice_sales
from tests.ui.apps import address, figures, number_box, open_page, ran, words

REMEMBERED = Path(__file__).parents[2] / "core" / "sharing" / "stored" / "prices_version_1" / "remembered.json"
TEA = Listing((Item("Tea", 2.0, 1.0, 1000.0, "Drinks"),))


def button(app, label):
    return next(each for each in app.button if each.label == label)


def shown(app):
    return read_pricing(address(app).items()).content


@pytest.mark.parametrize(
    ("trial", "sentence"),
    [
        (Trial(), "This list earns $1,000 a week. Change its costs or prices to see what that does."),
        (Trial(cost=0.1), "Doing nothing costs $100 a week. That is 5% of your takings."),
        (Trial(cost=-0.1), "The new costs save $100 a week. That is 5% of your takings."),
        (
            Trial(cost=0.1, keep="money"),
            "Doing nothing costs $100 a week. This list gets back about $71 ($52 to $85), "
            "and pays unless sales fall by more than 10%.",
        ),
        (
            Trial(cost=0.1, keep="percent"),
            "Doing nothing costs $100 a week. This list gets that back and adds about $39 ($0 to $69), "
            "and pays unless sales fall by more than 18%.",
        ),
        (
            Trial(price=-0.1),
            "Each week this list loses about $148 ($111 to $174), and pays only if sales rise by more than 25%.",
        ),
    ],
)
def test_the_answer(trial, sentence):
    assert wording.answer(Outlook.of(TEA, trial)) == sentence


def test_a_range_across_zero_and_a_price_below_cost_are_worded():
    keen = replace(TEA, items=(replace(TEA.items[0], elasticity=1.5),))
    assert "(from a loss of $54 to a gain of $117)" in wording.answer(Outlook.of(keen, Trial(price=0.1)))
    ruin = Outlook.of(TEA, Trial(price=-0.6))
    assert wording.answer(ruin).endswith("no rise in sales would make it pay.")
    assert wording.warnings(ruin)[0] == "Priced below cost: Tea."


@pytest.mark.slow
def test_the_controls_reach_the_answer_the_pictures_and_the_link():
    app = open_page("prices")
    ran(number_box(app, "box-prices-cost").set_value(12))
    ran(app.selectbox(key="prices-scope").set_value("Coffee"))
    ran(number_box(app, "box-prices-price-0").set_value(10))
    ran(number_box(app, "box-prices-alone").set_value(4))
    pricing = shown(app)
    assert pricing.trial == Trial(cost=0.12, price=0.03, category_prices={"Coffee": 0.1}, endings="5")
    assert pricing.listing.shoppers.category == pricing.listing.shoppers.alone, "a category cannot lose more"
    assert "Doing nothing costs $418 a week." in words(app)
    surface, bridge = figures(app)
    profit = Outlook.of(pricing.listing, pricing.trial).tried.profit
    assert [trace.get("name") for trace in surface["data"][1:]] == ["This list", "Today"]
    assert bridge["data"][0]["x"][-1] == pytest.approx(profit)


def test_a_pasted_list_replaces_the_illustration_and_names_stay_text():
    app = open_page("prices", state={"prices-list": True})
    app.text_area[0].set_value("**Tea** $x$; 2,00 €; 0,50; 100\nBun; x; 1; 5")
    app.session_state["prices-list"] = True
    ran(button(app, "Use this list").click())
    assert shown(app) == Pricing(Listing((Item("**Tea** $x$", 2, 0.5, 100),), currency="€"))
    assert "Line 2: 'Bun'" in words(app)
    assert any(r"\*\*Tea\*\* \$x\$" in each.value for each in app.markdown)


def test_the_first_day_of_new_prices_outlasts_a_reload():
    app = open_page("prices", pricing_query(Pricing(TEA, Trial(price=0.1))))
    ran(app.date_input[0].set_value(dt.date(2027, 2, 1)))
    assert open_page("prices", address(app)).date_input[0].value == dt.date(2027, 2, 1)


def test_an_offers_profit_has_the_suppliers_lump_sum_and_the_cost_of_advertising():
    def profit(**terms):
        plan = OfferPlan(("Tea",), dt.date(2027, 3, 1), dt.date(2027, 3, 7), cut=0, advertised=True, **terms)
        app = open_page("prices", pricing_query(Pricing(TEA, offer=plan, view="offer")))
        return next(each.value for each in app.metric if each.label == "Profit on the offer")

    assert (profit(), profit(lump_sum=50, advert_cost=20)) == ("$1,200", "$1,230")


def test_rows_of_the_table_are_checked_one_by_one():
    tea = {"name": "Tea", "price": "2,50", "unit_cost": 1.0, "weekly_sales": 5.0}
    items, faults = checked_rows([tea, {}, tea, tea | {"name": "Bun", "price": "dear"}, {"name": "Pie"}])
    assert items == (Item("Tea", 2.5, 1, 5),)
    assert [fault[:5] for fault in faults] == ["Row 3", "Row 4", "Row 5"]


def test_a_product_takes_its_elasticity_to_my_product():
    (link,) = (each.proto for each in open_page("prices").get("page_link"))
    product = Product(**read_product(split_link(f"?{link.query_string}")[1]).content)
    assert (product.name, product.daily_sales) == ("Baguette", 60)
    assert product.elasticity == pytest.approx(price_list(BAKERY_CAFE).elasticities["Baguette"], abs=0.001)


def test_the_list_that_a_browser_remembered_opens():
    def restoring(content):
        import streamlit as st

        from perish_ui.screens.prices import state

        state.restore(content)
        st.text(f"{state.current().listing.name}: {len(state.current().listing.items)}")

    app = ran(AppTest.from_function(restoring, args=(json.loads(REMEMBERED.read_text(encoding="utf-8")),)))
    assert app.text[0].value == "Corner café: 13"


@pytest.mark.slow
@pytest.mark.parametrize("tab", ["Type single prices and costs", "What if shoppers differ?", "Pinned lists"])
def test_a_list_that_sells_nothing_and_costs_nothing_still_opens(tab):
    pricing = Pricing(Listing((Item("Air", 1, 0, 0),)), Trial(price=0.1, rebalance=True), (Trial("Before"),))
    app = open_page("prices", pricing_query(pricing), {"tabs-prices": tab})
    assert "Each week this list adds $0" in words(app)


def test_an_offer_without_sales_says_so_and_bad_terms_are_named():
    app = open_page("prices", {"view": "offer"})
    assert "This offer sells 664 instead of 380" in words(app)
    assert "published figures, not your sales" in words(app)
    ran(app.multiselect[0].set_value([]))
    assert "Choose at least one product" in words(app)


@pytest.mark.slow
def test_another_lists_first_day_does_not_carry_over_to_the_sales():
    upload = Upload("juice.csv", juice_sales().assign(cost=1.8).to_csv(index=False).encode())
    app = open_page("sales", state={"upload": upload, "pricing": Pricing(TEA, first_day=dt.date(2030, 1, 1))})
    ran(button(app, "Try new prices").click())
    app.switch_page("pages/prices.py")
    assert shown(ran(app)).first_day == FIRST_DAY


@pytest.mark.slow
def test_from_the_sales_to_new_prices_and_an_offer_and_back_to_the_orders():
    upload = Upload("juice.csv", juice_sales().assign(cost=1.8).to_csv(index=False).encode())
    app = open_page("sales", state={"upload": upload})
    ran(button(app, "Try new prices").click())
    app.switch_page("pages/prices.py")
    assert {(item.price, item.unit_cost, item.category) for item in shown(ran(app)).listing.items} == {
        (3, 1.8, "Juice")
    }
    ran(number_box(app, "box-prices-cost").set_value(10))
    ran(app.button_group(key="prices-keep").set_value("money"))
    ran(button(app, "Count them in my orders").click())
    assert Event(FIRST_DAY, price=3.18, product="Apple") in upload.typed.events
    assert upload.typed.own["Apple"]["unit_cost"] == 1.98

    ran(app.button_group(key="prices-view").set_value("offer"))
    ran(app.multiselect[0].set_value(["Orange"]))
    ran(number_box(app, "offer-case-size").set_value(12))
    said = app.markdown[1].value
    assert "the forecast from the shop's own sales" in words(app)
    ran(button(app, "Put it in my orders").click())
    assert upload.typed.offers == [Offer(("Orange",), FIRST_DAY, FIRST_DAY + dt.timedelta(6), discount=0.2)]
    assert upload.typed.own["Orange"]["case_size"] == 12
    assert "This offer sells" in said
    assert app.markdown[1].value == said == open_page("prices", address(app)).markdown[1].value
