"""Changes that mend a miss. Each is offered only once it has been measured to pass."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.arrays import Complexes
from arraydash.arrays.tapers import fitting_nbar
from arraydash.errors import InputError, Remedy
from arraydash.progress import Progress, Step
from arraydash.results.requirement import LOW_YIELD_FRAC

from ..inputs import specify
from ..inputs.design import Design
from ..outputs.verdict import Mends
from ..physics.mask import LOBE_ALLOWANCE_DB
from ..physics.measure import Measurement, PatternEvaluator
from ..physics.search import Found
from ..physics.tolerance import reaches_yield
from .excite import excite

_DEEPER_DB = (1, 3, 6, 10)
_MOST_BITS = 10
_QUICK_SEARCH, _QUICK_COUPLED_SEARCH = 600, 100  # elements
_DB_PER_LOBE = 23  # for each 1/L more of main lobe; Dolph's line gains 27
_CLOSEST_WL = 0.3
_ERROR_KEYS = ("amplitude_sigma_db", "phase_sigma_deg", "failure_frac")


def find(
    design: Design,
    evaluator: PatternEvaluator,
    found: Found,
    nominal: Measurement,
    metrics: Mapping[str, Any],
    progress: Progress,
) -> Mends:
    ideal = found.weights
    table_db = metrics.get("beam_sidelobe_db", -math.inf)
    if nominal.passes and table_db <= design.sidelobe_db + LOBE_ALLOWANCE_DB:
        wanted = LOW_YIELD_FRAC if design.min_yield_frac is None else design.min_yield_frac
        is_low = metrics.get("yield_frac", 1) < wanted
        return Mends(
            errors=_smaller_errors(design, evaluator, ideal, wanted, progress) if is_low else None
        )

    def passes(remedy: Remedy) -> bool:
        progress(Step(1, "Looking for a remedy"))
        try:
            return _passes(design.replace(**remedy.changes), evaluator, ideal)
        except InputError:
            return False

    if design.has_steps and passes(Remedy("", {"phase_bits": None, "amplitude_step_db": None})):
        return Mends(next(filter(passes, _finer_steps(design)), None), blames_steps=True)
    if design.method != "taper" and not nominal.passes:
        return Mends(_wider_main_lobe(design, nominal, progress) if found.converged else None)
    return Mends(next(filter(passes, _other_tapers(design)), None))


def _passes(design: Design, evaluator: PatternEvaluator, ideal: Complexes) -> bool:
    """The design's own beam, and those of its table from the widest scan inwards."""
    points = sorted(specify.beams(design), key=abs, reverse=True)
    if design.method == "taper":
        points.insert(0, specify.steer(design))
    elif not evaluator.measure(specify.as_set(design, ideal)).passes:
        return False
    if points and (
        design.method != "taper" or specify.aperture(design) is not evaluator.antenna.aperture
    ):
        evaluator = PatternEvaluator(specify.antenna(design), evaluator.mask.plain())
    return all(
        evaluator.measure(specify.tapered_beams(design, [at])[0], at).passes for at in points
    )


def _wider_main_lobe(design: Design, nominal: Measurement, progress: Progress) -> Remedy | None:
    """It takes a second search to try, so only where that is quick."""
    semi_axes, excess_db = nominal.mask.main_lobe, nominal.sidelobe_db - design.sidelobe_db
    most = _QUICK_COUPLED_SEARCH if design.is_coupled else _QUICK_SEARCH
    is_quick = design.elements <= most and specify.aperture(design).is_regular
    if not (semi_axes and design.optimise and is_quick) or excess_db <= LOBE_ALLOWANCE_DB:
        return None
    widths = np.array(specify.widths_wl(design))
    lobes = np.min(widths * semi_axes) + (excess_db + 0.3) / _DB_PER_LOBE
    u, v = np.maximum(semi_axes, np.ceil(1000 * lobes / widths) / 1000).round(4).tolist()
    try:
        wider = design.replace(mainlobe_u=u, mainlobe_v=v)
    except InputError:
        return None
    evaluator = PatternEvaluator(specify.antenna(wider), specify.mask(wider))
    ideal = excite(wider, evaluator, lambda _: progress(Step(1, "Looking for a remedy"))).weights
    label = f"Widen to {u:g}" if u == v else f"Widen to {u:g} by {v:g}"
    changes = {"mainlobe_u": u, "mainlobe_v": v}
    return Remedy(label, changes) if _passes(wider, evaluator, ideal) else None


def _finer_steps(design: Design) -> Iterator[Remedy]:
    bits, step = design.phase_bits or 0, design.amplitude_step_db or 0
    for finer in range(1, 8):
        more = Remedy(f"{bits + finer} bits", {"phase_bits": bits + finer})
        less = Remedy(f"{step / 2**finer:g} dB steps", {"amplitude_step_db": step / 2**finer})
        alone = [more] * (0 < bits <= _MOST_BITS - finer) + [less] * (step > 0)
        for each in alone:
            yield Remedy(f"Use {each.label}", each.changes)
        if len(alone) == 2:
            yield Remedy(f"Use {more.label} and {less.label}", {**more.changes, **less.changes})


def _other_tapers(design: Design) -> Iterator[Remedy]:
    """With a closer lattice too, if a grating lobe is in view or near it."""
    closer = _closer_lattice(design)
    if closer:
        yield closer
    kind = specify.fitting_taper(design)
    if design.taper == "chebyshev" and kind == "taylor":
        kind = design.taper
    levels = [min(math.floor(design.sidelobe_db) - deeper, -15) for deeper in _DEEPER_DB]
    for lattice in (None, closer) if closer else (None,):
        for level in () if design.is_phase_only else dict.fromkeys(levels):
            taper = {"taper": kind, "taper_sidelobe_db": level, "nbar": fitting_nbar(level)}
            if lattice:
                yield Remedy(
                    f"{lattice.label}, taper to −{-level} dB", {**lattice.changes, **taper}
                )
            else:
                yield Remedy(f"Taper to −{-level} dB", taper)


def _closer_lattice(design: Design) -> Remedy | None:
    """The lattice, shrunk until the skirt of every grating lobe is beyond the horizon."""
    if design.method != "taper" or design.swept_files or not (grid := design.grid):
        return None  # a file of patterns or of coupling holds for one spacing alone
    points = np.array([specify.steer(design), *specify.beams(design)])
    offsets = grid.grating_offsets()[:8]
    skirts = 2 * np.hypot(offsets.real / grid.widths_wl[0], offsets.imag / grid.widths_wl[1])
    skirts /= np.abs(offsets)
    scales = np.geomspace(1, _CLOSEST_WL / max(grid.dx, grid.dy, _CLOSEST_WL), 200)
    fitting = (s for s in scales if (np.abs(s * points[:, None] + offsets) >= s + skirts).all())
    if (scale := next(fitting, 1)) == 1:
        return None
    x, y = (math.floor(1000 * scale * each) / 1000 for each in (grid.dx, grid.dy))
    label = f"Space by {x:g} λ" if x == y else f"Space by {x:g} and {y:g} λ"
    return Remedy(label, {"spacing_x_wl": x, "spacing_y_wl": y})


def _smaller_errors(
    design: Design,
    evaluator: PatternEvaluator,
    ideal: Complexes,
    wanted_frac: float,
    progress: Progress,
) -> Remedy | None:
    rough, weights = (
        PatternEvaluator(evaluator.antenna, evaluator.mask, exact=False),
        specify.as_set(design, ideal),
    )
    for share in (0.7, 0.5, 0.3, 0.2, 0.1):
        changes = {key: round(share * getattr(design, key), 6) for key in _ERROR_KEYS}
        errors = replace(specify.errors(design), **changes)
        if reaches_yield(rough, weights, errors, wanted_frac, progress):
            return Remedy(f"Cut the errors to {100 * share:g} %", changes)
    return None
