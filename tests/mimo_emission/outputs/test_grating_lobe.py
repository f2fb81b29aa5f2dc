"""A beam that is sent twice does not pass."""

import numpy as np
from pytest import approx

from arraydash.mimo_emission import Design, solve

from ...remedies import mended


def test_a_grating_lobe_fails_and_the_remedy_mends_it():
    beams = [{"sin_theta": 0.6}]
    design = Design(beams=beams, elements=12, spacing_wl=0.8, iterations=10, max_level_error_db=1)
    result = solve(design)
    assert result.metrics["meets_spec"] is False
    assert result.misses()[0][0] == approx(np.degrees(np.arcsin(0.6 - 1 / 0.8)))
    assert result.metrics["grating_lobe_db"] == approx(0)
    assert list(mended(result, "geometry")) == ["spacing_wl"]


def test_a_grating_lobe_at_the_top_of_the_band_fails_only_a_strict_design():
    beams = [{"sin_theta": 0.6}]
    design = Design(beams=beams, elements=12, spacing_wl=0.58, iterations=10, max_level_error_db=1)
    lenient, strict = solve(design), solve(design.replace(strict=True))
    assert (lenient.metrics["meets_spec"], strict.metrics["meets_spec"]) == (True, False)
    assert lenient.warnings == strict.warnings
    assert strict.misses() == [approx((np.degrees(np.arcsin(0.6 - 1 / (0.58 * 1.2))), 3.6))]
    assert list(mended(strict, "geometry")) == ["spacing_wl"]
