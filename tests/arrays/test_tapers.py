"""Bayliss's taper against its own side-lobe level, and the search for codes against rounding."""

import itertools

import numpy as np
import pytest
from pytest import approx

from arraydash.arrays.codes import LevelMask, search_codes
from arraydash.arrays.steps import Steps
from arraydash.arrays.tapers import BAYLISS_LIMITS_DB, difference_taper, fitting_nbar


def lobes_db(weights):
    """The heights of all lobes at λ/2 spacing, the highest first."""
    level = np.abs(np.fft.fft(weights, 2**15))
    peaks = level[(level > np.roll(level, 1)) & (level >= np.roll(level, -1))]
    return 20 * np.log10(np.sort(peaks)[::-1] / level.max())


@pytest.mark.parametrize("level_db", [*BAYLISS_LIMITS_DB, -25, -30, -35])
def test_bayliss_has_two_equal_lobes_and_side_lobes_at_its_level(level_db):
    taper = difference_taper("taylor", 200, level_db, fitting_nbar(level_db) + 3)
    assert taper == approx(-taper[::-1])
    # As with Taylor's, a finite n̄ leaves the first side lobe a little under the level.
    assert lobes_db(taper)[:3] == approx([0, 0, level_db - 0.3], abs=0.5)


def test_a_split_aperture_has_side_lobes_of_the_closed_form():
    x = np.linspace(0.01, 10, 100_001)
    closed = (1 - np.cos(x)) / x
    expected_db = 20 * np.log10(closed[x > 2 * np.pi].max() / closed.max())
    assert lobes_db(difference_taper("uniform", 201, 0, 0))[2] == approx(expected_db, abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_searched_codes_are_on_the_steps_and_close_to_the_best_of_all(seed):
    rng, steps = np.random.default_rng(seed), Steps(3, 0)
    ideal = np.array([0.4, 0.8, 1, 0.9, 0.5]) * np.exp(-1j * rng.uniform(0.2, 1) * np.arange(5))
    rows = np.exp(1j * np.outer(np.linspace(2, 2 * np.pi - 2, 60), np.arange(5)))
    aim = np.exp(-1j * np.angle(ideal))
    mask = LevelMask(rows * aim, aim[None], np.zeros(60, int), np.ones(60))
    found = search_codes(ideal, steps, mask)
    assert np.abs(found) == approx(np.abs(ideal))
    assert (found / np.abs(found)) ** 8 == approx(1)
    codes = np.array([(0, *rest) for rest in itertools.product(range(8), repeat=4)])
    best_db = mask.worst_db(np.abs(ideal) * np.exp(2j * np.pi * codes / 8)).min()
    assert best_db - 1e-3 <= mask.worst_db(found) <= best_db + 0.5
    assert mask.worst_db(found) <= mask.worst_db(steps.rounded(ideal)) + 1e-3
