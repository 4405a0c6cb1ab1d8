import numpy as np
import pytest

from perish_core.search import maximise


def test_each_problem_of_a_batch_finds_its_own_peak_even_on_a_face():
    peaks = np.array([[0.3141, -0.5, 0.9], [0.2718, 0.6, 1.7]])
    found = maximise(lambda x, y: -((x - peaks[0]) ** 2) - (y - peaks[1]) ** 2, (9, 9), 3)
    assert found == pytest.approx(peaks.clip(0, 1), abs=1e-6)


def test_a_narrow_peak_beats_a_broad_one_that_looks_higher_on_the_coarse_grid():
    def two_hills(x):
        return np.maximum(1 - (x - 0.2) ** 2, 1.1 - 100 * (x - 0.75) ** 2)

    assert maximise(two_hills, (11,), 1)[0, 0] == pytest.approx(0.75, abs=1e-6)


def test_nan_is_never_chosen():
    assert maximise(lambda x: np.where(x > 0.5, np.nan, x), (9,), 1)[0, 0] == pytest.approx(0.5)
