"""From a design to the sequence that it intends, for feeds without errors."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Complexes
from arraydash.progress import Progress, part
from arraydash.results.requirement import STRICT_LIMITS

from ..inputs import specify
from ..inputs.design import Design
from ..physics import goals, measure, synthesis
from ..physics.sidebands import Array
from ..physics.suppress import Search, suppress
from ..physics.switching import Timing

_DRAWS = 400
_SURE_OF_ROUNDING = 0.97
_SEARCH_ENDS = (0.5, 0.75, 0.9, 1.0)
"""Where each search of a suppression ends on the progress bar. There are no more searches."""


def intended(design: Design, array: Array, progress: Progress) -> Search:
    """Return the user's sequence, or else synthesise one that steers or suppresses."""
    if not design.is_synthesised:
        return Search(specify.given_timing(design))
    faultless = replace(array, errors_deg=np.zeros(design.elements))
    taper_db = synthesis.with_margin(
        design.sidelobe_db,
        lambda taper_db: _carrier_lobes_db(design, faultless, _timed(design, faultless, taper_db)),
    )
    if design.mode == "steer":
        return Search(_steered(design, faultless, taper_db))
    return _suppressed(design, faultless, taper_db, progress)


def _suppressed(design: Design, array: Array, taper_db: float, progress: Progress) -> Search:
    """Search for low sidebands, and again on a deeper taper while reflections lift the side lobes.

    The taper was chosen for pulses that start together. With reflective switches, moving the pulses
    changes which elements scatter together, and so the carrier's pattern.
    """
    ends = _SEARCH_ENDS if array.reflection else (1.0,)
    tried: list[tuple[float, Search]] = []
    for start, end in zip((0, *ends), ends, strict=False):
        duties, share = (
            specify.wanted_duties(design, taper_db).clip(0, 1),
            part(progress, start, end),
        )
        found = suppress(array, duties, design.pulses_per_element, design.seed, share)
        if not array.reflection:
            return found
        excess_db = _carrier_lobes_db(design, array, found.timing) - design.sidelobe_db
        sidebands_db = 0.0
        if design.sideband_level_db is not None and found.levels_db:
            sidebands_db = max(min(found.levels_db) - design.sideband_level_db, 0)
        tried.append((max(excess_db, 0) + sidebands_db, found))
        if excess_db <= 0 or found.stopped:
            break
        taper_db -= 2 * excess_db + 0.5  # the scattered field does not fall with the taper
    return replace(min(tried, key=lambda pair: pair[0])[1], stopped=found.stopped)


def _steered(design: Design, array: Array, taper_db: float) -> Timing:
    """Return the steered sequence, on a deeper taper if that lets the harmonic's lobes pass too."""

    def holds(timing: Timing, harmonic: int, limit_db: float) -> bool:
        lobe = measure.sidelobe(array, timing, harmonic)
        return lobe is None or lobe.level_db <= limit_db + goals.ALLOWANCE_DB

    first, target = _timed(design, array, taper_db), design.target_harmonic
    if holds(first, target, design.target_sidelobe_db):
        return first
    for timing in (_timed(design, array, taper_db - margin) for margin in synthesis.MARGINS_DB):
        is_clean = holds(timing, target, design.target_sidelobe_db)
        if is_clean and holds(timing, 0, design.sidelobe_db):
            return timing
    return first


def _timed(design: Design, array: Array, taper_db: float) -> Timing:
    duties = specify.wanted_duties(design, taper_db).clip(0, 1)
    if design.mode == "suppress":
        return synthesis.start_together(duties)
    return synthesis.steer(duties, array, design.target_harmonic, design.steer_deg)


def _carrier_lobes_db(design: Design, array: Array, timing: Timing) -> float:
    """Return the carrier's SLL as built, after the clock's rounding, and at the wanted yield."""
    lobe = measure.sidelobe(array, timing, 0)
    share = design.min_yield_frac if design.phase_sigma_deg else 0.0
    if share is None and design.strict:
        share = STRICT_LIMITS["min_yield_frac"]
    if lobe is None or not (share or design.clock_mhz):
        return lobe.level_db if lobe else -np.inf
    nominal = array.weights(timing, [0])[0]
    levels = goals.sidelobes_db(array.line, nominal, _disturbed(design, nominal, bool(share)))
    # Halfway to all, since the trials that judge the yield are others.
    sure = (1 + share) / 2 if share else _SURE_OF_ROUNDING
    return max(lobe.level_db, float(np.quantile(levels, sure)))


def _disturbed(design: Design, carrier: Complexes, with_errors: bool) -> Complexes:
    rng, shape = np.random.default_rng(design.seed + 1), (_DRAWS, design.elements)
    weights = np.broadcast_to(carrier, shape)
    if design.clock_mhz:
        edges = 2 * (design.pulses_per_element if design.mode == "suppress" else 1)
        ticks = rng.uniform(-0.5, 0.5, (edges, *shape)).sum(axis=0)
        weights = weights + ticks / specify.period_ticks(design)
    sigma = np.radians(design.phase_sigma_deg) if with_errors else 0.0
    return weights * np.exp(1j * rng.normal(0, sigma, shape))
