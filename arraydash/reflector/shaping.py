"""From a design to its sheet, by whichever method."""

from functools import partial

import numpy as np
from numpy.polynomial import Polynomial

from ..arrays import LIGHT_MM_GHZ
from ..errors import InputError
from ..progress import Progress, part
from . import minimax, specify, weeds
from .analysis import Gains, measured
from .consistency import MAX_WAVELENGTHS, frequencies_ghz
from .curve import CHECKED, MAX_SIGMA, Curve
from .design import Design
from .feed import dot
from .geometric import Limits, first_guess, geometrical_optics
from .optics import Cut, Source
from .search import Probe, Search
from .sheet import Extent, GridSheet, Sheet, quadrature
from .uploads import Surface

_TERMS = {"iwo": 6, "minimax": 24}
_MAX_ARC_WL = 2 * MAX_WAVELENGTHS
_MOST_FACING_AWAY = 0.02
"""Of an uploaded sheet's area, as the feed sees it: room for noise in measured points."""


def shape(design: Design, progress: Progress) -> Search:
    """The curve of any method but "surface"."""
    if design.method == "given":
        return Search(_given(design))
    branches = ("rising", "falling") if design.branch == "either" else (design.branch,)
    found, refusals = [], []
    for index, branch in enumerate(branches):
        share = part(progress, index / len(branches), (index + 1) / len(branches))
        try:
            found.append(_on_branch(design, branch == "rising", share))
        except _UnbuildableError as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[0]
    return found[0] if len(found) == 1 else min(found, key=partial(_excess_db, design))


def baseline(design: Design, like: Curve) -> Gains | None:
    """The elevation cut of the same antenna by geometrical optics, if that can be built."""
    try:
        curve = _buildable(design, _geometric(design, is_rising(design, like)))
    except _UnbuildableError:
        return None
    return Gains.along(Cut.elevation(Source.on(curve, specify.feed(design))))


def is_rising(design: Design, curve: Curve) -> bool:
    """The branch that was asked for, or else the one that the curve is on."""
    if design.method != "given" and design.branch != "either":
        return design.branch == "rising"
    lower, upper = curve.theta(np.linspace(-1, 1, 40)).reshape(2, -1).mean(axis=1)
    return upper >= lower


def uploaded(design: Design, surface: Surface) -> Sheet:
    sheet = GridSheet(surface.points)
    _check_arc(design, sheet, "surface_file")
    facing = -dot(*quadrature(sheet, (200, 100)))
    if facing.clip(max=0).sum() <= -_MOST_FACING_AWAY * np.abs(facing).sum():
        raise InputError(
            f"{surface.name} folds over, or turns its back or edge to the feed. Check that its "
            "rows and columns are in order, and that the feed is at the origin.",
            "surface_file",
        )
    return sheet


class _UnbuildableError(InputError):
    """The sheet folds, or grows too large. The other branch may not."""


def _on_branch(design: Design, rising: bool, progress: Progress) -> Search:
    exact = _geometric(design, rising)
    if design.method == "go":
        return Search(_buildable(design, exact))
    terms = design.terms or _TERMS[design.method]
    limits = Limits(exact.frame, terms)
    start = _buildable(design, first_guess(exact, terms, limits))
    per_lobe = (weeds if design.method == "iwo" else minimax).SAMPLES_PER_LOBE
    probes = [
        Probe(start, specify.feed(design, frequency), specify.mask(design, frequency), per_lobe)
        for frequency in specify.shaped_for_ghz(design)
    ]
    if design.method == "minimax":
        goals, steps = specify.goals(design), design.minimax_steps
        found = minimax.minimise(start, probes, limits, goals, steps, progress)
    else:
        colony = weeds.Colony(**{key: getattr(design, key) for key in weeds.Colony.__match_args__})
        rng = np.random.default_rng(design.seed)
        found = weeds.grow(start, probes[0], limits, design.sidelobe_goal_db, colony, rng, progress)
    _buildable(design, found.curve)
    return found


def _geometric(design: Design, rising: bool) -> Curve:
    frame, feed, mask = specify.frame(design), specify.feed(design), specify.mask(design)
    return geometrical_optics(frame, feed, mask, rising=rising)


def _given(design: Design) -> Curve:
    frame, sigma = specify.frame(design), Polynomial(design.sigma_coefficients)
    widest = np.abs(sigma(frame.phi(CHECKED))).max()
    if widest >= MAX_SIGMA:
        raise InputError(
            f"sigma_coefficients: σ reaches {np.degrees(widest):.4g}° between the rims, and must "
            f"stay within ±{np.degrees(MAX_SIGMA):.0f}°. Both σ and φ are in radians.",
            "sigma_coefficients",
        )
    return _buildable(design, Curve.of_sigma(frame, sigma))


def _buildable(design: Design, curve: Curve) -> Curve:
    given = design.method == "given"
    if curve.grazes():
        raise _UnbuildableError(
            "The rays graze the top of the sheet. Lower phi_max_deg or csc_stop_deg.", "phi_max_deg"
        )
    if curve.folds():
        remedy = "change sigma_coefficients" if given else "take the rising branch, or optimise"
        raise _UnbuildableError(
            f"The sheet folds through itself within width_mm = {design.width_mm:g}, because θ "
            f"falls too fast along it. Narrow it, lengthen focal_distance_mm, {remedy}.",
            "sigma_coefficients" if given else "width_mm",
        )
    _check_arc(design, curve, "sigma_coefficients" if given else "phi_max_deg")
    return curve


def _check_arc(design: Design, sheet: Sheet, key: str) -> None:
    """The height is an outcome, so only now can it be held to a limit."""
    extent, highest = Extent.of(sheet), frequencies_ghz(design)[-1]
    arc_wl = max(extent.arc, extent.span) * highest / LIGHT_MM_GHZ
    if arc_wl > _MAX_ARC_WL:
        raise _UnbuildableError(
            f"{key}: the sheet comes out {arc_wl:.0f} λ from rim to rim at {highest:g} GHz, and "
            f"the limit is {_MAX_ARC_WL} λ. Bring the rims closer, or lower the frequency.",
            key,
        )


def _excess_db(design: Design, found: Search) -> float:
    cuts = (measured(design, found.curve, f)[1] for f in specify.shaped_for_ghz(design))
    return max(specify.goals(design).excess_db(cut.ripple_db, cut.sidelobe_db) for cut in cuts)
