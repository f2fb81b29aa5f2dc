"""Subarrays and true time delay, against closed forms and the exported tables."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal.windows import taylor

from arraydash import InputError
from arraydash.planar_array import Design, PanelExcitations, Positions, solve
from arraydash.planar_array.problem import PROBLEM
from arraydash.results.csv_file import to_csv

from .. import nec
from . import recompute
from .recompute import exported

ROW = Design(
    columns=32,
    rows=1,
    frequency_ghz=10,
    fractional_bandwidth=0.1,
    steer_theta_deg=45,
    taper="taylor",
    taper_sidelobe_db=-50,
    nbar=9,
    element_cos_power=0,
)
PANEL = Design(
    columns=12,
    rows=6,
    spacing_y_wl=0.55,
    frequency_ghz=28,
    steer_theta_deg=25,
    steer_phi_deg=-50,
    sidelobe_db=-15,
)


def test_delay_removes_squint():
    by_phase, by_delay = solve(ROW), solve(ROW.replace(element_steering="delay"))
    squint_deg = np.degrees(np.arcsin(np.sqrt(0.5) / 0.95)) - 45
    assert by_phase.metrics["squint_deg"] == approx(squint_deg, abs=1e-3)
    assert [by_delay.metrics[key] for key in ("squint_deg", "band_loss_db")] == approx(
        [0, 0], abs=1e-4
    )
    # Half a wavelength at 10 GHz is 50 ps.
    assert exported(by_delay)["delay_ps"] == approx(50 * np.sqrt(0.5) * np.arange(32), abs=1e-5)
    assert np.abs(by_delay.weights @ by_phase.weights.conj()) == approx(
        np.sum(abs(by_phase.weights) ** 2)
    )


@pytest.mark.parametrize("kind", ["delayed", "unsteered"])
def test_quantisation_lobes_and_their_loss_are_the_closed_form(kind):
    """Each of M elements slips by δ cycles: Mailloux's lobe is sin πδ / sin π(1/M − δ)."""
    design = ROW.replace(subarray_columns=4, subarray_steering="delay")
    slip, key = 0.5 * np.sqrt(0.5) * 0.05, "band_sidelobe_db"
    if kind == "unsteered":
        design = design.replace(element_steering="none", steer_theta_deg=5, fractional_bandwidth=0)
        slip, key = 0.5 * np.sin(np.radians(5)), "sidelobe_db"
    metrics = solve(design.replace(columns=64, taper_sidelobe_db=-35, nbar=5)).metrics
    lobe = np.sin(np.pi * slip) / np.sin(np.pi * (1 / 4 - slip))
    # The subarray's pattern slopes across the lobe, which lifts its very top a little.
    assert 0 <= metrics[key] - 20 * np.log10(lobe) < 0.5
    if kind == "delayed":
        kept = np.sin(4 * np.pi * slip) / (4 * np.sin(np.pi * slip))
        assert metrics["band_loss_db"] == approx(-20 * np.log10(kept), abs=0.002)


def test_a_taper_spans_subarrays_that_share_their_weights():
    shared = {"subarray_columns": 3, "subarray_rows": 2, "element_weights": False}
    table = exported(solve(PANEL.replace(**shared, taper="taylor", nbar=2)))
    row, column = np.divmod(np.arange(72), 12)
    assert table["subarray"] == approx(row // 2 * 4 + column // 3 + 1)
    wanted = taylor(4, 2, 30)[column // 3] * taylor(3, 2, 30)[row // 2]
    assert table["amplitude"] == approx(wanted / wanted.max())


@pytest.mark.parametrize("search", [False, True])
def test_the_build_tables_delays_and_codes_give_the_bands_figures(search):
    hardware = {"phase_bits": 4, "phase_codes": "delay", "delay_step_ps": 7, "search_codes": search}
    both = {"subarray_steering": "delay", "element_steering": "delay", "subarray_columns": 4}
    design = PANEL.replace(
        **hardware, **both, subarray_rows=3, fractional_bandwidth=0.3, taper="taylor"
    )
    result = solve(design)
    build, own = exported(result, "build.csv"), exported(result)
    for level in ("subarray_delay_ps", "element_delay_ps"):
        assert build[level].min() == 0
        assert build[level] / 7 == approx(np.round(build[level] / 7))
    delay_ns = (build["subarray_delay_ps"] + build["element_delay_ps"]) / 1000
    levels = []
    for ratio in (0.85, 1.15):
        phase_deg = -22.5 * build["phase_code"] - 360 * 28 * ratio * delay_ns
        table = recompute.at_frequency(own, ratio) | {"phase_deg": phase_deg}
        levels.append(recompute.figures(recompute.Array(table), design)["sidelobe_db"])
    assert result.metrics["band_sidelobe_db"] == approx(max(levels), abs=0.03)


def test_exact_delays_leave_the_shifters_one_code():
    """At this angle their common phase falls midway between two steps."""
    design = Design(frequency_ghz=10, steer_theta_deg=30, element_steering="delay", phase_bits=2)
    assert not exported(solve(design), "build.csv")["phase_code"].any()


def test_a_synthesis_on_coupled_subarrays_holds_in_nec():
    dipoles = {"dipole_length_wl": 0.47, "dipole_height_wl": 0.25, "source_ohm": 120}
    beam = {"method": "pencil", "mainlobe_u": 0.55, "mainlobe_v": 0.66, "steer_theta_deg": 6}
    design = Design(
        columns=6, rows=4, **dipoles, **beam, subarray_columns=2, element_steering="none"
    )
    result = solve(design)
    assert result.weights[::2] == approx(result.weights[1::2])
    assert 0 <= result.metrics["sidelobe_db"] - result.metrics["sidelobe_bound_db"] < 0.3
    theta, phi, fields = nec.Panel(6, 4).driven(result.weights, 2.0)
    u, v = recompute.sines(theta, phi)
    level = 10 * np.log10(np.sum(np.abs(fields) ** 2, axis=0) + 1e-30)
    beyond = np.hypot((u - np.sin(np.radians(6))) / 0.55, v / 0.66) >= 1
    steered = level[(theta == 6) & (phi == 0)].item()
    # NEC's samples are 2° apart, so they step over the skirt on the ellipse's rim.
    assert level[beyond].max() - steered == approx(result.metrics["sidelobe_db"], abs=0.5)


@pytest.mark.parametrize("control", ["phase", "amplitude-phase"])
def test_a_footprint_keeps_one_weight_for_each_subarray(control):
    corners = [{"u": u, "v": v} for u, v in ((-0.1, -0.1), (0.2, -0.1), (0, 0.15))]
    area = {"method": "footprint", "footprint": corners, "control": control, "transition_uv": 0.3}
    shared = {"subarray_columns": 2, "element_steering": "none", "failed_elements": [1]}
    design = PANEL.replace(**area, **shared, rows=6, ripple_db=1, sidelobe_db=-9, phase_bits=5)
    result = solve(design.replace(search_codes=True))
    assert result.metrics["meets_spec"]
    assert (result.weights[0], result.weights[2::2]) == (0, approx(result.weights[3::2]))
    found = recompute.figures(recompute.Array(exported(result)), design)
    assert not recompute.contradictions(result.metrics, found, design)


def test_a_floor_on_the_efficiency_that_subarrays_cannot_reach_is_said():
    design = PANEL.replace(method="pencil", subarray_columns=4, element_steering="none")
    assert any("cannot reach" in text for text in solve(design.replace(steer_phi_deg=0)).warnings)


def test_exported_weights_with_delays_read_back():
    result = solve(PANEL.replace(subarray_steering="delay", subarray_columns=3, taper="taylor"))
    for name in ("excitations.csv", "build.csv"):
        read = PanelExcitations.read(to_csv(result.table(name)), name)
        assert read.weights == approx(result.weights)


SCATTERED = Positions(x=(0, 0.6, 1.5, 2.1), y=(0, 1.3, 0.4, 0.9))
SQUARE = PROBLEM.example("planar-array").footprint
ENVELOPE = [{"angle_deg": 1, "level_dbi": 29}]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"subarray_columns": 5}, "does not divide the array's 16 columns"),
        ({"subarray_rows": 2, "positions_file": SCATTERED}, "evenly spaced rows and columns"),
        ({"subarray_steering": "delay"}, "needs a frequency_ghz"),
        ({"method": "thinned", "subarray_rows": 2, "element_weights": False}, "single elements"),
        ({"method": "thinned", "kept_elements": 256, "failed_elements": [9]}, "only 255 sites"),
        ({"method": "thinned", "columns": 70, "rows": 70}, "thinning takes at most 4,096"),
        ({"method": "thinned", "difference": "x"}, "about a null"),
        ({"difference": "y", "rows": 1}, "at least two weights"),
        ({"difference": "x", "subarray_columns": 16, "element_weights": False}, "two weights"),
        ({"difference": "x", "taper": "chebyshev"}, "has no difference beam"),
        ({"difference": "x", "taper": "taylor", "taper_sidelobe_db": -50}, "known only"),
        ({"difference": "x", "beams_az_deg": [0, 10]}, "holds sum beams"),
        ({"envelope": ENVELOPE * 2}, "two rows at 1°"),
        (
            {"envelope": ENVELOPE, "method": "footprint", "footprint": SQUARE},
            "a footprint does not have",
        ),
        ({"beams_az_deg": [0], "coverage_az_deg": 60}, "needs two angles"),
    ],
)
def test_an_unsupported_combination_is_refused_with_its_reason(changes, words):
    with pytest.raises(InputError, match=words) as caught:
        Design.from_values(changes)
    assert caught.value.key
    if caught.value.remedy:
        Design.from_values(changes | dict(caught.value.remedy.changes))
