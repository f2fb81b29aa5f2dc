"""The checks that refuse a stack which cannot be analysed, or an impossible specification."""

import math

import numpy as np

from arraydash.errors import InputError, Remedy
from arraydash.message import Message, Quantity, stated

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
"""Synthesis takes a laminate up to this thick in its own wavelengths, which is half a cavity."""
_THICKEST_METAL = 2, 0.7
"""The metal may be this many times as thick as the narrowest strip, and as the narrowest slot.

Slightly thicker metal would close the slot of the equivalent thin grid.
"""


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    if design.stop_angle_deg <= design.pass_angle_deg:
        text = Message("{stop_angle_deg=} must be larger than {pass_angle_deg=}.", design)
        raise InputError(text, "stop_angle_deg")
    if design.stop_end_deg < design.stop_angle_deg:
        raise InputError(
            Message("{stop_end_deg=} is smaller than {stop_angle_deg=}.", design),
            "stop_end_deg",
            Remedy("End the stop band at 85°", {"stop_end_deg": 85}),
        )
    _check_skin_depth(design)
    if design.mode == "analyse":
        _check_stack(design)
    else:
        _check_specification(design)


def _rounded(key: str, value: float, digits: int = 3) -> Quantity:
    return Quantity(key, float(f"{value:.{digits}g}"))


def _check_skin_depth(design: Fields) -> None:
    key, least = "strip_thickness_mm", metal.LEAST_SKIN_DEPTHS * skin_depth_mm(design)
    if design.strip_thickness_mm < least:
        enough = _rounded(key, 1.06 * least, 2)
        raise InputError(
            Message(
                "{strip_thickness_mm=} is under three skin depths, {least}, which the model of "
                "loss needs. Thicken the metal, or leave {conductivity_s_per_m} empty for a "
                "perfect conductor.",
                design,
                least=_rounded(key, least),
            ),
            key,
            Remedy(Message("Use {enough}", enough=enough), {key: enough.value}),
        )


def _check_stack(design: Fields) -> None:
    if not design.grids:
        raise InputError(Message("{grids} needs at least one row."), "grids")
    if design.period_wl * (1 + design.bandwidth_percent / 200) >= 1:
        raise InputError(
            Message(
                "{period_wl=} is too long: a period of a wavelength, anywhere in the band, sends "
                "out grating lobes even at broadside. Keep it under {limit}.",
                design,
                limit=Quantity("period_wl", 0.5),
            ),
            "period_wl",
        )
    check_cuts(design, design.period_wl)
    stack = given_stack(design)
    if (count := len(stack.planes)) > MAX_PLANES:
        text = "{grids} has {count} planes, and the limit is {most}."
        raise InputError(Message(text, count=count, most=MAX_PLANES), "grids")
    _check_strips(design, stack)
    _check_gaps(design, stack)
    _check_metal(design, stack)
    is_ideal = design.polarisation == "parallel" and stack.in_air and not stack.metal
    if design.model == "paper" and not is_ideal:
        raise InputError(
            Message(
                "{model=paper} handles only the parallel polarisation, on thin strips in air with "
                "no substrate. Use {model=converged}."
            ),
            "model",
            Remedy("Use the converged model", {"model": "converged"}),
        )


def _check_metal(design: Fields, stack: Stack) -> None:
    key = "strip_thickness_mm"
    for number, plane in enumerate(stack.planes if stack.metal else (), 1):
        sizes = min(plane.widths), plane.slots(stack.period).min()
        fits = np.all(stack.metal <= np.multiply(_THICKEST_METAL, sizes))
        if not fits or metal.widened(plane, stack.period, stack.metal).narrowest(stack.period) <= 0:
            strip, slot = (_rounded(key, size * design.wavelength_mm) for size in sizes)
            text = (
                "{strip_thickness_mm=} is too thick to model beside the {strip} strips and {slot} "
                "slots of plane {number}. Keep the thickness near a tenth of both widths."
            )
            raise InputError(Message(text, design, strip=strip, slot=slot, number=number), key)
    for number, gap in enumerate(stack.gaps if stack.metal else (), 1):
        if gap < stack.thickness + stack.metal + LEAST_GAP_WL:
            text = "{strip_thickness_mm=} leaves no room between {pair}."
            raise InputError(Message(text, design, pair=_pair(number)), key)


def _pair(gap_number: int) -> str:
    return f"planes {gap_number} and {gap_number + 1}"


def check_cuts(design: Fields, period_wl: float) -> None:
    """Refuse a cut at a frequency where this period has grating lobes at broadside."""
    key = "cut_frequencies_ghz"
    if period_wl * top_frequency(design) >= 1:
        raise InputError(
            Message(
                "{cut_frequencies_ghz} has {highest}, where the period is a wavelength or more. "
                "Keep it under {limit}.",
                highest=Quantity(key, max(cut_frequencies_ghz(design))),
                limit=_rounded(key, design.frequency_ghz / period_wl, 4),
            ),
            key,
            Remedy("Use cuts within the band", {key: list(band_ghz(design))}),
        )


def _check_strips(design: Fields, stack: Stack) -> None:
    for number, plane in enumerate(stack.planes, 1):
        if np.any(plane.slots(stack.period) < LEAST_SLOT * np.array(plane.widths)):
            text = (
                "{grids}: the strips of plane {number} touch or overlap, with {period_wl=}. Narrow "
                "them or move them apart: a slot must be at least {least:g} % of the strip beside "
                "it."
            )
            raise InputError(Message(text, design, number=number, least=100 * LEAST_SLOT), "grids")
        if min(plane.widths) < LEAST_STRIP * stack.period:
            text = "{grids}: {width} in plane {number} is under {least:g} of the period. Widen it."
            width = stated("width_wl", min(plane.widths), "grids")
            raise InputError(Message(text, width=width, number=number, least=LEAST_STRIP), "grids")


def _check_gaps(design: Fields, stack: Stack) -> None:
    for number, gap in enumerate(stack.gaps, 1):
        if gap < LEAST_GAP_WL - 1e-9:
            raise InputError(
                Message(
                    "{grids}: {pair} are only {gap} apart. Give them one position, or a gap of "
                    "{least} or more.",
                    pair=_pair(number),
                    gap=Quantity("position_wl", float(f"{gap:.3g}"), table="grids"),
                    least=Quantity("position_wl", LEAST_GAP_WL, table="grids"),
                ),
                "grids",
            )
        if gap < stack.thickness - 1e-9:
            key = "substrate_thickness_mm"
            text = "{substrate_thickness_mm=} does not fit the {gap} between {pair}."
            size = _rounded(key, gap * design.wavelength_mm, 4)
            raise InputError(Message(text, design, gap=size, pair=_pair(number)), key)


def _check_specification(design: Fields) -> None:
    spec = specify(design)
    band = prototype.Band.of(spec, design.spacer_permittivity)
    if band.stop >= band.low:
        raise InputError(
            Message(
                "The specification is impossible. A wave at {stop_angle_deg=} at the top of the "
                "band crosses the gaps with the same phase as a wave within {pass_angle_deg=} "
                "lower in the band, so no filter can tell them apart. Move the angles apart, or "
                "keep {bandwidth_percent} under {widest}.",
                design,
                widest=_rounded("bandwidth_percent", widest_band_percent(design)),
            ),
            "stop_angle_deg",
        )
    if design.rejection_db <= design.ripple_db:
        text = Message("{rejection_db=} must exceed {ripple_db=}.", design)
        raise InputError(text, "rejection_db")
    planes = 1 + prototype.cavities(spec, band, "chebyshev" if design.refine else design.response)
    if planes > MAX_PLANES + (1 if design.refine else 0):  # refinement may save one
        raise InputError(
            Message(
                "The specification needs about {count} planes, and the limit is {most}. Raise "
                "{stop_angle_deg} or {ripple_db}, or lower {rejection_db} or {bandwidth_percent}.",
                count=planes,
                most=MAX_PLANES,
            ),
            "stop_angle_deg",
        )
    _check_etching(design)


def _check_etching(design: Fields) -> None:
    longest_wl = prototype.longest_period(specify(design), design.spacer_permittivity)
    longest_mm, blank = longest_wl * design.wavelength_mm, blank_stack(design)
    period = _rounded("min_width_mm", longest_mm)
    if design.min_width_mm > 0.49 * longest_mm:
        text = (
            "{min_width_mm=} is too wide: a strip and a slot must fit a period of {period}, beyond "
            "which there are grating lobes."
        )
        raise InputError(Message(text, design, period=period), "min_width_mm")
    if least_width_mm(design) > 0.49 * longest_mm:
        text = (
            "{strip_thickness_mm=} is too thick: a strip and a slot of twice that width must fit a "
            "period of {period}."
        )
        raise InputError(Message(text, design, period=period), "strip_thickness_mm")
    if blank.thickness * math.sqrt(blank.substrate.real) > _THICKEST_SUBSTRATE_WL:
        text = (
            "{substrate_thickness_mm=} is over a quarter of a wavelength in the substrate, which "
            "is too thick for synthesis."
        )
        raise InputError(Message(text, design), "substrate_thickness_mm")
