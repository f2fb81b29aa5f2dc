"""From a design to its result."""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.errors import InputError
from arraydash.progress import Progress, Step, part, silent

from ..inputs import sheets, specify
from ..inputs.design import Design
from ..outputs import trust, verdict
from ..outputs.result import Result
from ..physics import blockage, measure, tolerance
from ..physics.effects import effects
from ..physics.measure import Band, Gains, Measurement, Sky
from ..physics.mesh import Mesh, shape_for, shape_through
from ..physics.optics import Cut
from ..physics.search import Search
from ..physics.sheet import Extent, Sheet, node_counts, quadrature
from . import shaping

_LEAST_CAUGHT = 1e-9
_ALL_HIDDEN = 0.99


def solve(design: Design, *, progress: Progress = silent) -> Result:
    """Shape the reflector, or analyse the one given.

    Parameters
    ----------
    design
        The specification, the hardware and the method.
    progress
        Called often with a step that has ``fraction``, ``stage`` and ``costs``.

    Returns
    -------
    Result
        If a requirement is out of reach, the best design found, with ``meets_spec`` false and
        a warning that says what to relax.

    Notes
    -----
    The pattern is that of the physical-optics currents 2n × H, with whichever of the feed's own
    field, its shadow, rim currents and a second bounce the design asks for. Ripple is peak to
    peak round csc² θ, and side lobes are in dB from the peak.

    References
    ----------
    Dastranj, Abiri and Mallahzadeh, IEEE Transactions on Antennas and Propagation, 2013.

    Examples
    --------
    >>> from arraydash.reflector import Design, solve
    >>> result = solve(Design(method="go"))
    >>> round(result.metrics["peak_gain_dbi"])
    30
    """
    evaluated = 0.65 if design.surface_rms_mm else 1.0
    shaped = evaluated * (0.85 if design.method in ("iwo", "minimax") else 0.05)
    sheet, search, mesh = _sheet(design, part(progress, 0, shaped))
    metrics = _sheet_metrics(design, sheet, mesh)

    scene = specify.scene(design)
    band = measure.across_band(scene, sheet, part(progress, shaped, evaluated))
    cut, own = measure.measured(scene, sheet, design.frequency_ghz)
    progress(Step(evaluated, "Dense evaluation"))
    sky = measure.in_azimuth(scene, sheet, own.peak_deg, cut.lobe_deg)
    metrics |= _pattern_metrics(design, band, sky)
    if search and search.costs:
        metrics["patterns"] = search.patterns
    if search and design.method != "given" and design.branch == "either":
        metrics["rising"] = sheets.is_rising(design, search.curve)
    if search and design.height_mm:
        metrics["focal_distance_mm"] = search.curve.frame.focal_mm

    shadowed = in_shadow = trials = None
    if design.feed_diameter_mm is not None:
        shadowed, in_shadow, found = _blocked(design, sheet, design.feed_diameter_mm)
        metrics |= found
    if design.surface_rms_mm is not None:
        trials, found = _rough(design, sheet, metrics, part(progress, evaluated, 1))
        metrics |= found

    stopped = bool(search and search.stopped)
    findings = verdict.Findings(mesh, band, sky, in_shadow, _with_rim(design, sheet), stopped)
    angles = band.cuts[design.frequency_ghz].angle_deg
    return Result(
        design=design,
        metrics=metrics,
        verdict=tuple(verdict.judge(design, metrics, findings)),
        judged_on=trust.judged_on(design),
        converged=not stopped,
        mesh=mesh,
        search=search,
        band=band,
        sky=sky,
        baseline=sheets.baseline(design, search.curve)
        if search and design.method != "go"
        else None,
        shadowed=shadowed,
        tolerance=trials,
        effects=effects(sheet, specify.model(design), specify.mask(design), cut, angles),
    )


def _sheet(design: Design, progress: Progress) -> tuple[Sheet, Search | None, Mesh]:
    if design.method == "surface" and (surface := design.surface_file):
        sheet = sheets.uploaded(design, surface)
        return sheet, None, Mesh.of(sheet, shape_through(*surface.points.shape[1:]))
    search = shaping.shape(design, progress)
    shortest = specify.feed(design, max([design.frequency_ghz, *design.band_ghz])).wavelength_mm
    return search.curve, search, Mesh.of(search.curve, shape_for(Extent.of(search.curve), shortest))


def _sheet_metrics(design: Design, sheet: Sheet, mesh: Mesh) -> dict[str, Any]:
    feed = specify.feed(design)
    caught = feed.power(*quadrature(sheet, node_counts(sheet, feed))).sum()
    if caught < _LEAST_CAUGHT:
        raise InputError(
            "The feed does not light the sheet. It looks along −z, raised by feed_tilt_deg = "
            f"{design.feed_tilt_deg:g}; the beam leaves along +z, and y is up.",
            "surface_file" if design.method == "surface" else "feed_tilt_deg",
        )
    shadow_mm = specify.model(design).shadow_mm
    if shadow_mm and blockage.blocked_share(sheet, feed, shadow_mm) > _ALL_HIDDEN:
        raise InputError(
            f"A feed of feed_diameter_mm = {shadow_mm:g} hides the whole sheet.", "feed_diameter_mm"
        )
    _, height, depth = np.ptp(mesh.points, axis=(1, 2))
    return {
        "height_mm": np.ptp(mesh.central[1]),
        "overall_height_mm": height,
        "depth_mm": depth,
        "spillover_db": max(-10 * np.log10(caught), 0.0),
    }


def _pattern_metrics(design: Design, band: Band, sky: Sky) -> dict[str, Any]:
    own, cut = band.listed[design.frequency_ghz], band.cuts[design.frequency_ghz]
    metrics = {
        "peak_gain_dbi": own.peak_dbi,
        "peak_deg": own.peak_deg,
        "ripple_db": own.ripple_db,
        "sidelobe_db": own.sidelobe_db,
        "azimuth_beamwidth_deg": sky.lobe.beamwidth_deg,
        "azimuth_sidelobe_db": sky.lobe.sidelobe_db,
        "cross_polar_db": np.interp(own.peak_deg, cut.angle_deg, cut.cross_dbi) - own.peak_dbi,
        "azimuth_cross_polar_db": sky.cut.cross_dbi.max() - own.peak_dbi,
    }
    if len(band.listed) > 1:
        metrics["band_ripple_db"] = max(m.ripple_db for m in band.listed.values())
        metrics["band_sidelobe_db"] = max(m.sidelobe_db for m in band.listed.values())
    return metrics


def _blocked(
    design: Design, sheet: Sheet, diameter_mm: float
) -> tuple[Gains | None, Measurement | None, dict[str, Any]]:
    """The shadowed cut and its figures, if they differ from the design's own, and the metrics."""
    model = replace(specify.model(design), shadow_mm=diameter_mm)
    share = blockage.blocked_share(sheet, model.feed, diameter_mm)
    metrics = {"blocked_power_percent": 100 * share}
    if share > _ALL_HIDDEN:  # what is left of the field is rounding
        return None, None, metrics
    cut = Cut.elevation(model.source(sheet))
    found = measure.measure(cut, specify.mask(design), design.frequency_ghz)
    metrics |= {
        "blocked_gain_dbi": found.peak_dbi,
        "blocked_ripple_db": found.ripple_db,
        "blocked_sidelobe_db": found.sidelobe_db,
    }
    if design.feed_shadow or not share:
        return None, None, metrics
    return Gains.along(cut), found, metrics


def _with_rim(design: Design, sheet: Sheet) -> Measurement | None:
    """Minimax leaves so little ripple that the rim's share of it matters."""
    if design.method != "minimax" or design.rim_currents:
        return None
    cut = Cut.elevation(replace(specify.model(design), rim=True).source(sheet))
    return measure.measure(cut, specify.mask(design), design.frequency_ghz)


def _rough(
    design: Design, sheet: Sheet, ideal: dict[str, Any], progress: Progress
) -> tuple[tolerance.Tolerance | None, dict[str, Any]]:
    if not design.surface_rms_mm:
        return None, {f"{name}_p90_db": ideal[f"{name}_db"] for name in ("ripple", "sidelobe")}
    trials = tolerance.simulate(
        sheet,
        specify.model(design),
        specify.mask(design),
        rms_mm=design.surface_rms_mm,
        correlation_mm=design.surface_correlation_mm,
        trials=design.trials,
        rng=np.random.default_rng(design.seed),
        progress=progress,
    )
    low_lobes = trials.sidelobe_db <= design.sidelobe_goal_db
    return trials, {
        "ripple_p90_db": np.percentile(trials.ripple_db, 90, method="higher"),
        "sidelobe_p90_db": np.percentile(trials.sidelobe_db, 90, method="higher"),
        "gain_p10_dbi": np.percentile(trials.peak_dbi, 10, method="lower"),
        "yield_frac": np.mean(low_lobes & (trials.ripple_db <= design.ripple_goal_db)),
    }
