"""The smooth maximum against its definition, and the descent on a known valley."""

import numpy as np
from pytest import approx

from arraydash.arrays.descent import descend, log_norm


def test_the_norm_and_its_shares_are_those_of_the_definition():
    values = np.array([0, 0.3, 2, 1.9])
    log, shares = log_norm(values, 7)
    assert np.exp(log) == approx(np.linalg.norm(values, 7))
    assert shares == approx(values**7 / np.sum(values**7))
    assert log_norm(1e100 * values, 320)[0] == approx(np.log(2e100))


def test_descent_finds_the_end_of_rosenbrocks_valley_and_shows_each_better_point():
    evaluated, shown = [], []

    def valley(point):
        ((x, y),) = point
        evaluated.append(point)
        slope = np.array([[2 * (x - 1) - 400 * x * (y - x**2), 200 * (y - x**2)]])
        return (1 - x) ** 2 + 100 * (y - x**2) ** 2, slope

    start = np.array([[-1.2, 1]], np.float32)
    last = descend(valley, start, 200, lambda point: shown.append((point == evaluated[-1]).all()))
    assert (last.dtype, last) == (np.float32, approx(np.ones((1, 2)), abs=1e-4))
    assert len(shown) > 10
    assert all(shown)
