"""A design's keys and files as the array that the physics takes."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..arrays import Floats, coupling, origins
from ..arrays.aperture import Aperture
from ..arrays.dipoles import Dipoles, Wire, coupled_dipoles
from ..arrays.element import CutElement, Element, Gain, SphereElement, isotropic
from ..arrays.model import Array
from ..arrays.ports import Ports
from ..arrays.quadrature import pattern_overlaps
from ..arrays.sweep import Sweep
from ..errors import Remedy
from ..message import Key, Message
from ..results.requirement import Note
from .consistency import check_counts, stated_aperture
from .fields import AsBuiltFields, ModelFields
from .placement import SAME_STEP_WL, Placed, place_line, place_panel
from .ports import matrix_notes, matrix_order, ports_of
from .uploads.coupling import Coupling
from .uploads.embedded import EmbeddedSpheres
from .uploads.swept import SAME_FREQUENCY

_MODEL_FREQUENCIES = 5
_MOST_FREQUENCIES = 21
_DIPOLE_STEP = 0.025  # of the frequency, between solutions
_Tuple = tuple[float, ...]


@dataclass(frozen=True)
class Built:
    """The array that a design is measured on. It holds functions, so no result keeps it."""

    array: Array
    judged_on: str
    freq_ratios: _Tuple = (1.0,)
    """The rising frequency ratios at which the band is judged, with its edges and exactly 1."""
    notes: tuple[Note, ...] = ()
    misfit: float | None = None
    coupling_phase_deg: float | None = None
    """Like the misfit, at the centre, where the matrix gives the patterns."""


@dataclass(frozen=True)
class _MatrixArray:
    """An array that is known by its S-matrix, and perhaps by its element's whole pattern."""

    scattering: Sweep
    aperture: Aperture
    element: SphereElement | None


def build(design: ModelFields, element: Element | Gain = isotropic) -> Built:
    """Return the array of a line's or a panel's design.

    Its model is the first given of embedded patterns, dipoles and a coupling matrix; else the
    elements do not couple. ``element`` is the problem's one element: for a line, its gain in dB
    against θ. What is costly is kept between calls.
    """
    shared = element if isinstance(element, Element) else CutElement(element)
    nominal, ratios, ports = design.nominal(), _band(design), ports_of(design)
    centre_ghz, matrix, scattering = design.centre_ghz, design.matrix_in_use, None
    if matrix:
        scattering = _scattering(matrix, matrix_order(design, matrix), centre_ghz)
    if (placed := _placed(design)) and design.embedded_patterns_file:
        built = _embedded(placed, design.embedded_patterns_file.is_gain, scattering, ports)
    elif design.has_dipoles:
        span = max(ratios[-1] - ratios[0], 2 * nominal.reach)
        solved = ratios if nominal.aperture else _dipole_frequencies(span)
        built = _dipoles(dipoles_of(design), stated_aperture(design), solved)
    elif matrix and scattering:
        wider = _widened(ratios, matrix.freq_ratios(centre_ghz), nominal.reach)
        # Only a panel's own element is known well enough to balance the power.
        sphere = shared if nominal.aperture and isinstance(shared, SphereElement) else None
        known = _MatrixArray(scattering, stated_aperture(design), sphere)
        built = _mixed(matrix.name, known, design.coupling_phase_deg, wider)
    else:
        built = Built(Array(stated_aperture(design), shared), "ideal array")
    array, takes_pattern = built.array, design.takes_element_pattern
    if takes_pattern or array.ports != ports:
        array = replace(array, element=shared if takes_pattern else array.element, ports=ports)
    notes = (*built.notes, *_misplaced(design, array), *matrix_notes(design), *_unused(design))
    return replace(built, array=array, freq_ratios=ratios, notes=notes)


def judged_on(design: ModelFields, built: Built) -> str:
    """Return the name of the model, with that of the element's file if the model uses one."""
    element = getattr(design, "element_pattern_file", None)
    if element and design.takes_element_pattern:
        return f"{built.judged_on}, with the element of {element.name}"
    return built.judged_on


def aperture_of(design: ModelFields) -> Aperture:
    """Return the positions of `build`'s array, without solving its coupling."""
    placed = _placed(design)
    return placed.aperture if placed else stated_aperture(design)


def unsolved(design: ModelFields, element: Element) -> Array:
    """Return `build`'s array without any coupling that must be solved, for quick checks."""
    if design.embedded_patterns_file:
        return build(design, element).array
    if design.has_dipoles:
        return Array(stated_aperture(design), _wire(dipoles_of(design)))
    return Array(stated_aperture(design), element)


def dipoles_of(design: ModelFields) -> Dipoles:
    """Return the dimensions of the design's dipoles."""
    assert design.dipole_length_wl
    return Dipoles(
        design.dipole_length_wl, design.dipole_height_wl, design.dipole_radius_wl, design.source_ohm
    )


def _placed(design: ModelFields) -> Placed | None:
    if not (file := design.embedded_patterns_file):
        return None
    check_counts(design)
    given = design.phase_reference, stated_aperture(design), design.centre_ghz
    if isinstance(file, EmbeddedSpheres) and file.phi_deg:
        return place_panel(file, *given)
    return place_line(file, *given)


def _band(design: ModelFields) -> _Tuple:
    """Return the frequency ratios to judge: the centre, the edges, and some between them.

    A panel's patterns are costly, so it has the centre and the edges alone.
    """
    half = design.nominal().fractional_bandwidth / 2
    if design.nominal().aperture:
        return tuple(sorted({1 - half, 1.0, 1 + half}))
    files = [file for file in design.swept_files if file.frequencies_ghz]
    if not files:
        return tuple(np.unique(1 + half * np.linspace(-1, 1, _MODEL_FREQUENCIES)).tolist())
    listed = files[0].freq_ratios(design.centre_ghz)
    offset = np.abs(listed - 1)
    inner = listed[(offset > SAME_FREQUENCY) & (offset < half - SAME_FREQUENCY)]
    if inner.size > _MOST_FREQUENCIES - 3:
        inner = inner[np.linspace(0, inner.size - 1, _MOST_FREQUENCIES - 1).round().astype(int)][
            1:-1
        ]
    return tuple(np.unique([1 - half, 1, 1 + half, *inner]).tolist())


def _widened(band: _Tuple, listed: Floats, reach: float) -> _Tuple:
    """Add some of a file's frequencies beyond the band, out to the first one past the reach."""
    if reach <= band[-1] - 1:
        return band
    below, above = (
        listed[listed < band[0] - SAME_FREQUENCY],
        listed[listed > band[-1] + SAME_FREQUENCY],
    )
    found = list(band)
    for side in (below[::-1], above):
        count = min(int(np.sum(np.abs(side - 1) < reach)) + 1, side.size)
        picked = np.linspace(count - 1, 0, min(count, _MOST_FREQUENCIES // 2))
        found += side[picked.round().astype(int)].tolist()
    return tuple(sorted(found))


def _dipole_frequencies(bandwidth: float) -> _Tuple:
    steps = 2 * int(np.ceil(round(bandwidth / (4 * _DIPOLE_STEP), 6)))
    return tuple((1 + bandwidth / 2 * np.linspace(-1, 1, 2 * steps + 1)).tolist())


_wire = lru_cache(maxsize=8)(Wire.of)


@lru_cache(maxsize=4)
def _dipoles(dipoles: Dipoles, aperture: Aperture, ratios: _Tuple) -> Built:
    return Built(coupled_dipoles(dipoles, aperture, ratios), "coupled dipoles")


@lru_cache(maxsize=8)
def _scattering(file: Coupling, order: tuple[int, ...], centre_ghz: float) -> Sweep:
    return Sweep.of(file.freq_ratios(centre_ghz), file.values[:, order][:, :, order])


@lru_cache(maxsize=8)
def _mixed(name: str, known: _MatrixArray, phase_deg: float | None, ratios: _Tuple) -> Built:
    scattering, aperture = known.scattering, known.aperture
    planes = [_plane(known, phase_deg, ratio) for ratio in ratios]
    mixing = [
        coupling.mixing(scattering.at(ratio), phase)[None]
        for ratio, (phase, _) in zip(ratios, planes, strict=True)
    ]
    array = Array(aperture, CutElement(), Sweep.of(ratios, np.array(mixing)), scattering)
    phase, misfit = planes[ratios.index(1)]
    worst = max(each for _, each in planes)
    notes = []
    if worst > coupling.TRUSTED_MISFIT:
        fitted = Remedy("Fit the phase", {"coupling_phase_deg": None})
        helps = _plane(known, None, 1.0)[1] <= coupling.TRUSTED_MISFIT < misfit
        text = (
            f"The patterns that are predicted from {name} are only approximate, since its coupling "
            f"misfit of {worst:.3f} is above {coupling.TRUSTED_MISFIT}. The error in the ripple "
            "and the side lobes grows with the misfit. "
        ) + Message("Clear {coupling_phase_deg}, or use " if helps else "Use ")
        text += "embedded patterns."
        notes.append(Note(text, "coupling_file", fitted if helps else None))
    return Built(array, "coupling matrix", ratios, tuple(notes), misfit, phase)


@lru_cache(maxsize=8 * _MOST_FREQUENCIES)
def _plane(known: _MatrixArray, phase_deg: float | None, ratio: float) -> tuple[float, float]:
    """Return the phase of β and its misfit at one frequency, since a feed line turns it."""
    matrix, element = known.scattering.at(ratio), known.element
    if phase_deg is None:
        overlaps = pattern_overlaps(element, known.aperture.scaled(ratio)) if element else None
        phase_deg = coupling.fitted_phase_deg(matrix, overlaps)
    return phase_deg, coupling.misfit(matrix, phase_deg)


@lru_cache(maxsize=4)
def _embedded(placed: Placed, is_gain: bool, scattering: Sweep | None, ports: Ports) -> Built:
    aperture, patterns = placed.aperture, placed.patterns
    if patterns.theta_deg.size > 1:
        array = Array(aperture, patterns, None, scattering, is_gain, ports)
        return Built(array, "embedded patterns", notes=placed.notes)
    ratios, gains = patterns.samples.freq_ratios, patterns.samples.values
    level = np.abs(gains[np.abs(ratios - 1).argmin()]).mean()
    mixing = Sweep.of(ratios, (gains * np.eye(aperture.size) / level)[:, None])
    array = Array(aperture, CutElement(), mixing, scattering)
    return Built(array, "channel calibration", notes=placed.notes)


def _misplaced(design: ModelFields, array: Array) -> list[Note]:
    """Warn if the patterns put a line's elements elsewhere than the design does."""
    steps, file = np.diff(array.positions_wl), design.embedded_patterns_file
    if not file or not isinstance(design, AsBuiltFields):
        return []
    is_stated = np.array_equal(array.positions_wl, stated_aperture(design).x_wl)
    if is_stated or steps.min() < origins.OWN_ORIGINS_WL:
        return []
    spacing = round(float(np.median(steps)), 2 if steps.size < 24 else 3)
    is_even = np.abs(steps - spacing).max() <= SAME_STEP_WL and not design.positions_wl
    if is_even and "spacing_wl" in type(design).model_fields:
        key, apart = "spacing_wl", f"{spacing:g}"
        remedy = Remedy(f"Use {spacing:g} λ", {key: spacing})
    else:
        key, apart = "positions_wl", f"{steps.min():.2f} to {steps.max():.2f}"
        remedy = Remedy("Use its positions", {key: array.positions_wl.round(3).tolist()})
    text = Message.of(
        f"The elements of {file.name} are {apart} λ apart, which disagrees with ",
        Key(key),
        ". The file's positions are used.",
    )
    return [Note(text, key, remedy)]


def _unused(design: ModelFields) -> list[Note]:
    model = "embedded_patterns_file" if design.embedded_patterns_file else "dipole_length_wl"
    is_unused = {
        "element_pattern_file": not design.takes_element_pattern,
        "dipole_length_wl": not design.has_dipoles,
        "coupling_file": design.has_dipoles,
    }
    return [
        Note(
            Message.of(Key(key), " is not used, since ", Key(model), " is given."),
            key,
            Remedy("Remove it", {key: None}),
        )
        for key, unused in is_unused.items()
        if unused and getattr(design, key, None)
    ]
