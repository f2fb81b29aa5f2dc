"""Orchard–Elliott synthesis with the element's gain in the loop.

Newton steps move the roots until the ripple's extrema alternate at ±r and every side lobe is on
its level. The roots move in the true ψ frame. Bruintjes et al. shift the element instead (eq. 13),
which is what needs the repairs of their section V.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from arraydash.arrays import Floats
from arraydash.arrays.lobes import maxima, minima, vertex
from arraydash.errors import InputError
from arraydash.message import Message
from arraydash.progress import Progress, Step, silent

from .mask import Specification
from .measure import measure, shortfall_db
from .roots import Roots, Snapshot, excitations
from .sidelobes import lobe_peaks

_TOLERANCE_DB = 0.002
_MAX_STEPS = 40
_SAMPLES_PER_EXTREMUM = 16
_PATIENCE = 4  # counts of filled roots tried in vain before the search gives up


@dataclass(frozen=True)
class Synthesis:
    """The outcome of the Newton iteration for one number of filled roots."""

    path: tuple[Roots, ...]
    """The roots at the start and after each step."""
    errors_db: tuple[float, ...]
    """The largest error in any equation, along the path."""
    ripple_db: float
    """The ripple over the whole shaped region."""
    covers: bool
    """Whether the edge rule holds the ripple asked for."""

    @property
    def roots(self) -> Roots:
        return self.path[-1]

    @property
    def converged(self) -> bool:
        return self.errors_db[-1] < _TOLERANCE_DB


Listener = Callable[[list[Roots], list[float]], None]
Rule = Callable[[Specification, int, int, Listener], Synthesis]


def synthesise(
    spec: Specification, elements: int, *, pinned: bool = True, progress: Progress = silent
) -> Synthesis:
    """Return the design with the fewest filled roots that passes, or else the best one.

    ``pinned`` fixes both edges of the shaped region on the ripple's lower bound. Otherwise the
    beam's peak is put on the higher edge, as in the paper, and the ripple alone decides.
    """
    if not has_room(spec, elements):
        raise InputError(
            Message(
                "The shaped region is as wide as the array factor's period, which leaves no room "
                "for a null. Narrow it, or reduce {spacing_wl}."
            ),
            "spacing_wl",
        )
    if pinned:
        found = meeting(spec, elements, progress)
        return found or _best(spec, list(_counts(spec, elements, _pin_edges, progress)))
    first_db, last_db = spec.contour_db(spec.edges_deg)
    rises = bool(first_db < last_db)
    falling = spec.mirrored() if rises else spec
    tried = []
    for found in _counts(falling, elements, _peak_at_edge, progress, rises):
        tried.append(found)
        if found.converged and found.covers:
            break
    else:
        found = _best(falling, tried)
    return replace(found, path=tuple(roots.mirrored() for roots in found.path)) if rises else found


def has_room(spec: Specification, elements: int) -> bool:
    """Return whether the shaped region leaves room for a null within one period of ψ."""
    return bool(np.ptp(spec.edges_psi) <= 2 * np.pi * (1 - 1 / elements))


def meeting(spec: Specification, elements: int, progress: Progress = silent) -> Synthesis | None:
    """Return the pinned design with the fewest filled roots that passes, or None.

    Each filled root cuts the ripple about tenfold, but it also widens or raises the skirts. So the
    ripple, the side lobes and the overshoot must all be judged.
    """
    hasty = partial(_pin_edges, give_up_db=1.2 * spec.ripple_db)
    for found in _counts(spec, elements, hasty, progress):
        is_flat = found.converged and found.covers
        if is_flat and not shortfall_db(excitations(found.roots.positions), spec):
            return found
    return None


def _counts(
    spec: Specification, elements: int, rule: Rule, progress: Progress, mirrored: bool = False
) -> Iterator[Synthesis]:
    """Yield a design for each number of filled roots, up to one more than the ripple needs."""

    def report(path: list[Roots], errors: list[float]) -> None:
        fraction = 1 - 0.7 ** (count - fewest + len(errors) / _MAX_STEPS)
        now = Snapshot(tuple(path), mirrored)
        progress(Step(fraction, f"{count} filled roots", tuple(errors), now))

    fewest = max(int(elements * np.ptp(spec.edges_psi) / (2 * np.pi)) - 2, 0)
    tried: list[Synthesis] = []
    for count in range(fewest, elements - 1):
        with np.errstate(all="ignore"):  # a diverging attempt is recognised by its errors
            tried.append(rule(spec, elements, count, report))
        yield tried[-1]
        flattest = min(tried, key=_roughness_db).roots.depth.size
        is_spent = any(each.converged and each.covers for each in tried[:-1])
        if is_spent or count - max(flattest, fewest + 2) >= _PATIENCE:
            return


def _best(spec: Specification, tried: list[Synthesis]) -> Synthesis:
    usable = [each for each in tried if np.isfinite(_roughness_db(each))]
    if not usable:
        raise InputError("No pattern was found. Add elements, or ease the contour.", "elements")

    def rank(synthesis: Synthesis) -> tuple[bool, bool, float]:
        pattern = measure(excitations(synthesis.roots.positions), spec)
        missed_db = pattern.shortfall_db(spec)
        return missed_db > 0, not pattern.only_returns(spec), missed_db

    return min(usable, key=rank)


def _roughness_db(synthesis: Synthesis) -> float:
    """Return the ripple, plus a tenth of the error that the iteration has left."""
    roughness = synthesis.ripple_db + 0.1 * synthesis.errors_db[-1]
    return roughness if np.isfinite(roughness) else np.inf


def _pin_edges(
    spec: Specification, elements: int, count: int, report: Listener, give_up_db: float = np.inf
) -> Synthesis:
    """Synthesise with the ripple r as an unknown, and 2·count + 3 points alternating at ∓r.

    It stops short once r is clearly settling above ``give_up_db``.
    """
    edges = spec.edges_psi
    grid = np.linspace(edges[0], edges[1], _SAMPLES_PER_EXTREMUM * (2 * count + 2) + 1)
    wanted = spec.wanted_factor_db(spec.theta_deg(grid))
    gaps = np.r_[0.45, np.ones(2 * count), 0.45]
    points = edges[0] + np.ptp(edges) * np.r_[0, gaps.cumsum()] / gaps.sum()
    signs = -((-1.0) ** np.arange(points.size))

    roots = _pinned_start(elements, edges, points[2:-1:2])
    roots = replace(roots, level_db=float(np.mean(wanted - roots.pattern_db(grid))))
    path, errors = [], []
    for _ in range(_MAX_STEPS):
        deviation = roots.pattern_db(grid) - wanted
        if np.all(np.interp(points, grid, deviation) * signs > 0):
            points = _alternating_extrema(grid, deviation, points)
        at_points = roots.pattern_db(points) - spec.wanted_factor_db(spec.theta_deg(points))
        lobes, excess = lobe_peaks(roots, spec)
        ripple = np.mean(at_points * signs)
        residual = np.concatenate([at_points - ripple * signs, excess])
        path.append(roots)
        errors.append(float(np.abs(residual).max()))
        report(path, errors)
        hopeless = ripple - 3 * errors[-1] > give_up_db
        if _finished(errors) or hopeless:
            break
        by_ripple = np.concatenate([-signs, np.zeros(lobes.size)])
        jacobian = np.column_stack([roots.jacobian(np.concatenate([points, lobes])), by_ripple])
        roots = roots.stepped(_newton_step(jacobian, residual)[:-1], edges)
    reached = _ripple_db(path[-1], spec)
    return Synthesis(tuple(path), tuple(errors), reached, reached <= spec.ripple_db)


def _pinned_start(elements: int, edges: Floats, dips: Floats) -> Roots:
    spacing = 2 * np.pi / elements
    width = float(np.ptp(edges))
    clearance = max(((dips.size + 2.6) * spacing - width) / 2, spacing / 2)
    clearance = min(clearance, 0.45 * (2 * np.pi - width))
    ends = edges[1] + clearance, edges[0] + 2 * np.pi - clearance
    count = elements - 1 - dips.size
    nulls = np.linspace(*ends, count) if count > 1 else np.array([np.mean(ends)])
    return Roots(np.full(dips.size, 0.4 * spacing), dips, nulls)


def _alternating_extrema(grid: Floats, deviation: Floats, points: Floats) -> Floats:
    """Return the extremum of each run of one sign, as many as there are points (Remez's
    exchange).
    """
    runs = np.split(np.arange(grid.size), np.flatnonzero(np.diff(deviation > 0)) + 1)
    size = np.abs(deviation)
    extrema = [run[size[run].argmax()] for run in runs]
    if len(extrema) < points.size or max(deviation[extrema[0]], deviation[extrema[-1]]) > 0:
        return points
    while len(extrema) > points.size:  # a kink in the element adds wiggles: drop the least pair
        inner = size[extrema[1:-1]]
        least = 1 + int(np.maximum(inner[:-1], inner[1:]).argmin())
        del extrema[least : least + 2]
    return vertex(grid, deviation, np.array(extrema))


def _peak_at_edge(spec: Specification, elements: int, count: int, report: Listener) -> Synthesis:
    """Synthesise by Bruintjes et al.'s rule: 2·count + 1 extrema at ± the ripple, one
    null fixed.
    """
    start = spec.edges_psi[0]
    angles = start + 2 * np.pi * np.arange(1, elements) / elements  # eq. 9, turned to the edge
    roots = Roots(np.full(count, 1.6 / elements), angles[:count], angles[count:])
    points = start + np.pi / elements * np.r_[0, np.arange(2, 2 * count + 2)]
    signs = (-1.0) ** np.arange(points.size)
    at_points = roots.pattern_db(points) - _continued_factor_db(spec, points)
    roots = replace(roots, level_db=-float(at_points.mean()))

    path, errors = [], []
    for _ in range(_MAX_STEPS):
        turn = start - _peak_near(roots, spec, points[0])
        roots = roots.rotated(turn)
        points = _ripple_extrema(roots, spec, points + turn)
        at_points = roots.pattern_db(points) - _continued_factor_db(spec, points)
        lobes, excess = lobe_peaks(roots, spec)
        residual = np.concatenate([at_points - spec.ripple_db * signs, excess])
        path.append(roots)
        errors.append(float(np.abs(residual).max()))
        report(path, errors)
        if _finished(errors):
            break
        jacobian = np.delete(roots.jacobian(np.concatenate([points, lobes])), -2, axis=1)
        roots = roots.stepped(np.insert(_newton_step(jacobian, residual), -1, 0), points[[0, -1]])
    stop = spec.edges_psi[1:]
    at_stop = (path[-1].pattern_db(stop) - _continued_factor_db(spec, stop))[0]
    covers = stop[0] < path[-1].nulls[0] and at_stop >= -spec.ripple_db - _TOLERANCE_DB
    return Synthesis(tuple(path), tuple(errors), _ripple_db(path[-1], spec), bool(covers))


def _continued_factor_db(spec: Specification, psi: Floats) -> Floats:
    """Return S − E in dB, with the contour continued along its tangent beyond the edges."""
    theta = spec.theta_deg(psi)
    inside = np.clip(theta, spec.start_deg, spec.stop_deg)
    inward = np.where(theta > inside, -1e-3, 1e-3)
    level = spec.contour_db(inside)
    slope = (spec.contour_db(inside + inward) - level) / inward
    return level + slope * (theta - inside) - spec.element_db(theta)


def _beam_grid(roots: Roots) -> Floats:
    count = _SAMPLES_PER_EXTREMUM * (2 * roots.depth.size + 6)
    return np.linspace(roots.nulls[-1] - 2 * np.pi, roots.nulls[0], count)[1:-1]


def _peak_near(roots: Roots, spec: Specification, psi: float) -> float:
    """Return ψ of the total pattern's local maximum that lies nearest to ``psi``."""
    grid = _beam_grid(roots)
    total = roots.pattern_db(grid) + spec.element_db(spec.theta_deg(grid))
    peaks = vertex(grid, total, maxima(total))
    return float(peaks[np.abs(peaks - psi).argmin()]) if peaks.size else psi


def _ripple_extrema(roots: Roots, spec: Specification, points: Floats) -> Floats:
    """Return the deviation's extrema if there are as many as points, and otherwise the points."""
    grid = _beam_grid(roots)
    deviation = roots.pattern_db(grid) - _continued_factor_db(spec, grid)
    extrema = np.sort(np.concatenate([maxima(deviation), minima(deviation)]))
    while extrema.size > points.size + 1:
        least = int(np.abs(np.diff(deviation[extrema])).argmin())
        extrema = np.delete(extrema, [least, least + 1])
    return vertex(grid, deviation, extrema) if extrema.size == points.size else points


def _finished(errors: list[float]) -> bool:
    """Return whether the iteration has converged, broken down, or stalled for ten steps."""
    stalled = len(errors) > 12 and min(errors[-10:]) > 0.8 * min(errors[:-10])
    return not errors[-1] >= _TOLERANCE_DB or stalled


def _newton_step(jacobian: Floats, residual: Floats) -> Floats:
    try:
        return np.linalg.solve(jacobian, -residual)
    except np.linalg.LinAlgError:
        return np.zeros(residual.size)


def _ripple_db(roots: Roots, spec: Specification) -> float:
    count = 2 * _SAMPLES_PER_EXTREMUM * (2 * roots.depth.size + 2)
    theta = np.concatenate([np.linspace(spec.start_deg, spec.stop_deg, count), spec.corners_deg])
    return float(np.ptp(roots.pattern_db(spec.psi(theta)) - spec.wanted_factor_db(theta)) / 2)
