"""A few of the random designs: in air, on film, in copper with foam, and one that leaks."""

import pytest

from ..drawing import assert_sound
from .random_designs import trial


@pytest.mark.parametrize("number", [0, 3, 5, 11])
def test_the_exported_stack_bears_out_the_result(number):
    assert_sound(trial(number))
