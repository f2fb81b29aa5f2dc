"""The solve shapes or takes a surface, measures it densely, and then runs the trials of
its errors.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from arraydash.errors import InputError
from arraydash.message import Message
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
        This is called often, with a step that has ``fraction``, ``stage`` and ``costs``.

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
    metrics |= _pattern_metrics(design, band, sky) | _band_goal_metrics(design, sheet, band, sky)
    if search and search.costs:
        metrics["patterns"] = search.patterns
    if search and design.method != "given" and design.branch == "either":
        metrics["rising"] = sheets.is_rising(design, search.curve)
    if search and design.height_mm:
        metrics["focal_distance_mm"] = search.curve.frame.focal_mm

    shadowed = trials = None
    in_shadow: dict[float, Measurement] = {}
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
            Message(
                "The feed does not light the reflector. It looks along −z, raised by "
                "{feed_tilt_deg=}. The beam leaves along +z, and y is up.",
                design,
            ),
            "surface_file" if design.method == "surface" else "feed_tilt_deg",
        )
    shadow_mm = specify.model(design).shadow_mm
    if shadow_mm and blockage.blocked_share(sheet, feed, shadow_mm) > _ALL_HIDDEN:
        raise InputError(
            Message("With {feed_diameter_mm=}, the feed hides the whole reflector.", design),
            "feed_diameter_mm",
        )
    width, height, depth = np.ptp(mesh.points, axis=(1, 2))
    return {
        "height_mm": np.ptp(mesh.central[1]),
        "overall_width_mm": width,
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


def _band_goal_metrics(design: Design, sheet: Sheet, band: Band, sky: Sky) -> dict[str, Any]:
    """Return the band's worst gain and azimuth figures, for those that the design limits."""
    metrics: dict[str, Any] = {}
    others = [cut for cut in band.listed.values() if cut.frequency_ghz != design.frequency_ghz]
    if others and design.gain_goal_dbi is not None:
        metrics["band_gain_dbi"] = min(cut.peak_dbi for cut in band.listed.values())
    if others and (design.azimuth_beamwidth_goal_deg or design.azimuth_sidelobe_goal_db):
        lobes = [sky.lobe] + [
            measure.azimuth_cut(specify.model(design, cut.frequency_ghz), sheet, cut.peak_deg)[1]
            for cut in others
        ]
        metrics["band_azimuth_beamwidth_deg"] = max(lobe.beamwidth_deg or np.inf for lobe in lobes)
        metrics["band_azimuth_sidelobe_db"] = max(lobe.sidelobe_db for lobe in lobes)
    return metrics


def _blocked(
    design: Design, sheet: Sheet, diameter_mm: float
) -> tuple[Gains | None, dict[float, Measurement], dict[str, Any]]:
    """Return the cut in the feed's shadow, its figures at each frequency, and the metrics.

    The first two are empty if the design's own patterns have the shadow already.
    """
    model = replace(specify.model(design), shadow_mm=diameter_mm)
    share = blockage.blocked_share(sheet, model.feed, diameter_mm)
    metrics = {"blocked_power_percent": 100 * share}
    if share > _ALL_HIDDEN:  # what is left of the field is rounding
        return None, {}, metrics
    cut = Cut.elevation(model.source(sheet))
    found = measure.measure(cut, specify.mask(design), design.frequency_ghz)
    metrics |= {
        "blocked_gain_dbi": found.peak_dbi,
        "blocked_ripple_db": found.ripple_db,
        "blocked_sidelobe_db": found.sidelobe_db,
    }
    if design.feed_shadow or not share:
        return None, {}, metrics
    listed = {design.frequency_ghz: found}
    for frequency in sorted({*design.band_ghz} - {*listed}):
        source = replace(specify.model(design, frequency), shadow_mm=diameter_mm).source(sheet)
        mask = specify.mask(design, frequency)
        listed[frequency] = measure.measure(Cut.elevation(source), mask, frequency)
    if len(listed) > 1:
        metrics["blocked_band_ripple_db"] = max(each.ripple_db for each in listed.values())
        metrics["blocked_band_sidelobe_db"] = max(each.sidelobe_db for each in listed.values())
    return Gains.along(cut), listed, metrics


def _with_rim(design: Design, sheet: Sheet) -> Measurement | None:
    """Return the figures with rim currents, if minimax left them out, since they then matter."""
    if design.method != "minimax" or design.rim_currents:
        return None
    cut = Cut.elevation(replace(specify.model(design), rim=True).source(sheet))
    return measure.measure(cut, specify.mask(design), design.frequency_ghz)


def _rough(
    design: Design, sheet: Sheet, ideal: dict[str, Any], progress: Progress
) -> tuple[tolerance.Tolerance | None, dict[str, Any]]:
    if not design.surface_rms_mm:
        return None, {f"{name}_p90_db": ideal[f"{name}_db"] for name in ("ripple", "sidelobe")}
    rms_mm, frequencies = design.surface_rms_mm, [design.frequency_ghz]
    if design.strict:  # the band's edges cost several times the trials at one frequency
        listed = specify.frequencies_ghz(design)
        frequencies += sorted({listed[0], listed[-1]} - {*frequencies})
    trials, *at_edges = (
        tolerance.simulate(
            sheet,
            specify.model(design, frequency),
            specify.mask(design, frequency),
            rms_mm=rms_mm,
            correlation_mm=design.surface_correlation_mm,
            trials=design.trials,
            rng=np.random.default_rng(design.seed),
            progress=part(progress, index / len(frequencies), (index + 1) / len(frequencies)),
            finest=specify.feed(design, max(frequencies)),
        )
        for index, frequency in enumerate(frequencies)
    )
    passed = np.array([each.passed(specify.goals(design)) for each in (trials, *at_edges)])
    metrics = {
        "ripple_p90_db": np.percentile(trials.ripple_db, 90, method="higher"),
        "sidelobe_p90_db": np.percentile(trials.sidelobe_db, 90, method="higher"),
        "gain_p10_dbi": np.percentile(trials.peak_dbi, 10, method="lower"),
        "yield_frac": passed[0].mean(),
    }
    if at_edges:
        metrics["band_yield_frac"] = passed.all(axis=0).mean()
    return trials, metrics
