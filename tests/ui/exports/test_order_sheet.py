import math
import re
from dataclasses import replace

import numpy as np
import pytest

from perish_core.planning import Count, Event, Facts, order_sheet
from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.orders import order_line
from perish_core.simulation.shop_rule.rule import NEVER, Ordering, RuleSettings, StickerStep
from perish_ui.exports.order_sheet import SheetReport
from perish_ui.exports.order_words import NO_NEED, correction_in_words
from perish_ui.exports.printable import sheet_html
from tests.core.planning.tills import MONDAY, day, demand_of, job_of, range_of, till

ROWS = till(weeks=6, closed=[6])


def report(rows=ROWS, days=7, first=None, counts=None, **settings):
    shop = range_of(rows, **settings)
    return SheetReport(order_sheet(shop.history, shop.shop, days, first=first, counts=counts, demand=demand_of(shop)))


def by_hand(words, printed, count):
    """What someone who has only the paper orders."""
    if words == NO_NEED:
        return printed
    words = re.sub(r"(?<=\d),(?=\d)", "", words)

    def number(pattern, otherwise=None):
        return int(found[1]) if (found := re.search(pattern, words)) else otherwise

    if "more: " in words:
        bands = re.findall(r"(\d+)(?:–(\d+))?: order (\d+)", words)
        within = [int(order) for low, high, order in bands if int(low) <= count <= int(high or low)]
        return within[0] if within else number(r"more: order (\d+)")
    if "less the count" in words:
        wanted = min(number(r"Order (\d+)") - count, number(r"at most (\d+)", math.inf))
    else:
        wanted = number(r"Order (\d+)") - math.ceil(max(count - number(r"over (\d+)"), 0) / number(r"each (\d+)"))
    return max(wanted, number(r"at least (\d+)", 0))


@pytest.mark.parametrize("seed", [*range(5), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(5, 40))])
def test_the_paper_and_the_program_give_one_order(seed):
    generator = np.random.default_rng(seed)

    def one_of(*options):
        return options[generator.integers(len(options))]

    shop = range_of(
        till([("Bun", one_of(2, 9, 40, 400))], weeks=6, closed=one_of([], [6])),
        events=one_of([], [Event(day(2), 0)], [Event(day(3), 2)]),
        shelf_life=one_of(2, 3, 4, 7),
        lead_time=one_of(0, 1, 1, 2),
        case_size=one_of(1, 1, 4, 12),
        delivery_days=one_of(None, None, ("mon", "wed", "fri")),
        **one_of({}, {}, {"standing_order": 7}, {"largest_order": 48}, {"service_target": 0.97}),
    )
    basis, first = order_basis(job_of(shop)), day(one_of(0, 1, 3))
    paper = order_line(basis, first, 7)
    words, printed = correction_in_words(paper), paper.orders[0].units // paper.case_size
    assert by_hand(words, printed, paper.expected) == printed
    for count in {0, 10**6, *generator.integers(0, 3 * paper.expected + 20, 6).tolist()}:
        typed = order_line(basis, first, 7, Count(count))
        assert typed.orders[0].units == paper.case_size * by_hand(words, printed, count), (words, count)


def test_stock_that_expires_before_the_delivery_needs_no_count():
    found = report(first=day(1), days=1, shelf_life=3, lead_time=2, delivery_days=("mon", "thu"))
    ((*_, words),) = found.printable().tables[0].rows
    assert words == NO_NEED
    assert not any("Count before" in note for note in found.how_to_use)


def test_a_typed_count_is_not_taken_off_twice():
    found = report(shelf_life=4, case_size=6, counts={"Bun": 40})
    assert found.printable().tables[1].rows[0][-2:] == ("40", "Count allowed for")
    assert not any("Count before" in note for note in found.how_to_use)


def with_stickers(steps, first=MONDAY, days=7):
    sheet = report(first=first, days=days, lead_time=1).sheet
    (line,) = sheet.lines
    rule = replace(line.basis.terms.rule, settings=RuleSettings((Ordering(9, 9),) * 7, stickers=steps))
    line = replace(line, basis=replace(line.basis, terms=replace(line.basis.terms, rule=rule)))
    return SheetReport(replace(sheet, lines=(line,))).printable()


STICKERS = StickerStep(0.3, (5, 5, *[NEVER] * 5)), StickerStep(0.5, (*[NEVER] * 5, 1, NEVER))


@pytest.mark.parametrize(("first", "rule"), [(MONDAY, "At 5 pm: 30% off if over 4"), (day(5), "At 5 pm: 50% off any")])
def test_a_days_sheet_has_that_days_sticker(first, rule):
    (table,) = with_stickers(STICKERS, first, 1).tables
    assert table.rows[0][-1] == rule


def test_a_rule_too_long_to_stand_beside_a_week_follows_it():
    orders, rules = with_stickers(STICKERS).tables
    assert orders.rows[0][-1] == "See below"
    assert rules.rows == [("Bun", "At 5 pm: Mon, Tue 30% off if over 4; Sat 50% off any")]
    (orders,) = with_stickers((StickerStep(0.3, (1,) * 7),)).tables
    assert orders.rows[0][-1] == "At 5 pm: 30% off any"


def test_the_sheet_says_when_a_closed_day_brings_an_order_forward():
    assert "Because of closed days, order for Mon 1 Jun on Sat 30 May." in report(lead_time=1).printable().notes


def test_what_needs_the_managers_eye_is_printed_above_the_orders():
    found = report(shelf_life=3, delivery_days=("mon", "thu"), events=[Event(day(3), 0)], largest_order=60)
    top = sheet_html(found.printable(), found.units).partition("<table>")[0]
    assert "No stock on Fri 29 May and Sat 30 May" in top
    assert re.search(r"Bun \(60 a day loses about \d+ sales, worth \$\d+", top)


def test_a_message_has_one_suppliers_orders_in_cases():
    facts = {"Bun": Facts(supplier="Mill", case_size=12, standing_order=24), "Tart": Facts(supplier="Farm")}
    found = report(till([("Bun", 10), ("Tart", 5)], weeks=6, noise=False), days=1, products=facts)
    assert found.suppliers == ["Farm", "Mill"]
    assert found.message("Mill") == "Order for Mill\n\nFor Mon 25 May 2026:\nBun: 3 cases of 12"
