"""A quick sample of the random designs. `make bench` draws a few hundred."""

import pytest

from ..drawing import assert_sound
from .random_designs import trial


@pytest.mark.parametrize("number", [*range(3, 15), *range(200, 205), 229])
def test_a_random_design_is_truly_reported_and_met_if_it_can_be(number):
    assert_sound(trial(number))
