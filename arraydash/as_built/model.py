"""A design's keys and files as the array that the physics takes."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..arrays import LIGHT_MM_GHZ, Floats, coupling, origins
from ..arrays.dipoles import Dipoles, coupled_dipoles
from ..arrays.element import Gain, isotropic
from ..arrays.model import Array, EmbeddedArray, MixedArray
from ..arrays.sweep import Sweep
from ..errors import Remedy
from ..results.requirement import Note
from .consistency import stated_positions_wl
from .fields import AsBuiltFields
from .uploads.coupling import Coupling
from .uploads.embedded import EmbeddedPatterns
from .uploads.swept import SAME_FREQUENCY

_MODEL_FREQUENCIES = 5
_MOST_FREQUENCIES = 21
_DIPOLE_STEP = 0.025  # of the frequency, between solutions
_SAME_STEP_WL = 0.1  # coupling moves an end element's phase centre by up to half of this
_Tuple = tuple[float, ...]


@dataclass(frozen=True)
class Built:
    """The array that a design is measured on. It holds functions, so no result keeps it."""

    array: Array
    judged_on: str
    freq_ratios: _Tuple = (1.0,)
    """Those at which to judge the band: rising, with its edges and exactly 1."""
    notes: tuple[Note, ...] = ()
    misfit: float | None = None
    coupling_phase_deg: float | None = None
    """Like the misfit, at the centre, where the matrix gives the patterns."""


def build(design: AsBuiltFields, pattern_db: Gain = isotropic) -> Built:
    """The first given of embedded patterns, dipoles and a coupling matrix; else no coupling.

    ``pattern_db`` is the problem's one element pattern. What is costly is kept between calls.
    """
    positions, ratios = tuple(stated_positions_wl(design).tolist()), _band(design)
    centre_ghz, matrix = design.centre_ghz, design.coupling_file
    if patterns := design.embedded_patterns_file:
        built = _embedded(patterns, design.phase_reference, positions, centre_ghz, matrix)
    elif design.dipole_length_wl:
        span = max(ratios[-1] - ratios[0], 2 * design.nominal().reach)
        built = _dipoles(dipoles_of(design), positions, span)
    elif matrix:
        wider = _widened(ratios, matrix.freq_ratios(centre_ghz), design.nominal().reach)
        built = _mixed(matrix, design.coupling_phase_deg, positions, centre_ghz, wider)
    else:
        built = Built(Array(np.array(positions)), "ideal array")
    takes_pattern = type(built.array) in (Array, MixedArray)
    array = replace(built.array, pattern_db=pattern_db) if takes_pattern else built.array
    notes = (*built.notes, *_misplaced(design, array), *_unused(design, takes_pattern))
    return replace(built, array=array, freq_ratios=ratios, notes=notes)


def dipoles_of(design: AsBuiltFields) -> Dipoles:
    assert design.dipole_length_wl
    return Dipoles(
        design.dipole_length_wl, design.dipole_height_wl, design.dipole_radius_wl, design.source_ohm
    )


def _band(design: AsBuiltFields) -> _Tuple:
    """The centre, the edges, and between them a file's own frequencies, or else five in all."""
    half = design.nominal().fractional_bandwidth / 2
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
    """The band's frequencies, and some of a file's beyond it, out to the first past the reach."""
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


@lru_cache(maxsize=8)
def _dipoles(dipoles: Dipoles, positions: _Tuple, bandwidth: float) -> Built:
    steps = 2 * int(np.ceil(round(bandwidth / (4 * _DIPOLE_STEP), 6)))
    ratios = 1 + bandwidth / 2 * np.linspace(-1, 1, 2 * steps + 1)
    return Built(coupled_dipoles(dipoles, np.array(positions), ratios), "coupled dipoles")


@lru_cache(maxsize=8)
def _scattering(file: Coupling, centre_ghz: float) -> Sweep:
    return Sweep.of(file.freq_ratios(centre_ghz), file.values)


@lru_cache(maxsize=8)
def _mixed(
    file: Coupling, phase_deg: float | None, positions: _Tuple, centre_ghz: float, ratios: _Tuple
) -> Built:
    scattering = _scattering(file, centre_ghz)
    planes = [_plane(file, phase_deg, centre_ghz, ratio) for ratio in ratios]
    mixing = [
        coupling.mixing(scattering.at(ratio), phase)
        for ratio, (phase, _) in zip(ratios, planes, strict=True)
    ]
    array = MixedArray(
        np.array(positions), scattering=scattering, mixing=Sweep.of(ratios, np.array(mixing))
    )
    phase, misfit = planes[ratios.index(1)]
    worst = max(each for _, each in planes)
    notes = []
    if worst > coupling.TRUSTED_MISFIT:
        fitted = Remedy("Fit it", {"coupling_phase_deg": None})
        helps = _plane(file, None, centre_ghz, 1.0)[1] <= coupling.TRUSTED_MISFIT < misfit
        text = (
            f"{file.name} cannot explain the patterns: its misfit is {worst:.3f}, above "
            f"{coupling.TRUSTED_MISFIT}, so ripple and side lobes may be far off. "
            f"{'Empty coupling_phase_deg, or use' if helps else 'Use'} embedded patterns."
        )
        notes.append(Note(text, "coupling_file", fitted if helps else None))
    return Built(array, "coupling matrix", ratios, tuple(notes), misfit, phase)


@lru_cache(maxsize=8 * _MOST_FREQUENCIES)
def _plane(
    file: Coupling, phase_deg: float | None, centre_ghz: float, ratio: float
) -> tuple[float, float]:
    """The phase of β and its misfit. A feed line turns it with frequency, so each has its own."""
    matrix = _scattering(file, centre_ghz).at(ratio)
    phase_deg = coupling.fitted_phase_deg(matrix) if phase_deg is None else phase_deg
    return phase_deg, coupling.misfit(matrix, phase_deg)


@lru_cache(maxsize=8)
def _embedded(
    file: EmbeddedPatterns,
    reference: str,
    stated: _Tuple,
    centre_ghz: float,
    matrix: Coupling | None,
) -> Built:
    theta, ratios = np.array(file.theta_deg), file.freq_ratios(centre_ghz)
    nearest = int(np.abs(ratios - 1).argmin())
    steps = file.steps_wl(nearest) / ratios[nearest]
    seems_own = bool(steps.size) and origins.has_own_origins(steps)
    is_own = reference == "element" or (reference == "auto" and seems_own)
    if is_own:
        steps = np.diff(file.origins_mm) * centre_ghz / LIGHT_MM_GHZ
    positions, own = _placed(np.array(stated), steps), file.values
    if not is_own:
        offset = 0.0
        if steps.size:
            scale = ratios[nearest]
            offset = origins.origin_offset_wl(theta, own[nearest], scale * positions) / scale
        own = own * Array(positions + offset).phases(theta, ratios).conj()

    scattering = _scattering(matrix, centre_ghz) if matrix else None
    notes = tuple(_reference_notes(file, reference, seems_own, steps))
    if theta.size == 1:
        gains = Sweep.of(ratios, own * np.eye(file.elements) / np.abs(own[nearest]).mean())
        array = MixedArray(positions, scattering=scattering, mixing=gains)
        return Built(array, "channel calibration", notes=notes)
    patterns = EmbeddedArray(
        positions, isotropic, scattering, file.is_gain, theta_deg=theta, own=Sweep.of(ratios, own)
    )
    return Built(patterns, "embedded patterns", notes=notes)


def _placed(stated: Floats, steps: Floats) -> Floats:
    """The design's positions, unless the file's own clearly differ."""
    if not steps.size:
        return stated
    error = steps - np.diff(stated)
    if max(np.abs(error).max(), abs(error.sum()) / 2) <= _SAME_STEP_WL:
        return stated
    return stated[0] + np.r_[0, steps.cumsum()]


def _reference_notes(
    file: EmbeddedPatterns, reference: str, seems_own: bool, steps: Floats
) -> list[Note]:
    key, notes = "phase_reference", []
    if reference == "auto" and seems_own and not file.origins_mm:
        text = (
            f"The phases of {file.name} seem to count from each element's own position, so the "
            'positions of this design are added. Set phase_reference = "element" if that is so.'
        )
        notes.append(Note(text, key, Remedy("That is so", {key: "element"})))
    if file.has_positions and reference == ("common" if seems_own else "element"):
        seem = "each element's own position" if seems_own else "one origin"
        text = f'phase_reference = "{reference}", but the phases of {file.name} count from {seem}.'
        notes.append(Note(text, key, Remedy("Detect it", {key: "auto"})))
    elif steps.size and np.median(steps) < 0:
        text = (
            f"In {file.name} the elements run towards negative θ. Either they are numbered from "
            "the other end, or time goes as e^(−jωt). Read it reversed or conjugated."
        )
        notes.append(Note(text, "embedded_patterns_file"))
    elif steps.size and steps.min() < origins.OWN_ORIGINS_WL:
        first = int(steps.argmin()) + 1
        text = (
            f"In {file.name} element {first + 1} does not lie beyond element {first}. Number the "
            "elements along the line, or the weights will not follow their positions."
        )
        notes.append(Note(text, "embedded_patterns_file"))
    return notes


def _misplaced(design: AsBuiltFields, array: Array) -> list[Note]:
    """Where the patterns put the elements elsewhere than the design does."""
    steps, file = np.diff(array.positions_wl), design.embedded_patterns_file
    is_stated = np.array_equal(array.positions_wl, stated_positions_wl(design))
    if not file or is_stated or steps.min() < origins.OWN_ORIGINS_WL:
        return []
    spacing = round(float(np.median(steps)), 2 if steps.size < 24 else 3)
    is_even = np.abs(steps - spacing).max() <= _SAME_STEP_WL and not design.positions_wl
    if is_even and "spacing_wl" in type(design).model_fields:
        key, apart = "spacing_wl", f"{spacing:g}"
        remedy = Remedy(f"Use {spacing:g} λ", {key: spacing})
    else:
        key, apart = "positions_wl", f"{steps.min():.2f} to {steps.max():.2f}"
        remedy = Remedy("Use its positions", {key: array.positions_wl.round(3).tolist()})
    text = f"The elements of {file.name} are {apart} λ apart, unlike {key}. The file counts."
    return [Note(text, key, remedy)]


def _unused(design: AsBuiltFields, takes_pattern: bool) -> list[Note]:
    model = "embedded_patterns_file" if design.embedded_patterns_file else "dipole_length_wl"
    is_unused = {
        "element_pattern_file": not takes_pattern,
        "dipole_length_wl": not design.has_dipoles,
        "coupling_file": design.has_dipoles,
    }
    return [
        Note(f"{key} is not used, since {model} is given.", key, Remedy("Remove it", {key: None}))
        for key, unused in is_unused.items()
        if unused and getattr(design, key, None)
    ]
