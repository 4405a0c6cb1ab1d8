"""The simulation's shelf with its deliveries to come kept by date, so that one can be looked at or cancelled."""

import numpy as np
from numpy.typing import ArrayLike

from perish_core.simulation.demand import Shoppers
from perish_core.simulation.engine import Day, Simulation
from perish_core.simulation.shelf import Counts, Shelf
from perish_core.simulation.shop import Shop, Supply


class Stockroom:
    """Shelves without stickers, standing at the start of a day. As an `Inventory`, its arrays are by plan and shop.

    `demand` is by day and shop. `days_before` are those that the shelves which these carry on from have seen.
    """

    def __init__(self, shop: Shop, demand: Counts, plans: int = 1, days_before: int = 0) -> None:
        self.shop, self.demand, self._days_before = shop, demand, days_before
        self._life, self._lead = shop.supply.shelf_life, shop.supply.lead_time
        shoppers = _shoppers(demand, shop.trade.fresh_share, days_before)
        self._simulation = Simulation(Supply(self._life), shoppers, plans)
        self.due: Counts = np.zeros((len(demand) + self._lead + 1, *self._simulation.shape), dtype=np.int64)

    @property
    def today(self) -> int:
        return self._simulation.day

    def restarted(self, stock: Counts, coming: Counts, demand: Counts | None = None) -> "Stockroom":
        """Shelves whose day 0 is today, with the same demand unless other is given.

        `stock` is as `by_days_left` gives it and `coming` as `on_order` does. Either may have one plan or shop for all.
        """
        demand = self.demand[self.today :] if demand is None else demand
        room = Stockroom(self.shop, demand, max(stock.shape[1], coming.shape[1]), self._days_before + self.today)
        every = np.zeros((self._life, *room.due.shape[1:]), dtype=np.int64) + stock
        room.due[0], every[-1] = every[-1], 0
        room.due[1 : len(coming) + 1] = coming
        room._simulation.shelf = Shelf(every)
        return room

    def expiring_within(self, days: int) -> Counts:
        arriving = self.due[self.today : self.today + min(max(days - self._life + 1, 0), self._lead)]
        return self._simulation.shelf.expiring_within(min(days, self._life)) + arriving.sum(axis=0)

    def by_days_left(self) -> Counts:
        """Units on the shelf with 1, 2, … days left, along a new first axis. Any delivery due today is among them."""
        stock = self._simulation.shelf.by_days_left()
        stock[-1] += self.due[self.today]
        return stock

    def on_order(self) -> Counts:
        """Units ordered before today for later days, tomorrow's first, along a new first axis."""
        return self.due[self.today + 1 : self.today + self._lead]

    def order(self, units: ArrayLike) -> None:
        """`units` is one number, or one for each plan."""
        self.due[self.today + self._lead] = np.reshape(units, (-1, 1))

    def trade(self) -> Day:
        """Take in today's delivery, serve the day's shoppers and throw away what has expired."""
        simulation = self._simulation
        simulation.open()
        simulation.place_order(self.due[self.today])
        simulation.serve_early()
        simulation.serve_late()
        return simulation.close()


def _shoppers(demand: Counts, fresh_share: float, days_before: int) -> Shoppers:
    """That share of each day's take the freshest, rounded at random. No day's figures depend on another's demand."""
    rounding = np.random.default_rng(0).random((days_before + len(demand), demand.shape[1]))[days_before:]
    diggers = (fresh_share * demand + rounding).astype(np.int64)
    nobody = 0 * demand
    return Shoppers(nobody, nobody, demand - diggers, diggers, nobody[:, None], nobody[:, None], np.zeros(1))
