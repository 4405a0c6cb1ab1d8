import numpy as np

from perish_core.lessons.season_plan import LESSON
from perish_core.units import percent

SPACING, HALVED, PATIENT, WARM = LESSON.questions
USUAL = SPACING.scenario.solve()


def answer(question):
    return question.answer(question.scenario)


def test_the_best_calendar_gains_little_and_its_gaps_vary_less_than_demand():
    model = SPACING.scenario.build()
    gain = USUAL.profit / model.solve_evenly_spaced().profit - 1
    assert 0 < gain < 0.02
    assert percent(gain) in answer(SPACING)
    times = np.array(USUAL.decision["delivery_times"])
    gaps, middles = np.diff(times), (times[1:] + times[:-1]) / 2
    demand = np.exp(-0.5 * ((middles - model.peak_time) / model.peak_width) ** 2)
    assert abs(middles[gaps.argmin()] - model.peak_time) < gaps.min()
    assert gaps.argmax() in (0, len(gaps) - 1)
    assert gaps.max() / gaps.min() < np.sqrt(demand.max() / demand.min())


def test_profit_is_flat_in_the_number_of_deliveries_but_waste_is_not():
    fewer, more = HALVED.scenario.solve(), HALVED.scenario.build().solve(deliveries=16)
    assert 2 * fewer.decision["deliveries"] == USUAL.decision["deliveries"] == 8
    assert min(fewer.profit, more.profit) > 0.9 * USUAL.profit
    assert fewer.metrics["units_wasted"] > 1.8 * USUAL.metrics["units_wasted"] > 3.3 * more.metrics["units_wasted"]
    assert percent(1 - more.profit / USUAL.profit) in answer(HALVED)


def test_patient_shoppers_make_an_empty_shelf_pay():
    patient = PATIENT.scenario.solve()
    assert patient.decision["delivery_times"][0] > 3
    assert patient.metrics["units_wasted"] < USUAL.metrics["units_wasted"] / 2
    assert patient.profit > USUAL.profit
    assert PATIENT.scenario.units.money(patient.profit) in answer(PATIENT)


def test_spoilage_moves_the_calendar_and_hardly_the_price():
    warm = WARM.scenario.solve()
    assert WARM.scenario.parameters["spoilage_rate"] == 4 * SPACING.scenario.parameters["spoilage_rate"]
    assert 1 < warm.decision["price"] / USUAL.decision["price"] < 1.02
    assert warm.decision["deliveries"] > 1.5 * USUAL.decision["deliveries"]
    assert 1 < warm.metrics["units_wasted"] / USUAL.metrics["units_wasted"] < 2
    assert f"{warm.decision['deliveries']} deliveries" in answer(WARM)
