"""A few of the benchmark's random arrays, with each kind of measurement."""

import pytest

from .. import drawing
from .random_designs import trial


@pytest.mark.parametrize("number", range(8))
def test_its_figures_and_its_verdict_hold(number):
    drawing.assert_sound(trial(number))
