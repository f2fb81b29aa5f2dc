"""A pencil or difference beam: a steered taper, or the highest directivity within the limits."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from arraydash.arrays import Complexes, Floats
from arraydash.arrays.codes import search_codes
from arraydash.arrays.model import directivity_dbi
from arraydash.arrays.tapers import BAYLISS_LIMITS_DB, difference_taper, fitting_nbar, line_taper
from arraydash.arrays.tolerance import random_gains
from arraydash.progress import Enough, Progress, Step, part
from arraydash.results.requirement import LOW_YIELD_FRAC

from ..inputs.design import Design
from ..inputs.specify import working
from ..physics import pencil
from ..physics.mask import Specification
from ..physics.measure import SIDELOBE_ALLOWANCE_DB, measure_band, shortfall_db
from ..physics.roots import normalised
from .found import Found, hardware_steps

_MARGINS_DB = (0, 1, 2, 3, 4.5, 6, 9)
"""These margins are tried in turn until the design holds on the hardware's steps, and in
enough builds.
"""
_FILLING_PHASES = ((0.6, 0), (-0.6, 0), (0.3, 0.6), (-0.3, -0.6))
"""Quadratic and cubic phases at the aperture's ends, in radians. Real weights leave true nulls,
from which no search can tell the way to fill them."""
_DRAWS = 1000
_YIELD_IN_HAND = 0.03


def design_pencil(design: Design, spec: Specification, progress: Progress) -> Found:
    """Return the excitations of ``spec``'s beam, on the hardware's steps if the design has any."""
    if not design.compensates:
        spec = spec.without_element(design.elements)
    if design.method == "taper":
        weights = _steered_taper(design, spec, design.taper, design.taper_sidelobe_db, design.nbar)
        return Found(_on_steps(design, spec, weights))

    margins = _MARGINS_DB if design.is_quantised or design.has_errors else _MARGINS_DB[:1]
    wanted_frac = min((design.min_yield_frac or LOW_YIELD_FRAC) + _YIELD_IN_HAND, 1)
    costs: list[float] = []
    tried: list[tuple[float, float, Complexes]] = []
    for done, margin_db in enumerate(margins):
        share = part(progress, done / len(margins), (done + 1) / len(margins))
        ideal, was_stopped = _optimum(design, pencil.tightened(spec, margin_db), costs, share)
        weights = _on_steps(design, spec, ideal)
        missed_db, yield_frac = shortfall_db(weights, spec), _yield_frac(design, spec, weights)
        tried.append((missed_db, -yield_frac, weights))
        # No margin helps limits that are out of reach even without steps.
        if (
            was_stopped
            or shortfall_db(ideal, spec)
            or (not missed_db and yield_frac >= wanted_frac)
        ):
            break
    best = min(tried, key=lambda each: each[:2])[2]
    return Found(best, costs=tuple(costs), cost="pencil")


def _steered_taper(
    design: Design, spec: Specification, kind: str, level_db: float, nbar: int
) -> Complexes:
    assert spec.pencil
    taper = difference_taper if spec.pencil.is_difference else line_taper
    amplitudes = taper(kind, design.elements, level_db, nbar, _places(design, spec))
    paths_wl = spec.array(design.elements).positions_wl * np.sin(np.radians(design.steer_deg))
    return normalised(amplitudes * np.exp(-2j * np.pi * paths_wl))


def _places(design: Design, spec: Specification) -> Floats:
    """Return positions from −½ to ½ of the aperture, which ends half a spacing past each end."""
    positions = spec.array(design.elements).positions_wl
    middle = (positions.min() + positions.max()) / 2
    return (positions - middle) / (np.ptp(positions) + spec.spacing_wl)


def _optimum(
    design: Design, spec: Specification, costs: list[float], progress: Progress
) -> tuple[Complexes, bool]:
    """Return the best weights over all starts, and whether the user stopped the search."""
    assert spec.pencil
    level_db = float(np.clip(spec.sidelobe_db, *BAYLISS_LIMITS_DB))
    taper = _steered_taper(design, spec, "taylor", level_db, fitting_nbar(level_db))
    x = 2 * _places(design, spec)
    phases = _FILLING_PHASES if spec.pencil.has_fill else ((0, 0),)
    range_db, best = hardware_steps(design).range_db, (np.inf, 0.0, taper)
    with suppress(Enough):
        for done, (square, cube) in enumerate(phases):
            start = taper * np.exp(1j * (square * x**2 + cube * x**3))
            for weights in pencil.rounds(spec, start, working(design), range_db):
                band = measure_band(weights, spec)
                centre = band[spec.freq_ratios.index(1)]
                costs.append(directivity_dbi(centre.theta_deg, centre.total_db))
                # The allowance is not spent on directivity, so that the figures meet their limits.
                missed_db = max(each.shortfall_db(spec, allowance_db=0) for each in band)
                best = min(best, (missed_db, -costs[-1], weights), key=lambda each: each[:2])
                progress(Step(done / len(phases), "Minimax", tuple(costs), weights.copy, True))
        return normalised(best[2]), False
    return normalised(best[2]), True


def _on_steps(design: Design, spec: Specification, weights: Complexes) -> Complexes:
    if not design.is_quantised:
        return weights
    weights = normalised(weights * working(design))
    band = measure_band(weights, spec)
    mask = pencil.level_mask(spec, band, weights.size)
    mask = pencil.with_aim_held(mask, spec, band[spec.freq_ratios.index(1)])
    if not len(mask.rows):
        return hardware_steps(design).rounded(weights)
    return normalised(search_codes(weights, hardware_steps(design), mask))


def _yield_frac(design: Design, spec: Specification, weights: Complexes) -> float:
    """Estimate the yield on draws of its own, so that the reported yield is not biased by it."""
    if not design.has_errors:
        return 1.0
    gains = random_gains(
        np.random.default_rng([design.seed, 1]),
        (_DRAWS, weights.size),
        amplitude_sigma_db=design.amplitude_sigma_db,
        phase_sigma_deg=design.phase_sigma_deg,
    )
    mask = pencil.level_mask(spec, measure_band(weights, spec), weights.size)
    if not len(mask.rows):
        return 1.0
    return float(np.mean(mask.worst_db(gains * weights) <= SIDELOBE_ALLOWANCE_DB))


def sum_beam(
    design: Design, spec: Specification, progress: Progress
) -> tuple[Complexes, Specification]:
    """Return the excitations of a difference beam's sum beam, and the limits that they keep."""
    assert spec.pencil
    spec = replace(spec, pencil=replace(spec.pencil, is_difference=False))
    found = design_pencil(design, spec, lambda step: progress(Step(step.fraction, "The sum beam")))
    return normalised(found.weights * working(design)), spec
