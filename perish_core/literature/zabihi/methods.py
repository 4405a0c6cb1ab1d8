"""The algorithm of Zabihi and Khakzar Bafraei (section 4.3): block coordinate ascent on profit per time unit.

For a given price it solves the first-order conditions for the markdown time and the cycle, by a scan and Brent's
method. It then takes the best price for those times, and repeats. It stops when the price moves by less than 10⁻⁴ of
itself, and gives up after 100 iterations. It finds an interior local maximum, which need not be the global one.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from perish_core.literature.paper import Iterations, Step
from perish_core.model import Numbers
from perish_core.models.markdown_timing import MarkdownTiming
from perish_core.models.markdown_timing.objective import account, best_price, demand_lines, phases
from perish_core.units import precise

_FIRST_PRICE = 0.6  # of the price at which demand ends, as in both examples
_SETTLED = 1e-4  # of the price; the paper says only "small"
_MAX_ITERATIONS = 100
_SCAN_POINTS = 40
_EARLIEST = 1e-3  # of the shortest time scale: where the scan for a markdown time begins


class FirstOrderConditions:
    """Equations 16 to 18, solved within the model's limits, with a count of the evaluations."""

    def __init__(self, model: MarkdownTiming) -> None:
        self.model, self.evaluations = model, 0

    def stationary_times(self, price: float) -> tuple[float, float] | None:
        """The markdown time and cycle of the first inner peak at this price, if there is one."""
        model = self.model
        earliest = model.earliest_markdown or _EARLIEST * min(model.boost_time, model.min_cycle)

        def gain_from_waiting(age: Numbers) -> Numbers:
            at_list_price, marked_down = self._earnings(price, age)
            return at_list_price - marked_down

        markdown_time = self._first_peak(gain_from_waiting, earliest)
        if markdown_time is None:
            return None

        def gain_from_lengthening(cycle_length: Numbers) -> Numbers:
            latest = self._earnings(price, cycle_length)[1] * np.exp(-model.decay * cycle_length)
            return latest - account(model, price, markdown_time, cycle_length).profit

        cycle_length = self._first_peak(gain_from_lengthening, max(markdown_time, model.min_cycle))
        return None if cycle_length is None else (markdown_time, cycle_length)

    def best_price(self, markdown_time: float, cycle_length: float) -> float:
        """The best allowed price for these times."""
        self.evaluations += 1
        model = self.model
        return float(best_price(model, *phases(model, markdown_time, cycle_length), *model.decision_range("price"))[0])

    def _earnings(self, price: float, age: Numbers) -> tuple[Numbers, Numbers]:
        """What a moment at this age earns at either price, before the fading that both share."""
        model = self.model
        full, reduced = demand_lines(model, price)
        cost, boost = model.unit_cost + model.holding_cost * age, (age / model.boost_time) ** model.boost_power
        return (price - cost) * full, (price * (1 - model.discount) - cost) * reduced * boost

    def _first_peak(self, slope: Callable[[Numbers], Numbers], earliest: float) -> float | None:
        """Where the slope first turns from positive to negative, from `earliest` to the shelf life."""
        if earliest >= self.model.max_cycle:
            return None
        times = np.geomspace(earliest, self.model.max_cycle, _SCAN_POINTS)
        slopes = slope(times)
        self.evaluations += _SCAN_POINTS
        sign_changes = np.flatnonzero((slopes[:-1] > 0) & (slopes[1:] <= 0))
        if not len(sign_changes):
            return None
        early, late = times[sign_changes[0] : sign_changes[0] + 2]
        try:
            root, report = brentq(slope, early, late, xtol=1e-9 * early, full_output=True, disp=False)
        except ValueError:
            return None  # the change of sign was only rounding
        self.evaluations += report.function_calls
        return float(root)


def alternate(model: MarkdownTiming) -> Iterations:
    """Run the method on this scenario and return its iterations. It starts at 60% of the price at which demand ends."""
    conditions = FirstOrderConditions(model)
    price = float(np.clip(_FIRST_PRICE * model.market_size / model.price_slope, *model.decision_range("price")))
    steps: list[Step] = []

    def stop(converged: bool, message: str) -> Iterations:
        return Iterations(steps, conditions.evaluations, converged, message)

    for _ in range(_MAX_ITERATIONS):
        with np.errstate(all="ignore"):
            times = conditions.stationary_times(price)
            if times is None:
                return stop(
                    False,
                    f"At a price of {precise(price)} we found no markdown time and gap between deliveries, inside "
                    "their limits, at which profit peaks, so the method cannot go on.",
                )
            following = conditions.best_price(*times)
        plan = dict(zip(model.decisions, (price, *times), strict=True))
        note = f"The best price for these times is {precise(following)}."
        steps.append(Step(plan, float(model.profits(**plan)), note))
        if abs(following - price) <= _SETTLED * price:
            return stop(True, "The price moved by less than a hundredth of a per cent.")
        price = following
    return stop(False, f"The price was still moving after {_MAX_ITERATIONS} iterations.")
