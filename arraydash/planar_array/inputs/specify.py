"""The fields as the physics takes them."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Bools, Complexes, Floats, Integers
from arraydash.arrays.aperture import Aperture, distinct, is_even
from arraydash.arrays.directions import from_az_el, from_polar
from arraydash.arrays.element import CosineElement, Element
from arraydash.arrays.model import Array
from arraydash.arrays.steps import Steps
from arraydash.arrays.tapers import circular_taylor, line_taper
from arraydash.as_built.placement import SAME_PLACE_WL, own_aperture
from arraydash.as_built.uploads.element import ElementSphere
from arraydash.errors import Changes

from ..physics.lattice import Lattice, fitted_lattice
from ..physics.mask import Footprint, Mask
from ..physics.polygon import Polygon
from ..physics.regions import Cone
from ..physics.tolerance import Errors
from . import sites
from .fields import MAX_SIDE, Fields

MAIN_LOBE, TRANSITION = 1.5, 1.6
"""The defaults, in units of 1/L."""
ON_SITE_WL = 0.01
"""Elements within this of a lattice's sites lie on that lattice."""


def aperture(design: Fields) -> Aperture:
    return as_built.aperture_of(design)


def built(design: Fields) -> as_built.Built:
    """Return the array on which the design is measured, with its notes."""
    return as_built.build(design, element(design))


def antenna(design: Fields) -> Array:
    return built(design).array


def element(design: Fields) -> Element:
    """Return the one element, for the models that have no patterns of their own."""
    if design.element_pattern_file:
        return _measured(design.element_pattern_file, design.known_frequency_ghz)
    return CosineElement(design.element_cos_power)


_measured = lru_cache(maxsize=8)(ElementSphere.element)


def polarisation(design: Fields) -> str | None:
    return None if design.polarisation == "total" else design.polarisation


def lattice(design: Fields) -> Lattice | None:
    """Return the design's lattice, unless a file puts the elements elsewhere."""
    grid = design.grid
    return grid if grid and _sites(grid, aperture(design)) is not None else None


@lru_cache(maxsize=8)
def _sites(grid: Lattice, own: Aperture) -> Integers | None:
    """Return each element's site. A file may have the lattice's sites in another order."""
    return np.arange(own.size) if own is sites.of_lattice(grid) else grid.sites_of(own, ON_SITE_WL)


def widths_wl(design: Fields) -> tuple[float, float]:
    """L along x and y: the outline's, or λ/4 beyond own positions on each side."""
    if grid := lattice(design):
        return grid.widths_wl
    own = aperture(design)
    return float(np.ptp(own.x_wl)) + 0.5, float(np.ptp(own.y_wl)) + 0.5


def steer(design: Fields) -> complex:
    return complex(from_polar(design.steer_theta_deg, design.steer_phi_deg))


def beams(design: Fields) -> list[complex]:
    return [complex(from_az_el(*angles)) for angles in design.beam_angles_deg]


def corners(design: Fields) -> Complexes:
    if design.footprint_file:
        return design.footprint_file.corners
    return np.array([complex(corner.u, corner.v) for corner in design.footprint])


def mask(design: Fields) -> Mask:
    """Return the mask. That of given weights is at broadside, until their peak has been found."""
    plain = Mask(steer(design), design.sidelobe_db, polarisation=polarisation(design))
    if design.method == "taper":
        return plain
    across, down = widths_wl(design)
    nulls = tuple((Cone(n.theta_deg, n.phi_deg, n.radius_deg), n.level_db) for n in design.nulls)
    if design.method == "pencil":
        semi_axes = design.mainlobe_u or MAIN_LOBE / across, design.mainlobe_v or MAIN_LOBE / down
        return replace(plain, main_lobe=semi_axes, nulls=nulls)
    if not design.has_footprint:
        return replace(plain, steer=0j, nulls=nulls)
    area = Footprint(
        Polygon.through(corners(design)),
        design.transition_uv or TRANSITION / min(across, down),
        design.ripple_db,
        design.altitude_km if design.shape == "isoflux" else None,
    )
    return replace(plain, steer=0j, footprint=area, nulls=nulls)


def errors(design: Fields) -> Errors:
    sizes = design.amplitude_sigma_db, design.phase_sigma_deg, design.failure_frac
    return Errors(*sizes, design.trials, design.seed)


def working(design: Fields) -> Bools:
    found = np.ones(aperture(design).size, bool)
    found[np.array(design.failed_elements, int) - 1] = False
    return found


def columns_and_rows(design: Fields) -> list[tuple[Integers, int]] | None:
    """Each element's column and how many there are, then its row; None if they form none."""
    own = aperture(design)
    if grid := lattice(design):
        at = _sites(grid, own)
        return [(grid.sites[2][at], grid.columns), (grid.sites[3][at], grid.rows)]
    axes = [distinct(own.x_wl), distinct(own.y_wl)]
    if all(values.size < 3 or is_even(values, 0.01) for values, _ in axes):
        return [(index, values.size) for values, index in axes]
    return None


def taper(design: Fields) -> Floats:
    """Each element's amplitude, the largest 1."""
    own, level = aperture(design), (design.taper_sidelobe_db, design.nbar)
    amplitudes = np.ones(own.size)
    if design.taper == "circular-taylor":
        if grid := lattice(design):
            places = np.array(grid.sites[:2])[:, _sites(grid, own)]
            radius = 2 * np.hypot(*places / np.c_[[*grid.widths_wl]])
        else:
            radius = np.hypot(own.x_wl - own.x_wl.mean(), own.y_wl - own.y_wl.mean())
            radius /= radius.max() + 0.25
        amplitudes = circular_taylor(radius, *level)
    elif design.taper != "uniform":
        for index, count in columns_and_rows(design) or ():
            amplitudes *= line_taper(design.taper, count, *level)[index]
    return amplitudes / np.abs(amplitudes).max()


def fitting_taper(design: Fields) -> str:
    """The kind of Taylor's taper that suits the outline."""
    if lattice(design):
        return "taylor" if design.outline == "rectangle" else "circular-taylor"
    axes = columns_and_rows(design)
    return "taylor" if axes and axes[0][1] * axes[1][1] == design.elements else "circular-taylor"


def files_lattice(design: Fields) -> Changes:
    """Return the keys of a lattice that suits the files which place or count the elements.

    It is the lattice that they show, or else the squarest one with their number of ports.
    """
    patterns, found, within_wl = design.embedded_patterns_file, None, ON_SITE_WL
    if patterns and patterns.phi_deg:
        found = own_aperture(patterns, design.centre_ghz)
        within_wl = ON_SITE_WL if patterns.places_mm else SAME_PLACE_WL
    if not found and design.positions_in_use:
        found = design.nominal().aperture
    if found and (grid := fitted_lattice(found, within_wl)):
        spacings = {"spacing_x_wl": grid.dx, "spacing_y_wl": grid.dy}
        for key, spacing in spacings.items():  # phases give a spacing only to about 0.01 λ
            if within_wl > ON_SITE_WL and abs(spacing - getattr(design, key)) < 0.015:
                spacings[key] = getattr(design, key)
        kind = "triangular" if grid.is_triangular else "rectangular"
        if max(grid.columns, grid.rows) <= MAX_SIDE and all(
            0.05 <= d <= 10 for d in spacings.values()
        ):
            return _rectangle(grid.columns, grid.rows) | spacings | {"lattice": kind}
    counts = [file.elements for file in design.swept_files]
    counts += [len(design.given.amplitude)] if design.given else []
    if not counts or counts[0] == design.elements:
        return {}
    rows = max(n for n in range(1, math.isqrt(counts[0]) + 1) if counts[0] % n == 0)
    return _rectangle(counts[0] // rows, rows) if counts[0] // rows <= MAX_SIDE else {}


def _rectangle(columns: int, rows: int) -> dict[str, Any]:
    return {"columns": columns, "rows": rows, "outline": "rectangle"}


def as_set(design: Fields, weights: Complexes) -> Complexes:
    """As the hardware sets them: failed elements off, the strongest 1, and each on its steps."""
    left = weights * working(design)
    steps = Steps(design.phase_bits or 0, design.amplitude_step_db or 0)
    return steps.rounded(left / (np.abs(left).max() or 1) + 0)


def tapered_beams(design: Fields, points: list[complex]) -> list[Complexes]:
    """The weights, as set, of a tapered beam towards each direction."""
    own, amplitudes = aperture(design), taper(design)
    return [as_set(design, amplitudes * own.steering(point).conj()) for point in points]
