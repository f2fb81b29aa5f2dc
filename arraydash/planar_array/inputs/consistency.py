"""The checks between a design's keys."""

import math
from typing import Any

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats
from arraydash.errors import Changes, InputError, Remedy
from arraydash.inputs.upload import Upload
from arraydash.message import Key, Message

from ..physics.mask import EARTH_RADIUS_KM
from . import combinations, specify
from .fields import Fields
from .positions import MAX_ELEMENTS
from .uploads import check_polygon

MAX_IRREGULAR = 4096
MAX_WIDTH_WL, MAX_EMBEDDED_WIDTH_WL = 150, 32
MAX_SEARCHED_ROWS_WL = 20  # where a synthesis holds every port's field at every sample
MAX_SEARCHED, MAX_SEARCHED_IRREGULAR, MAX_SEARCHED_WIDTH_WL = 1024, 256, 48
MAX_THINNED = 4096
MAX_BEAMS, MAX_CODES = 1024, 2_000_000
_FAINTEST = 1e-6  # of the element's peak gain


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    _check_count(design)
    _check_files(design)
    as_built.check(design)
    _check_size(design)
    _check_failures(design)
    _check_beams(design)
    combinations.check(design)
    if design.is_searched and (fault := too_large_to_search(design)):
        raise InputError(fault, _size_key(design), Remedy("Use a taper", {"method": "taper"}))
    is_separable = design.uses_taper and design.taper in ("taylor", "chebyshev")
    if is_separable and not specify.columns_and_rows(design):
        raise InputError(
            Message(
                "{taper=} needs evenly spaced rows and columns, but the uploaded positions do not "
                "form any.",
                design,
            ),
            "taper",
            Remedy("Use circular Taylor", {"taper": "circular-taylor"}),
        )
    if design.has_footprint:
        _check_footprint(design)
    elif design.method != "given":
        _check_steering(design)
    if design.has_footprint or design.method in ("pencil", "thinned"):
        _check_room(design)


def _placing_file(design: Fields) -> tuple[str, Upload] | None:
    """Return the key and the data of the file that places the elements, if one does."""
    patterns = design.embedded_patterns_file
    if table := design.positions_in_use:
        return "positions_file" if design.positions_file else "excitations_file", table
    return ("embedded_patterns_file", patterns) if patterns and patterns.places_mm else None


def _size_key(design: Fields) -> str:
    return found[0] if (found := _placing_file(design)) else "columns"


def _described(design: Fields) -> Message:
    if found := _placing_file(design):
        return Message("{name} has", name=found[1].name)
    return Message("{columns=} and {rows=} give", design)


def _check_count(design: Fields) -> None:
    if not 1 <= design.elements <= MAX_ELEMENTS:
        text = f" {design.elements:,} elements. There must be 1 to {MAX_ELEMENTS:,}."
        raise InputError(_described(design) + text, _size_key(design))


def _check_files(design: Fields) -> None:
    patterns, given = design.embedded_patterns_file, design.given
    if design.method == "given" and not given:
        raise InputError(Message("{method=given} needs {excitations_file}."), "excitations_file")
    if patterns and not patterns.phi_deg and len(patterns.theta_deg) > 1:
        raise InputError(
            f"{patterns.name} holds one cut of each element, but a panel needs each port's whole "
            "hemisphere. Give a column phi_deg that runs all round, or use a line's page.",
            "embedded_patterns_file",
        )
    counts = [(file.name, file.elements, "ports") for file in design.swept_files[:1]]
    if given:
        counts.append((given.name, len(given.amplitude), "weights"))
    for name, count, things in counts:
        if count != design.elements:
            changes = {} if _placing_file(design) else specify.files_lattice(design)
            raise InputError(
                f"{name} has {count} {things}, but "
                + _described(design)
                + f" {design.elements:,} elements.",
                _size_key(design),
                Remedy(lattice_label(changes), changes, "geometry") if changes else None,
            )
    if given and {*np.flatnonzero(given.amplitude) + 1} <= {*design.failed_elements}:
        text = Message("{failed_elements} names every element that has a weight.")
        raise InputError(text, "failed_elements")


def lattice_label(changes: Changes) -> str:
    """Return the label of the remedy that `specify.files_lattice` gives."""
    label = f"Use {changes['columns']} × {changes['rows']} elements"
    if "spacing_x_wl" in changes:
        label += f", {changes['spacing_x_wl']:.3g} by {changes['spacing_y_wl']:.3g} λ apart"
    return label


def _check_size(design: Fields) -> None:
    count, key = design.elements, _size_key(design)
    most_wl = MAX_EMBEDDED_WIDTH_WL if _has_spheres(design) else MAX_WIDTH_WL
    if (width := max(specify.widths_wl(design))) > most_wl:
        text = f" an aperture {width:.4g} λ wide, and the limit is {most_wl} λ. "
        advice = Message("Check the unit of length and {frequency_ghz}.")
        raise InputError(_described(design) + text + advice, key)
    if count > MAX_IRREGULAR and specify.aperture(design).layout[2] is None:
        text = f" {count:,} elements off any lattice. Such an array may have {MAX_IRREGULAR:,}."
        raise InputError(_described(design) + text, key)


def _has_spheres(design: Fields) -> bool:
    return bool(design.embedded_patterns_file and design.embedded_patterns_file.phi_deg)


def too_large_to_search(design: Fields) -> str | None:
    """Return why this array is too large for a synthesis, or None if it is not."""
    count, width = design.elements, max(specify.widths_wl(design))
    said = _described(design) + f" {count:,} elements"
    is_regular = specify.aperture(design).is_regular
    if design.method == "thinned" and is_regular and not design.is_coupled:
        if count > MAX_THINNED:
            return said + f", but thinning takes at most {MAX_THINNED:,}."
        if (area := math.prod(specify.widths_wl(design))) > MAX_SEARCHED_WIDTH_WL**2:
            most_wl2 = MAX_SEARCHED_WIDTH_WL**2
            return said + f" over {area:.4g} λ², but thinning takes at most {most_wl2:,} λ²."
        return None
    if count > MAX_SEARCHED:
        return said + f", but synthesis takes at most {MAX_SEARCHED:,}."
    if count > MAX_SEARCHED_IRREGULAR and design.is_coupled:
        return said + f", but synthesis with coupling takes at most {MAX_SEARCHED_IRREGULAR}."
    if count > MAX_SEARCHED_IRREGULAR and not is_regular:
        return said + f" off any lattice, where synthesis takes at most {MAX_SEARCHED_IRREGULAR}."
    holds_rows = _has_spheres(design) or (design.is_coupled and not is_regular)
    if width > (most_wl := MAX_SEARCHED_ROWS_WL if holds_rows else MAX_SEARCHED_WIDTH_WL):
        return said + f" over {width:.4g} λ, but synthesis takes at most {most_wl} λ."
    return None


def _check_failures(design: Fields) -> None:
    count, failed = design.elements, design.failed_elements
    if max(failed, default=0) > count:
        raise InputError(
            Message(
                "{failed_elements} names element {n}, but there are {m}.", n=max(failed), m=count
            ),
            "failed_elements",
            Remedy("Remove those numbers", {"failed_elements": [n for n in failed if n <= count]}),
        )
    if len({*failed}) == count:
        raise InputError(
            Message("{failed_elements} leaves no element working."),
            "failed_elements",
            Remedy("Restore all elements", {"failed_elements": []}),
        )


def _check_beams(design: Fields) -> None:
    beams = len(design.beams_az_deg) * max(len(design.beams_el_deg), 1)
    if beams > (most := min(MAX_BEAMS, MAX_CODES // design.elements)):
        raise InputError(
            Message("{beams_az_deg} and {beams_el_deg} make ")
            + f"{beams:,} beams. With {design.elements:,} elements the limit is {most:,}.",
            "beams_az_deg",
        )
    for key in ("coverage_az_deg", "coverage_el_deg"):
        if len(ends := getattr(design, key)) == 1 and (end := abs(ends[0])):
            text = Message.of(Key(key), " needs two angles: the lowest and the highest.")
            raise InputError(text, key, Remedy(f"Cover ±{end:g}°", {key: [-end, end]}))


def _relative_gain(design: Fields, points: Any) -> Floats:
    """Return the element's gain in the beam's polarisation, over its peak in both."""
    array = as_built.unsolved(design, specify.element(design))
    beam = array.polarised(specify.polarisation(design))
    return beam.element_gain(points) / (array.peak_element_gain or 1)


def _check_steering(design: Fields) -> None:
    if _relative_gain(design, specify.steer(design)) >= _FAINTEST:
        return
    if design.polarisation != "total":
        text = "The element is over 60 dB below its peak for {polarisation=} at {steer_theta_deg=}."
        raise InputError(
            Message(text + " Choose another, or steer elsewhere.", design), "polarisation"
        )
    text = "The element is over 60 dB below its peak at {steer_theta_deg=}."
    advice = " Steer elsewhere, or check its boresight."
    raise InputError(Message(text, design) + advice, "steer_theta_deg")


def first_footprint(design: Fields) -> list[dict[str, Any]]:
    """Return the corners of a square from which to start drawing a footprint.

    The square is some beamwidths wide. For an isoflux beam it lies on the Earth.
    """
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
            Message(
                "{footprint} needs at least three corners. List them, or load {footprint_file}."
            ),
            key,
            Remedy("Start from a square", {"footprint": first_footprint(design)}),
        )
    check_polygon(corners, key)
    if design.shape == "isoflux" and np.abs(corners).max() > _limb(design):
        corner_deg, limb_deg = np.degrees(np.arcsin([np.abs(corners).max(), _limb(design)]))
        raise InputError(
            f"Corner {np.abs(corners).argmax() + 1} of the footprint is {corner_deg:.1f}° from "
            f"nadir and misses the Earth, which ends at {limb_deg:.1f}° from "
            + Message("{altitude_km=}.", design),
            "altitude_km",
        )
    if (gain := _relative_gain(design, corners)).min() < _FAINTEST:
        raise InputError(
            f"The element is over 60 dB below its peak at corner {gain.argmin() + 1} of the "
            "footprint. Move that corner, or check the element's boresight and polarisation.",
            key,
        )


def _check_room(design: Fields) -> None:
    if specify.mask(design).side_region.ring(0.98, 0.05).size:
        return
    key = "transition_uv" if design.has_footprint else "mainlobe_u"
    raise InputError(
        Message.of(Key(key), " leaves no directions for side lobes: the beam may fill the whole ")
        + "hemisphere. Narrow it, or enlarge the array.",
        key,
    )
