"""Whether a filter meets its specification, and if not, why and what to relax."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arraydash.results.solution import Check

from ..inputs.design import Design
from ..inputs.specify import top_frequency
from ..physics.mask import Worst
from ..physics.stack import Stack, Waves
from .dxf import MOST_PERIODS, side_mm


def checks(design: Design, metrics: Mapping[str, Any]) -> dict[str, Check]:
    loss, rejection = metrics["pass_loss_db"], metrics["stop_rejection_db"]
    return {
        "pass_loss_db": Check(loss <= design.ripple_db, f"≤ {design.ripple_db:g} dB"),
        "stop_rejection_db": Check(
            rejection >= design.rejection_db, f"≥ {design.rejection_db:g} dB"
        ),
    }


def warnings(
    design: Design, stack: Stack, metrics: Mapping[str, Any], worst: Worst, widths_free: bool
) -> Iterator[str]:
    if design.polarisation == "perpendicular":
        yield (
            "The perpendicular polarisation passes narrow strips unfiltered. Turn the strips "
            "along the electric field."
        )
    else:
        yield from _missed(design, stack, worst, widths_free)
        yield _other_polarisation(design, metrics["other_polarisation_db"])
    period = stack.period * top_frequency(design)
    if period >= 0.5:
        yield (
            f"The period is {period:.3g} λ at the highest frequency, so grating lobes carry off "
            f"power beyond {math.degrees(math.asin(1 / period - 1)):.0f}°. The plots omit them."
        )
    if side_mm(design, metrics) > MOST_PERIODS * stack.period * design.wavelength_mm:
        yield f"The masks hold only {MOST_PERIODS} periods: repeat them to fill the filter."
    if pattern := design.pattern_file:
        yield from pattern.coverage_warnings(-design.stop_angle_deg, design.stop_angle_deg)


def _other_polarisation(design: Design, level_db: float) -> str:
    level = f"{max(-level_db, 0):.2f} dB of loss at {design.stop_angle_deg:g}°"
    if level_db > -3:
        return f"The perpendicular polarisation passes unfiltered: {level}."
    return f"The specification does not cover the perpendicular polarisation, which has {level}."


def _missed(design: Design, stack: Stack, worst: Worst, widths_free: bool) -> Iterator[str]:
    faults = []
    if worst.pass_loss_db > design.ripple_db:
        faults.append(f"the loss is {worst.pass_loss_db:.2f} dB {_place(design, worst.passing)}")
    if worst.rejection_db < design.rejection_db:
        faults.append(
            f"the rejection is {worst.rejection_db:.1f} dB {_place(design, worst.stopped)}"
        )
    if not faults:
        return
    if design.mode == "analyse":
        remedy = "Retune the gaps, relax the specification, or synthesise a stack."
    elif not design.refine:
        remedy = "This is the textbook design: turn on Refine."
    elif stack.spacer.imag or stack.substrate.imag:
        remedy = "Allow more loss, lower the loss tangents, or move the angles apart."
    else:
        remedy = "Move the angles apart, or ask for less rejection or bandwidth."
    if not widths_free:
        remedy += " A strip or a slot is at its least width."
    yield f"The specification is missed: {', and '.join(faults)}. {remedy}"


def _place(design: Design, wave: Waves) -> str:
    theta = np.degrees(np.arccos(wave.cosine[0]))
    return f"at {theta:.1f}° and {wave.frequency[0] * design.frequency_ghz:.4g} GHz"
