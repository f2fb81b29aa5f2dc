"""Stacks that cannot be analysed and specifications that cannot be met, each with its reason."""

import math

import numpy as np

from arraydash.errors import InputError

from ..physics import prototype
from ..physics.stack import LEAST_GAP_WL, LEAST_SLOT, LEAST_STRIP, MAX_PLANES, Stack
from .fields import Fields
from .specify import blank_stack, cut_frequencies_ghz, given_stack, specify, top_frequency

_THICKEST_SUBSTRATE_WL = 0.25
"""For synthesis, in the substrate's own wavelengths: half of a cavity."""


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.stop_angle_deg <= design.pass_angle_deg:
        raise InputError(
            f"stop_angle_deg = {design.stop_angle_deg:g} must lie beyond pass_angle_deg = "
            f"{design.pass_angle_deg:g}.",
            "stop_angle_deg",
        )
    if design.mode == "analyse":
        _check_stack(design)
    else:
        _check_specification(design)


def _check_stack(design: Fields) -> None:
    if not design.grids:
        raise InputError("grids needs one row or more.", "grids")
    if design.period_wl * (1 + design.bandwidth_percent / 200) >= 1:
        raise InputError(
            f"period_wl = {design.period_wl:g} is too long: a period of a wavelength, anywhere in "
            "the band, sends out grating lobes even at broadside. Keep it under 0.5.",
            "period_wl",
        )
    check_cuts(design, design.period_wl)
    stack = given_stack(design)
    if len(stack.planes) > MAX_PLANES:
        raise InputError(
            f"grids has {len(stack.planes)} planes, and the limit is {MAX_PLANES}.", "grids"
        )
    _check_strips(stack)
    _check_gaps(design, stack)
    if design.model == "paper" and (design.polarisation != "parallel" or not stack.in_air):
        raise InputError(
            'model = "paper" knows only the parallel polarisation, in air with no substrate. '
            'Use model = "converged".',
            "model",
        )


def check_cuts(design: Fields, period_wl: float) -> None:
    if period_wl * top_frequency(design) >= 1:
        raise InputError(
            f"cut_frequencies_ghz has {max(cut_frequencies_ghz(design)):g} GHz, where the period "
            f"is a wavelength or more. Keep it under {design.frequency_ghz / period_wl:.4g} GHz.",
            "cut_frequencies_ghz",
        )


def _check_strips(stack: Stack) -> None:
    for number, plane in enumerate(stack.planes, 1):
        if np.any(plane.slots(stack.period) < LEAST_SLOT * np.array(plane.widths)):
            raise InputError(
                f"grids: the strips of plane {number} touch or overlap, with period_wl = "
                f"{stack.period:g}. Narrow them or move them apart: a slot must be at least "
                f"{100 * LEAST_SLOT:g} % of the strip beside it.",
                "grids",
            )
        if min(plane.widths) < LEAST_STRIP * stack.period:
            raise InputError(
                f"grids: width_wl = {min(plane.widths):g} in plane {number} is under "
                f"{LEAST_STRIP:g} of the period. Widen it.",
                "grids",
            )


def _check_gaps(design: Fields, stack: Stack) -> None:
    for number, gap in enumerate(stack.gaps, 1):
        if gap < LEAST_GAP_WL - 1e-9:
            raise InputError(
                f"grids: planes {number} and {number + 1} are only {gap:.3g} λ apart. Give them "
                f"one position, or a gap of {LEAST_GAP_WL:g} λ or more.",
                "grids",
            )
        if gap < stack.thickness - 1e-9:
            raise InputError(
                f"substrate_thickness_mm = {design.substrate_thickness_mm:g} does not fit the "
                f"{gap * design.wavelength_mm:.4g} mm between planes {number} and {number + 1}.",
                "substrate_thickness_mm",
            )


def _check_specification(design: Fields) -> None:
    spec, blank = specify(design), blank_stack(design)
    band = prototype.Band.of(spec, design.spacer_permittivity)
    if band.stop >= band.low:
        passing, stopped = band.low / (1 - spec.half_band), band.stop / band.high
        raise InputError(
            f"The specification is impossible: a wave at stop_angle_deg = {spec.stop_deg:g} at the "
            f"top of the band has the phase in the gaps of one within {spec.pass_deg:g}° lower "
            "in the band. Move the angles apart, or keep bandwidth_percent under "
            f"{200 * (passing - stopped) / (passing + stopped):.3g}.",
            "stop_angle_deg",
        )
    if design.rejection_db <= design.ripple_db:
        raise InputError(
            f"rejection_db = {design.rejection_db:g} must exceed ripple_db = {design.ripple_db:g}.",
            "rejection_db",
        )
    planes = 1 + prototype.cavities(spec, band, "chebyshev" if design.refine else design.response)
    if planes > MAX_PLANES + design.refine:  # refinement may save one
        raise InputError(
            f"The specification needs about {planes} planes, and the limit is {MAX_PLANES}. Raise "
            "stop_angle_deg or ripple_db, or lower rejection_db or bandwidth_percent.",
            "stop_angle_deg",
        )
    longest_mm = prototype.longest_period(spec, design.spacer_permittivity) * design.wavelength_mm
    if design.min_width_mm > 0.49 * longest_mm:
        raise InputError(
            f"min_width_mm = {design.min_width_mm:g} is too wide: a strip and a slot must fit a "
            f"period of {longest_mm:.3g} mm, beyond which there are grating lobes.",
            "min_width_mm",
        )
    if blank.thickness * math.sqrt(blank.substrate.real) > _THICKEST_SUBSTRATE_WL:
        raise InputError(
            f"substrate_thickness_mm = {design.substrate_thickness_mm:g} is over a quarter of a "
            "wavelength in the substrate, which is too thick for synthesis.",
            "substrate_thickness_mm",
        )
