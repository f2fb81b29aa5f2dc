"""Whether an emission meets its design, and if not, why and what to relax."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.results.solution import Check

from ..inputs.design import Design
from ..inputs.specify import beamlets_of, geometry_of, kept_by_nulls, scale_of
from ..physics.geometry import ROUNDING

_SHALLOW_DB = -45
"""The refined method passes this with ease, unless the nulls ask too much of it."""
_NOTABLE_LEVEL_ERROR_DB = 1.5
_NOTABLE_ALIAS_DB = 6


def checks(design: Design, metrics: Mapping[str, Any]) -> dict[str, Check]:
    if design.null_depth_db is None or not design.nulls:
        return {}
    passed = bool(metrics["pcfm_null_peak_db"] <= design.null_depth_db)
    return {"pcfm_null_peak_db": Check(passed, f"≤ {design.null_depth_db:g} dB")}


def warnings(design: Design, metrics: Mapping[str, Any]) -> Iterator[str]:
    if design.nulls:
        yield from _of_nulls(design, metrics)
    yield from _of_beams(design, metrics)
    if (per_chip := scale_of(design).iq_per_chip) < design.iq_oversampling:
        yield f"SigMF allows 1 THz of sample rate, so the recording has {per_chip} samples a chip."
    if design.element_pattern_file:
        yield from design.element_pattern_file.coverage_warnings()


def _of_nulls(design: Design, metrics: Mapping[str, Any]) -> Iterator[str]:
    reached, refined = metrics["pcfm_null_peak_db"], design.method == "refined"
    wanted = design.null_depth_db
    if wanted is None and refined:
        wanted = _SHALLOW_DB
    if wanted is not None and reached > wanted:
        remedy = (
            "Make them smaller, move them off the beams, or raise evaluations or oversampling."
            if refined
            else "The paper's method nulls only the samples; the refined one nulls the waveform."
        )
        yield f"In the PCFM waveform the nulls reach only {reached:.1f} dB. " + remedy
    elif metrics["iq_null_peak_db"] > max(reached + _NOTABLE_ALIAS_DB, wanted or _SHALLOW_DB):
        yield (
            f"Aliases fill the SigMF recording's nulls to {metrics['iq_null_peak_db']:.1f}"
            + " dB. Raise iq_oversampling."
        )
    bottom, top = geometry_of(design).band
    if any(
        null.freq_ratio_min < bottom - ROUNDING or null.freq_ratio_max > top + ROUNDING
        for null in design.nulls
    ):
        yield (
            f"A null runs past the sampled band, {bottom:.4g} to {top:.4g}, so it also cuts "
            "the band's other end. Trim it, or raise oversampling."
        )


def _of_beams(design: Design, metrics: Mapping[str, Any]) -> Iterator[str]:
    geometry, beamlets = geometry_of(design), beamlets_of(design)
    farthest = np.abs(beamlets.sines).max()
    if farthest > geometry.beamlet_limit + ROUNDING:
        yield (
            f"A beamlet at |sin θ| = {farthest:.4g} is past the limit of "
            f"{max(geometry.beamlet_limit, 0):.4g}: part of its main lobe is in invisible space, "
            "which adds reactive power. Move it inwards, or add elements."
        )
    kept = kept_by_nulls(design, beamlets)
    if kept.min() < 0.5:
        sine = f"{beamlets.sines[kept.argmin()]:.3g}"
        yield (
            f"Nulls take {1 - kept.min():.0%} of the window at sin θ = {sine}, and the rest must "
            "carry the whole level. Narrow the null, or move the beam."
        )
    if any(beam.sin_width and beam.beamlets == 1 for beam in design.beams):
        yield "A beam of one beamlet is narrow, whatever its width. Give it more beamlets."
    holds_levels = design.method == "refined" or (design.adaptive_scaling and design.iterations)
    if holds_levels and metrics["level_error_db"] > _NOTABLE_LEVEL_ERROR_DB:
        yield (
            f"The beams' levels miss by {metrics['level_error_db']:.1f} dB from peak to peak. "
            "Ask for less contrast between neighbours, add elements, or iterate longer."
        )
