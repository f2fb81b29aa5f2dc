import pytest

from .. import drawing
from .random_designs import trial


@pytest.mark.parametrize("number", range(3))
def test_a_random_design_is_met_and_its_export_agrees(number):
    drawing.assert_sound(trial(number))
