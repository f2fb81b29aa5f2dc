"""The keys of a time-modulated array, each with its label, unit and limits."""

from collections.abc import Callable
from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.inputs import common
from arraydash.inputs.common import ERRORS
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .rows import Pulse
from .uploads.harmonics import MAX_HARMONIC, HarmonicPatterns
from .uploads.sequence import MAX_ELEMENTS, MAX_PULSES, SWITCHING_LIMITS_KHZ, SequenceFile

MAX_SUPPRESSED_ELEMENTS, MAX_PULSES_EACH = 64, 8
USUAL_TRIALS = 1000

_SPEC, _SEQUENCE, _KNOWN = "Specification", "Sequence", "Known phase errors"
_SWITCH = "Switch and clock"
_MEASURED = "Element and measurements"
_GIVEN: Condition = {"mode": ("analyse", "compensate")}
_TAPERED: Condition = {"mode": ("suppress", "steer")}
_RANDOM: tuple[Condition, ...] = ({"trials": True}, {"phase_sigma_deg": True})
_PAPER = tuple(
    Pulse(element=n, start_frac=start, duty_frac=0.8) for n, start in enumerate((0, 0.33, 0.66), 1)
)


class Fields(as_built.AsBuiltFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "time-modulated"

    mode: Literal["analyse", "suppress", "steer", "compensate"] = setting(
        "analyse",
        "Task",
        "You can analyse a given switching sequence, design one with low sidebands or with a "
        "steered harmonic, or re-time a given one to cancel known phase errors.",
        group=_SPEC,
        choices={
            "analyse": "Analyse",
            "suppress": "Suppress sidebands",
            "steer": "Steer a harmonic",
            "compensate": "Cancel phase errors",
        },
    )
    frequency_ghz: float = setting(
        2.45,
        "Frequency",
        "The carrier's frequency sets lengths in mm, and turns fibre lengths into phases.",
        unit="GHz",
        group=_SPEC,
        limits=(0.001, 1000),
    )
    elements: int = setting(
        3,
        "Elements",
        "The array has this many elements. Sideband suppression takes at most "
        f"{MAX_SUPPRESSED_ELEMENTS}.",
        group=_SPEC,
        limits=(2, MAX_ELEMENTS),
        slider=(2, 64, 1),
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "Neighbouring elements are this far apart.",
        unit="λ",
        group=_SPEC,
        limits=(0.1, 2),
        slider=(0.25, 1, 0.01),
        when={"positions_wl": False},
    )
    sidelobe_db: float = setting(
        -30.0,
        "Carrier SLL",
        "No side lobe of the carrier may exceed this level. The duty cycles give the carrier a "
        "Dolph–Chebyshev taper of this level, or a deeper one if coupling, the clock or another "
        "requirement needs it.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -10),
        slider=(-60, -15, 0.5),
        when=_TAPERED,
    )
    sideband_level_db: float | None = setting(
        None,
        "Sideband level",
        "No harmonic may exceed this level at any angle. It is relative to the carrier's peak.",
        unit="dB",
        group=_SPEC,
        limits=(-80, 0),
        slider=(-40, -10, 0.5),
        when={"mode": ("suppress", "analyse")},
        blank="any",
    )
    target_harmonic: int = setting(
        1,
        "Target harmonic",
        "This harmonic is steered, or has its phase errors cancelled. It cannot be 0, which is the "
        "carrier.",
        group=_SPEC,
        limits=(-MAX_HARMONIC, MAX_HARMONIC),
        when={"mode": ("steer", "compensate")},
    )
    steer_deg: float = setting(
        20.0,
        "Steering angle",
        "The target harmonic must peak at this angle from broadside, with the element pattern "
        "included.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when={"mode": "steer"},
    )
    target_sidelobe_db: float = setting(
        -10.0,
        "Harmonic SLL",
        "No side lobe or grating lobe of the steered harmonic may exceed this level. It is "
        "relative to that harmonic's own peak.",
        unit="dB",
        group=_SPEC,
        limits=(-80, 0),
        slider=(-40, -3, 0.5),
        when={"mode": "steer"},
    )
    max_shift_deg: float = setting(
        5.0,
        "Pointing tolerance",
        "A harmonic's peak may lie this far from its intended direction.",
        unit="°",
        group=_SPEC,
        limits=(0.05, 90),
        slider=(0.5, 20, 0.5),
        when=({"mode": ("analyse", "compensate", "steer")}, {"region_elements": True}),
    )
    min_lobe_ratio: float = setting(
        4.5,
        "Min. lobe ratio",
        "The main lobe of the array factor must have at least this many times the power of its "
        "second-highest lobe. Three equal elements give 9.",
        group=_SPEC,
        limits=(1, 1e6),
        slider=(1, 20, 0.1),
        when=(_GIVEN, {"region_elements": True}),
    )
    max_reflected_frac: float | None = common.max_reflected(_SPEC, as_built.WITH_MODEL)
    harmonics: tuple[int, ...] = setting(
        (1, 2, 3, 4),
        "Harmonics",
        "These harmonics are drawn. A given sequence must also meet the pointing tolerance and the "
        "lobe ratio at each of them. They may be negative, and 0 stands for the carrier.",
        group=_SPEC,
        limits=(-MAX_HARMONIC, MAX_HARMONIC),
        blank="none",
        max_length=2 * MAX_HARMONIC + 1,
        view=True,
    )

    pulses: tuple[Pulse, ...] = setting(
        _PAPER,
        "Pulses",
        "Each row says when an element is on, in fractions of the period. An element may have "
        "several rows, and one with no row stays off.",
        group=_SEQUENCE,
        when={**_GIVEN, "sequence_file": False},
        blank="none",
        max_length=MAX_PULSES,
    )
    sequence_file: SequenceFile | None = setting(
        None,
        "Sequence file",
        "A sequence file replaces the table of pulses. Give columns of element, start and duty, in "
        "fractions, per cent or times. You can also give a matrix of time slots that holds 0 and "
        "1.",
        group=_SEQUENCE,
        when=_GIVEN,
        blank="none",
    )
    max_duty_frac: float = setting(
        1.0,
        "Max. duty cycle",
        "The strongest element is on for this fraction of the period. A duty cycle of 1 is the "
        "most efficient. To steer harmonic h, about 1/(2h) gives a clean beam.",
        group=_SEQUENCE,
        limits=(0.01, 1),
        slider=(0.05, 1, 0.01),
        when=_TAPERED,
    )
    pulses_per_element: int = setting(
        1,
        "Pulses / element",
        "An element's on-time may be split into this many pulses. More pulses give lower "
        "sidebands.",
        group=_SEQUENCE,
        limits=(1, MAX_PULSES_EACH),
        slider=(1, MAX_PULSES_EACH, 1),
        when={"mode": "suppress"},
    )

    phase_errors_deg: tuple[float, ...] = setting(
        (),
        "Feed phase errors",
        "List the phase error of each element's feed. A phase lead is positive.",
        unit="°",
        group=_KNOWN,
        limits=(-3600, 3600),
        blank="all 0",
        max_length=MAX_ELEMENTS,
    )
    fibre_errors_mm: tuple[float, ...] = setting(
        (),
        "Fibre length errors",
        "List the excess length of each element's fibre. A longer fibre makes the phase lag, which "
        "adds to the feed's phase error.",
        unit="mm",
        group=_KNOWN,
        limits=(-10_000, 10_000),
        blank="all 0",
        max_length=MAX_ELEMENTS,
    )
    fibre_index: float = setting(
        1.47,
        "Fibre index",
        "The fibre's group index turns its length errors into phase errors.",
        group=_KNOWN,
        limits=(1, 5),
    )

    region_elements: tuple[int, ...] = setting(
        (),
        "Elements to map",
        "Name two elements, such as 2, 3. The tolerance maps then show which pairs of their phase "
        "errors pass.",
        group=_KNOWN,
        limits=(1, MAX_ELEMENTS),
        blank="no maps",
        max_length=2,
    )
    phase_sigma_deg: float = common.phase_sigma(ERRORS, "each element, besides its known error,")
    trials: int = common.trials(0, "arrays", group=ERRORS, limits=(0, 100_000))
    min_yield_frac: float | None = common.min_yield(ERRORS, _RANDOM)
    seed: int = common.seed(
        "errors and the starting points of sideband suppression",
        group=ERRORS,
        when=(*_RANDOM, {"mode": "suppress"}),
    )
    strict: bool = common.strict(_SPEC)

    element_cos_power: float = setting(
        1.65,
        "Element exponent",
        "The element's power pattern is cos^q θ, where q is this exponent. With 0 it is isotropic, "
        "and 1.65 fits Table 1 of Giovannini et al.",
        group=_MEASURED,
        limits=(0, 20),
        slider=(0, 6, 0.05),
        when={"element_pattern_file": False},
    )

    on_off_db: float = setting(
        34.0,
        "On/off ratio",
        "A switch that is off still leaks, in phase and this far below its on state. Enter 200 for "
        "an ideal switch.",
        unit="dB",
        group=_SWITCH,
        limits=(1, 300),
        slider=(10, 80, 1),
    )
    switch_type: Literal["absorptive", "reflective"] = setting(
        "absorptive",
        "Switch type",
        "While a reflective switch is off, its element re-radiates what it receives from its "
        "neighbours. Modelling that needs a coupling matrix or dipoles.",
        group=_SWITCH,
        choices={"absorptive": "Absorptive", "reflective": "Reflective"},
        when=as_built.WITH_MODEL,
    )
    off_phase_deg: float = setting(
        0.0,
        "Off-state phase",
        "A switch that is off reflects with this phase, as seen from the element's port: 0° for an "
        "open circuit, and 180° for a short circuit.",
        unit="°",
        group=_SWITCH,
        limits=(-360, 360),
        slider=(-180, 180, 5),
        when={"switch_type": "reflective"},
    )
    rise_frac: float = setting(
        0.0,
        "Rise time",
        "Each pulse starts with a linear ramp of this length, centred on its start. Give a "
        "fraction of the period, or a time such as 20 ns.",
        group=_SWITCH,
        unit="period",
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
    )
    fall_frac: float = setting(
        0.0,
        "Fall time",
        "Each pulse ends with a linear ramp of this length, centred on its end. Give a fraction of "
        "the period, or a time such as 20 ns.",
        group=_SWITCH,
        unit="period",
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
    )
    switching_khz: float = setting(
        10.0,
        "Modulation frequency",
        "The switching sequence repeats at this frequency, so the harmonics are this far apart. It "
        "also turns times into fractions of the period.",
        unit="kHz",
        group=_SWITCH,
        limits=SWITCHING_LIMITS_KHZ,
    )
    clock_mhz: float | None = setting(
        None,
        "Clock",
        "Give the clock frequency of your switch driver to round every edge to a tick. The "
        "sequence is then exported in ticks too, and judged after the rounding.",
        unit="MHz",
        group=_SWITCH,
        limits=(1e-6, 1e5),
    )

    element_pattern_file: Pattern | None = common.element_pattern(
        _MEASURED, "It replaces the cos^q θ element.", "none"
    )
    smooth_element: bool = setting(
        False,
        "Smooth the element",
        "A spline is fitted to the element pattern, so that its noise does not pull the peaks. If "
        "this is off, the samples are joined by straight lines in dB.",
        group=_MEASURED,
        when={"element_pattern_file": True},
    )
    measured_patterns_file: HarmonicPatterns | None = setting(
        None,
        "Measured harmonics",
        "Measured patterns are drawn over the computed ones. Give the columns harmonic, theta_deg "
        "and power_db, or the columns theta_deg, h0, h1 and so on.",
        view=True,
        group=_MEASURED,
        blank="none",
    )

    @property
    def is_synthesised(self) -> bool:
        """Return whether the task makes its own sequence, and does not take the user's."""
        return self.mode in ("suppress", "steer")

    @property
    def trial_count(self) -> int:
        """Return the number of trials to run. A judged yield gets some even if ``trials`` is 0."""
        is_judged = self.min_yield_frac is not None or self.strict
        return self.trials or (USUAL_TRIALS if is_judged and self.phase_sigma_deg else 0)

    @property
    def main_harmonic(self) -> int:
        """Return the harmonic that the array is for: the target, or else the carrier."""
        return self.target_harmonic if self.mode in ("steer", "compensate") else 0

    def nominal(self) -> as_built.Nominal:
        """Return the number and spacing of the elements, before any file of the array."""
        return as_built.Nominal(self.elements, self.spacing_wl)

    @classmethod
    def unit_size(cls, unit: str, number: Callable[[str], float]) -> float:
        if unit == "period":
            return 1e3 / number("switching_khz")
        return super().unit_size(unit, number)
