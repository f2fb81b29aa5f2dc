"""Whether the description of an array as built fits the array that a design states."""

import numpy as np

from ..arrays import Floats
from ..errors import InputError, Remedy
from .fields import AsBuiltFields, Nominal
from .uploads.swept import Swept

MAX_DIPOLES = 128
_CLOSEST_WL = 0.01
_THINNEST = 40  # length over radius; a segment is then 2.5 radii long


def check(design: AsBuiltFields) -> None:
    """Raise `InputError` at the first fault."""
    nominal = design.nominal()
    for file in design.swept_files:
        is_patterns = file is design.embedded_patterns_file
        key = "embedded_patterns_file" if is_patterns else "coupling_file"
        counted = f"{file.name} has {file.elements} {'elements' if is_patterns else 'ports'}"
        _check_count(nominal, file.elements, counted, key)
        _check_band(design, file, nominal.fractional_bandwidth)
    if listed := len(design.positions_wl):
        _check_count(nominal, listed, f"positions_wl lists {listed} elements", "positions_wl")
        if np.diff(design.positions_wl).min(initial=1) < _CLOSEST_WL:
            raise InputError(
                f"positions_wl must rise, by {_CLOSEST_WL} λ or more from each to the next.",
                "positions_wl",
            )
    if design.has_dipoles:
        _check_dipoles(design)


def stated_positions_wl(design: AsBuiltFields) -> Floats:
    nominal = design.nominal()
    listed = design.positions_wl or nominal.positions_wl
    return np.array(listed) if listed else nominal.spacing_wl * np.arange(nominal.elements)


def _check_count(nominal: Nominal, count: int, counted: str, key: str) -> None:
    if count == nominal.elements:
        return
    if not nominal.elements_key:
        raise InputError(f"{counted}, but the array has {nominal.elements}.", key)
    raise InputError(
        f"{counted}, but {nominal.elements_key} = {nominal.elements}.",
        nominal.elements_key,
        Remedy(f"Use {count} {nominal.elements_key}", {nominal.elements_key: count}),
    )


def _check_band(design: AsBuiltFields, file: Swept, bandwidth: float) -> None:
    centre, has = design.centre_ghz, f"{file.name} has {file.frequencies_in_words()}"
    if not file.spans(centre, centre):
        raise InputError(
            f"{has}, but frequency_ghz = {centre:g}.",
            "frequency_ghz",
            Remedy(f"Use {file.middle_ghz:g} GHz", {"frequency_ghz": file.middle_ghz}),
        )
    low, high = centre * (1 - bandwidth / 2), centre * (1 + bandwidth / 2)
    is_flat = not file.frequencies_ghz and file.values.shape[-1] == 1  # a channel calibration
    if not (is_flat or file.spans(low, high)):
        ratios = file.freq_ratios(centre)
        widest = max(round(2 * min(1 - ratios[0], ratios[-1] - 1), 4), 0)
        narrow = Remedy(f"Use a band of {100 * widest:g} %", {"fractional_bandwidth": widest})
        raise InputError(
            f"{has}, which does not span the band from {low:g} to {high:g} GHz. Export "
            "frequencies out to both edges, or narrow fractional_bandwidth.",
            "fractional_bandwidth",
            narrow if widest else None,
        )


def _check_dipoles(design: AsBuiltFields) -> None:
    positions, radius = stated_positions_wl(design), design.dipole_radius_wl
    if positions.size > MAX_DIPOLES:
        raise InputError(
            f"The array has {positions.size} elements, and the model of dipoles takes "
            f"{MAX_DIPOLES} at most. Empty dipole_length_wl, or use fewer.",
            "dipole_length_wl",
        )
    gaps = [np.diff(positions).min(initial=np.inf), 2 * design.dipole_height_wl or np.inf]
    thickest = min((design.dipole_length_wl or 0) / _THINNEST, min(gaps) / 5)
    if radius > thickest:
        raise InputError(
            f"dipole_radius_wl = {radius:g} is no thin wire at this length, height and spacing. "
            f"The model holds up to {thickest:.3g} λ.",
            "dipole_radius_wl",
        )
