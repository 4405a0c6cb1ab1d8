"""How much does a calendar matter?"""

from dataclasses import replace
from typing import Any

import numpy as np

from perish_core.lessons.lesson import Lesson, Question
from perish_core.models.season_plan import SeasonPlan
from perish_core.scenario import Scenario
from perish_core.units import count, percent


def _asparagus(**changes: Any) -> Scenario:
    return Scenario.from_preset(SeasonPlan, "asparagus", **changes)


def _spacing(scenario: Scenario) -> str:
    best, even, units = scenario.solve(), SeasonPlan(**scenario.parameters).solve_evenly_spaced(), scenario.units
    gaps = np.diff(best.decision["delivery_times"])
    return (
        f"Only {percent(best.profit / even.profit - 1)} more: {units.money(best.profit)} against "
        f"{units.money(even.profit)}. The best gaps run from {units.duration(gaps.min())} at the peak to "
        f"{units.duration(gaps.max())} at the edges. They vary far less than demand does, so an even calendar "
        "is not far from the best."
    )


def _half_or_double(scenario: Scenario) -> str:
    model, fewer = scenario.build(), scenario.solve()
    best = model.solve()
    more = model.solve(deliveries=2 * best.decision["deliveries"])
    return (
        f"Halving the deliveries gives up {percent(1 - fewer.profit / best.profit)} of the profit, and doubling them "
        f"{percent(1 - more.profit / best.profit)}: the peak is flat. Waste is another matter. It is "
        f"{count(fewer.metrics['units_wasted'])} units with {fewer.decision['deliveries']} deliveries, "
        f"{count(best.metrics['units_wasted'])} with {best.decision['deliveries']} and "
        f"{count(more.metrics['units_wasted'])} with {more.decision['deliveries']}, so cutting it costs little."
    )


def _patient_shoppers(scenario: Scenario) -> str:
    patient, usual, units = scenario.solve(), _asparagus().solve(), scenario.units
    return (
        f"No. The first delivery comes only after {units.duration(patient.decision['delivery_times'][0])}, and "
        f"{percent(patient.metrics['units_backlogged'] / patient.metrics['units_sold'])} of all sales are to shoppers "
        f"who waited. A promised unit cannot spoil, so waste falls from {count(usual.metrics['units_wasted'])} to "
        f"{count(patient.metrics['units_wasted'])} units, and profit rises from {units.money(usual.profit)} to "
        f"{units.money(patient.profit)}."
    )


def _faster_spoilage(scenario: Scenario) -> str:
    warm, usual, units = scenario.solve(), _asparagus().solve(), scenario.units
    more_waste = warm.metrics["units_wasted"] / usual.metrics["units_wasted"] - 1
    return (
        f"Hardly: from {units.money(usual.decision['price'])} to {units.money(warm.decision['price'])}. The calendar "
        f"takes the strain instead, with {warm.decision['deliveries']} deliveries in place of "
        f"{usual.decision['deliveries']}. Deliveries cost the same however much sells, so they do not enter the price, "
        f"and they hold the rise in waste to {percent(more_waste)}."
    )


LESSON = Lesson(
    "How much does a calendar matter?",
    [
        Question(
            "Asparagus has a short season with a clear peak. How much more does the best calendar earn than evenly "
            "spaced deliveries?",
            _asparagus(),
            _spacing,
        ),
        Question(
            "The supplier will come only four times, half the best number. How much profit goes? And at double?",
            replace(_asparagus(), held={"deliveries": 4}),
            _half_or_double,
        ),
        Question(
            "Now every shopper will wait for the next delivery, though waiting still costs you goodwill. Should the "
            "shelf be stocked on opening day?",
            _asparagus(impatience=0),
            _patient_shoppers,
        ),
        Question(
            "A warm spring makes the stock spoil four times as fast. Should the price go up to pay for it?",
            _asparagus(spoilage_rate=0.2),
            _faster_spoilage,
        ),
    ],
)
