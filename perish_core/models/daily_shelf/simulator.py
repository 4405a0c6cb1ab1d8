"""Many plans in many shops at once, a day at a time.

A shelf is a stretch of the number line, from `front` (the oldest unit) to `back` (the freshest). A delivery extends
the back, shoppers take from either end, and `ends` remembers where each delivery stops. Serving any number of
shoppers is then a few sums and minima, and nothing has to move as stock ages.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from perish_core.model import Array
from perish_core.models.daily_shelf.parameters import WEEK, ShelfParameters
from perish_core.models.daily_shelf.runs import Run
from perish_core.models.daily_shelf.shoppers import Counts, Shoppers

_GOLDEN_RATIO = (1 + 5**0.5) / 2  # its multiples spread evenly, however many are taken


class Rule(NamedTuple):
    """A plan as the shop follows it."""

    order_up_to: int
    markdown: float = 0.0
    markdown_days: int = 0

    @property
    def sticker(self) -> tuple[float, int]:
        return self.markdown, self.markdown_days

    @property
    def has_sticker(self) -> bool:
        return self.markdown > 0 and self.markdown_days > 0

    @property
    def effective(self) -> "Rule":
        """A sticker that takes nothing off, or is on for no days, is no sticker."""
        return self if self.has_sticker else Rule(self.order_up_to)


class Day(NamedTuple):
    """Units by plan and shop. The shelf can be read only until the next day is simulated."""

    number: int  # 0 is a Monday
    delivered: Counts
    sold_to_regulars: Counts
    sold_to_hunters: Counts
    sold_marked_down: Counts
    wasted: Counts
    kept: Counts
    ends: Counts  # of each delivery, in a ring: the one with n days left is in row (number + n) % rows
    at_opening: tuple[Counts, Counts]  # the shelf's front and back
    at_closing: tuple[Counts, Counts]

    def opening_stock(self) -> Counts:
        """Units with 1, 2, … days left, along a new first axis."""
        return np.diff(np.roll(self.ends, -self.number, axis=0).clip(*self.at_opening), axis=0)

    def life_sold(self) -> Counts:
        """The days left on each unit sold today, summed."""
        before, after = (
            (back - np.minimum(np.maximum(self.ends, front), back)).sum(axis=0)
            for front, back in (self.at_opening, self.at_closing)
        )
        return before - after


def levels_by_weekday(model: ShelfParameters, order_up_to: ArrayLike) -> Counts:
    """Each weekday's level along a new first axis. Orders round up, so part of a unit counts as a whole one."""
    covered = (np.arange(WEEK)[:, None] + np.arange(model.lead_time + 1)) % WEEK
    levels = np.multiply.outer(model.week[covered].mean(axis=1), order_up_to)
    return np.ceil(levels * (1 - 1e-14)).astype(np.int64)


def simulate(model: ShelfParameters, run: Run, rules: Sequence[Rule], shoppers: Shoppers) -> Iterator[Day]:
    """The days of a run after its warm-up."""
    order_up_to, markdowns, markdown_days = map(np.array, zip(*(rule.effective for rule in rules), strict=True))
    levels = levels_by_weekday(model, order_up_to)
    whole = _integer_type(run.days * (int(levels.max()) + model.case_size), shoppers)
    oldest_first, freshest_first, switchers, hunters = (np.ascontiguousarray(kind, whole) for kind in shoppers[:4])
    discount = np.searchsorted(shoppers.markdowns, markdowns)

    rows = model.shelf_life + 1
    ends = np.zeros((rows, len(rules), run.shops), whole)
    ends_by_row_and_plan = ends.reshape(-1, run.shops)
    last_marked = (np.arange(rows)[:, None] + markdown_days) % rows * len(rules) + np.arange(len(rules))
    front = back = kept = on_order = nothing = np.zeros_like(ends[0])
    orders = deque([nothing] * model.lead_time)

    for number, level in enumerate(_daily_levels(model, run, levels.astype(whole))):
        order = np.maximum(level - kept - on_order, nothing)
        if model.case_size > 1:
            order = (order + (model.case_size - 1)) // model.case_size * model.case_size
        orders.append(order)
        delivered = orders.popleft()
        on_order = on_order + order - delivered
        ends[(number + model.shelf_life) % rows] = back = back + delivered
        marked_end = np.maximum(ends_by_row_and_plan.take(last_marked[number % rows], axis=0), front)

        after_oldest = np.minimum(front + oldest_first[number], back)
        after_switchers = _take_marked(after_oldest, switchers[number].take(discount, axis=0), marked_end)
        still_digging = freshest_first[number] - (after_switchers - after_oldest)
        closing_back = np.maximum(back - still_digging, after_switchers)
        marked_left_end = np.minimum(marked_end, closing_back)
        closing_front = _take_marked(after_switchers, hunters[number].take(discount, axis=0), marked_left_end)
        after_expiry = np.maximum(np.minimum(ends[(number + 1) % rows], closing_back), closing_front)
        kept = closing_back - after_expiry

        if number >= run.warm_up:
            yield Day(
                number,
                delivered,
                sold_to_regulars=(after_switchers - front) + (back - closing_back),
                sold_to_hunters=closing_front - after_switchers,
                sold_marked_down=marked_end - front - np.maximum(marked_left_end - closing_front, nothing),
                wasted=after_expiry - closing_front,
                kept=kept,
                ends=ends,
                at_opening=(front, back),
                at_closing=(closing_front, closing_back),
            )
        front, back = after_expiry, closing_back
        np.minimum(ends, back, out=ends)


def _take_marked(front: Counts, shoppers: Counts, marked_end: Counts) -> Counts:
    """The front of the shelf after these shoppers have taken what marked-down units there are."""
    return np.maximum(np.minimum(front + shoppers, marked_end), front)


def _integer_type(most_units: int, shoppers: Shoppers) -> type[np.signedinteger]:
    """Narrow integers are twice as fast, where no position or running total can overflow them."""
    largest = most_units + max(int(kind.max()) for kind in shoppers[:4])
    return np.int32 if largest <= np.iinfo(np.int32).max else np.int64


def _daily_levels(model: ShelfParameters, run: Run, levels: Counts) -> Iterator[Counts]:
    usual = np.repeat(levels[:, :, None], run.shops, axis=2)
    starting = _share_stocked(model, run.shops)
    for number in range(run.days):
        level = usual[number % WEEK]
        yield np.rint(level * starting[number]).astype(level.dtype) if number < len(starting) else level


def _share_stocked(model: ShelfParameters, shops: int) -> Array:
    """The share of its level that each shop orders up to, on each of the first days.

    Ordering up to a level repeats the past: one big first order would come back every cycle, for ever if the life is
    one day. So a shop fills up over a whole cycle, in step with demand. Big cases make cycles of their own, so the
    shops open on different days, and the counted weeks catch every phase.
    """
    cycle = model.cycle
    opening = (np.arange(shops) * _GOLDEN_RATIO % 1 * cycle).astype(int)
    days = np.arange(2 * cycle)[:, None]
    demand_so_far = np.cumsum(model.week[(np.arange(-cycle, 2 * cycle) + model.lead_time) % WEEK])
    since_opening = demand_so_far[days + cycle] - demand_so_far[opening + cycle - 1]
    in_a_cycle = demand_so_far[days + cycle] - demand_so_far[days]
    return np.clip(since_opening / np.maximum(in_a_cycle, 1e-9), 0, 1)
