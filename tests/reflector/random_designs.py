"""Realistic reflectors drawn at random, and measured again from their exported tables."""

import numpy as np

from arraydash import InputError
from arraydash.reflector import Design, solve
from arraydash.reflector.problem import PROBLEM

from ..drawing import Outcome
from . import feeds, real
from .recompute import exported_grid, ripple_and_sidelobes

COUNT = 16
_PLAY_DB = 0.1, 0.3
"""Of ripple and of side lobes: the recomputation has flat facets and a stepped shadow."""


def draw(number):
    """The design, and the size of its synthetic feed if it has a sphere."""
    rng = np.random.default_rng(number)
    frequency = round(float(np.exp(rng.uniform(np.log(1.3), np.log(35)))), 2)
    wavelength, span, tilt = 299.792458 / frequency, rng.uniform(50, 80), rng.uniform(15, 35)
    height = rng.uniform(12, 26) * wavelength
    values = {
        "method": "minimax",
        "branch": str(rng.choice(["rising", "falling"])),
        "polarisation": str(rng.choice(["slant45", "vertical", "horizontal"])),
        "frequency_ghz": frequency,
        "focal_distance_mm": height / np.radians(span),
        "width_mm": height * rng.uniform(0.9, 1.3),
        "feed_tilt_deg": tilt,
        "phi_min_deg": tilt - span / 2,
        "phi_max_deg": tilt + span / 2,
        "feed_beamwidth_deg": span,
        "csc_start_deg": rng.uniform(3, 8),
        "csc_stop_deg": rng.uniform(25, 55),
        "ripple_goal_db": rng.uniform(1.5, 3),
        "sidelobe_goal_db": rng.uniform(-25, -20),
        "rim_currents": bool(rng.random() < 0.6),
    }
    size, (band, sphere, shadow, stated, azimuth) = None, rng.random(5) < 0.25
    if band:
        values["band_ghz"] = (0.95 * frequency, frequency, 1.05 * frequency)
    elif sphere:
        size = 9.3 * (56 / span) ** 2
        values["feed_file"] = feeds.sphere(frequency, b=size)
    if shadow:
        values |= {"feed_diameter_mm": 2.5 * wavelength, "feed_shadow": True}
    if stated:
        values["height_mm"] = height
    if azimuth:
        wanted = {
            "azimuth_beamwidth_goal_deg": rng.uniform(2.5, 5),
            "azimuth_sidelobe_goal_db": -20,
        }
        values |= wanted | PROBLEM.dependent_changes(values, wanted)
    oval, rough, values["strict"] = (rng.random(3) < (0.35, 0.25, 0.5)).tolist()
    if oval and not (azimuth or size):
        values |= {"feed_azimuth_beamwidth_deg": 1.5 * span, "width_mm": 1.5 * values["width_mm"]}
    if rough:
        values |= {"surface_rms_mm": wavelength / 300, "surface_correlation_mm": height / 5}
        values["trials"] = 20
    return Design(**values), size


def trial(number):
    design, size = draw(number)
    try:
        result = solve(design)
    except InputError:
        return Outcome(passed=False, met=False)
    slack, contradictions = _recomputed(result, size)
    passed = result.metrics["meets_spec"]
    is_shape_at_fault = {"ripple_goal_db", "sidelobe_goal_db"} & {
        each.limit_key for each in result.missed()
    }
    feasible_by = _known_feasible(design, size) if is_shape_at_fault else ""
    return Outcome(
        passed, slack >= (-1 if passed else 0), tuple(contradictions), feasible_by, result
    )


def _recomputed(result, size, design=None):
    """The least margin, in units of the play, and each figure that the tables contradict."""
    design, margins, wrong = design or result.design, [], []
    grid, band = exported_grid(result.table("surface.csv")), result.table("band.csv")
    for row, frequency in enumerate(band["frequency_ghz"]):
        wider = 10 * max(design.frequency_ghz / frequency, 1)
        own = design.replace(lower_transition_deg=wider, upper_transition_deg=wider)
        edges = own.csc_start_deg + np.array([-wider, 0]), own.csc_stop_deg + np.array([0, wider])
        theta = np.r_[-90:-20:1.0, -20:70:0.25, 70:90.1:1.0, np.ravel(edges)]
        thinned = grid if design.feed_shadow else grid[:, ::2]
        gain = 20 * np.log10(np.abs(real.co_polar(thinned, own, frequency, theta, size)))
        ripple, sidelobe = ripple_and_sidelobes(theta, gain, own)
        margins += [(own.ripple_goal_db - ripple) / _PLAY_DB[0]]
        margins += [(own.sidelobe_goal_db - sidelobe) / _PLAY_DB[1]]
        figures = {"ripple_db": ripple, "sidelobe_db": sidelobe, "peak_gain_dbi": gain.max()}
        for (key, found), play in zip(figures.items(), (*_PLAY_DB, 0.05), strict=True):
            if abs(band[key][row] - found) > play:
                wrong.append(f"{key} is {found:.2f}, not {band[key][row]:.2f}")
    if (
        design.height_mm
        and abs(np.ptp(grid[:, grid.shape[1] // 2, 1]) / design.height_mm - 1) > 1e-4
    ):
        wrong.append("the height is not the one stated")
    width, lobes = _azimuth(result.table("azimuth.csv"))
    if abs(width - result.metrics["azimuth_beamwidth_deg"]) > 0.05:
        wrong.append(f"the azimuth beamwidth is {width:.2f}")
    if abs(lobes - result.metrics["azimuth_sidelobe_db"]) > 0.05:
        wrong.append(f"the azimuth side lobes are {lobes:.2f}")
    if goal := design.azimuth_beamwidth_goal_deg:
        margins += [(goal - width) / 0.05, (design.azimuth_sidelobe_goal_db - lobes) / 0.05]
    return min(margins), wrong


def _azimuth(table):
    angle, level = table["azimuth_deg"], table["co_dbi"] - table["co_dbi"].max()
    fine = np.linspace(-90, 90, 90001)
    tops = np.r_[True, np.diff(level) > 0] & np.r_[np.diff(level) <= 0, True]
    return np.ptp(fine[np.interp(fine, angle, level) > -3.0103]), np.sort(level[tops])[-2]


def _known_feasible(design, size):
    """The same antenna on the same branch, shaped otherwise."""
    others = {
        "16 terms": {"terms": 16},
        "32 terms": {"terms": 32},
        "a harder specification": {"sidelobe_goal_db": design.sidelobe_goal_db - 1},
    }
    for name, changes in others.items():
        if _recomputed(solve(design.replace(**changes)), size, design)[0] >= 0:
            return name
    return ""
