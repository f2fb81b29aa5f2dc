"""Green means met: designs that once passed or missed wrongly, and every remedy."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal.windows import chebwin

from arraydash.results.remedies import advise
from arraydash.shaped_beam import Contour, Design, Excitations, solve
from arraydash.shaped_beam.problem import PROBLEM

from ..remedies import mended
from .random_designs import ALLOWANCES_DB, recomputed

RAMP = PROBLEM.example("shaped-beam").replace(overlay=False)
_TAIL = np.linspace(-3, 21, 12)
KINKED = Design(
    shape="table",
    contour_file=Contour(
        theta_deg=(-14, *_TAIL),
        level_db=(0, *20 * np.log10(np.sin(np.radians(11)) / np.sin(np.radians(_TAIL + 14)))),
    ),
    elements=14,
    spacing_wl=0.67,
    ripple_db=0.2,
    sidelobe_db=-25,
)
CSC = {"theta_start_deg": 7, "theta_stop_deg": 50, "csc_start_deg": 8, "ripple_db": 0.5}
ONE_TOO_MANY = Design(
    shape="flat", elements=10, theta_start_deg=-50, theta_stop_deg=18, sidelobe_db=-15
)


def assert_truly_meets(design):
    result = solve(design)
    limits = np.add([design.ripple_db, design.sidelobe_db, design.overshoot_db], ALLOWANCES_DB)
    assert np.all(recomputed(result, design)[1] <= limits)
    assert result.metrics["meets_spec"]
    return result


def chebyshev(spacing_wl=0.5, **more):
    """30 dB, steered to 20°."""
    with pytest.warns(UserWarning, match="spectral analysis"):
        taper = chebwin(16, 30)
    phases = -360 * spacing_wl * np.sin(np.radians(20)) * np.arange(16)
    weights = Excitations(amplitude=taper.tolist(), phase_deg=phases.tolist(), **more)
    return Design(method="given", excitations_file=weights)


@pytest.mark.parametrize(
    "design", [ONE_TOO_MANY, KINKED, Design(shape="csc2cos", elements=8, **CSC)]
)
def test_an_array_meets_what_a_smaller_one_does_and_says_how(design):
    result = assert_truly_meets(design)
    assert result.excitations.size == design.elements
    assert bool(result.warnings) == (not result.excitations.all())


def test_the_convex_method_steps_in_where_a_skirt_returns():
    result = solve(RAMP.replace(spacing_wl=0.54))
    ripple, sidelobes, _ = recomputed(result, result.design)[1]
    assert (ripple, sidelobes) == approx((0.1, -26.9), abs=0.05)  # the roots alone: −13.4
    assert "convex method" in " ".join(result.warnings)


@pytest.mark.parametrize("elements", [6, 8, 10])
def test_a_miss_is_usable(elements):
    result = solve(KINKED.replace(elements=elements, spacing_wl=0.5, sidelobe_db=-30))
    assert np.all(recomputed(result, result.design)[1] < [0.6, -29, 3.1])
    assert not result.metrics["meets_spec"]


def test_a_sector_on_the_flank_of_another_beam_fails():
    result = solve(Design(theta_start_deg=-8))
    assert not result.checks()["overshoot_db"].passed
    assert result.metrics["overshoot_db"] < 10
    assert result.misses()


def test_a_lobe_beyond_a_shallow_dip_is_a_side_lobe():
    weights = Excitations(amplitude=(1, 0.15), phase_deg=(0, 0))
    flat = {"shape": "flat", "theta_start_deg": -2, "theta_stop_deg": 2, "spacing_wl": 1}
    shallow = solve(Design(method="given", excitations_file=weights, **flat))
    assert shallow.metrics["sidelobe_db"] == approx(shallow.metrics["ripple_db"], abs=1e-3)
    assert not shallow.metrics["meets_spec"]


def test_a_pattern_with_no_beam_does_not_pass_for_a_flat_top():
    lone = Excitations(amplitude=[1] + [0] * 31, phase_deg=[0] * 32)
    result = solve(Design(method="given", excitations_file=lone, shape="flat"))
    assert result.metrics["sidelobe_db"] == approx(0, abs=1e-6)
    assert not result.metrics["meets_spec"]


def test_a_low_yield_warns_and_fails_if_one_is_wanted():
    design = Design(amplitude_sigma_db=0.5, phase_sigma_deg=5, trials=100)
    assert "Only 0 %" in solve(design).warnings[0]
    assert not solve(design.replace(min_yield_frac=0.5)).metrics["meets_spec"]


@pytest.mark.parametrize("sidelobe_db", [-30, -32, -35])
def test_rounded_weights_pass_at_a_small_range(sidelobe_db):
    values = {"theta_start_deg": 5, "theta_stop_deg": 45, "csc_start_deg": 5, "ripple_db": 0.5}
    design = RAMP.replace(
        shape="csc2", elements=24, phase_bits=6, sidelobe_db=sidelobe_db, **values
    )
    result = assert_truly_meets(design)
    build = result.table("build.csv")
    assert np.exp(2j * np.pi * build["phase_code"] / 64) == approx(
        result.excitations / np.abs(result.excitations)
    )
    is_near = result.metrics["dynamic_range_db"] <= result.flip_ranges_db[0] + 3.01
    assert is_near or "amplitude range" in " ".join(result.warnings)


def test_given_weights_need_no_contour():
    judged = solve(chebyshev())
    plain = solve(judged.design.replace(**judged.notes()[0].remedy.changes))
    for metrics in (judged.metrics, plain.metrics):
        assert metrics["peak_sidelobe_db"] == approx(-30, abs=0.01)
        assert metrics["beamwidth_deg"] == approx(8.5, abs=0.05)
        assert metrics["directivity_dbi"] == approx(11.39, abs=0.01)
    assert plain.metrics["sidelobe_db"] == approx(-30, abs=0.01)
    assert (plain.metrics["meets_spec"], plain.warnings) == (True, ())
    assert "ripple_db" not in plain.metrics
    assert "deviation" not in PROBLEM.figures(plain)


def test_given_weights_stand_where_their_file_puts_them():
    positions = {"positions": (21 * np.arange(16)).tolist(), "position_unit": "mm"}
    result = solve(chebyshev(0.7, **positions).replace(shape="none", frequency_ghz=9.99308))
    assert result.metrics["peak_deg"] == approx(20, abs=0.05)
    assert result.table("build.csv")["position_mm"] == approx(21 * np.arange(16))


def test_the_directivity_with_the_element_is_not_the_array_factors():
    sector = {"theta_start_deg": -50, "theta_stop_deg": 50, "ripple_db": 0.5}
    metrics = solve(RAMP.replace(shape="flat", elements=32, **sector)).metrics
    assert metrics["directivity_dbi"] == approx(5.1, abs=0.05)
    assert metrics["total_directivity_dbi"] == approx(1.5, abs=0.05)


@pytest.mark.parametrize(
    ("design", "kind"),
    [
        (RAMP.replace(compensate=False), "method"),
        (RAMP.replace(edges="peak"), "method"),
        (RAMP.replace(spacing_wl=0.54), "geometry"),
        (RAMP.replace(spacing_wl=0.7), "geometry"),
        (Design(theta_start_deg=-8), "geometry"),
        (Design(method="convex", transition_left_deg=12, transition_right_deg=6), "geometry"),
        (Design(phase_bits=4), "method"),
        (PROBLEM.example("shaped-beam-convex").replace(overlay=False), "geometry"),
        (PROBLEM.example("shaped-beam-coupled"), "method"),
        (Design(method="minimax", max_range_db=3), "hardware"),
    ],
)
def test_the_remedy_of_a_miss_mends_it(design, kind):
    mended(solve(design), kind)


def test_a_relaxed_limit_holds_when_the_design_is_solved_again():
    """With no time for other proposals, only the last resort is left."""
    result = solve(RAMP.replace(phase_bits=4))
    remedy = advise(result, seconds=-1).remedy
    assert (remedy.kind, *sorted(remedy.changes)) == ("limit", "ripple_db", "sidelobe_db")
    assert all(f"{key} = " in remedy.label for key in remedy.changes)
    assert solve(result.design.replace(**remedy.changes)).metrics["meets_spec"]


def test_no_remedy_accepts_a_yield_under_a_half():
    result = solve(RAMP.replace(phase_sigma_deg=5, trials=50, min_yield_frac=0.9))
    assert result.metrics["yield_frac"] < 0.5
    assert advise(result, seconds=-1).remedy is None


def test_a_strict_design_holds_its_skirt_and_its_reflected_power():
    """Twelve synthetic dipoles, 0.35 λ apart, on which minimax lets a skirt climb."""
    sector = {"theta_start_deg": 0, "theta_stop_deg": 30, "csc_start_deg": 8, "ripple_db": 0.5}
    array = {"elements": 12, "spacing_wl": 0.35, "dipole_length_wl": 0.46, "overlay": False}
    design = Design(method="minimax", shape="csc2cos", sidelobe_db=-25, **sector, **array)
    lenient, strict = solve(design), solve(design.replace(strict=True))
    assert lenient.metrics["meets_spec"]
    assert lenient.metrics["skirt_db"] > 8 > 6 > strict.metrics["skirt_db"]
    assert [text.split()[2] for text in lenient.warnings] == ["the", "reflects"]
    assert [each.metric for each in strict.missed()] == ["reflected_power_frac"]
    assert mended(strict, "geometry") == {"spacing_wl": 0.5}
    assert not solve(design.replace(max_reflected_frac=0.4)).metrics["meets_spec"]
