"""A design's inputs as the specification that the numerical methods work to."""

from dataclasses import replace

import numpy as np

from arraydash.arrays.element import Gain
from arraydash.errors import InputError
from arraydash.patterns import Pattern
from arraydash.patterns.element import element_gain, front_samples

from ..physics.element import piecewise_polynomial
from ..physics.mask import Specification, cosecant, ramp, tabulated
from .fields import Fields


def specify(design: Fields) -> Specification:
    table = design.contour_file if design.shape == "table" else None
    spec = Specification(
        design.spacing_wl,
        *design.interval_deg,
        contour_db=_contour(design),
        ripple_db=design.ripple_db,
        sidelobe_db=design.sidelobe_db,
        corners_deg=table.theta_deg if table else (),
    )
    if design.element_pattern_file:
        fit, peak_db = element_fit(design, design.element_pattern_file)
        spec = replace(spec, element_db=lambda theta_deg: fit(theta_deg) - peak_db)
    if design.method == "convex":
        transitions = _transitions_deg(design, spec)
        return replace(spec, transitions_deg=transitions, overshoot_db=design.overshoot_db)
    if design.method == "orchard":
        return replace(spec, left_db=design.sidelobes_left_db, right_db=design.sidelobes_right_db)
    return spec


def element_fit(design: Fields, element: Pattern) -> tuple[Gain, float]:
    """The curve through the measured element, on the file's own scale, and its peak."""
    start, stop = design.interval_deg
    if start < element.theta_deg[0] or stop > element.theta_deg[-1]:
        raise InputError(
            f"{element.name} covers {element.theta_deg[0]:g}° to {element.theta_deg[-1]:g}°, but "
            f"the shaped region is {start:g}° to {stop:g}°. Move the beam, or measure further.",
            "element_pattern_file",
        )
    if design.element_fit == "spline":
        fit = element_gain(element, smooth=True)
    else:
        fit = piecewise_polynomial(*front_samples(element), _fixed_null_sine(design))
    return fit, float(fit(np.linspace(-90, 90, 1801)).max())


def _contour(design: Fields) -> Gain:
    start, stop = design.interval_deg
    if design.shape == "table" and design.contour_file:
        return tabulated(
            np.array(design.contour_file.theta_deg), np.array(design.contour_file.level_db)
        )
    if design.shape == "csc2cos":
        return cosecant(start, design.csc_start_deg)
    return ramp(start, stop, design.ramp_db if design.shape == "ramp" else 0.0)


def _fixed_null_sine(design: Fields) -> float:
    """sin θ of the paper's fixed null: a lobe and a half outside the contour's higher edge."""
    edges = np.array(design.interval_deg)
    higher = int(_contour(design)(edges).argmax())
    outward = (2 * higher - 1) * 1.5 / (design.elements * design.spacing_wl)
    return float(np.sin(np.radians(edges[higher])) + outward)


def _transitions_deg(design: Fields, spec: Specification) -> tuple[float, float]:
    """Those given, or else two lobe widths, and more for side lobes under −30 dB."""
    width = 2 * max(1, design.sidelobe_db / -30) * 2 * np.pi / design.elements
    ends = spec.edges_psi + np.array([-width, width])
    # A transition that reaches the horizon leaves no side lobes on that side.
    left, right = np.abs(spec.theta_deg(ends) - spec.edges_deg) + (np.abs(ends) > spec.horizon_psi)
    return design.transition_left_deg or float(left), design.transition_right_deg or float(right)
