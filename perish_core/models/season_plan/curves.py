"""The model's curves: demand by price and by time, patience, and what it costs to be early or late."""

import numpy as np
from scipy.special import ndtr, ndtri

from perish_core.model import Numbers
from perish_core.models.season_plan.parameters import HIGHEST_PRICE, SeasonParameters

TINY = 1e-100  # in place of a zero rate, so that (e^(rate·x) − 1)/rate needs no second formula


def demand_level(model: SeasonParameters, price: Numbers) -> Numbers:
    """A(p): the factor of demand that depends on the price."""
    if model.price_curve == "linear":
        return model.price_slope * np.maximum(model.market_size / model.price_slope - price, 0)
    if model.price_curve == "isoelastic":
        return model.market_size * np.power(price, -model.elasticity)
    return model.market_size * np.exp(-model.price_decay * price)


def price_limits(model: SeasonParameters) -> tuple[Numbers, Numbers]:
    """The lowest and the highest allowed price."""
    ceiling = model.market_size / model.price_slope if model.price_curve == "linear" else HIGHEST_PRICE
    return model.price_range(np.minimum(ceiling, HIGHEST_PRICE))


def best_price(model: SeasonParameters, cost_per_sale: Numbers) -> Numbers:
    """The allowed price that maximises (p − cost)·A(p)."""
    if model.price_curve == "linear":
        price = (model.market_size / model.price_slope + cost_per_sale) / 2
    elif model.price_curve == "isoelastic":
        price = cost_per_sale * model.elasticity / np.maximum(model.elasticity - 1, 0)
    else:
        price = cost_per_sale + 1 / model.price_decay
    low, high = price_limits(model)
    return np.maximum(np.fmin(price, high), low)


def log_trend(model: SeasonParameters, time: Numbers) -> Numbers:
    """The logarithm of g(t), so that it can meet a huge spoilage factor without overflow."""
    if model.trend == "peak":
        return -0.5 * ((time - model.peak_time) / model.peak_width) ** 2
    growth = model.trend_rate * time
    return growth if model.trend == "exponential" else np.log1p(growth)


def trend_growth(model: SeasonParameters, time: Numbers) -> Numbers:
    """g′(t)/g(t)."""
    if model.trend == "peak":
        return (model.peak_time - time) / model.peak_width**2
    return model.trend_rate if model.trend == "exponential" else model.trend_rate / (1 + model.trend_rate * time)


def busiest_time(model: SeasonParameters) -> Numbers:
    """When g is highest within the season."""
    if model.trend == "peak":
        return np.clip(model.peak_time, 0, model.horizon)
    return np.where(model.trend_rate < 0, 0.0, model.horizon)


def paced_time(model: SeasonParameters, start: Numbers, end: Numbers, share: Numbers) -> Numbers:
    """The time by which this share of ∫√g has passed: the economic order quantity spaces deliveries like that."""
    if model.trend == "peak":
        # Mirrored so that both ends lie in the lower tail, where the normal distribution keeps its digits.
        spread = np.sqrt(2) * np.where(start > model.peak_time, -1, 1) * model.peak_width
        first, last = (ndtr((time - model.peak_time) / spread) for time in (start, end))
        time = model.peak_time + spread * ndtri(first + share * (last - first))
    else:
        rate = trend_growth(model, start) + TINY
        if model.trend == "exponential":
            time = start + 2 * np.log1p(share * np.expm1(rate * (end - start) / 2)) / rate
        else:
            whole = np.expm1(1.5 * np.log1p(rate * (end - start)))
            time = start + np.expm1(np.log1p(share * whole) / 1.5) / rate
    return np.fmin(np.fmax(time, start), end)


def patience(model: SeasonParameters, wait: Numbers) -> tuple[Numbers, Numbers]:
    """The shares of shoppers who wait and who leave: β and 1 − β, each to full precision."""
    strain = model.impatience * wait
    if model.patience_curve == "exponential":
        return np.exp(-strain), -np.expm1(-strain)
    staying = 1 / (1 + strain)
    return staying, strain * staying


def keeping_rate(model: SeasonParameters) -> Numbers:
    """What a unit in stock costs per time unit, in storage and spoilage: φ′(0)."""
    return model.holding_cost + model.unit_cost * model.spoilage_rate


def keeping_cost(model: SeasonParameters, age: Numbers) -> Numbers:
    """φ: the cost of having one good unit to sell at this age."""
    rate = model.spoilage_rate + TINY
    return keeping_rate(model) * np.expm1(rate * age) / rate


def age_costing(model: SeasonParameters, cost: Numbers) -> Numbers:
    """The inverse of `keeping_cost`; infinite if keeping is free."""
    rate = model.spoilage_rate + TINY
    return np.log1p(rate * np.divide(np.maximum(cost, TINY), keeping_rate(model))) / rate


def lost_sale_value(model: SeasonParameters, price: Numbers) -> Numbers:
    """The margin and goodwill that go with a shopper who leaves; negative at a price far below cost."""
    return price - model.unit_cost + model.lost_sale_cost


def shortage_cost(model: SeasonParameters, price: Numbers, wait: Numbers) -> Numbers:
    """ψ: the cost of a shopper who comes this long before a delivery."""
    staying, leaving = patience(model, wait)
    return model.backlog_cost * wait * staying + lost_sale_value(model, price) * leaving


def shortage_slope(model: SeasonParameters, price: Numbers, wait: Numbers) -> Numbers:
    """ψ′."""
    at_once = model.backlog_cost + lost_sale_value(model, price) * model.impatience
    strain = model.impatience * wait
    if model.patience_curve == "exponential":
        return (at_once - model.backlog_cost * strain) * np.exp(-strain)
    return at_once / (1 + strain) ** 2


def worst_wait(model: SeasonParameters, price: Numbers) -> Numbers:
    """The wait at which ψ is highest within the season. With exponential patience ψ rises and then falls."""
    if model.patience_curve == "reciprocal":
        return model.horizon
    hump = shortage_slope(model, price, 0.0) / (model.backlog_cost * model.impatience + TINY)
    return np.clip(hump, 0, model.horizon)


def worst_shortage_cost(model: SeasonParameters, price: Numbers) -> Numbers:
    """The highest ψ within the season, or zero if that is negative."""
    return np.maximum(shortage_cost(model, price, worst_wait(model, price)), 0)
