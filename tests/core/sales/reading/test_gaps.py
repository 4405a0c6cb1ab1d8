import numpy as np
import pytest

from perish_core.sales.reading.gaps import on_idle_weekdays, unbelievable_gaps


def patchy(seed):
    draw = np.random.default_rng(seed)
    units = draw.poisson(draw.choice([0.3, 2, 5, 20, 60]), 90) * (draw.random(90) > draw.choice([0, 0.03, 0.1, 0.5]))
    for start in draw.integers(90, size=2):
        units[start : start + draw.integers(30)] = 0
    return units * (np.arange(90) % 7 != draw.integers(14)).astype(float), draw.random(90) < draw.choice([0, 0.5])


@pytest.mark.parametrize("seed", range(12))
def test_without_hindsight_a_day_is_judged_as_in_a_file_that_ends_on_it(seed):
    units, recorded = patchy(seed)
    weekdays, ends = np.arange(90) % 7, range(1, 91)
    then = [unbelievable_gaps(units[:end], recorded[:end], 15, 0.1)[-1] for end in ends]
    assert unbelievable_gaps(units, recorded, 15, 0.1, hindsight=False).tolist() == then
    then = [on_idle_weekdays(units[:end], weekdays[:end], 0)[-1] for end in ends]
    assert on_idle_weekdays(units, weekdays, 0, hindsight=False).tolist() == then


def test_hindsight_takes_in_a_whole_gap_and_the_time_only_its_end():
    units = np.array([4.0] * 30 + [0] * 10 + [4] * 5)
    gaps = [unbelievable_gaps(units, units > 0, 15, 0.1, hindsight=known) for known in (True, False)]
    assert [np.flatnonzero(each).tolist() for each in gaps] == [[*range(30, 40)], [*range(34, 40)]]
