"""Realistic shaped beams, drawn at random. All of their data is synthetic."""

from contextlib import suppress

import numpy as np

from arraydash import InputError, Pattern
from arraydash.shaped_beam import Contour, Design, solve

from ..drawing import Outcome
from . import pencils
from .recompute import THETA, exported_db, figures, weights_of

_CONTOURS = 200
COUNT = _CONTOURS + 60
ALLOWANCES_DB = np.array([0.01, 0.1, 0.1])
# Our grid and the product's differ, most of all on a skirt at the end of a transition.
_AGREEMENT_DB = np.array([0.005, 0.15, 0.02])


def draw(number):
    rng = np.random.default_rng(number)
    values, (start, stop) = _contour(rng)
    widest_wl = min(0.7, 0.97 / (1 + np.sin(np.radians(max(-start, stop)))))
    values |= {
        "elements": int(np.exp(rng.uniform(np.log(8), np.log(65)))),
        "spacing_wl": 0.5 if rng.random() < 0.5 else round(rng.uniform(0.4, widest_wl), 2),
        "ripple_db": round(np.exp(rng.uniform(np.log(0.1), np.log(1.5))), 2),
        "sidelobe_db": -int(rng.integers(15, 41)),
        "overlay": False,
    }
    if rng.random() < 0.5:
        theta = np.arange(-90, 91, 3.0)
        power = 0.02 + np.cos(np.radians(theta)) ** rng.uniform(1, 2.5)
        noise_db = rng.uniform(0, 0.15) * rng.standard_normal(theta.size)
        values["element_pattern_file"] = Pattern.from_samples(
            theta, 10 * np.log10(power) + noise_db, "synthetic patch"
        )
    if rng.random() < 0.2:
        lobe_deg = np.degrees(1 / (values["elements"] * values["spacing_wl"]))
        left, right = (rng.uniform(1.5, 3, 2) * lobe_deg / np.cos(np.radians([start, stop]))).round(
            1
        )
        values |= {"method": "convex", "transition_left_deg": left, "transition_right_deg": right}
    return Design(**values)


def _contour(rng):
    kind = rng.choice(["flat", "ramp", "csc2", "csc2cos", "isoflux", "tail"])
    width = int(rng.integers(10, 91) if kind in ("flat", "ramp") else rng.integers(20, 51))
    start = int(rng.integers(-60, 61 - width))
    if kind.startswith("csc"):
        elevation = int(rng.integers(3, 16))
        start = elevation - int(rng.integers(0, 25)) if elevation + width <= 60 else 60 - width
        values = {"shape": str(kind), "csc_start_deg": elevation}
    elif kind in ("flat", "ramp"):
        values = {"shape": str(kind), "ramp_db": rng.choice([-1, 1]) * rng.uniform(3, 15)}
    else:
        theta = np.linspace(start, start + width, 21)
        if kind == "isoflux":
            level = rng.uniform(2, 8) * np.linspace(-1, 1, 21) ** 2
        else:
            elevation = np.maximum(theta - theta[6], 0) + rng.uniform(8, 15)
            level = -20 * np.log10(np.sin(np.radians(elevation)))
        table = Contour(theta_deg=theta.round(2).tolist(), level_db=level.tolist())
        return {"shape": "table", "contour_file": table}, (start, start + width)
    edges = {"theta_start_deg": start, "theta_stop_deg": start + width}
    return values | edges, (start, start + width)


def recomputed(result, design):
    """The pattern, and its ripple, side lobes and overshoot as ``design`` defines them."""
    total = exported_db(
        result.table("excitations.csv"), result.table("pattern.csv"), design.spacing_wl
    )
    widths = design.transition_left_deg, design.transition_right_deg
    return total, np.array(figures(total, design, widths if design.method == "convex" else None))


def _limits_db(design):
    return np.array([design.ripple_db, design.sidelobe_db, design.overshoot_db])


def trial(number):
    if number >= _CONTOURS:
        return pencils.trial(number)
    design = draw(number)
    try:
        result = solve(design)
    except InputError:
        return Outcome(False, False, feasible_by=_known_feasible(design))
    total, found = recomputed(result, design)
    met = bool(np.all(found <= _limits_db(design) + ALLOWANCES_DB + 0.1 * _AGREEMENT_DB))
    passed = result.metrics["meets_spec"]
    contradictions = tuple(_contradictions(result, total, found))
    return Outcome(passed, met, contradictions, "" if passed else _known_feasible(design), result)


def _contradictions(result, total, found):
    amplitudes = np.abs(weights_of(result.table("excitations.csv")))
    power = 10 ** ((total - total.max()) / 10)
    sphere = np.sum(power * np.cos(np.radians(THETA))) * np.radians(0.01) / 2
    wanted = {
        "ripple_db": (found[0], _AGREEMENT_DB[0] * max(1, found[0])),
        "sidelobe_db": (found[1], _AGREEMENT_DB[1]),
        "overshoot_db": (max(found[2], 0), _AGREEMENT_DB[2] + 0.1 * result.design.ripple_db),
        "dynamic_range_db": (-20 * np.log10(amplitudes[amplitudes > 0].min()), 1e-6),
        "total_directivity_dbi": (-10 * np.log10(sphere), 0.01),
    }
    for key, (value, tolerance) in wanted.items():
        stated = -np.inf if result.metrics[key] is None else result.metrics[key]
        if not np.isclose(stated, value, rtol=0, atol=tolerance):
            yield f"{key} is {stated:.3f}, but the tables give {value:.3f}"


def _known_feasible(design):
    """A smaller array, a harder specification or another method that meets it, measured alike."""
    others = [{"method": "minimax", "max_range_db": 40}]
    if design.method == "orchard":
        others += [{"elements": design.elements - 2}, {"method": "convex"}]
        others += [{"ripple_db": 0.8 * design.ripple_db, "sidelobe_db": design.sidelobe_db - 1}]
    for changes in others:
        with suppress(InputError):
            _, found = recomputed(solve(design.replace(**changes)), design)
            if np.all(found <= _limits_db(design) + ALLOWANCES_DB):
                return str(changes)
    return ""
