"""What do I order today? The count by date and what is on its way go in, and cases come out."""

from datetime import date
from functools import partial
from itertools import groupby

import streamlit as st

from perish_core.models.daily_shelf.instructions import OrderDay, in_cases
from perish_core.planning.advice import Advice
from perish_core.quantity import Quantity
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_ui.runtime import session
from perish_ui.text import plain
from perish_ui.widgets import inputs

_COUNTS = "product_counts"
_DATES_APART = 4  # more dates than this that count alike share one box


def show_todays_order(advice: Advice) -> None:
    told, supply = advice.instructions, advice.model.shop.supply
    days = {day.when: day for day in told.order_days}
    today = min(days, key=lambda name: (days[name].counted_on - date.today().weekday()) % WEEK)
    when, widget = session.choice("product-order-day", list(days), today)
    st.pills("Today is", list(days), required=True, **widget)
    day, counts = days[when], [0] * supply.cycle
    if day.correction:
        with st.container(horizontal=True, key="counts"):
            typed = {left: _count(advice, f"{when}-{left}-{label}", label) for left, label in _boxes(advice, day)}
        if all(count is None for count in typed.values()):
            st.caption("Type what is on the shelf, by its last day. An empty box counts as 0.")
            return
        counts = [typed.get(left) or 0 for left in range(1, supply.cycle + 1)]
    life = supply.shelf_life
    order = advice.rule.order(day.weekday, counts[:life], counts[life : supply.cycle - 1])
    amount = in_cases(order, supply.case_size) if order else "nothing"
    said = f"{told.verb.capitalize()} {amount} for {WEEKDAYS[day.arrives]}."
    st.success(f"**{plain(said)}**" + ("" if day.correction else " No count would change that."))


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


def _count(advice: Advice, key: str, label: str) -> int | None:
    typed = st.session_state.setdefault(_COUNTS, {})
    name = "count-" + "-".join(key.lower().split())
    quantity = Quantity(label, kind="whole", optional=True)
    inputs.box_input(name, quantity, typed.get(key), advice.product.units, partial(typed.__setitem__, key))
    return typed.get(key)
