"""What everybody in a class shares: a shop, and the seed that fixes its shoppers."""

from dataclasses import dataclass
from functools import cached_property

from perish_core.models.daily_shelf import DailyShelf
from perish_core.quantity import InputError
from perish_core.simulation.exact.counts import most_regulars
from perish_core.simulation.exact.states import States
from perish_core.simulation.shop import Shop
from perish_core.simulation.week import WEEK, WEEKDAYS
from perish_core.units import Units

DAYS = 4 * WEEK  # from a Monday

# Within these limits a turn fits a phone, and the exact rule takes a few seconds at most.
_LONGEST_LIFE = 7
_LONGEST_WAIT = 3
_MOST_CASES = 40
_MOST_SHOPPERS = 500
_MOST_STATES = 50_000
_MOST_WORK = 6e7


@dataclass(frozen=True)
class Setting:
    """One shop on one run of days. The shelf starts empty on a Monday.

    Attributes:
        model: The shop.
        largest_order: In units. It binds the player and the rules alike.
        on_order: The deliveries already on their way, Monday's first. What is left out is 0.
        seed: Any whole number. The same one brings the same shoppers.
        last_chance: Units that would expire while the shop is closed count as on their last day when it is last open.
            Without it they get no sticker, as in the links that lack this setting.

    Raises:
        ValueError: The shop is too large for a game, or its decisions could not be valued exactly.
    """

    model: DailyShelf
    largest_order: int
    on_order: tuple[int, ...] = ()
    seed: int = 1
    name: str = ""
    currency: str = "$"
    last_chance: bool = False

    def __post_init__(self) -> None:
        self._check_size()
        self._check_first_deliveries()
        trade = self.shop.trade
        if self.shop.markdowns and trade.sticker_window < 1 and (trade.rounded_gamma or trade.dispersion > 1):
            raise InputError(
                "A game with stickers late in the day needs steady demand (distribution = poisson), because only "
                "then are its decisions valued exactly."
            )

    @cached_property
    def shop(self) -> Shop:
        return self.model.shop

    @property
    def units(self) -> Units:
        return Units(self.currency)

    @property
    def counts_costs(self) -> bool:
        """Whether nothing is paid for the goods, so that the aim is the lowest cost."""
        return not self.model.price

    @property
    def days_played(self) -> tuple[object, ...]:
        """All that decides a score: equal for two settings that differ only in their labels."""
        return self.shop, self.largest_order, self.on_order, self.seed, self.last_piles

    @cached_property
    def last_piles(self) -> tuple[int, ...]:
        """By weekday: the most days left on a unit that can be stickered, and is thrown away that evening."""
        week, life = self.shop.trade.week, self.model.shelf_life
        if not (self.last_chance and self.shop.markdowns):
            return (1,) * WEEK
        waits = (next(wait for wait in range(1, WEEK + 1) if week[(day + wait) % WEEK]) for day in range(WEEK))
        return tuple(min(wait, life) if week[day] else 1 for day, wait in enumerate(waits))

    def _check_size(self) -> None:
        model, trade = self.model, self.shop.trade
        if model.shelf_life > _LONGEST_LIFE or model.lead_time > _LONGEST_WAIT:
            raise InputError(
                f"A game takes a shelf life (shelf_life) of up to {_LONGEST_LIFE} days, and a wait for a delivery "
                f"(lead_time) of up to {_LONGEST_WAIT}."
            )
        if not 1 <= self.largest_order // model.case_size <= _MOST_CASES:
            raise InputError(f"The largest order (largest_order) must be from 1 to {_MOST_CASES} cases.")
        if most_regulars(trade, trade.daily_means.max()) > _MOST_SHOPPERS:
            raise InputError(f"A game is for a shop that never has more than {_MOST_SHOPPERS} shoppers in a day.")
        states = States.of(self.shop, self.largest_order)
        if states.count > _MOST_STATES or states.work > _MOST_WORK:
            raise InputError(
                "This shop is too large for a game, which needs its exact rule within seconds. Lower the largest "
                "order (largest_order), the shelf life or the wait for a delivery."
            )

    def _check_first_deliveries(self) -> None:
        supply = self.shop.supply
        if any(self.on_order[supply.lead_time :]):
            raise InputError(f"The first deliveries (on_order) can cover only the {supply.lead_time}-day wait.")
        if supply.shelf_space is not None and sum(self.on_order) > supply.shelf_space:
            raise InputError("The first deliveries (on_order) do not fit the room in the shop (shelf_space).")
        for day, units in enumerate(self.on_order):
            if units % supply.case_size or not 0 <= units <= self.largest_order:
                raise InputError("The first deliveries (on_order) must be whole cases, within the largest order.")
            if units and day not in supply.delivery_days:
                raise InputError(f"The first deliveries (on_order) include a {WEEKDAYS[day]}, which has no delivery.")


# The player may sticker any share of the stock, so the rules may too.
# fmt: off
READY_SHOPS = {
    "bread": Setting(
        DailyShelf.preset(
            "bread", distribution="poisson", demand_mean=18, demand_sd=4.24, shelf_life=1, case_size=2, fresh_share=0,
            sticker_window=0.25, bargain_share=1, markdown_elasticity=1.6, shortage_cost=0, sticker_cost=0.03,
            max_markdown_share=1),
        largest_order=46, name="One-day bread (illustrative)", last_chance=True),
    "sandwiches": Setting(
        DailyShelf.preset("sandwiches", max_markdown_share=1),
        largest_order=32, on_order=(16,), name="Sandwiches, three deliveries (illustrative)", last_chance=True),
    "de-moor": Setting(
        DailyShelf.preset("paper-1"), largest_order=10, on_order=(4,), name="Setting of De Moor et al. 2022",
        last_chance=True),
}
# fmt: on
