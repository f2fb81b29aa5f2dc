"""From a design's fields to what the physics takes."""

from functools import lru_cache

import numpy as np

from arraydash import as_built
from arraydash.arrays import Floats, Integers
from arraydash.arrays.element import Gain, below_peak
from arraydash.arrays.factor import power_db
from arraydash.patterns import Pattern
from arraydash.patterns.element import element_gain

from ..physics.goals import Goals, Steered
from ..physics.radiation import Line, period_samples
from ..physics.recipe import fibre_lag_deg_per_mm
from ..physics.reflection import Reflection
from ..physics.region import POINTS_JUDGED
from ..physics.sidebands import Array
from ..physics.switching import Switch, Timing
from ..physics.synthesis import taper_duties
from .fields import Fields

_ARRAY_KEYS = (
    "elements",
    "spacing_wl",
    "frequency_ghz",
    "element_pattern_file",
    "element_cos_power",
    "smooth_element",
)
_last_line: dict[object, Line] = {}


def array(design: Fields) -> Array:
    """Return the design's elements, switches and known phase errors."""
    switch = Switch(10 ** (-design.on_off_db / 20), design.rise_frac, design.fall_frac)
    own, reflection = line(design), None
    if design.switch_type == "reflective" and (s_matrix := own.model.s_matrix()) is not None:
        reflection = Reflection(s_matrix, np.exp(1j * np.radians(design.off_phase_deg)))
    return Array(own, switch, errors_deg(design), reflection)


def built(design: Fields) -> as_built.Built:
    """Return the model of the array as built, with the warnings about it."""
    element = design.element_pattern_file or design.element_cos_power
    return as_built.build(design, _element_db(element, design.smooth_element))


def goals(design: Fields) -> Goals:
    """Return the limits that a synthesised sequence must keep."""
    if design.mode == "suppress":
        return Goals(design.sidelobe_db, design.sideband_level_db)
    aim = design.target_harmonic, design.steer_deg, design.max_shift_deg
    return Goals(design.sidelobe_db, steered=Steered(*aim, design.target_sidelobe_db))


def line(design: Fields) -> Line:
    """Return the line of elements. It is reused while they stay the same, with its patterns."""
    keys = (*as_built.AsBuiltFields.model_fields, *_ARRAY_KEYS)
    stated = tuple(getattr(design, key) for key in keys)
    if (found := _last_line.get(stated)) is None:
        is_sampled = design.element_pattern_file or design.embedded_patterns_file
        found = Line(built(design).array, 0.25 if is_sampled else 0.5)
        _last_line.clear()
        _last_line[stated] = found
    return found


def errors_deg(design: Fields) -> Floats:
    """Return each feed's whole phase error, with that of its fibre, shape (elements,)."""
    none = (0.0,) * design.elements
    lag = fibre_lag_deg_per_mm(design.frequency_ghz, design.fibre_index)
    return np.array(design.phase_errors_deg or none) - lag * np.array(
        design.fibre_errors_mm or none
    )


def given_pulses(design: Fields) -> tuple[Integers, Floats, Floats]:
    """Return each pulse's element (from 1), start and duty, from the file or else the table."""
    if design.sequence_file:
        return design.sequence_file.pulses(design.switching_khz)
    rows = np.array([(p.element, p.start_frac, p.duty_frac) for p in design.pulses]).reshape(-1, 3)
    return rows[:, 0].astype(int), rows[:, 1], rows[:, 2]


def given_timing(design: Fields) -> Timing:
    """Return the user's sequence, with touching pulses joined."""
    element, start, duty = given_pulses(design)
    return Timing.of(design.elements, element - 1, start, duty)


def wanted_duties(design: Fields, taper_db: float) -> Floats:
    """Return the duty cycles of the carrier's taper. One is negative if its switch leaks more."""
    return taper_duties(design.elements, taper_db, design.max_duty_frac, array(design).switch.leak)


def period_ticks(design: Fields) -> int:
    """Return the whole number of clock ticks in one period, or 0 without a clock."""
    return round((design.clock_mhz or 0) * 1e3 / design.switching_khz)


def listed(design: Fields) -> tuple[int, ...]:
    """Return the listed harmonics, each once."""
    return tuple(dict.fromkeys(design.harmonics))


def drawn(design: Fields) -> tuple[int, ...]:
    """Return the carrier, the listed harmonics, and any other that is aimed at or measured."""
    target = [design.target_harmonic] if design.mode in ("steer", "compensate") else []
    measured = design.measured_patterns_file.orders if design.measured_patterns_file else []
    return tuple(dict.fromkeys([0, *design.harmonics, *target, *measured]))


def estimated_seconds(design: Fields) -> float:
    """Estimate the time of the analysis on one core, from its numbers of patterns and pulses."""
    angles = max(
        720 if design.element_pattern_file else 360, 50 * design.elements * design.spacing_wl
    )
    pattern_s = 1e-9 * (angles * (2 + 0.1 * design.elements) + 20 * period_samples(design.elements))
    sets = design.trial_count + (POINTS_JUDGED if design.region_elements else 0)
    pulses = design.elements if design.is_synthesised else given_pulses(design)[0].size
    sequences = 2 if design.clock_mhz else 1
    if design.switch_type == "reflective":
        return 1e-8 * pulses * design.elements**3 + 4 * pattern_s * (
            sets * len(drawn(design)) + 500
        )
    pattern_s *= 3 if design.is_coupled or design.positions_wl else 1
    return pattern_s * (sets * len(listed(design)) + 500) + 1.5e-7 * sequences * pulses**2


@lru_cache(maxsize=4)
def _element_db(element: Pattern | float, smooth: bool) -> Gain:
    if isinstance(element, Pattern):
        return below_peak(element_gain(element, smooth=smooth))
    return lambda theta_deg: power_db(np.abs(np.cos(np.radians(theta_deg))) ** element)
