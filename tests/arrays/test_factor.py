"""The array factor against its definition and against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import simpson

from arraydash.arrays.factor import array_factor, electrical_angle, mean_power


@pytest.mark.parametrize("shape", [(1,), (256,), (3, 40)])
def test_it_equals_the_plain_sum(shape):
    rng = np.random.default_rng(0)
    weights, psi = rng.standard_normal((*shape, 2)) @ [1, 1j], rng.uniform(-7, 7, 50)
    plain = weights @ np.exp(1j * np.outer(np.arange(shape[-1]), psi))
    assert array_factor(weights, psi) == approx(plain, abs=1e-10)


def test_a_lagging_phase_steers_to_positive_angles():
    theta = np.linspace(-90, 90, 181)
    weights = np.exp(-0.5j * np.pi * np.arange(8))
    assert theta[np.abs(array_factor(weights, electrical_angle(theta, 0.5))).argmax()] == 30


def test_mean_power_equals_the_integral_over_the_sphere():
    weights = np.random.default_rng(1).standard_normal((9, 2)) @ [1, 1j]
    sine = np.linspace(-1, 1, 4001)
    power = np.abs(array_factor(weights, 2 * np.pi * 0.37 * sine)) ** 2
    assert mean_power(weights, 0.37) == approx(simpson(power, x=sine) / 2)
