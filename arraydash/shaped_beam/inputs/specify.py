"""A design's inputs as the specification that the numerical methods work to."""

from dataclasses import replace
from functools import partial

import numpy as np

from arraydash import as_built
from arraydash.arrays import Bools, Floats
from arraydash.arrays.delays import delay_factors, steering_delays_ps
from arraydash.arrays.element import Gain, isotropic
from arraydash.errors import InputError
from arraydash.patterns import Pattern
from arraydash.patterns.element import element_gain, front_samples
from arraydash.results.requirement import STRICT_LIMITS

from ..physics.element import piecewise_polynomial
from ..physics.mask import Pencil, Specification, cosecant, ramp, tabulated
from .beam_fields import COSECANTS
from .fields import Fields


def specify(design: Fields) -> Specification:
    """Return the design's limits, with the array as built on which every method is measured."""
    table = design.contour_file if design.shape == "table" else None
    element_db = _element_db(design)
    model = as_built.build(design, element_db)
    # Only the minimax method knows of a file's positions.
    is_nominal = design.method in ("orchard", "convex") and not design.positions_wl
    mean_step_wl = max(np.ptp(model.array.positions_wl) / (model.array.elements - 1), 0.01)
    spec = Specification(
        design.spacing_wl if is_nominal else round(float(mean_step_wl), 12),
        *design.interval_deg,
        contour_db=contour(design),
        ripple_db=design.ripple_db,
        sidelobe_db=design.sidelobe_db,
        element_db=element_db,
        overshoot_db=design.overshoot_db,
        corners_deg=table.theta_deg if table else (),
        model=model.array,
        freq_ratios=model.freq_ratios,
        from_peak=not design.has_contour,
    )
    if design.shape == "pencil":
        delays = delays_ps(design)
        factors = None if delays is None else partial(delay_factors, delays, design.centre_ghz)
        return replace(spec, pencil=_pencil(design), delays=factors)
    if design.strict or design.max_skirt_db is not None:
        limit_db = (
            STRICT_LIMITS["max_skirt_db"] if design.max_skirt_db is None else design.max_skirt_db
        )
        spec = replace(spec, skirt_db=limit_db)
    if design.method in ("convex", "minimax"):
        return replace(spec, transitions_deg=transitions_deg(design, spec))
    if design.method == "orchard":
        return replace(spec, left_db=design.sidelobes_left_db, right_db=design.sidelobes_right_db)
    return spec


def built(design: Fields) -> as_built.Built:
    """Return the model of the array as built, with its band and the warnings about it."""
    return as_built.build(design, _element_db(design))


def delays_ps(design: Fields) -> Floats | None:
    """Return each element's true time delay, shape (elements,); None for steering by phase."""
    if not design.has_delays:
        return None
    paths_wl = built(design).array.positions_wl * np.sin(np.radians(design.steer_deg))
    return steering_delays_ps(paths_wl, design.centre_ghz, design.delay_step_ps)


def _pencil(design: Fields) -> Pencil:
    if design.is_difference:
        return Pencil(design.steer_deg, is_difference=True)
    upper_db, fill_db = design.upper_sidelobe_db, design.null_fill_db
    return Pencil(
        design.steer_deg,
        np.inf if upper_db is None else upper_db,
        design.upper_span_deg,
        -np.inf if fill_db is None else fill_db,
        design.null_fill_span_deg,
    )


def working(design: Fields) -> Bools:
    """Return whether each element works, shape (elements,)."""
    return ~np.isin(np.arange(design.nominal().elements) + 1, design.failed_elements)


def _element_db(design: Fields) -> Gain:
    if not design.element_pattern_file:
        return isotropic
    fit, peak_db = element_fit(design, design.element_pattern_file)
    return lambda theta_deg: fit(theta_deg) - peak_db


def element_fit(design: Fields, element: Pattern) -> tuple[Gain, float]:
    """Return the curve through the measured element, on the file's own scale, and its
    peak in dB.
    """
    start, stop = design.interval_deg if design.has_contour else (design.steer_deg,) * 2
    if design.shape != "none" and (start < element.theta_deg[0] or stop > element.theta_deg[-1]):
        where = f"{start:g}° to {stop:g}°" if design.has_contour else f"{start:g}°"
        raise InputError(
            f"{element.name} covers {element.theta_deg[0]:g}° to {element.theta_deg[-1]:g}°, but "
            f"the beam is at {where}. Move the beam, or measure further.",
            "element_pattern_file",
        )
    if design.element_fit == "spline":
        fit = element_gain(element, smooth=True)
    else:
        fit = piecewise_polynomial(*front_samples(element), _fixed_null_sine(design))
    return fit, float(fit(np.linspace(-90, 90, 1801)).max())


def contour(design: Fields) -> Gain:
    """Return the wanted level in dB as a function of θ in degrees, with its top at 0 dB."""
    start, stop = design.interval_deg
    if design.shape == "table" and design.contour_file:
        return tabulated(
            np.array(design.contour_file.theta_deg), np.array(design.contour_file.level_db)
        )
    if design.shape in COSECANTS:
        return cosecant(start, design.start_elevation_deg, with_cosine=design.shape == "csc2cos")
    return ramp(start, stop, design.ramp_db if design.shape == "ramp" else 0.0)


def _fixed_null_sine(design: Fields) -> float:
    """Return sin θ of Bruintjes et al.'s fixed null, 1.5 lobes outside the contour's
    higher edge.
    """
    edges = np.array(design.interval_deg)
    higher = int(contour(design)(edges).argmax())
    outward = (2 * higher - 1) * 1.5 / (design.elements * design.spacing_wl)
    return float(np.sin(np.radians(edges[higher])) + outward)


def transitions_deg(design: Fields, spec: Specification) -> tuple[float, float]:
    """Return the left and right transition widths: those given, or else two lobe widths."""
    left, right = spec.lobe_widths_deg(design.nominal().elements, 2)
    return design.transition_left_deg or left, design.transition_right_deg or right
