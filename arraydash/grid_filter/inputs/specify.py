"""A design in the terms of the physics: wavelengths, and frequencies as ratios."""

from dataclasses import replace

import numpy as np

from ..physics.mask import Specification
from ..physics.stack import Stack
from .fields import Fields
from .rows import plane, planes_of


def specify(design: Fields) -> Specification:
    return Specification(
        design.pass_angle_deg,
        design.ripple_db,
        design.stop_angle_deg,
        design.rejection_db,
        design.bandwidth_percent / 200,
    )


def blank_stack(design: Fields) -> Stack:
    """The dielectrics, with no planes yet."""
    spacer = design.spacer_permittivity * (1 - 1j * design.spacer_loss_tangent)
    substrate = design.substrate_permittivity * (1 - 1j * design.substrate_loss_tangent)
    thickness = design.substrate_thickness_mm / design.wavelength_mm
    return Stack(0, (), (), spacer, substrate if thickness else 1, thickness)


def given_stack(design: Fields) -> Stack:
    """The stack in the table."""
    rows = planes_of(design.grids)
    planes = tuple(map(plane, rows))
    stack = replace(blank_stack(design), period=design.period_wl, planes=planes, model=design.model)
    return stack.with_gaps(np.diff([each[0].position_wl for each in rows]))


def cut_frequencies_ghz(design: Fields) -> tuple[float, ...]:
    return tuple(dict.fromkeys(design.cut_frequencies_ghz)) or (design.frequency_ghz,)


def top_frequency(design: Fields) -> float:
    """The highest f/f₀ of the band and the cuts."""
    highest_cut = max(cut_frequencies_ghz(design)) / design.frequency_ghz
    return max(1 + design.bandwidth_percent / 200, highest_cut)
