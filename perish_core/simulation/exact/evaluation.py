"""What any other rule earns, without noise: its long-run flows on the exact rule's Markov chain."""

from collections.abc import Callable

import numpy as np

from perish_core.simulation.exact.iteration import Chain, LongRun, Mornings
from perish_core.simulation.exact.states import States
from perish_core.simulation.shelf import Counts, Inventory
from perish_core.simulation.shop import Shop
from perish_core.simulation.week import WEEK


def evaluate_exactly(
    shop: Shop,
    order: Callable[[int, Inventory], Counts],
    markdown: Callable[[int, int, int], float],
    largest_orders: list[int],
) -> LongRun:
    """`order` takes the weekday and the stock, and `markdown` the weekday and the last-day and fresher units.

    `largest_orders` bounds each weekday's order. Raises ValueError if the state space is too large.
    """
    supply = shop.supply
    states = States(
        shop, tuple(largest_orders[(day - supply.lead_time) % WEEK] // supply.case_size for day in range(WEEK))
    )
    states.refuse_if_too_large()
    chain, orders, stickers = Chain(states), [], []
    for weekday, day in enumerate(chain.days):
        cases = order(weekday, Mornings(states, weekday))[..., 0] // supply.case_size
        orders.append(np.broadcast_to(cases, states.morning_shape(weekday)[:-1]))
        piles, places = np.unique([day.stock[0], day.stock[1:].sum(axis=0)], axis=1, return_inverse=True)
        chosen = day.markdowns.searchsorted([markdown(weekday, *pile) for pile in piles.T.tolist()])
        stickers.append(chosen.clip(max=len(day.markdowns) - 1)[places.ravel(), None])
    return chain.long_run(orders, stickers)
