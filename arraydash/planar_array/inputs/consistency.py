"""The faults of a design that lie between its fields."""

from typing import Any

import numpy as np

from arraydash.errors import InputError, Remedy

from ..physics.mask import EARTH_RADIUS_KM
from . import specify
from .fields import Fields
from .uploads import MAX_ELEMENTS, check_polygon

MAX_IRREGULAR = 4096
MAX_WIDTH_WL = 150
MAX_SEARCHED, MAX_SEARCHED_IRREGULAR, MAX_SEARCHED_WIDTH_WL = 1024, 256, 48
MAX_BEAMS, MAX_CODES = 1024, 2_000_000
_FAINTEST = 1e-6  # of the element's peak gain


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    _check_size(design)
    _check_failures(design)
    _check_beams(design)
    if design.is_searched and (fault := too_large_to_search(design)):
        raise InputError(fault, _size_key(design), Remedy("Use a taper", {"method": "taper"}))
    is_separable = design.uses_taper and design.taper in ("taylor", "chebyshev")
    if is_separable and not specify.columns_and_rows(design):
        raise InputError(
            f'taper = "{design.taper}" needs even rows and columns, which own positions lack.',
            "taper",
            Remedy("Use circular Taylor", {"taper": "circular-taylor"}),
        )
    if design.method == "footprint":
        _check_footprint(design)
    else:
        _check_steering(design)
    if design.method != "taper":
        _check_room(design)


def _size_key(design: Fields) -> str:
    return "positions_file" if design.positions_file else "columns"


def _described(design: Fields) -> str:
    if design.positions_file:
        return f"{design.positions_file.name} has"
    return f"columns = {design.columns} and rows = {design.rows} give"


def _check_size(design: Fields) -> None:
    count, key = design.elements, _size_key(design)
    if not 1 <= count <= MAX_ELEMENTS:
        raise InputError(
            f"{_described(design)} {count:,} elements. There must be 1 to {MAX_ELEMENTS:,}.", key
        )
    if (width := max(specify.widths_wl(design))) > MAX_WIDTH_WL:
        raise InputError(
            f"{_described(design)} an aperture {width:.4g} λ wide, and the limit is "
            f"{MAX_WIDTH_WL} λ. Check the unit of length and frequency_ghz.",
            key,
        )
    if count > MAX_IRREGULAR and specify.aperture(design).layout[2] is None:
        raise InputError(
            f"{_described(design)} {count:,} elements off any lattice, and the limit for such is "
            f"{MAX_IRREGULAR:,}.",
            key,
        )


def too_large_to_search(design: Fields) -> str | None:
    """Why no synthesis can run on this array, if none can."""
    count, width = design.elements, max(specify.widths_wl(design))
    said = f"{_described(design)} {count:,} elements"
    if count > MAX_SEARCHED:
        return f"{said}, and synthesis takes {MAX_SEARCHED:,} at the most."
    if count > MAX_SEARCHED_IRREGULAR and not specify.aperture(design).is_regular:
        return f"{said} off any lattice, and synthesis takes {MAX_SEARCHED_IRREGULAR} such at most."
    if width > MAX_SEARCHED_WIDTH_WL:
        return f"{said} over {width:.4g} λ, and synthesis takes {MAX_SEARCHED_WIDTH_WL} λ at most."
    return None


def _check_failures(design: Fields) -> None:
    count, failed = design.elements, design.failed_elements
    if max(failed, default=0) > count:
        raise InputError(
            f"failed_elements names element {max(failed)}, but there are {count}.",
            "failed_elements",
            Remedy("Drop those beyond", {"failed_elements": [n for n in failed if n <= count]}),
        )
    if len({*failed}) == count:
        raise InputError(
            "failed_elements leaves no element working.",
            "failed_elements",
            Remedy("Restore them", {"failed_elements": []}),
        )


def _check_beams(design: Fields) -> None:
    beams = len(design.beams_az_deg) * max(len(design.beams_el_deg), 1)
    if beams > (most := min(MAX_BEAMS, MAX_CODES // design.elements)):
        raise InputError(
            f"beams_az_deg and beams_el_deg make {beams:,} beams. With {design.elements:,} "
            f"elements the limit is {most:,}.",
            "beams_az_deg",
        )


def _check_steering(design: Fields) -> None:
    if specify.antenna(design).element.gain(specify.steer(design)) < _FAINTEST:
        raise InputError(
            f"The element is over 60 dB below its peak at steer_theta_deg = "
            f"{design.steer_theta_deg:g}. Steer elsewhere, or check its boresight.",
            "steer_theta_deg",
        )


def first_footprint(design: Fields) -> list[dict[str, Any]]:
    """A square to start drawing from: some beamwidths wide, and on the Earth if it must be."""
    half = min(2.4 / min(specify.widths_wl(design)), 0.4)
    if design.shape == "isoflux":
        half = min(half, 0.7 * _limb(design))
    half = round(half, 3)
    return [{"u": half * u, "v": half * v} for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


def _limb(design: Fields) -> float:
    return EARTH_RADIUS_KM / (EARTH_RADIUS_KM + design.altitude_km)


def _check_footprint(design: Fields) -> None:
    corners = specify.corners(design)
    key = "footprint_file" if design.footprint_file else "footprint"
    if corners.size < 3:
        raise InputError(
            "footprint needs three corners or more. List them, or load a footprint_file.",
            key,
            Remedy("Start from a square", {"footprint": first_footprint(design)}),
        )
    check_polygon(corners, key)
    if design.shape == "isoflux" and np.abs(corners).max() > _limb(design):
        corner_deg, limb_deg = np.degrees(np.arcsin([np.abs(corners).max(), _limb(design)]))
        raise InputError(
            f"Corner {np.abs(corners).argmax() + 1} of the footprint is {corner_deg:.1f}° from "
            f"nadir and misses the Earth, which ends at {limb_deg:.1f}° from altitude_km = "
            f"{design.altitude_km:g}.",
            "altitude_km",
        )
    if (gain := specify.antenna(design).element.gain(corners)).min() < _FAINTEST:
        raise InputError(
            f"The element is over 60 dB below its peak at corner {gain.argmin() + 1} of the "
            "footprint. Move that corner, or check the element's boresight.",
            key,
        )


def _check_room(design: Fields) -> None:
    if specify.mask(design).side_region.ring(0.98, 0.05).size:
        return
    key = "mainlobe_u" if design.method == "pencil" else "transition_uv"
    raise InputError(
        f"{key} leaves no directions for side lobes: the beam may fill the whole hemisphere. "
        "Narrow it, or enlarge the array.",
        key,
    )
