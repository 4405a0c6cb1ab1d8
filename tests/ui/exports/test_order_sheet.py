from dataclasses import replace

import pytest

from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.orders import order_line
from perish_ui.exports.order_sheet import OrderSheet
from tests.core.planning.tills import MONDAY, day, range_of, till

SHOP = range_of(till(weeks=6, closed=[6]), lead_time=1)


def printed(stickers, first=MONDAY, days=7):
    basis = replace(order_basis(SHOP.job("Bun")), stickers=stickers, sticker_time="At 5 pm")
    return OrderSheet([order_line(basis, first, days)], first, days, SHOP).printable()


@pytest.mark.parametrize(("first", "rule"), [(MONDAY, "At 5 pm: 30% off if over 4"), (day(5), "At 5 pm: 50% off any")])
def test_a_days_sheet_has_that_days_sticker(first, rule):
    (table,) = printed(("30% off if over 4",) * 5 + ("50% off any", ""), first, 1).tables
    assert table.rows[0][-1] == rule


def test_a_rule_too_long_to_stand_beside_a_week_follows_it():
    orders, rules = printed(("30% off if over 4",) * 2 + ("",) * 3 + ("50% off any", "")).tables
    assert orders.rows[0][-1] == "See below"
    assert rules.rows == [("Bun", "At 5 pm: Mon, Tue 30% off if over 4; Sat 50% off any")]
    (orders,) = printed(("30% off any",) * 6 + ("",)).tables
    assert orders.rows[0][-1] == "At 5 pm: 30% off any"


def test_the_sheet_says_when_a_closed_day_brings_an_order_forward():
    assert "Because of closed days, order for Mon 1 Jun on Sat 30 May." in printed(("",) * 7).notes
