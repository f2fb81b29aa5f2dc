"""The surfaces that need no search, and the checks that a surface can be built."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.errors import InputError
from arraydash.message import Key, Message

from ..physics.curve import CHECKED, MAX_SIGMA, Curve
from ..physics.feed import dot
from ..physics.geometric import geometrical_optics
from ..physics.measure import Gains
from ..physics.optics import Cut
from ..physics.sheet import Extent, GridSheet, Sheet, quadrature
from . import specify
from .consistency import MAX_WAVELENGTHS
from .fields import Fields
from .uploads import Surface

_MAX_ARC_WL = 2 * MAX_WAVELENGTHS
_MOST_FACING_AWAY = 0.02
"""This share of an uploaded surface may face away from the feed, to allow for survey noise."""


class UnbuildableError(InputError):
    """The surface folds, or grows too large. On the other branch it may not."""


def geometric(design: Fields, rising: bool) -> Curve:
    """Return the curve that geometrical optics gives, at the design's height if it states one."""
    frame, feed, mask = specify.frame(design), specify.feed(design), specify.mask(design)
    return to_height(design, geometrical_optics(frame, feed, mask, rising=rising))


def to_height(design: Fields, curve: Curve) -> Curve:
    """Return the curve scaled to the design's height, if it states one."""
    return curve.scaled(design.height_mm / curve.height_mm) if design.height_mm else curve


def given(design: Fields) -> Curve:
    """Return the curve of the design's polynomial σ(φ), or raise `InputError`."""
    frame, sigma = specify.frame(design), Polynomial(design.sigma_coefficients)
    widest = np.abs(sigma(frame.phi(CHECKED))).max()
    if widest >= MAX_SIGMA:
        raise InputError(
            Message(
                "{sigma_coefficients}: σ reaches {widest:.4g}° between the rims, and must stay "
                "within ±{most:.0f}°. Both σ and φ are in radians.",
                widest=np.degrees(widest),
                most=np.degrees(MAX_SIGMA),
            ),
            "sigma_coefficients",
        )
    return buildable(design, to_height(design, Curve.of_sigma(frame, sigma)))


def uploaded(design: Fields, surface: Surface) -> Sheet:
    """Return the smooth surface through the uploaded points, or raise `InputError`."""
    sheet = GridSheet(surface.points)
    _check_arc(design, sheet, "surface_file")
    facing = -dot(*quadrature(sheet, (200, 100)))
    if facing.clip(max=0).sum() <= -_MOST_FACING_AWAY * np.abs(facing).sum():
        raise InputError(
            f"{surface.name} folds over, or turns its back or edge to the feed. Check that its "
            "rows and columns are in order, and that the feed is at the origin.",
            "surface_file",
        )
    return sheet


def baseline(design: Fields, like: Curve) -> Gains | None:
    """Return the elevation cut of the same antenna by geometrical optics, if that can be built."""
    try:
        curve = buildable(design, geometric(design, is_rising(design, like)))
    except UnbuildableError:
        return None
    return Gains.along(Cut.elevation(replace(specify.model(design), bounce=False).source(curve)))


def is_rising(design: Fields, curve: Curve) -> bool:
    """Return whether the branch that was asked for, or else the curve's own, is the rising one."""
    if design.method != "given" and design.branch != "either":
        return design.branch == "rising"
    lower, upper = curve.theta(np.linspace(-1, 1, 40)).reshape(2, -1).mean(axis=1)
    return upper >= lower


def buildable(design: Fields, curve: Curve) -> Curve:
    """Return the curve, or raise `UnbuildableError` if it grazes, folds or is too large."""
    is_given = design.method == "given"
    if curve.grazes():
        raise UnbuildableError(
            Message("The rays graze the reflector's top. Lower {phi_max_deg} or {csc_stop_deg}."),
            "phi_max_deg",
        )
    if curve.folds():
        remedy = (
            "or change {sigma_coefficients}" if is_given else "take the rising branch, or optimise"
        )
        raise UnbuildableError(
            Message(
                "The reflector folds through itself within {width_mm=}, because θ falls too fast "
                "along it. Narrow it, lengthen {focal_distance_mm}, {remedy}.",
                design,
                remedy=Message(remedy),
            ),
            "sigma_coefficients" if is_given else "width_mm",
        )
    _check_arc(design, curve, "sigma_coefficients" if is_given else "phi_max_deg")
    return curve


def _check_arc(design: Fields, sheet: Sheet, key: str) -> None:
    """Check the surface's size, which is known only once it has been shaped."""
    extent, highest = Extent.of(sheet), specify.frequencies_ghz(design)[-1]
    arc_wl = max(extent.arc, extent.span) * highest / LIGHT_MM_GHZ
    if arc_wl > _MAX_ARC_WL:
        raise UnbuildableError(
            Message.of(
                Key(key),
                f": the reflector comes out {arc_wl:.0f} λ from rim to rim at {highest:g} GHz, and "
                f"the limit is {_MAX_ARC_WL} λ. Bring the rims closer, or lower the frequency.",
            ),
            key,
        )
