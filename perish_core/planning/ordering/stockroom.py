"""The simulation's shelf with its deliveries to come kept by date, so that one can be looked at or cancelled."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from perish_core.simulation.demand import recorded_shoppers
from perish_core.simulation.engine import Day, Opening, Simulation
from perish_core.simulation.shelf import Counts
from perish_core.simulation.shop import Shop, Supply, Trade


class Stockroom:
    """Shelves without stickers, standing at the start of a day. As an `Inventory`, its arrays are by plan and shop.

    `demand` is by day, or by day and shop. `stock` is by days left, oldest first.
    """

    def __init__(self, shop: Shop, demand: Counts, plans: int = 1, stock: Sequence[int] = ()) -> None:
        self._life, self._lead = shop.supply.shelf_life, shop.supply.lead_time
        shoppers = recorded_shoppers(Trade(mean=1, fresh_share=shop.trade.fresh_share), demand)
        self._simulation = Simulation(Supply(self._life), shoppers, plans, Opening(stock=stock))
        self.due: Counts = np.zeros((len(demand) + self._lead, *self._simulation.shape), dtype=np.int64)

    @property
    def today(self) -> int:
        return self._simulation.day

    def expiring_within(self, days: int) -> Counts:
        arriving = self.due[self.today : self.today + min(max(days - self._life + 1, 0), self._lead)]
        return self._simulation.shelf.expiring_within(min(days, self._life)) + arriving.sum(axis=0)

    def by_days_left(self) -> Counts:
        """Units on the shelf with 1, 2, … days left, along a new first axis. Any delivery due today is among them."""
        stock = self._simulation.shelf.by_days_left()
        stock[-1] += self.due[self.today]
        return stock

    def order(self, units: ArrayLike) -> None:
        self.due[self.today + self._lead] = units

    def trade(self) -> Day:
        """Take in today's delivery, serve the day's shoppers and throw away what has expired."""
        simulation = self._simulation
        simulation.open()
        simulation.place_order(self.due[self.today])
        simulation.serve_early()
        simulation.serve_late()
        return simulation.close()
