import base64
import datetime as dt
import json
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from perish_core.pricing.appraisal import appraise
from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.item import Item
from perish_core.pricing.listing import Listing, Shoppers
from perish_core.pricing.offer import OfferPlan, Response
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import Trial
from perish_core.sharing.price_links import pricing_query, read_pricing
from perish_core.sharing.query import MAX_LINK_LENGTH, split_link, to_link

STORED = Path(__file__).parent / "stored" / "prices_version_1" / "links.json"
ODD = "Thé & <b>=1+1</b> 抹茶"
TRIAL = Trial(
    "", 0.12, {"Bread": 0.2}, {ODD: 0.7}, "percent", -0.01, {"Coffee": 1 / 3}, True, 0.08, ("Soup",), "99", {ODD: 3.1}
)
FULL = Pricing(
    Listing(
        (*BAKERY_CAFE.items, Item(ODD, 2.9, 0.6, 33.3, "Coffee", 0.1, 0.07, 6, 1.2, 0.8, 1.9, 2.5, 3.0, True)),
        "Corner café",
        "€",
        Shoppers(2.0, 0.7),
    ),
    TRIAL,
    (replace(TRIAL, name="Careful", endings="5", rebalance=False),),
    OfferPlan(
        (ODD,), dt.date(2027, 3, 1), dt.date(2027, 3, 3), "multibuy", take_up=0.7, advertised=True, advert_cost=5.0,
        forecast={ODD: Response(15, 1.2, 2, 1, 3, 0.5), "Espresso": Response(90, 1, -0.1, -0.05, -0.2)},
    ),
    "offer",
    dt.date(2027, 2, 1),
)  # fmt: skip


def reopened(pricing):
    return read_pricing(split_link(to_link("prices", pricing_query(pricing)))[1])


def packed(content):
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(content).encode())).decode()


def test_a_link_holds_everything():
    reading = reopened(FULL)
    assert (reading.content, reading.problems) == (FULL, ())


def test_five_hundred_products_fit_with_every_price_typed():
    random = np.random.default_rng(0)
    names = ["".join(random.choice(list("abcdefghijklmnopqrstuvwxyzéü"), 30)) for _ in range(500)]
    items = [
        Item(name, *random.uniform(1, 99, 3).round(2).tolist(), name[0], 0.05, 0.2, 6, 1.5, 1, 2) for name in names
    ]
    pricing = Pricing(Listing(tuple(items)), Trial(typed_prices={item.name: item.price + 1 for item in items}))
    assert len(to_link("prices", pricing_query(pricing))) < MAX_LINK_LENGTH
    assert reopened(pricing).content == pricing


@pytest.mark.parametrize("stored", json.loads(STORED.read_text(encoding="utf-8")))
def test_a_stored_link_keeps_its_figures(stored):
    reading = read_pricing(split_link(stored["link"])[1])
    pricing = reading.content
    assert not reading.problems
    assert Outlook.of(pricing.listing, pricing.trial).tried.profit == pytest.approx(stored["profit"], rel=1e-9)
    assert (pricing.offer and appraise(pricing.listing, pricing.offer).gain[1]) == pytest.approx(stored["offer_gain"])


def test_a_link_written_by_hand_is_for_the_illustrative_list():
    assert read_pricing([("cost", "0.12")]).content == Pricing(BAKERY_CAFE, Trial(cost=0.12))


@pytest.mark.parametrize(
    ("key", "text", "named"),
    [
        ("list", pricing_query(FULL)["list"][:-20], "cut short"),
        ("list", "???", "damaged"),
        ("list", packed({"name": ["x" * 2_000_000]}), "damaged"),
        ("list", packed([1]), "damaged"),
        ("list", packed({"name": ["Tea"] * 501}), "the limit is 500"),
        ("details", packed({"typed_prices": {"Soup": -1}}), "typed_prices"),
        ("pins", packed([3]), "damaged"),
        ("offer.start", "soon", "must be a date"),
        ("from", "2027-02-30", "must be a date"),
        ("offer.cut", "2", "cut"),
        ("keep", "all", "keep"),
        ("prize", "1", "did you mean price"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_part_is_named_and_the_rest_loads(key, text, named):
    reading = read_pricing((pricing_query(FULL) | {key: text}).items())
    assert named in reading.problems[0]
    assert reading.content.trial.cost == 0.12
    Outlook.of(reading.content.listing, reading.content.trial)


def test_a_bad_row_leaves_the_others():
    columns = {"name": ["Tea", "Bun", "Tea"], "price": [2, -1, 3], "unit_cost": [1, 1, 1], "weekly_sales": [5, 5, 5]}
    reading = read_pricing([("list", packed(columns))])
    assert reading.content.listing.items == (Item("Tea", 2, 1, 5),)
    assert len(reading.problems) == 2
