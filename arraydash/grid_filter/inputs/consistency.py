"""Stacks that cannot be analysed and specifications that cannot be met, each with its reason."""

import math

import numpy as np

from arraydash.errors import InputError, Remedy

from ..physics import metal, prototype
from ..physics.stack import LEAST_GAP_WL, LEAST_SLOT, LEAST_STRIP, MAX_PLANES, Stack
from .fields import Fields
from .specify import (
    band_ghz,
    blank_stack,
    cut_frequencies_ghz,
    given_stack,
    least_width_mm,
    skin_depth_mm,
    specify,
    top_frequency,
    widest_band_percent,
)

_THICKEST_SUBSTRATE_WL = 0.25
"""For synthesis, in the substrate's own wavelengths: half of a cavity."""
_THICKEST_METAL = 2, 0.7
"""Over the narrowest strip and the narrowest slot. A little more closes the equivalent slot."""


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.stop_angle_deg <= design.pass_angle_deg:
        raise InputError(
            f"stop_angle_deg = {design.stop_angle_deg:g} must lie beyond pass_angle_deg = "
            f"{design.pass_angle_deg:g}.",
            "stop_angle_deg",
        )
    if design.stop_end_deg < design.stop_angle_deg:
        raise InputError(
            f"stop_end_deg = {design.stop_end_deg:g} lies short of stop_angle_deg = "
            f"{design.stop_angle_deg:g}.",
            "stop_end_deg",
            Remedy("End the stop band at 85°", {"stop_end_deg": 85}),
        )
    _check_skin_depth(design)
    if design.mode == "analyse":
        _check_stack(design)
    else:
        _check_specification(design)


def _check_skin_depth(design: Fields) -> None:
    least = metal.LEAST_SKIN_DEPTHS * skin_depth_mm(design)
    if design.strip_thickness_mm < least:
        enough = float(f"{1.06 * least:.2g}")
        raise InputError(
            f"strip_thickness_mm = {design.strip_thickness_mm:g} is under three skin depths, "
            f"{least:.3g} mm, which the model of loss needs. Thicken it, or leave "
            "conductivity_s_per_m empty for a perfect conductor.",
            "strip_thickness_mm",
            Remedy(f"Use {enough:g} mm", {"strip_thickness_mm": enough}),
        )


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
    _check_metal(design, stack)
    is_ideal = design.polarisation == "parallel" and stack.in_air and not stack.metal
    if design.model == "paper" and not is_ideal:
        raise InputError(
            'model = "paper" knows only the parallel polarisation, on thin strips in air with no '
            'substrate. Use model = "converged".',
            "model",
            Remedy("Use the converged model", {"model": "converged"}),
        )


def _check_metal(design: Fields, stack: Stack) -> None:
    thickness = f"strip_thickness_mm = {design.strip_thickness_mm:g}"
    for number, plane in enumerate(stack.planes if stack.metal else (), 1):
        sizes = min(plane.widths), plane.slots(stack.period).min()
        fits = np.all(stack.metal <= np.multiply(_THICKEST_METAL, sizes))
        if not fits or metal.widened(plane, stack.period, stack.metal).narrowest(stack.period) <= 0:
            strip, slot = np.multiply(sizes, design.wavelength_mm)
            raise InputError(
                f"{thickness} is too thick to model beside the {strip:.3g} mm strips and "
                f"{slot:.3g} mm slots of plane {number}. Keep it near a tenth of both.",
                "strip_thickness_mm",
            )
    for number, gap in enumerate(stack.gaps if stack.metal else (), 1):
        if gap < stack.thickness + stack.metal + LEAST_GAP_WL:
            raise InputError(
                f"{thickness} leaves no room between planes {number} and {number + 1}.",
                "strip_thickness_mm",
            )


def check_cuts(design: Fields, period_wl: float) -> None:
    if period_wl * top_frequency(design) >= 1:
        raise InputError(
            f"cut_frequencies_ghz has {max(cut_frequencies_ghz(design)):g} GHz, where the period "
            f"is a wavelength or more. Keep it under {design.frequency_ghz / period_wl:.4g} GHz.",
            "cut_frequencies_ghz",
            Remedy("Cut within the band", {"cut_frequencies_ghz": list(band_ghz(design))}),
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
        raise InputError(
            f"The specification is impossible: a wave at stop_angle_deg = {spec.stop_deg:g} at the "
            f"top of the band has the phase in the gaps of one within {spec.pass_deg:g}° lower "
            "in the band. Move the angles apart, or keep bandwidth_percent under "
            f"{widest_band_percent(design):.3g}.",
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
    if least_width_mm(design) > 0.49 * longest_mm:
        raise InputError(
            f"strip_thickness_mm = {design.strip_thickness_mm:g} is too thick: a strip and a slot "
            f"of twice that must fit a period of {longest_mm:.3g} mm.",
            "strip_thickness_mm",
        )
    if blank.thickness * math.sqrt(blank.substrate.real) > _THICKEST_SUBSTRATE_WL:
        raise InputError(
            f"substrate_thickness_mm = {design.substrate_thickness_mm:g} is over a quarter of a "
            "wavelength in the substrate, which is too thick for synthesis.",
            "substrate_thickness_mm",
        )
