"""What a release wrote must open whole for ever. Add a folder for a new version; never edit an old one."""

from pathlib import Path

import pytest

from perish_core import Product
from perish_core.sharing.links import read_comparison, read_link, read_product
from perish_core.sharing.query import split_link
from perish_core.sharing.scenario_file import load_scenario
from perish_core.units import Units

VERSION_1 = Path(__file__).with_name("stored") / "version_1"
LINKS = {split_link(link)[0]: link for link in (VERSION_1 / "links.txt").read_text("utf-8").split()}
PROFITS = {
    "daily_shelf": 23.9508,
    "markdown_timing": 47.8147,
    "clearance_shelf": 65.3153,
    "shelf_display": 50.6317,
    "freshness_tiers": 72.7207,
    "season_plan": 2759.8884,
}


@pytest.mark.parametrize(("name", "profit"), PROFITS.items())
def test_version_1_links_and_files_give_what_they_gave(name, profit):
    reading = read_link(LINKS[name])
    scenario = reading.content
    assert reading.problems == ()
    assert scenario == load_scenario((VERSION_1 / f"{name}.json").read_bytes())
    assert (scenario.name, scenario.units) == ("Crème fraîche 생크림 =1+1 & <b>", Units("€", "day"))
    assert scenario.held.items() <= scenario.plan.items()
    assert len(scenario.held) == 1
    best = scenario.solve()
    assert best.profit == pytest.approx(profit, rel=1e-4, abs=4 * best.metrics.get("profit_standard_error", 0))


def test_a_version_1_product_link_opens_whole():
    reading = read_product(split_link(LINKS["product"])[1])
    product = Product(**reading.content)
    assert reading.problems == ()
    assert (product.name, product.markdown, product.order_level, product.order_cost) == ("Rye", 0.25, 150, None)
    assert product.weekday_factors == (1, 1, 1, 1, 1.2, 1.5, 0)


def test_a_version_1_comparison_opens_whole():
    reading = read_comparison(split_link(LINKS["compare"])[1])
    assert reading.problems == ()
    assert [(each.name, each.build().unit_cost) for each in reading.content] == [("Usual", 1.8), ("Dear", 2.3)]


WITH_DAYS = VERSION_1.with_name("version_1_with_days")
LINKS_WITH_DAYS = {split_link(link)[0]: link for link in (WITH_DAYS / "links.txt").read_text("utf-8").split()}


@pytest.mark.parametrize(("name", "profit"), [("daily_shelf", 7.0368), ("closing_time", 38.9983)])
def test_links_and_files_with_a_real_shops_inputs_give_what_they_gave(name, profit):
    reading = read_link(LINKS_WITH_DAYS[name])
    assert reading.problems == ()
    assert reading.content == load_scenario((WITH_DAYS / f"{name}.json").read_bytes())
    best = reading.content.solve()
    assert best.profit == pytest.approx(profit, rel=1e-4, abs=4 * best.metrics.get("profit_standard_error", 0))


def test_a_product_link_with_days_opens_whole():
    reading = read_product(split_link(LINKS_WITH_DAYS["product"])[1])
    product = Product(**reading.content)
    assert reading.problems == ()
    assert product.open_days == product.delivery_days == ("mon", "tue", "wed", "thu", "fri", "sat")
    assert (product.orders_at_closing, product.waste_share, product.tax_rate, product.sold_of_ten) == (
        True,
        0.07,
        0.07,
        8,
    )
