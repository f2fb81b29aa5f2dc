"""The fields as the physics takes them."""

from functools import lru_cache

import numpy as np

from arraydash.arrays import LIGHT_MM_GHZ, Bools, Complexes, Floats, Integers
from arraydash.arrays.steps import Steps
from arraydash.errors import InputError
from arraydash.patterns import Sphere

from ..physics.antenna import Antenna, Element
from ..physics.aperture import Aperture, distinct, is_even
from ..physics.directions import from_az_el, from_polar
from ..physics.lattice import Lattice
from ..physics.mask import Footprint, Mask
from ..physics.polygon import Polygon
from ..physics.regions import Cone
from ..physics.tapers import circular_taylor, line_taper
from ..physics.tolerance import Errors
from .fields import Fields
from .uploads import Positions

MAIN_LOBE, TRANSITION = 1.5, 1.6
"""The defaults, in units of 1/L."""


def aperture(design: Fields) -> Aperture:
    return _aperture(design.grid, design.positions_file, design.frequency_ghz)


@lru_cache(maxsize=8)
def _aperture(grid: Lattice | None, own: Positions | None, frequency_ghz: float | None) -> Aperture:
    if grid:
        return Aperture(*grid.sites[:2])
    assert own
    if own.unit == "λ":
        return Aperture(np.array(own.x), np.array(own.y))
    if not frequency_ghz:
        raise InputError(f"{own.name} is in mm, so frequency_ghz needs a value.", "frequency_ghz")
    return Aperture(*np.array([own.x, own.y]) * frequency_ghz / LIGHT_MM_GHZ)


def antenna(design: Fields) -> Antenna:
    element = _element(design.element_cos_power, design.element_pattern_file, design.frequency_ghz)
    return Antenna(aperture(design), element)


@lru_cache(maxsize=8)
def _element(cos_power: float, measured: Sphere | None, frequency_ghz: float | None) -> Element:
    if not measured:
        return Element.of_cosine(cos_power)
    return Element.of_levels(measured.gain(frequency_ghz), measured.gain_db(frequency_ghz).max())


def widths_wl(design: Fields) -> tuple[float, float]:
    """L along x and y: the outline's, or λ/4 beyond own positions on each side."""
    if design.grid:
        return design.grid.widths_wl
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
    if design.method == "taper":
        return Mask(steer(design), design.sidelobe_db)
    across, down = widths_wl(design)
    nulls = tuple((Cone(n.theta_deg, n.phi_deg, n.radius_deg), n.level_db) for n in design.nulls)
    if design.method == "pencil":
        semi_axes = design.mainlobe_u or MAIN_LOBE / across, design.mainlobe_v or MAIN_LOBE / down
        return Mask(steer(design), design.sidelobe_db, semi_axes, nulls=nulls)
    area = Footprint(
        Polygon.through(corners(design)),
        design.transition_uv or TRANSITION / min(across, down),
        design.ripple_db,
        design.altitude_km if design.shape == "isoflux" else None,
    )
    return Mask(0j, design.sidelobe_db, footprint=area, nulls=nulls)


def errors(design: Fields) -> Errors:
    sizes = design.amplitude_sigma_db, design.phase_sigma_deg, design.failure_frac
    return Errors(*sizes, design.trials, design.seed)


def working(design: Fields) -> Bools:
    found = np.ones(aperture(design).size, bool)
    found[np.array(design.failed_elements, int) - 1] = False
    return found


def columns_and_rows(design: Fields) -> list[tuple[Integers, int]] | None:
    """Each element's column and how many there are, then its row; None if they form none."""
    if grid := design.grid:
        return [(grid.sites[2], grid.columns), (grid.sites[3], grid.rows)]
    own = aperture(design)
    axes = [distinct(own.x_wl), distinct(own.y_wl)]
    if all(values.size < 3 or is_even(values, 0.01) for values, _ in axes):
        return [(index, values.size) for values, index in axes]
    return None


def taper(design: Fields) -> Floats:
    """Each element's amplitude, the largest 1."""
    own, level = aperture(design), (design.taper_sidelobe_db, design.nbar)
    amplitudes = np.ones(own.size)
    if design.taper == "circular-taylor":
        if design.grid:
            radius = 2 * np.hypot(*np.array([own.x_wl, own.y_wl]) / np.c_[[*design.grid.widths_wl]])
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
    if design.grid:
        return "taylor" if design.outline == "rectangle" else "circular-taylor"
    axes = columns_and_rows(design)
    return "taylor" if axes and axes[0][1] * axes[1][1] == design.elements else "circular-taylor"


def as_set(design: Fields, weights: Complexes) -> Complexes:
    """As the hardware sets them: failed elements off, the strongest 1, and each on its steps."""
    left = weights * working(design)
    steps = Steps(design.phase_bits or 0, design.amplitude_step_db or 0)
    return steps.rounded(left / (np.abs(left).max() or 1) + 0)


def tapered_beams(design: Fields, points: list[complex]) -> list[Complexes]:
    """The weights, as set, of a tapered beam towards each direction."""
    own, amplitudes = aperture(design), taper(design)
    return [as_set(design, amplitudes * own.steering(point).conj()) for point in points]
