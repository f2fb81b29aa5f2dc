"""The array factor of 64 elements at 10,000 angles."""

from importlib.util import find_spec

import numpy as np

from arraydash.arrays.factor import array_factor, electrical_angle

from .measure import Row, seconds, speedup

THETA_DEG = np.linspace(-90, 90, 10_000)
WEIGHTS = np.random.default_rng(0).standard_normal((64, 2)) @ [1, 1j]


def ours():
    return array_factor(WEIGHTS, electrical_angle(THETA_DEG, 0.5))


def plain():
    return np.exp(1j * np.pi * np.outer(np.sin(np.radians(THETA_DEG)), np.arange(64))) @ WEIGHTS


def packaged():
    from phased_array import array_factor_vectorized

    theta, x = np.radians(THETA_DEG), 0.5 * np.arange(64)
    return array_factor_vectorized(theta, 0 * theta, x, 0 * x, WEIGHTS, 2 * np.pi)


def rows():
    np.testing.assert_allclose(ours(), plain(), atol=1e-10)
    yield speedup("64 × 10,000 against exp and a matrix product", seconds(ours), seconds(plain), 10)
    name = "The same against phased-array-modeling"
    if find_spec("phased_array"):
        np.testing.assert_allclose(ours(), packaged(), atol=1e-10)
        yield speedup(name, seconds(ours), seconds(packaged))
    else:
        yield Row(name, "not installed")
