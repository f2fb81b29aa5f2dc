"""The conversion of a design's keys into the objects that the physics takes."""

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
from arraydash.arrays.lattice import Lattice, fitted_lattice
from arraydash.arrays.model import Array
from arraydash.arrays.steps import Steps
from arraydash.arrays.tapers import circular_taylor, difference_taper, line_taper
from arraydash.as_built.placement import SAME_PLACE_WL, own_aperture
from arraydash.as_built.uploads.element import ElementSphere
from arraydash.errors import Changes

from ..physics.feed import Feed
from ..physics.mask import Envelope, Footprint, Mask
from ..physics.panel import Panel
from ..physics.polygon import Polygon
from ..physics.regions import Cone
from ..physics.tolerance import Errors
from . import sites
from .array_fields import MAX_SIDE
from .fields import Fields

MAIN_LOBE, TRANSITION = 1.5, 1.6
"""The default semi-axis of the main lobe, and the default transition, in units of 1/L."""
DIFFERENCE_LOBES = {"x": (2.5, 1.8), "y": (1.8, 2.5)}
"""The default semi-axes of a difference beam's main lobe, in the same unit."""
ON_SITE_WL = 0.01
"""Elements within this of a lattice's sites lie on that lattice."""


def aperture(design: Fields) -> Aperture:
    """Return the elements' positions in wavelengths."""
    return as_built.aperture_of(design)


def built(design: Fields) -> as_built.Built:
    """Return the array on which the design is measured, with its notes."""
    return as_built.build(design, element(design))


def antenna(design: Fields) -> Array:
    """Return the array on which the design is measured."""
    return built(design).array


def element(design: Fields) -> Element:
    """Return the one element, for the models that have no patterns of their own."""
    if design.element_pattern_file:
        return _measured(design.element_pattern_file, design.known_frequency_ghz)
    return CosineElement(design.element_cos_power)


_measured = lru_cache(maxsize=8)(ElementSphere.element)


def polarisation(design: Fields) -> str | None:
    """Return the component that forms the beam, or None for the total field."""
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
    """Return the aperture's width L along x and along y, in wavelengths.

    It is the outline's width on a lattice. Other apertures reach λ/4 beyond their outermost
    elements.
    """
    if grid := lattice(design):
        return grid.widths_wl
    own = aperture(design)
    return float(np.ptp(own.x_wl)) + 0.5, float(np.ptp(own.y_wl)) + 0.5


def steer(design: Fields) -> complex:
    """Return the steered direction as u + jv."""
    return complex(from_polar(design.steer_theta_deg, design.steer_phi_deg))


def beams(design: Fields) -> list[complex]:
    """Return the direction of each beam of the table as u + jv."""
    return [complex(from_az_el(*angles)) for angles in design.beam_angles_deg]


def corners(design: Fields) -> Complexes:
    """Return the footprint's corners as u + jv, shape (corners,)."""
    if design.footprint_file:
        return design.footprint_file.corners
    return np.array([complex(corner.u, corner.v) for corner in design.footprint])


def mask(design: Fields) -> Mask:
    """Return the mask. For given weights it is at broadside, until their peak has been found."""
    plain = Mask(
        steer(design),
        design.sidelobe_db,
        polarisation=polarisation(design),
        envelope=None if design.has_footprint else _envelope(design),
        difference={"none": 0j, "x": 1 + 0j, "y": 1j}[design.difference],
    )
    if design.method == "taper":
        return plain
    across, down = widths_wl(design)
    nulls = tuple((Cone(n.theta_deg, n.phi_deg, n.radius_deg), n.level_db) for n in design.nulls)
    if design.method in ("pencil", "thinned"):
        in_u, in_v = DIFFERENCE_LOBES.get(design.difference, (MAIN_LOBE, MAIN_LOBE))
        semi_axes = design.mainlobe_u or in_u / across, design.mainlobe_v or in_v / down
        return replace(plain, main_lobe=semi_axes, nulls=nulls)
    if not design.has_footprint:
        return replace(plain.steered(0j), nulls=nulls)
    area = Footprint(
        Polygon.through(corners(design)),
        design.transition_uv or TRANSITION / min(across, down),
        design.ripple_db,
        design.altitude_km if design.shape == "isoflux" else None,
    )
    return replace(plain, steer=0j, footprint=area, nulls=nulls)


def _envelope(design: Fields) -> Envelope | None:
    rows = sorted((row.angle_deg, row.level_dbi) for row in design.envelope)
    return Envelope(steer(design), *zip(*rows, strict=True)) if rows else None


def coverage_deg(design: Fields) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the least and greatest azimuth of the region to cover, and then its elevations."""
    az = design.coverage_az_deg or design.beams_az_deg
    el = design.coverage_el_deg or design.beams_el_deg or (0.0,)
    return (min(az), max(az)), (min(el), max(el))


def kept_elements(design: Fields) -> int:
    """Return how many sites a thinned array drives."""
    return design.kept_elements or max(int(working(design).sum()) // 2, 1)


def errors(design: Fields) -> Errors:
    """Return the sizes of the random errors, with the trials that are to be run."""
    sizes = design.amplitude_sigma_db, design.phase_sigma_deg, design.failure_frac
    return Errors(*sizes, design.trials, design.seed)


def working(design: Fields) -> Bools:
    """Return whether each element works, shape (elements,)."""
    found = np.ones(aperture(design).size, bool)
    found[np.array(design.failed_elements, int) - 1] = False
    return found


def columns_and_rows(design: Fields) -> list[tuple[Integers, int]] | None:
    """Return each element's column and the number of columns, then the same for rows.

    Return None if the elements form no evenly spaced rows and columns.
    """
    own = aperture(design)
    if grid := lattice(design):
        at = _sites(grid, own)
        return [(grid.sites[2][at], grid.columns), (grid.sites[3][at], grid.rows)]
    axes = [distinct(own.x_wl), distinct(own.y_wl)]
    if all(values.size < 3 or is_even(values, 0.01) for values, _ in axes):
        return [(index, values.size) for values, index in axes]
    return None


def feed(design: Fields) -> Feed:
    """Return the feed. Without subarrays, delays at either level are one for each element."""
    own, delays = aperture(design), (design.centre_ghz, design.delay_step_ps)
    if not (design.has_subarrays and (axes := _subarray_axes(design))):
        steering = "delay" if design.has_delays else "phase"
        return Feed(own, np.arange(own.size), steering, "phase", False, *delays)
    (column, columns), (row, _) = axes
    subarray = np.unique(row * columns + column, return_inverse=True)[1]
    steerings = design.subarray_steering, design.element_steering
    return Feed(own, subarray, *steerings, design.shares_weights, *delays)


def _subarray_axes(design: Fields) -> list[tuple[Integers, int]] | None:
    """Return `columns_and_rows` for the subarrays in which the elements lie."""
    sizes, axes = (design.subarray_columns, design.subarray_rows), columns_and_rows(design)
    return axes and [
        (index // size, count // size) for (index, count), size in zip(axes, sizes, strict=True)
    ]


def steps(design: Fields) -> Steps:
    """Return the steps of the phase shifters and attenuators."""
    return Steps(design.phase_bits or 0, design.amplitude_step_db or 0)


def panel(design: Fields, array: Array) -> Panel:
    """Return the hardware about ``array``, which is the design's `antenna`."""
    half = design.fractional_bandwidth / 2
    ratios = (1.0, 1 - half, 1 + half) if half else (1.0,)
    return Panel(array, feed(design), working(design), steps(design), ratios)


def taper(design: Fields) -> Floats:
    """Return each element's amplitude, the largest 1. A difference beam's changes sign."""
    own, level = aperture(design), (design.taper_sidelobe_db, design.nbar)
    places = np.array([own.x_wl, own.y_wl])
    if design.taper == "circular-taylor":
        if grid := lattice(design):
            places = np.array(grid.sites[:2])[:, _sites(grid, own)] * 2 / np.c_[[*grid.widths_wl]]
        else:
            places -= places.mean(axis=1, keepdims=True)
            places /= np.hypot(*places).max() + 0.25
        if design.shares_weights:
            places = np.array([feed(design).centred(each) for each in places])
        amplitudes = circular_taylor(np.hypot(*places), *level)
        return amplitudes / np.abs(amplitudes).max()
    amplitudes, axes = np.ones(own.size), None
    if design.taper != "uniform" or design.is_difference:
        axes = _subarray_axes(design) if design.shares_weights else columns_and_rows(design)
    for name, (index, count) in zip("xy", axes or (), strict=False):
        draw = difference_taper if name == design.difference else line_taper
        amplitudes *= draw(design.taper, count, *level)[index]
    if design.is_difference and not axes:
        along = places["xy".index(design.difference)]
        along = (along - (along.min() + along.max()) / 2) / (np.ptp(along) + 0.5)
        amplitudes = difference_taper(design.taper, own.size, *level, along)
    return amplitudes / np.abs(amplitudes).max()


def fitting_taper(design: Fields) -> str:
    """Return the kind of Taylor taper, separable or circular, that suits the outline."""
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
