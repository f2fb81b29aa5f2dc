"""A beam that is sent twice does not pass."""

import numpy as np
from pytest import approx

from arraydash.mimo_emission import Design, solve


def test_a_grating_lobe_fails_and_the_remedy_mends_it():
    beams = [{"sin_theta": 0.6}]
    design = Design(beams=beams, elements=12, spacing_wl=0.8, iterations=10, max_level_error_db=1)
    result = solve(design)
    assert result.metrics["meets_spec"] is False
    assert result.misses()[0][0] == approx(np.degrees(np.arcsin(0.6 - 1 / 0.8)))
    assert result.metrics["grating_lobe_db"] == approx(0)
    assert solve(design.replace(**result.notes()[0].remedy.changes)).metrics["meets_spec"]
