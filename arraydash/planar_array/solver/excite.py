"""The weights of each method, before the hardware's steps."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Bools, Complexes
from arraydash.arrays.tapers import fitting_nbar
from arraydash.progress import Progress

from ..inputs import specify
from ..inputs.design import Design
from ..physics import footprint, pencil
from ..physics.measure import PatternEvaluator
from ..physics.search import Found, Search

_COMMON_PHASES = 16


def excite(design: Design, evaluator: PatternEvaluator, progress: Progress) -> Found:
    if design.method == "taper":
        return Found(_tapered(design))
    if design.given:
        return Found(design.given.weights)
    known = specify.working(design) | (not design.reoptimise)
    if design.method == "pencil":
        if not design.optimise:
            return Found(_best_taylor(design, evaluator, known))
        limits = design.min_efficiency_frac, design.margin_db
        return pencil.synthesise(evaluator, known, *limits, Search(progress))
    amplitudes = known * (np.abs(specify.taper(design)) if design.is_phase_only else 1.0)
    if not design.optimise:
        return Found(footprint.classical(evaluator, amplitudes, design.is_phase_only))
    found = footprint.synthesise(
        evaluator,
        amplitudes,
        Search(progress),
        is_phase_only=design.is_phase_only,
        margin_db=design.margin_db,
        seed=design.seed,
    )
    return replace(found, weights=_turned_to_pass(design, evaluator, found.weights))


def _turned_to_pass(design: Design, evaluator: PatternEvaluator, weights: Complexes) -> Complexes:
    """A footprint's common phase is free, and each one rounds differently on the shifters."""
    if not design.phase_bits or not evaluator.measure(weights).passes:
        return weights
    turns = np.arange(_COMMON_PHASES) / (_COMMON_PHASES * 2**design.phase_bits)
    turned = (weights * np.exp(2j * np.pi * turn) for turn in turns)
    return next((w for w in turned if evaluator.measure(specify.as_set(design, w)).passes), weights)


def _tapered(design: Design) -> Complexes:
    return specify.taper(design) * specify.aperture(design).steering(specify.steer(design)).conj()


def _best_taylor(design: Design, evaluator: PatternEvaluator, working: Bools) -> Complexes:
    """A deeper taper has lower lobes, until its main lobe spills out of the ellipse."""
    from scipy.optimize import minimize_scalar

    kind = specify.fitting_taper(design)

    def weights(level_db: float) -> Complexes:
        drawn = {"taper": kind, "taper_sidelobe_db": level_db, "nbar": fitting_nbar(level_db)}
        return _tapered(design.model_copy(update=drawn)) * working

    def sidelobe_db(level_db: float) -> float:
        tried = weights(level_db)
        steered = evaluator.beam.power(tried, evaluator.mask.steer)
        return evaluator.side.extreme(tried, exact=False).level_db - 10 * float(np.log10(steered))

    return weights(minimize_scalar(sidelobe_db, bounds=(-70, -14), options={"xatol": 0.05}).x)
