"""A calibration's keys and files as the physics takes them."""

from collections.abc import Callable

import numpy as np

from arraydash import as_built
from arraydash.arrays import Bools, Complexes, Floats, Integers
from arraydash.arrays.directions import from_polar, is_visible, mesh, sines, vectors
from arraydash.arrays.element import CosineElement, Element
from arraydash.arrays.model import Array
from arraydash.arrays.polarisation import strongest
from arraydash.arrays.steps import Steps
from arraydash.as_built.consistency import stated_aperture
from arraydash.as_built.uploads.element import element_of
from arraydash.errors import InputError
from arraydash.message import Message

from ..physics.correction import StateTable
from ..physics.fit import Readings
from ..physics.measure import Limits
from .fields import Fields
from .readers import as_complex

_ATTENUATOR_RANGE_DB, _MOST_ATTENUATOR_STEPS, _MOST_STATES = 40, 256, 300_000
_MOST_STEPS = 150  # on each side of a panel's grid


def is_panel(design: Fields) -> bool:
    """Return whether the elements spread along y too, and so do not form a line."""
    patterns = design.embedded_patterns_file
    aperture = as_built.aperture_of(design) if patterns else stated_aperture(design)
    return bool(np.ptp(aperture.y_wl) > 0.1)


def built(design: Fields) -> as_built.Built:
    """Return the model of the array with its coupling, and the warnings about it."""
    element: Element = CosineElement(design.element_cos_power)
    if file := design.element_pattern_file:
        element = element_of(file, design.known_frequency_ghz, is_panel(design))
    return as_built.build(design, element)


def weights(design: Fields) -> Complexes:
    """Return the design's weights, of which the strongest has amplitude 1."""
    given = design.weights_in_use
    return given.weights if given else np.ones(design.count, complex)


def received(design: Fields) -> Array:
    """Return the array with the one component of its field that the range received."""
    array, readings = built(design).array, design.measurements_file
    name = design.polarisation
    if readings and readings.polarisation:
        name = readings.polarisation
    if not array.element.is_polarised or (name == "total" and isinstance(array.element, Element)):
        return array
    if name in ("auto", "total"):
        return array.polarised(strongest(array.vector_field(weights(design), sky(design, 2))))
    return array.polarised(name)


def port_fields(design: Fields) -> Callable[[Complexes], Complexes]:
    """Return the map from directions to e about the array's centre, shape (directions, ports)."""
    array = received(design)
    centre = array.aperture.places_wl[0] - centred_places_wl(design)[0]
    return lambda points: (
        array.port_fields(points)[0] * np.exp(-2j * np.pi * vectors(points) @ centre)[:, None]
    )


def centred_places_wl(design: Fields) -> Floats:
    """Return the elements' places about the array's centre, shape (elements, 3)."""
    places = as_built.aperture_of(design).places_wl
    return places - (places.min(axis=0) + places.max(axis=0)) / 2


def sky(design: Fields, per_lobe: float) -> Complexes:
    """Return directions u + jv all over a line's plane, or a panel's front."""
    steps = int(per_lobe * as_built.aperture_of(design).width_wl)
    if not is_panel(design):
        return sines(steps) + 0j
    points = mesh(axis := sines(min(steps, _MOST_STEPS)), axis)
    return points[is_visible(points)]


def limits(design: Fields) -> Limits | None:
    """Return the mask. A lower limit with no upper one is a floor."""
    if not (mask := design.mask_file):
        return None
    lower, upper = mask["lower_db"], mask["upper_db"]
    floor = np.fmax(mask["floor_db"], np.where(np.isnan(upper), lower, np.nan))
    points = from_polar(mask["theta_deg"], mask["phi_deg"])
    return Limits(points, np.where(np.isnan(upper), np.nan, lower), upper, floor)


def steps(design: Fields) -> Steps:
    """Return the ideal steps of the design's phase shifters and attenuators."""
    range_db = design.attenuator_range_db if design.amplitude_step_db else None
    return Steps(design.phase_bits or 0, design.amplitude_step_db or 0, range_db or np.inf)


def _ideal(design: Fields, phase_code: Floats | int, attenuator_code: Floats | int) -> Complexes:
    turn_deg = (-360 if design.phase_codes == "delay" else 360) / 2 ** (design.phase_bits or 0)
    return as_complex(
        np.asarray(-attenuator_code * (design.amplitude_step_db or 0)),
        np.asarray(phase_code * turn_deg),
    )


def states(design: Fields) -> StateTable | None:
    """Return the measured states. A shifter or an attenuator that they lack has ideal steps."""
    if not (file := design.states_file):
        return None
    phase_code, attenuator_code, values = file.grid()
    more_phases, more_steps = np.zeros(1), np.zeros(1)
    if not np.ptp(phase_code):
        if not design.phase_bits:
            text = Message("{name} has one phase code only. Set {phase_bits} too.", name=file.name)
            raise InputError(text, "phase_bits")
        more_phases = np.arange(2.0**design.phase_bits)
    elif design.amplitude_step_db and not np.ptp(attenuator_code):
        range_db = design.attenuator_range_db or _ATTENUATOR_RANGE_DB
        count = min(range_db / design.amplitude_step_db + 1e-9, _MOST_ATTENUATOR_STEPS)
        more_steps = np.arange(int(count) + 1.0)
    if phase_code.size * more_phases.size * more_steps.size > _MOST_STATES:
        raise InputError(f"A channel may have {_MOST_STATES:,} states at most.", "states_file")
    more_phases, more_steps = np.broadcast_arrays(more_phases, more_steps)
    return StateTable(
        (values[..., None] * _ideal(design, more_phases, more_steps)).reshape(len(values), -1),
        np.add.outer(phase_code, more_phases).ravel(),
        np.add.outer(attenuator_code, more_steps).ravel(),
    )


def commanded(design: Fields, numbers: Floats) -> Complexes:
    """Return the weights of the settings with these numbers, shape (settings, elements).

    Codes are what the hardware was given. So they count before weights, if the design says what
    they do.
    """
    if not (file := design.settings_file):
        return weights(design)[None]
    rows = np.searchsorted(file.numbers, numbers)
    level_db, phase_deg, phase_code, attenuator_code = (
        file.grid(header)[rows]
        for header in ("amplitude_db", "phase_deg", "phase_code", "attenuator_code")
    )
    has_level, has_step = file.has("amplitude_db"), file.has("attenuator_code")
    given = as_complex(np.nan_to_num(level_db), np.nan_to_num(phase_deg))
    # build.csv leaves the level and the attenuator code of an element that is off empty.
    is_on = (
        (given != 0) & ~(has_level & np.isnan(level_db)) & ~(has_step & np.isnan(attenuator_code))
    )
    attenuator_code = np.nan_to_num(attenuator_code)
    table, has_codes = states(design), not np.isnan(phase_code[is_on]).any()
    if table and has_codes:
        return _looked_up(table, phase_code + 1j * attenuator_code, is_on, numbers)
    if design.phase_bits and has_codes:
        given = np.abs(given) * _ideal(design, np.nan_to_num(phase_code), 0)
    elif file.has("phase_code") and not file.has("phase_deg"):
        text = (
            "{name} needs a phase code in every row, and {phase_bits} or {states_file} to read it."
        )
        raise InputError(Message(text, name=file.name), "phase_bits")
    if design.amplitude_step_db and has_step:
        given = np.exp(1j * np.angle(given)) * _ideal(design, 0, attenuator_code)
    elif attenuator_code.any() and not has_level:
        text = "{name} has attenuator codes, which need {amplitude_step_db} or {states_file}."
        raise InputError(Message(text, name=file.name), "amplitude_step_db")
    return np.where(is_on, given, 0)


def _looked_up(table: StateTable, codes: Complexes, is_on: Bools, numbers: Floats) -> Complexes:
    known = table.phase_code + 1j * table.attenuator_code
    order = np.argsort(known)
    found = order[np.searchsorted(known[order], np.nan_to_num(codes)).clip(max=known.size - 1)]
    values = np.where(known[found] == codes, table.weights(found), np.nan)
    if (is_lacking := np.isnan(values) & is_on).any():
        setting, element = np.argwhere(is_lacking)[0]
        code = codes[setting, element]
        raise InputError(
            f"Setting {numbers[setting]:.9g} gives element {element + 1} phase code {code.real:g} "
            f"and attenuator code {code.imag:g}, but no such state was measured.",
            "states_file",
        )
    return np.where(is_on, values, 0)


def last_setting(design: Fields) -> float:
    """Return the number after which new settings count: 0 until something is measured."""
    if not design.measurements_file:
        return 0
    return float(design.settings_file.numbers[-1]) if design.settings_file else 1


def rows_in_use(design: Fields) -> Integers:
    """Return the rows of the measurements that are fitted, in order along each setting's cuts."""
    file = design.measurements_file
    assert file
    is_kept = ~np.isin(file["setting"], design.skipped_settings)
    is_kept &= np.abs(file.theta_deg) <= design.max_angle_deg
    order = np.lexsort((file.theta_deg, file["phi_deg"], file["setting"]))
    return order[is_kept[order]]


def readings(design: Fields) -> tuple[Readings, Floats, float]:
    """Return the readings, the number of each setting, and the rms by which they were divided."""
    file, rows = design.measurements_file, rows_in_use(design)
    assert file
    numbers, setting = np.unique(file["setting"][rows], return_inverse=True)
    directions = from_polar(file.theta_deg[rows], file["phi_deg"][rows]).round(12) + 0
    points, direction = np.unique(directions, return_inverse=True)
    values, settings, fields = file.readings[rows], commanded(design, numbers), port_fields(design)
    scale = float(np.sqrt(np.mean(np.abs(values) ** 2)))
    # The model is scaled likewise, so that the fitted gains are about 1.
    size = np.sqrt(np.mean(np.abs(fields(points[:: points.size // 500 + 1])) ** 2))
    size *= np.sqrt(np.mean(np.sum(np.abs(settings) ** 2, axis=1)))
    if not size > 1e-9 * np.abs(settings).max():
        raise InputError(
            f"The model radiates nothing in the directions and the polarisation of {file.name}.",
            "measurements_file",
        )
    chosen = setting, direction, values / scale, np.ones(rows.size)
    return Readings(settings, lambda at: fields(at) / size, points, *chosen), numbers, scale
