"""Where embedded patterns put their elements, and each port's field about its own position."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..arrays import LIGHT_MM_GHZ, Complexes, Floats, origins, planes
from ..arrays.aperture import Aperture
from ..arrays.embedded import Cuts, Spheres
from ..arrays.model import Array
from ..arrays.polarisation import ludwig_axes
from ..arrays.sweep import Sweep
from ..errors import Remedy
from ..message import Message
from ..message import stated as stated_value
from ..results.requirement import Note
from .uploads.embedded import EmbeddedPatterns, EmbeddedSpheres
from .uploads.spheres import sampled_directions

SAME_STEP_WL = 0.1
"""Coupling moves an end element's phase centre by up to half of this."""
SAME_PLACE_WL = 0.2
"""A panel's ports may be this far off, since they are placed from the first, which moves too."""
_FARTHEST_WL = 30.0
_ORIGIN_BEYOND_WL = 6.0  # how far outside a panel the origin of its phases is sought
_NEAR_ORIGIN_WL = 0.5
_SAME_SPACING = 0.04
_ROUGHEST = 2.0  # a spline then errs by about −40 dB
_KEY = "embedded_patterns_file"


@dataclass(frozen=True, eq=False)
class Placed:
    """Embedded patterns with their positions, and what was guessed in finding those."""

    aperture: Aperture
    patterns: Cuts | Spheres
    notes: tuple[Note, ...]


@lru_cache(maxsize=8)
def place_line(
    file: EmbeddedPatterns, reference: str, stated: Aperture, centre_ghz: float
) -> Placed:
    """Place cuts along x: where the design states, unless the file clearly says otherwise."""
    theta, ratios = np.array(file.theta_deg), file.freq_ratios(centre_ghz)
    nearest = int(np.abs(ratios - 1).argmin())
    steps = file.steps_wl(nearest) / ratios[nearest]
    seems_own = bool(steps.size) and origins.has_own_origins(steps)
    is_own = reference == "element" or (reference == "auto" and seems_own)
    if is_own:
        steps = np.diff(file.origins_mm) * centre_ghz / LIGHT_MM_GHZ
    aperture, own = stated, file.values
    error = steps - np.diff(stated.x_wl) if steps.size else np.zeros(1)
    if max(np.abs(error).max(), abs(error.sum()) / 2) > SAME_STEP_WL:
        aperture = Aperture.of_line(stated.x_wl[0] + np.r_[0, steps.cumsum()])
    centres, offset, scale = np.where(is_own, 0, aperture.x_wl), 0.0, ratios[nearest]
    if file.has_positions:
        offset = origins.origin_offset_wl(theta, own[nearest], scale * centres) / scale
    # Even with origins of their own, all ports may lie several wavelengths from those.
    if not is_own or abs(offset) > _NEAR_ORIGIN_WL:
        own = own * Array.line(centres + offset).phases(theta, ratios).conj()
    notes = _guessed_reference(file, reference, seems_own and not file.origins_mm)
    if file.has_positions:
        notes += _wrong_reference(file, reference, seems_own) or _line_order(file, steps)
    else:
        notes += _line_order(file, steps)
    return Placed(aperture, Cuts(theta, Sweep.of(ratios, own)), tuple(notes))


def _line_order(file: EmbeddedPatterns, steps: Floats) -> list[Note]:
    if steps.size and np.median(steps) < 0:
        text = (
            f"In {file.name} the elements run towards negative θ. Either they are numbered from "
            "the other end, or time goes as e^(−jωt). Read it reversed or conjugated."
        )
        return [Note(text, _KEY)]
    if steps.size and steps.min() < origins.OWN_ORIGINS_WL:
        first = int(steps.argmin()) + 1
        text = (
            f"In {file.name} element {first + 1} does not lie beyond element {first}. Number the "
            "elements along the line, or the weights will not follow their positions."
        )
        return [Note(text, _KEY)]
    return []


def _guessed_reference(file: EmbeddedPatterns, reference: str, adds_positions: bool) -> list[Note]:
    if reference != "auto" or not adds_positions:
        return []
    key = "phase_reference"
    text = Message(
        "The phases of {name} seem to count from each element's own position, so the positions "
        "of this design are added. Set {phase_reference=element} if that is so.",
        name=file.name,
    )
    return [Note(text, key, Remedy("Confirm that", {key: "element"}))]


def _wrong_reference(file: EmbeddedPatterns, reference: str, seems_own: bool) -> list[Note]:
    if reference != ("common" if seems_own else "element"):
        return []
    key, seem = "phase_reference", "each element's own position" if seems_own else "one origin"
    text = stated_value(key, reference) + f", but the phases of {file.name} count from {seem}."
    return [Note(text, key, Remedy("Detect it", {key: "auto"}))]


class _Front:
    """The front of a set of spheres at one frequency, as a search for origins takes it."""

    def __init__(self, file: EmbeddedSpheres, centre_ghz: float) -> None:
        ratios = file.freq_ratios(centre_ghz)
        nearest = int(np.abs(ratios - 1).argmin())
        theta, phi, towards = sampled_directions(file.theta_deg, file.phi_deg)
        towards = towards @ file.axes.T
        front = towards[:, 2] > 0
        # Scaled by the frequency, so that places come in the design's wavelengths.
        self._towards = ratios[nearest] * towards[front]
        self._weights = np.sin(theta[front]) * towards[front, 2]
        self._fields = file.spheres[nearest].reshape(file.elements, -1, 2)[:, front]
        self._unit_vectors = ludwig_axes(theta[front], phi[front])

    def _products(self, first: Complexes, second: Complexes) -> Complexes:
        return self._weights * np.sum(first * second.conj(), axis=-1)

    def has_own_origins(self) -> bool:
        products = self._products(self._fields[1:], self._fields[:-1])
        steps, _ = origins.find_places_wl(self._towards, products, 1.0)
        return origins.has_own_origins(np.hypot(*steps.T))

    def places_wl(self, expected: Floats | None) -> Floats:
        """Return each port's x and y from the first port's. Expected ones shorten the search."""
        products = self._products(self._fields, self._fields[:1])
        reach_wl = np.sqrt(len(products)) + 4
        if expected is not None:
            expected = expected - expected[0]
            about = products * np.exp(-2j * np.pi * expected @ self._towards[:, :2].T)
            errors, peaks = origins.find_places_wl(self._towards, about, 0.6)
            is_match = peaks > 0.5 * np.abs(products).sum(axis=1)
            if is_match.all() and np.abs(errors).max() < SAME_PLACE_WL:
                return expected + errors
            reach_wl = max(reach_wl, np.abs(expected).max() + 2)
        return origins.find_places_wl(self._towards, products, min(reach_wl, _FARTHEST_WL), 0.25)[0]

    def phase_centre_wl(self, port: int, reach_wl: float) -> Floats:
        """Return where one port seems to lie, by its strongest Cartesian component."""
        field = np.einsum("pa,aip->ip", self._fields[port], self._unit_vectors) * self._weights
        strongest = field[np.linalg.norm(field, axis=1).argmax()]
        return origins.phase_centre_wl(self._towards, strongest, min(reach_wl, _FARTHEST_WL))


@lru_cache(maxsize=4)
def own_aperture(file: EmbeddedSpheres, centre_ghz: float) -> Aperture | None:
    """Return the positions that a set lists, or that its phases show; None if it has neither."""
    if file.places_mm:
        places = np.array(file.places_mm) @ file.axes.T * centre_ghz / LIGHT_MM_GHZ
        return Aperture.of_places(places.round(9))
    front = _Front(file, centre_ghz)
    if front.has_own_origins():
        return None
    places = front.places_wl(None)
    return Aperture(*(places - places.mean(axis=0)).T)


@lru_cache(maxsize=4)
def place_panel(
    file: EmbeddedSpheres, reference: str, stated: Aperture, centre_ghz: float
) -> Placed:
    """Place spheres: where the file lists, else where the design states if their phases agree."""
    front, ratios = _Front(file, centre_ghz), file.freq_ratios(centre_ghz)
    seems_own = front.has_own_origins()
    is_own = reference == "element" or (reference == "auto" and seems_own)
    notes = _guessed_reference(file, reference, seems_own and not file.places_mm)
    notes += _wrong_reference(file, reference, seems_own)
    aperture = stated
    if file.places_mm:
        aperture = own_aperture(file, centre_ghz) or stated
    elif not (is_own or seems_own) and planes.off_plane(stated.places_wl) <= planes.FLAT_WL:
        aperture, found = _by_phases(file, stated, front.places_wl(stated.places_wl[:, :2]))
        notes += found
    own = file.spheres if file.is_gain else file.spheres / np.abs(file.values).max()
    places = aperture.places_wl
    central = int(np.linalg.norm(places - places.mean(axis=0), axis=1).argmin())
    # Even with origins of their own, all ports may lie several wavelengths from those.
    centres = np.zeros(places.shape) if is_own else places - places[central]
    reach_wl = aperture.width_wl + _ORIGIN_BEYOND_WL + np.abs(places[central]).max()
    centres += front.phase_centre_wl(central, reach_wl)
    towards = sampled_directions(file.theta_deg, file.phi_deg)[2]
    turns = np.multiply.outer(ratios, centres @ file.axes @ towards.T)
    own = own * np.exp(-2j * np.pi * turns).reshape(*own.shape[:-1], 1)
    notes += _undersampled(file, own[len(own) // 2])
    theta, phi = np.array(file.theta_deg), np.array(file.phi_deg)
    patterns = Spheres(theta, Sweep.of(ratios, own), phi, file.axes, file.is_polarised)
    return Placed(aperture, patterns, tuple(notes))


def _undersampled(file: EmbeddedSpheres, own: Complexes) -> list[Note]:
    """Warn if the fields still turn too fast between samples once their positions are out.

    A wave that turns by a from each sample to the next has a fourth difference of (2 sin a/2)⁴.
    """
    roughness = max(np.linalg.norm(np.diff(own, 4, axis)) for axis in (1, 2)) / np.linalg.norm(own)
    if roughness < _ROUGHEST:
        return []
    text = Message(
        "The patterns of {name} change too fast between their samples to be interpolated, so "
        "the figures may be far off. Export finer steps, or check {phase_reference}.",
        name=file.name,
    )
    return [Note(text, _KEY)]


def _by_phases(
    file: EmbeddedSpheres, stated: Aperture, found: Floats
) -> tuple[Aperture, list[Note]]:
    """Give each port the stated site that its phases show, or failing that their own place."""
    sites = stated.places_wl
    found = found - found.mean(axis=0) + sites[:, :2].mean(axis=0)
    gaps = np.linalg.norm(found[:, None] - sites[:, :2], axis=2)
    if gaps.diagonal().max() <= SAME_PLACE_WL:
        return stated, _stretched(file, sites, found)
    nearest = gaps.argmin(axis=1)
    if np.unique(nearest).size < nearest.size or gaps.min(axis=1).max() > SAME_PLACE_WL:
        return Aperture(*found.T), []
    moved = int(np.flatnonzero(nearest != np.arange(nearest.size))[0])
    text = (
        f"The phases of {file.name} put port {moved + 1} at this design's site "
        f"{nearest[moved] + 1}. Each element keeps its port's number, and build.csv says where "
        "it lies."
    )
    if np.array_equal(nearest, np.arange(nearest.size)[::-1]):
        text += " If the ports are in the design's order, time goes as e^(−jωt): conjugate them."
    notes = [Note(text, _KEY), *_stretched(file, sites[nearest], found)]
    return Aperture.of_places(sites[nearest]), notes


def _stretched(file: EmbeddedSpheres, sites: Floats, found: Floats) -> list[Note]:
    """Warn if the phases show another spacing. Coupling moves the edges, so those do not count."""
    notes = []
    for axis, stated, seen in zip("xy", sites.T, found.T, strict=False):
        inner = (stated > stated.min() + SAME_PLACE_WL) & (stated < stated.max() - SAME_PLACE_WL)
        if inner.any() and np.ptp(stated[inner]) > SAME_PLACE_WL:
            ratio = np.polyfit(stated[inner], seen[inner], 1)[0]
            if abs(ratio - 1) > _SAME_SPACING:
                text = (
                    f"The phases of {file.name} put its elements {ratio:.2f} times as far apart "
                    f"along {axis} as this design does. Tapers are steered by the design's "
                    "positions, so check its spacing."
                )
                notes.append(Note(text, _KEY))
    return notes
