"""What do I order today? The count by date and what is on its way go in, and cases come out."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from perish_core.models.daily_shelf.instructions import OrderDay, in_cases
from perish_core.planning.advice import Advice
from perish_core.quantity import Quantity
from perish_core.simulation.week import DAY_CHOICES, EVERY_DAY, WEEK, WEEKDAYS
from perish_ui.runtime.binding import bound_afresh
from perish_ui.screens.product import state
from perish_ui.text import plain
from perish_ui.widgets import inputs

_DATES_APART = 4  # more dates than this that count alike share one box


def show_todays_order(advice: Advice, values: Mapping[str, Any]) -> None:
    today = values.get(state.COUNT_DAY) or EVERY_DAY[date.today().weekday()]
    widget = bound_afresh("product-order-day", today, partial(state.set_value, state.COUNT_DAY))
    st.pills("Today is", EVERY_DAY, format_func=DAY_CHOICES.__getitem__, required=True, **widget)
    days, weekday = advice.instructions.order_days, EVERY_DAY.index(today)
    due = sorted((day for day in days if day.counted_on == weekday), key=lambda day: (day.weekday - weekday) % WEEK)
    if not due:
        following = min(days, key=lambda day: (day.counted_on - weekday) % WEEK)
        st.info(f"No order today; the next is on {following.when}.")
    for day in due:
        _show_order(advice, day, values)


def _show_order(advice: Advice, day: OrderDay, values: Mapping[str, Any]) -> None:
    supply, counts = advice.model.shop.supply, [0] * advice.model.cycle
    purpose = f"for {WEEKDAYS[day.arrives]}{', at closing' if day.in_the_evening else ''}"
    if day.correction:
        with st.container(horizontal=True, key=f"counts-{day.weekday}"):
            typed = {left: _count(advice, day, left, label, values) for left, label in _boxes(advice, day)}
        if all(count is None for count in typed.values()):
            st.caption(f"For the order {purpose}: type what is on the shelf, by its last day. An empty box is 0.")
            return
        counts = [typed.get(left) or 0 for left in range(1, supply.cycle + 1)]
    order = advice.rule.order(day.weekday, counts[: supply.shelf_life], counts[supply.shelf_life : supply.cycle - 1])
    said = f"{advice.instructions.verb.capitalize()} {in_cases(order, supply.case_size) if order else 'nothing'}"
    st.success(f"**{plain(said)} {purpose}.**" + ("" if day.correction else " No count would change that."))


def _boxes(advice: Advice, day: OrderDay) -> list[tuple[int, str]]:
    """The days left that each box stands for, and its label. Stock on its way counts its wait."""
    supply, earlier = advice.model.shop.supply, (day.weekday - day.counted_on) % WEEK
    weights, boxes = dict(day.by_date), []

    def dated(days_left: int) -> str:
        ahead = days_left - 1 + earlier
        return WEEKDAYS[(day.counted_on + ahead) % WEEK] if ahead < WEEK else f"{ahead} days ahead"

    # In the evening, the next morning's delivery is still on its way.
    on_shelf = supply.shelf_life - day.in_the_evening
    held = [left for left in supply.days_left_on(day.weekday) if left - 1 + earlier in weights]
    for _, run in groupby((left for left in held if left <= on_shelf), lambda left: weights[left - 1 + earlier]):
        alike = list(run)
        if len(alike) > _DATES_APART:
            boxes.append((alike[-1], f"Dated {dated(alike[0])} to {dated(alike[-1])}"))
        else:
            boxes += [(left, f"Dated {dated(left)}") for left in alike]
    arriving = [left for left in held if left > on_shelf]
    return boxes + [
        (
            left,
            f"Coming {WEEKDAYS[(day.weekday + left - supply.shelf_life) % WEEK]}"
            + " week" * (left - supply.shelf_life >= WEEK),
        )
        for left in arriving
    ]


def _count(advice: Advice, day: OrderDay, days_left: int, label: str, values: Mapping[str, Any]) -> int | None:
    key, today = state.count_key(day.weekday, days_left), EVERY_DAY[day.counted_on]

    def enter(count: int | None) -> None:
        if state.kept_values().get(state.COUNT_DAY) != today:  # a link has to say which day was counted
            state.set_value(state.COUNT_DAY, today)
        state.set_value(key, count)

    quantity = Quantity(label, kind="whole", optional=True)
    inputs.box_input(key.replace(".", "-"), quantity, values.get(key), advice.product.units, enter)
    return values.get(key)
