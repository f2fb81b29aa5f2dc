"""Verdicts, the main lobe's figures, and the weights' table."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.signal.windows import chebwin

from arraydash.arrays.factor import array_factor, electrical_angle, field_db
from arraydash.arrays.lobes import main_lobe
from arraydash.arrays.ports import Ports
from arraydash.results.requirement import Requirement, judge_yield
from arraydash.results.weights import to_hfss_sources, weight_columns
from arraydash.shaped_beam import Design, solve


@pytest.mark.parametrize(
    ("level", "passed"),
    [
        (-30.0, True),
        (-29.95, True),
        (-29.8, False),
        (-math.inf, True),
        (None, False),
        (math.nan, False),
    ],
)
def test_a_figure_passes_only_if_it_was_measured_and_holds(level, passed):
    requirement = Requirement.at_most("sidelobe_db", level, -30, "dB", allowance=0.1)
    assert (requirement.passed, requirement.target) == (passed, "≤ −30 dB")


@pytest.mark.parametrize(
    ("yield_frac", "values", "meets_spec", "warnings"),
    [
        (0.97, {}, None, 0),
        (0.6, {}, None, 1),
        (0.0, {}, None, 1),
        (0.97, {"strict": True}, True, 0),
        (0.6, {"strict": True}, True, 1),
        (0.49, {"strict": True}, False, 1),
        (0.3, {"strict": True, "min_yield_frac": 0.2}, True, 0),
        (0.6, {"min_yield_frac": 0.7}, False, 1),
    ],
)
def test_strict_decides_whether_a_yield_has_a_card(yield_frac, values, meets_spec, warnings):
    design = Design(**values)
    verdict = list(judge_yield(design, yield_frac, ""))
    result = replace(solve(Design()), design=design, metrics={}, verdict=verdict)
    assert result.metrics.get("meets_spec") is meets_spec
    assert list(result.checks()) == ([] if meets_spec is None else ["yield_frac"])
    assert len(result.warnings) == warnings


def test_a_card_shows_the_allowance_that_a_figure_needs():
    def target(level):
        check = Requirement.at_most("sidelobe_db", level, -35, "dB", allowance=0.1)
        return check.with_allowance_shown().target

    assert target(-34.92) == "≤ −35 dB, within 0.1"
    assert target(-35.2) == target(-34) == "≤ −35 dB"


def test_every_miss_is_a_warning_and_comes_first():
    missed = Requirement.at_most("ripple_db", None, 0.1, "dB")
    result = replace(solve(Design()), verdict=["A doubt.", missed])
    assert result.warnings == ("Ripple cannot be measured.", "A doubt.")


@pytest.mark.filterwarnings("ignore:This window is not suitable")
def test_the_main_lobe_of_a_steered_chebyshev_taper():
    theta = np.linspace(-90, 90, 3601)
    psi = electrical_angle(theta, 0.5) - electrical_angle(20, 0.5)
    lobe = main_lobe(theta, field_db(array_factor(chebwin(16, 30), psi)))
    assert (lobe.peak_deg, lobe.sidelobe_db) == approx((20, -30), abs=0.01)
    assert lobe.beamwidth_deg == approx(8.5, abs=0.05)


def test_codes_give_back_the_weights():
    weights = 10 ** (np.array([0, -1.5, -6]) / 20) * np.exp(1j * np.radians([0, -45, 135]))
    columns = weight_columns(np.r_[weights, 0], phase_bits=3, amplitude_step_db=0.5)
    assert columns["phase_code"].tolist() == [0, 7, 3, 0]
    assert columns["attenuator_code"] == approx([0, 3, 12, math.nan], nan_ok=True)
    assert to_hfss_sources(np.array([2, -1j]), Ports()).split() == [
        b"Source,Magnitude,Phase",
        b"Port1:1,1W,0.000000deg",
        b"Port2:1,0.25W,270.000000deg",
    ]
