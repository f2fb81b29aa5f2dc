"""A few random designs. `make bench ARGS=random_designs` draws more."""

import pytest

from .. import drawing
from .random_designs import trial


@pytest.mark.parametrize("number", [1, 6, 11])
def test_the_exported_sheet_bears_out_the_verdict(number):
    drawing.assert_sound(trial(number))
