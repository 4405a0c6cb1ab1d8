"""The sentence, the picture and the card all tell the same rule."""

import re

import numpy as np
import pytest

from perish_core import ClosingTime
from perish_core.models.closing_time.solver import best_policy
from perish_core.models.closing_time.story import STORY
from perish_core.units import Units


def told(part, **changes):
    model = ClosingTime(**changes)
    return part(model, model.solve(), Units())


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "Take 45% off now: $3.30. Expect to sell 12 and throw away 2, and to end $9.90 better off."),
        ({"stock": 4}, "No sticker: keep the price at $6.00. Expect to sell all 4 on most evenings."),
        ({"current_markdown": 0.45}, "Keep the sticker at 45% off: $3.30. Expect to sell 12 and throw away 2."),
        ({"stock": 1}, "No sticker: keep the price at $6.00. Expect it to sell on 99 evenings in 100."),
        ({"stock": 0}, "Nothing is left, so there is nothing to sticker."),
    ],
)
def test_the_answer(changes, sentence):
    assert told(STORY.advice, **changes) == sentence


@pytest.mark.parametrize(
    ("changes", "remark"),
    [
        ({}, "45% off pays if at least 10 of the 14 sell"),
        ({}, "We assume that 30% off sells 8 packs of ten"),
        ({"largest_crowd": 2}, "You end $9.90 better off if bargain hunters come as we assume, and $14 worse off if"),
        ({"fresher_stock": "plenty"}, "no longer buys a fresh one. Without it, the best sticker would be 45% off."),
        ({}, "say so below and give its cost price"),
        ({"stock": 4}, "30% off would not pay even if every pack sold"),
        ({"rounds": 3}, "Next round, in 1 h 40: 1–12 left, no change; 13 left, 50% off; 14 left, 55% off."),
        ({"sold_of_ten": 3}, "a sticker is taken to draw nobody new"),
        ({"stock": 300}, "look for another outlet"),
        ({"max_markdown": 0}, "Your limits allow no deeper sticker"),
    ],
)
def test_the_remarks(changes, remark):
    assert remark in " ".join(told(STORY.remarks, **changes))


def test_a_glut_invents_no_crowd_and_quotes_no_cost_that_was_not_given():
    glut = {"stock": 40, "hours_left": 1, "sales_per_hour": 5}
    sentence = told(STORY.advice, **ClosingTime.preset(next(iter(ClosingTime.presets)), **glut).values)
    assert sentence == "Take 50% off now: $3.00. Expect to sell 5 to 15, depending on bargain hunters."
    assert "$4.00" not in " ".join(told(STORY.remarks, **glut))
    assert "Take 70% off now: $1.80. Expect to sell 34" in told(STORY.advice, **glut)  # as a stored link has it


def test_a_crowd_that_was_seen_outranks_the_limit():
    seen = ClosingTime(stock=10, sold_of_ten=9.5, shop_stickers=(30,))
    assert seen.replace(largest_crowd=0.1).evaluate(markdown=0.3) == seen.evaluate(markdown=0.3)


def test_each_cell_of_the_picture_is_the_answer_for_that_count_and_hour():
    (picture,) = told(STORY.pictures, hours_left=2.5)
    assert (picture.x_values, picture.mark) == (["2 h 30", "2 h", "1 h", "30 min"], ("Now", "2 h 30", 14))
    for stock, row in zip(picture.y_values, picture.cells.tolist(), strict=True):
        models = [ClosingTime(stock=stock, hours_left=hours) for hours in (2.5, 2, 1, 0.5)]
        assert row == [model.solve().decision["markdown"] for model in models]


def test_the_pictures_second_round_is_the_one_in_the_remarks():
    (picture,) = told(STORY.pictures, rounds=3)
    assert tuple(picture.cells[:14, 1]) == ClosingTime(rounds=3).next_round(0.4)[1:]


def follow(table, column, stock, on):
    """The sticker that staff would read off the card."""
    cells = {round(1 - row[1] / 6, 9): row[2 + column] for row in table.rows}
    if on and stock <= int(re.search(r"\((\d+)\)", cells[on])[1]):
        return on
    (found,) = [
        markdown
        for markdown, cell in cells.items()
        for low, high in re.findall(r"(\d+)–?(\d*)", cell.partition("(")[0])
        if int(low) <= stock <= int(high or low)
    ]
    return found


@pytest.mark.parametrize(
    "changes", [{"rounds": 3}, {"rounds": 4, "fresher_stock": "plenty", "shop_stickers": (25, 50)}]
)
def test_staff_who_follow_the_card_follow_the_best_policy(changes):
    (table,), policy = told(STORY.sheet, **changes).tables, best_policy(ClosingTime(stock=25, **changes))
    carried = {0.0}
    for number in range(changes["rounds"]):
        read = {on: [follow(table, number, stock, on) for stock in range(1, 26)] for on in carried}
        assert read == {on: policy.rule(number, on)[1:].tolist() for on in carried}
        carried = {markdown for column in read.values() for markdown in column}


def test_each_way_of_reacting_is_worth_more_than_the_last():
    chart, table = told(STORY.tabs[0].exhibits)
    assert [row[3] for row in table.rows] == pytest.approx([29.10, 38.99832, 39.849952], abs=0.005)
    none, fixed, following = (np.asarray(series.y) for series in chart.series)
    assert [curve[14] for curve in (none, fixed, following)] == pytest.approx([row[3] for row in table.rows])
    assert np.all(following >= np.maximum(none, fixed) - 1e-9)
    assert fixed[4] < none[4]
