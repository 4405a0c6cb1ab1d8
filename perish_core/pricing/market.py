"""The price list's equations: nested demand with constant elasticities, and waste that follows the daily spread.

Product i has today's price p⁰, weekly sales u⁰, waste share w, own elasticity e and share s of its category's takings.
σ is the switching within a category, and money is net of tax.

    pull_i  = (p_i / p⁰_i) ^ (−e_i / (1 − σ·s_i))
    u_i     = u⁰_i · pull_i · (Σ_j s_j·pull_j) ^ (−σ)             over the products j of its category
    waste_i = u⁰_i · w_i/(1 − w_i) · S(u_i)/S(u⁰_i),              S(u) = √(u/7 + (0.2·u/7)²)
    profit  = Σ_i  p_i·u_i − c_i·(u_i + waste_i)

A product with no category is a category of its own, where s = 1 and σ cancels. Every function takes ratios p/p⁰ with
products along the last axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from perish_core.pricing.item import Item

Array = NDArray[np.float64]

_SWING = 0.2  # of a day's demand, beside the chance of single shoppers
_TINY = 1e-300


def spread(weekly: Array) -> Array:
    """S(u): the standard deviation of a day's demand."""
    daily = weekly / 7
    return np.sqrt(daily * (1 + _SWING**2 * daily))


@dataclass(frozen=True, eq=False)
class Market:
    """A list's figures as arrays."""

    shelf_price: Array  # today's, with tax
    price: Array  # today's, without
    cost: Array
    sales: Array
    waste_share: Array
    elasticity: Array
    switching: float
    group: NDArray[np.intp]  # each product's category, numbered from 0
    share: Array
    waste_per_spread: Array
    _order: NDArray[np.intp]  # of the products by category, and where each category starts in it
    _starts: NDArray[np.intp]

    @classmethod
    def of(cls, items: Sequence[Item]) -> Self:
        """Shoppers who mind no price; `with_shoppers` adds the rest."""
        numbers: dict[str | int, int] = {}
        group = np.array([numbers.setdefault(item.category or k, len(numbers)) for k, item in enumerate(items)])
        shelf_price, price, cost, sales, waste_share = np.array(
            [(item.price, item.net_price, item.unit_cost, item.weekly_sales, item.waste_share) for item in items], float
        ).T.copy()
        takings = np.maximum(price * sales, _TINY)  # so that a category which sells nothing still has shares
        order = np.argsort(group, kind="stable")
        return cls(
            *(shelf_price, price, cost, sales, waste_share, np.zeros(len(items)), 0.0, group),
            share=takings / np.bincount(group, takings)[group],
            waste_per_spread=sales * waste_share / (1 - waste_share) / np.maximum(spread(sales), _TINY),
            _order=order,
            _starts=np.searchsorted(group[order], np.arange(len(numbers))),
        )

    def with_shoppers(self, elasticity: Array, switching: float) -> Self:
        return replace(self, elasticity=elasticity, switching=switching)

    @property
    def takings(self) -> Array:
        return self.price * self.sales

    @property
    def exponent(self) -> Array:
        return self.elasticity / (1 - self.switching * self.share)

    def over_category(self, values: Array, combine: np.ufunc = np.add) -> Array:
        """For each product, the sum of `values` over its category."""
        return combine.reduceat(values[..., self._order], self._starts, axis=-1)[..., self.group]

    def units(self, ratios: Array) -> Array:
        return self._demand(ratios)[0]

    def waste(self, units: Array) -> Array:
        return self.waste_per_spread * spread(units)

    def profits(self, ratios: Array, units: Array, cost: Array) -> Array:
        """Each product's."""
        return self.price * ratios * units - cost * (units + self.waste(units))

    def profit(self, ratios: Array, cost: Array) -> Array:
        return self.profits(ratios, self.units(ratios), cost).sum(axis=-1)

    def profit_and_slopes(self, ratios: Array, cost: Array) -> tuple[Array, Array]:
        """The profit, and its derivative by each ratio.

        With a the exponent, t_i = s_i·pull_i / Σ s_j·pull_j and m_j = u_j·∂profit/∂u_j,
        ∂profit/∂ln p_i = p_i·u_i − a_i·(m_i − σ·t_i·Σ_j m_j).
        """
        units, new_share = self._demand(ratios)
        takings, wasted, swing = self.price * ratios * units, self.waste(units), _SWING**2 * units / 7
        marginal = takings - cost * (units + wasted * (0.5 + swing) / (1 + swing))
        slopes = takings - self.exponent * (marginal - self.switching * new_share * self.over_category(marginal))
        return (takings - cost * (units + wasted)).sum(axis=-1), slopes / ratios

    def _demand(self, ratios: Array) -> tuple[Array, Array]:
        """The units, and each product's part of Σ s·pull. Logarithms keep a steep exponent from overflowing."""
        log_pull = -self.exponent * np.log(ratios)
        top = self.over_category(log_pull, np.maximum) if np.abs(log_pull).max() > 200 else 0.0
        weighted = self.share * np.exp(log_pull - top)
        # Dividing by the shares' own sum, which is 1 but for rounding, gives today's sales back to the last digit.
        total = np.maximum(self.over_category(weighted), _TINY)
        log_index = top + np.log(total / self.over_category(self.share))
        return self.sales * np.exp(np.minimum(log_pull - self.switching * log_index, 300)), weighted / total
