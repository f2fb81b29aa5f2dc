"""A few of the benchmark's random designs: each method, judged again from its weights."""

import pytest

from .. import drawing
from .random_designs import trial


@pytest.mark.parametrize("number", [0, 1, 3, 4, 6, 11, 45, 46, 47, 48])
def test_its_figures_and_its_verdict_hold(number):
    drawing.assert_sound(trial(number))
