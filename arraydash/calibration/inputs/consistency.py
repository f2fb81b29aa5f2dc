"""Whether the files of a calibration belong together."""

import numpy as np

from arraydash import as_built
from arraydash.arrays.directions import from_polar
from arraydash.as_built.uploads.swept import MAX_ELEMENTS
from arraydash.errors import InputError, Remedy
from arraydash.message import Message, listed

from . import specify
from .fields import MAX_SETTINGS, Fields
from .measurements import SAME_FREQUENCY

MAX_TERMS = 30_000_000
"""The limit on the number of readings, or of the mask's rows, times that of elements."""
_WIDEST_WL = 300


def check(design: Fields) -> None:
    """Raise `InputError` at the first fault."""
    _check_counts(design)
    _check_frequencies(design)
    _check_positions(design)
    as_built.check(design)
    if design.mask_file and design.mask_file["theta_deg"].size * design.count > MAX_TERMS:
        raise InputError(
            f"{design.mask_file.name} may have {MAX_TERMS // design.count:,} rows for so many "
            "elements. Eight samples across a lobe are enough.",
            "mask_file",
        )
    if design.measurements_file:
        _check_readings(design)
    else:
        specify.states(design)


def _check_counts(design: Fields) -> None:
    if design.count > MAX_ELEMENTS or design.count < 2:
        raise InputError(
            f"The array has {design.count} elements, and a calibration takes 2 to {MAX_ELEMENTS}.",
            "excitations_file" if design.excitations_file else "settings_file",
        )
    for key in ("settings_file", "states_file"):
        if (file := getattr(design, key)) and file.elements not in (0, design.count):
            whose = design.excitations_file.name if design.excitations_file else "the array"
            raise InputError(
                f"{file.name} has {file.elements} elements, but {whose} has {design.count}.", key
            )


def _check_frequencies(design: Fields) -> None:
    wanted = design.known_frequency_ghz
    for key in ("measurements_file", "settings_file", "states_file"):
        held = (file := getattr(design, key)) and file.frequency_ghz
        if held and wanted and abs(held / wanted - 1) > SAME_FREQUENCY:
            text = Message(
                "{name} was read at {held:g} GHz, but the calibration is at {wanted:g} GHz. Change "
                "{frequency_ghz}, or load a file that has this frequency.",
                name=file.name,
                held=held,
                wanted=wanted,
            )
            raise InputError(text, key, Remedy(f"Use {held:g} GHz", {"frequency_ghz": held}))


def _check_positions(design: Fields) -> None:
    weights = design.excitations_file
    if (
        weights
        and weights.places
        and weights.position_unit == "mm"
        and not design.known_frequency_ghz
    ):
        text = Message("{name} has positions in mm, which need {frequency_ghz}.", name=weights.name)
        raise InputError(text, "frequency_ghz")
    if (width_wl := as_built.consistency.stated_aperture(design).width_wl) > _WIDEST_WL:
        raise InputError(
            f"The array is {width_wl:.4g} λ wide, and the limit is {_WIDEST_WL} λ. Check the unit "
            "of its positions.",
            "excitations_file" if weights and weights.places else "spacing_wl",
        )


def _check_readings(design: Fields) -> None:
    file, settings = design.measurements_file, design.settings_file
    assert file
    if strange := sorted({*design.skipped_settings} - {*np.unique(file["setting"]).tolist()}):
        text: str = Message(
            "{skipped_settings} names setting {numbers}, which {name} does not have.",
            numbers=listed(np.array(strange)),
            name=file.name,
        )
        raise InputError(text, "skipped_settings", Remedy("Skip none", {"skipped_settings": []}))
    rows = specify.rows_in_use(design)
    if not rows.size or not file.readings[rows].any():
        text = Message(
            "No reading of {name} is left: each is skipped, or lies beyond {max_angle_deg=}. Its "
            "angles must count from the array's broadside.",
            design,
            name=file.name,
        )
        raise InputError(text, "measurements_file")
    measured = np.unique(file["setting"][rows])
    if rows.size * design.count > MAX_TERMS or measured.size > MAX_SETTINGS:
        raise InputError(
            f"{file.name} has {rows.size:,} readings of {measured.size:,} settings. For so many "
            f"elements the limits are {MAX_TERMS // design.count:,} and {MAX_SETTINGS:,}.",
            "measurements_file",
        )
    if (lacking := np.setdiff1d(measured, settings.numbers if settings else [1])).size:
        has = f"{file.name} has setting {listed(lacking)}"
        if settings:
            text = has + f", which {settings.name} lacks. It has {listed(settings.numbers)}."
        else:
            text = has + Message(
                ", but with no {settings_file} there is only the design, as setting 1. Load the "
                "table of the settings that were measured, such as next_settings.csv."
            )
        raise InputError(text, "settings_file")
    points = from_polar(file.theta_deg[rows], file["phi_deg"][rows])
    if not specify.is_panel(design) and np.ptp(points.real) < 1e-6 < np.ptp(points.imag):
        raise InputError(
            f"{file.name} is a cut across the line, in which its elements all look alike. The "
            "line lies in the plane φ = 0°: if the cut was along it, head its angle theta_deg.",
            "measurements_file",
        )
    if (is_idle := ~specify.commanded(design, measured).any(axis=1)).any():
        raise InputError(
            f"Setting {listed(measured[is_idle])} has every element off. Skip it.", "settings_file"
        )
