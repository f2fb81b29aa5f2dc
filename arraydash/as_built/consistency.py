"""Whether the description of an array as built fits the array that a design states."""

from functools import lru_cache

import numpy as np

from ..arrays.aperture import Aperture
from ..errors import InputError, Remedy
from ..message import Message, Quantity, stated
from .fields import AsBuiltFields, ModelFields, Nominal
from .ports import is_within_matrix
from .uploads.swept import Swept

MAX_LINE_DIPOLES, MAX_PANEL_DIPOLES = 128, 1024
_CLOSEST_WL = 0.01
_THINNEST = 40  # length over radius; a segment is then 2.5 radii long
_NEAREST_RADII = 5  # between the axes of two wires side by side


def check(design: ModelFields) -> None:
    """Raise `InputError` at the first fault."""
    nominal = design.nominal()
    check_counts(design)
    for file in design.swept_files:
        _check_band(design, file, nominal.fractional_bandwidth)
    if isinstance(design, AsBuiltFields) and (listed := len(design.positions_wl)):
        counted = Message("{positions_wl} lists {count} elements", count=listed)
        _check_count(nominal, listed, counted, "positions_wl")
        if np.diff(design.positions_wl).min(initial=1) < _CLOSEST_WL:
            raise InputError(
                Message(
                    "{positions_wl} must rise, by {least} or more from each to the next.",
                    least=Quantity("positions_wl", _CLOSEST_WL),
                ),
                "positions_wl",
            )
    if design.has_dipoles:
        _check_dipoles(design)


def check_counts(design: ModelFields) -> None:
    """Raise `InputError` unless each file has a port for each element."""
    nominal, patterns = design.nominal(), design.embedded_patterns_file
    if patterns:
        counted = f"{patterns.name} has {patterns.elements} elements"
        _check_count(nominal, patterns.elements, counted, "embedded_patterns_file")
    if matrix := design.matrix_in_use:
        counted = f"{matrix.name} has {matrix.elements} ports"
        if not (patterns and is_within_matrix(patterns, matrix)):
            _check_count(nominal, matrix.elements, counted, "coupling_file")


def stated_aperture(design: ModelFields) -> Aperture:
    """Return the positions that the design states. Equal ones give the same object."""
    nominal = design.nominal()
    if nominal.aperture:
        return nominal.aperture
    listed = getattr(design, "positions_wl", ()) or nominal.positions_wl
    return _line(listed or tuple((nominal.spacing_wl * np.arange(nominal.elements)).tolist()))


_line = lru_cache(maxsize=16)(Aperture.of_line)


def _check_count(nominal: Nominal, count: int, counted: str, key: str) -> None:
    if count == nominal.elements:
        return
    if not nominal.elements_key:
        raise InputError(counted + f", but the array has {nominal.elements}.", key)
    raise InputError(
        counted + ", but " + stated(nominal.elements_key, nominal.elements) + ".",
        nominal.elements_key,
        Remedy(f"Use {count} {nominal.elements_key}", {nominal.elements_key: count}),
    )


def _check_band(design: ModelFields, file: Swept, bandwidth: float) -> None:
    centre, has = design.centre_ghz, f"{file.name} has {file.frequencies_in_words()}"
    if not file.spans(centre, centre):
        raise InputError(
            f"{has}, but " + stated("frequency_ghz", centre) + ".",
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
            f"{has}, which does not span the band from {low:g} to {high:g} GHz. "
            + Message("Export frequencies out to both edges, or narrow {fractional_bandwidth}."),
            "fractional_bandwidth",
            narrow if widest else None,
        )


def _check_dipoles(design: ModelFields) -> None:
    aperture, radius = stated_aperture(design), design.dipole_radius_wl
    length, is_panel = design.dipole_length_wl or 0, bool(design.nominal().aperture)
    if aperture.size > (most := MAX_PANEL_DIPOLES if is_panel else MAX_LINE_DIPOLES):
        raise InputError(
            f"The array has {aperture.size} elements, and the model of dipoles takes "
            f"{most} at most. " + Message("Clear {dipole_length_wl}, or use fewer elements."),
            "dipole_length_wl",
        )
    across, along = (np.abs(np.subtract.outer(a, a)) for a in (aperture.x_wl, aperture.y_wl))
    across[along >= length + 2 * radius] = np.inf  # those pass each other's ends
    np.fill_diagonal(across, np.inf)
    one, other = np.unravel_index(across.argmin(), across.shape)
    if is_panel and across[one, other] <= 2 * radius:
        room = np.floor(200 * (along[one, other] - 4 * radius)) / 200
        raise InputError(
            f"Dipoles {one + 1} and {other + 1} touch. They lie along y, and are {length:g} λ long "
            f"but only {along[one, other]:.4g} λ apart. Shorten them, or space the rows wider.",
            "dipole_length_wl",
            Remedy(f"Shorten to {room:g} λ", {"dipole_length_wl": room}) if room >= 0.1 else None,
        )
    nearest = min(across[one, other], 2 * design.dipole_height_wl or np.inf)
    if radius > (thickest := min(length / _THINNEST, nearest / _NEAREST_RADII)):
        raise InputError(
            Message(
                "{dipole_radius_wl=} is too thick for a thin-wire model at this length, height and "
                "spacing. The model holds up to {limit}.",
                design,
                limit=Quantity("dipole_radius_wl", float(f"{thickest:.3g}")),
            ),
            "dipole_radius_wl",
        )
