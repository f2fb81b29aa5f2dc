"""From a design's fields to what the physics takes."""

from functools import lru_cache, partial

import numpy as np

from arraydash.arrays import Floats, Integers
from arraydash.arrays.element import below_peak
from arraydash.patterns import Pattern
from arraydash.patterns.element import element_gain

from ..physics.radiation import Line, period_samples
from ..physics.recipe import fibre_lag_deg_per_mm
from ..physics.region import POINTS_JUDGED
from ..physics.sidebands import Array
from ..physics.switching import Switch, Timing
from ..physics.synthesis import taper_duties
from .fields import Fields


def array(design: Fields) -> Array:
    switch = Switch(10 ** (-design.on_off_db / 20), design.rise_frac, design.fall_frac)
    return Array(line(design), switch, errors_deg(design))


def line(design: Fields) -> Line:
    element = design.element_pattern_file or design.element_cos_power
    return _line(design.elements, design.spacing_wl, element, design.smooth_element)


def errors_deg(design: Fields) -> Floats:
    """Each feed's whole error, from its phase and its fibre."""
    none = (0.0,) * design.elements
    lag = fibre_lag_deg_per_mm(design.frequency_ghz, design.fibre_index)
    return np.array(design.phase_errors_deg or none) - lag * np.array(
        design.fibre_errors_mm or none
    )


def given_pulses(design: Fields) -> tuple[Integers, Floats, Floats]:
    """Each row's element, from 1, start and duty, from the file or else from the table."""
    if design.sequence_file:
        return design.sequence_file.pulses(design.switching_khz)
    rows = np.array([(p.element, p.start_frac, p.duty_frac) for p in design.pulses]).reshape(-1, 3)
    return rows[:, 0].astype(int), rows[:, 1], rows[:, 2]


def given_timing(design: Fields) -> Timing:
    element, start, duty = given_pulses(design)
    return Timing.of(design.elements, element - 1, start, duty)


def wanted_duties(design: Fields) -> Floats:
    """Those of the carrier's taper; negative where the switch leaks too much."""
    leak = array(design).switch.leak
    return taper_duties(design.elements, design.sidelobe_db, design.max_duty_frac, leak)


def period_ticks(design: Fields) -> int:
    return round((design.clock_mhz or 0) * 1e3 / design.switching_khz)


def listed(design: Fields) -> tuple[int, ...]:
    """The listed harmonics, each once."""
    return tuple(dict.fromkeys(design.harmonics))


def drawn(design: Fields) -> tuple[int, ...]:
    """The carrier, the listed harmonics, and any other that is aimed at or measured."""
    target = [design.target_harmonic] * (design.mode in ("steer", "compensate"))
    measured = design.measured_patterns_file.orders if design.measured_patterns_file else []
    return tuple(dict.fromkeys([0, *design.harmonics, *target, *measured]))


def estimated_seconds(design: Fields) -> float:
    """Roughly, for one core: the patterns that are searched for a peak, and the pulses."""
    angles = max(
        720 if design.element_pattern_file else 360, 50 * design.elements * design.spacing_wl
    )
    pattern_s = 1e-9 * (angles * (2 + 0.1 * design.elements) + 20 * period_samples(design.elements))
    sets = design.trials + POINTS_JUDGED * bool(design.region_elements)
    pulses = design.elements if design.is_synthesised else given_pulses(design)[0].size
    sequences = 2 if design.clock_mhz else 1
    return pattern_s * (sets * len(listed(design)) + 500) + 1.5e-7 * sequences * pulses**2


@lru_cache(maxsize=4)
def _line(elements: int, spacing_wl: float, element: Pattern | float, smooth: bool) -> Line:
    if not isinstance(element, Pattern):
        return Line(elements, spacing_wl, partial(_cosine, element))
    gain_db = below_peak(element_gain(element, smooth=smooth))
    return Line(elements, spacing_wl, lambda theta: 10 ** (gain_db(theta) / 10), 0.25)


def _cosine(exponent: float, theta_deg: Floats) -> Floats:
    return np.abs(np.cos(np.radians(theta_deg))) ** exponent
