"""The conversion of a design for the physics, with lengths in λ and frequencies as f/f₀."""

from dataclasses import replace

import numpy as np

from arraydash.arrays import Floats
from arraydash.results.requirement import STRICT_LIMITS

from ..physics import beam, metal, prototype
from ..physics.mask import Specification
from ..physics.stack import Stack
from ..physics.tolerance import Sigmas, ToleranceSpec
from .fields import Fields
from .rows import plane, planes_of


def specify(design: Fields) -> Specification:
    """Return the limits on the filter's loss and rejection."""
    return Specification(
        design.pass_angle_deg,
        design.ripple_db,
        design.stop_angle_deg,
        design.rejection_db,
        design.bandwidth_percent / 200,
        design.stop_end_deg,
    )


def blank_stack(design: Fields) -> Stack:
    """Return a stack of the design's materials that has no planes yet."""
    spacer = design.spacer_permittivity * (1 - 1j * design.spacer_loss_tangent)
    substrate = design.substrate_permittivity * (1 - 1j * design.substrate_loss_tangent)
    thickness = design.substrate_thickness_mm / design.wavelength_mm
    blank = Stack(0, (), (), spacer, substrate if thickness else 1, thickness)
    mm = design.wavelength_mm
    return replace(blank, metal=design.strip_thickness_mm / mm, skin=skin_depth_mm(design) / mm)


def skin_depth_mm(design: Fields) -> float:
    """Return the metal's skin depth, which is 0 for a perfect conductor."""
    conductivity = design.conductivity_s_per_m
    return metal.skin_depth_mm(conductivity, design.frequency_ghz) if conductivity else 0.0


def least_width_mm(design: Fields) -> float:
    """Return the narrowest strip or slot that a synthesis may make."""
    return max(design.min_width_mm, 2 * design.strip_thickness_mm)


def sigmas(design: Fields) -> Sigmas:
    """Return the rms of each random error, with lengths in wavelengths."""
    return Sigmas(
        design.spacing_sigma_mm / design.wavelength_mm,
        design.width_sigma_mm / design.wavelength_mm,
        design.spacer_permittivity_sigma,
        design.substrate_permittivity_sigma if design.substrate_thickness_mm else 0,
    )


def tolerance_spec(design: Fields) -> ToleranceSpec:
    """Return the random errors with their trials and the wanted yield."""
    wanted = design.min_yield_frac
    if wanted is None and design.strict:
        wanted = STRICT_LIMITS["min_yield_frac"]
    return ToleranceSpec(sigmas(design), design.trials, design.seed, wanted)


def antenna_cut(design: Fields) -> tuple[Floats, Floats] | None:
    """Return the angles and gain of the antenna's pattern within ±90°, if it has any."""
    if not (pattern := design.pattern_file):
        return None
    theta, gain = np.array(pattern.theta_deg), np.array(pattern.gain_db)
    front = beam.in_front(theta)
    return (theta[front], gain[front]) if front.sum() >= 3 else None


def band_ghz(design: Fields) -> tuple[float, ...]:
    """Return the frequencies of the band's edges and of its centre."""
    return tuple(float(f"{f:.10g}") for f in specify(design).edges() * design.frequency_ghz)


def widest_band_percent(design: Fields) -> float:
    """Return the bandwidth beyond which no filter can tell the two angles apart."""
    band = prototype.Band.of(replace(specify(design), half_band=0), design.spacer_permittivity)
    return 200 * (band.low - band.stop) / (band.low + band.stop)


def given_stack(design: Fields) -> Stack:
    """Return the stack that the table describes."""
    rows = planes_of(design.grids)
    planes = tuple(map(plane, rows))
    stack = replace(blank_stack(design), period=design.period_wl, planes=planes, model=design.model)
    return stack.with_gaps(np.diff([each[0].position_wl for each in rows]))


def cut_frequencies_ghz(design: Fields) -> tuple[float, ...]:
    """Return the distinct frequencies of the cuts, or else the centre frequency."""
    return tuple(dict.fromkeys(design.cut_frequencies_ghz)) or (design.frequency_ghz,)


def cuts_outside_ghz(design: Fields) -> list[float]:
    """Return the cuts' frequencies that lie outside the band by more than rounding."""
    reach = design.bandwidth_percent / 200 + 1e-4
    return [f for f in cut_frequencies_ghz(design) if abs(f / design.frequency_ghz - 1) > reach]


def top_frequency(design: Fields) -> float:
    """Return the highest f/f₀ of the band and the cuts."""
    highest_cut = max(cut_frequencies_ghz(design)) / design.frequency_ghz
    return max(1 + design.bandwidth_percent / 200, highest_cut)
