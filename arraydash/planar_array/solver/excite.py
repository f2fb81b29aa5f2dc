"""The weights of each method: first the ideal ones, and then those on the hardware's steps."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from arraydash.arrays import Bools, Complexes
from arraydash.arrays.tapers import BAYLISS_LIMITS_DB, fitting_nbar
from arraydash.progress import Progress, Step, part
from arraydash.results.requirement import LOW_YIELD_FRAC

from ..inputs import specify
from ..inputs.design import BEAM_CODES_S, Design
from ..physics import codes, footprint, pencil, thinning
from ..physics.mask import LOBE_ALLOWANCE_DB, Mask
from ..physics.panel import Channel, Panel
from ..physics.search import Found, Search
from ..physics.tolerance import simulate

_COMMON_PHASES = 16
_MORE_MARGINS_DB = (1.5, 3, 6, 10)
_MORE_EFFICIENCY = (0.25, 0.5)  # shares of the way from the efficiency reached to a uniform array's
_DRAWS, _YIELD_ALLOWANCE = 100, 0.03
_DENSITY_DB = -25.0  # the level of the taper from which a thinned array's first sites are drawn


@dataclass(frozen=True)
class Excitation:
    """One beam's weights, before and after they are put on the hardware's steps."""

    found: Found
    """The ideal weights, with the record of their search."""
    weights: Complexes
    """The weights as the hardware sets them, shape (elements,)."""


class _Shortfall(NamedTuple):
    """How far some weights fall short.

    Less is better, and a miss of the mask ranks first, so that it is never accepted for a higher
    yield.
    """

    misses_mask: bool
    excess_db: float
    """The excess over the mask that the wanted share of the builds stays under."""

    @property
    def is_met(self) -> bool:
        return not self.misses_mask and self.excess_db <= LOBE_ALLOWANCE_DB


def judged_channels(design: Design, panel: Panel, mask: Mask, exact: bool = True) -> list[Channel]:
    """Return the channels in which the mask is a requirement, and so those to design for."""
    return panel.channels(mask, exact=exact)[: None if design.strict else 1]


def excite(design: Design, panel: Panel, mask: Mask, progress: Progress) -> Excitation:
    """Return the weights of the design's own beam.

    With a strict verdict, a synthesis that misses on the hardware's steps or in too many builds is
    repeated with more margin, for as long as that helps.
    """
    has_flaws = design.has_steps or design.has_errors
    knows_failures = design.reoptimise or not design.failed_elements
    if not (design.strict and design.is_searched and has_flaws and knows_failures):
        return _excited(design, panel, mask, progress)
    best = _excited(design, panel, mask, part(progress, 0, 0.5))
    channels = judged_channels(design, panel, mask)
    if best.found.was_stopped or not all(c.measure(best.found.weights).passes for c in channels):
        return best
    tuned, record, done = design, _shortfall(design, panel, mask, best.weights), 0.5
    for key, values in _more_room(design, panel, mask, best.found.weights).items():
        for value in values:
            if record.is_met:
                return best
            tried, start, done = tuned.model_copy(update={key: value}), done, (1 + done) / 2
            other = _excited(tried, panel, mask, part(progress, start, done))
            if other.found.was_stopped:
                return replace(best, found=replace(best.found, converged=False))
            shortfall, before = _shortfall(design, panel, mask, other.weights), record
            if shortfall < record:
                # The first bound is the one for the limits that the design states.
                found = replace(other.found, bound_db=best.found.bound_db)
                best, tuned, record = replace(other, found=found), tried, shortfall
            # Steps fall at random, so a worse try says little. Errors set a floor that stays.
            if shortfall.excess_db > before.excess_db + (1 if before.misses_mask else -0.3):
                break
    return best


def _more_room(
    design: Design, panel: Panel, mask: Mask, ideal: Complexes
) -> dict[str, list[float]]:
    """Return the keys that leave room for steps and errors, and the values to try in turn."""
    ways = {}
    if mask.footprint or mask.nulls:
        ways["margin_db"] = [design.margin_db + more for more in _MORE_MARGINS_DB]
    if design.method == "pencil" and not design.is_difference:
        # Errors scatter power in proportion to Σ|w|², which a more efficient taper lowers.
        reached = panel.channels(mask)[0].evaluator.efficiency(ideal, panel.working)
        ways["min_efficiency_frac"] = [reached + (0.99 - reached) * s for s in _MORE_EFFICIENCY]
    return ways


def _shortfall(design: Design, panel: Panel, mask: Mask, weights: Complexes) -> _Shortfall:
    """Return how these weights do, without errors and with them.

    The builds are draws of its own, so the reported yield is not of those that chose the margin.
    """
    patterns = [each.measure(weights) for each in judged_channels(design, panel, mask)]
    excess_db = max(each.excess_db for each in patterns)
    misses_mask = not all(each.passes for each in patterns)
    if not design.has_errors:
        return _Shortfall(misses_mask, excess_db)
    errors = replace(specify.errors(design), trials=_DRAWS, seed=design.seed + 2**32)
    trials = simulate(judged_channels(design, panel, mask, False), weights, patterns[0], errors)
    wanted_frac = LOW_YIELD_FRAC if design.min_yield_frac is None else design.min_yield_frac
    share = min(wanted_frac + _YIELD_ALLOWANCE, 1)
    return _Shortfall(misses_mask, trials.excess_at_db(share))


def on_steps(
    design: Design, panel: Panel, mask: Mask, ideal: Complexes, seconds: float = BEAM_CODES_S
) -> Complexes:
    """Return the weights on the hardware's steps: rounded, or searched for about ``seconds``."""
    if design.has_steps and design.search_codes:
        return codes.searched(panel, judged_channels(design, panel, mask), ideal, seconds)
    return panel.rounded(ideal, mask.aim)


def _excited(design: Design, panel: Panel, mask: Mask, progress: Progress) -> Excitation:
    found = _ideal(design, panel, mask, progress)
    if design.has_steps and design.search_codes:
        progress(Step(1, "Searching the codes"))
    return Excitation(found, on_steps(design, panel, mask, found.weights))


def _ideal(design: Design, panel: Panel, mask: Mask, progress: Progress) -> Found:
    if design.method == "taper":
        return Found(specify.taper(design) * panel.feed.steering(mask.steer))
    if design.given:
        return Found(design.given.weights)
    known = panel.working if design.reoptimise else np.ones_like(panel.working)
    channels, search = judged_channels(design, panel, mask), Search(progress)
    if design.method == "thinned":
        return _thinned(design, channels, panel.feed.steering(mask.steer), known, search)
    matrix = panel.feed.matrix(mask.aim, known)
    if design.method == "pencil":
        if not design.optimise:
            return Found(_best_taylor(design, channels[0], panel.feed.steering(mask.steer) * known))
        limits = {"min_efficiency": design.min_efficiency_frac, "margin_db": design.margin_db}
        return pencil.synthesise(channels, known, search, matrix=matrix, **limits)
    amplitudes = known * (np.abs(specify.taper(design)) if design.is_phase_only else 1.0)
    if not design.optimise:
        return Found(
            footprint.classical(channels[0].evaluator, amplitudes, design.is_phase_only, matrix)
        )
    found = footprint.synthesise(
        channels,
        amplitudes,
        search,
        is_phase_only=design.is_phase_only,
        margin_db=design.margin_db,
        seed=design.seed,
        matrix=matrix,
    )
    return replace(found, weights=_turned_to_pass(design, panel, channels, found.weights))


def _turned_to_pass(
    design: Design, panel: Panel, channels: list[Channel], weights: Complexes
) -> Complexes:
    """Return a footprint's weights with a common phase at which their rounding passes."""

    def passes(weights: Complexes) -> bool:
        return all(each.measure(weights).passes for each in channels)

    if not design.phase_bits or design.search_codes or design.has_delays or not passes(weights):
        return weights
    turns = np.arange(_COMMON_PHASES) / (_COMMON_PHASES * 2**design.phase_bits)
    turned = (weights * np.exp(2j * np.pi * turn) for turn in turns)
    aim = channels[0].evaluator.mask.aim
    return next((each for each in turned if passes(panel.rounded(each, aim))), weights)


def _taylor(design: Design, level_db: float) -> Complexes:
    """Return the kind of Taylor's taper that suits the array, or Bayliss's, at this level."""
    kind = "taylor" if design.is_difference else specify.fitting_taper(design)
    drawn = {"taper": kind, "taper_sidelobe_db": level_db, "nbar": fitting_nbar(level_db)}
    return specify.taper(design.model_copy(update=drawn)) + 0j


def _best_taylor(design: Design, channel: Channel, steering: Complexes) -> Complexes:
    """Return the Taylor taper that does best on the mask.

    A deeper taper has lower side lobes, until its main lobe spills out of the ellipse.
    """
    from scipy.optimize import minimize_scalar

    def excess_db(level_db: float) -> float:
        tried, evaluator = _taylor(design, level_db) * steering, channel.evaluator
        lobe = evaluator.limited.extreme(tried, exact=False)
        return lobe.level_db - evaluator.limits_db(tried)[-1]

    bounds = BAYLISS_LIMITS_DB if design.is_difference else (-70, -14)
    level_db = minimize_scalar(excess_db, bounds=bounds, options={"xatol": 0.05}).x
    return _taylor(design, level_db) * steering


def _thinned(
    design: Design, channels: list[Channel], steering: Complexes, known: Bools, search: Search
) -> Found:
    density = np.maximum(_taylor(design, _DENSITY_DB).real, 0.05) * known
    kept = specify.kept_elements(design)
    if not design.optimise:
        rng = np.random.default_rng(design.seed)
        return Found(steering * thinning.statistical(density, known, kept, rng))
    return thinning.synthesise(
        channels, steering, density, kept, search, margin_db=design.margin_db, seed=design.seed
    )
