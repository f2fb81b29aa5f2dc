"""The keys of a time-modulated array, each with its label, unit and limits."""

from collections.abc import Callable
from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .rows import Pulse
from .uploads.harmonics import MAX_HARMONIC, HarmonicPatterns
from .uploads.sequence import MAX_ELEMENTS, MAX_PULSES, SWITCHING_LIMITS_KHZ, SequenceFile

MAX_SUPPRESSED_ELEMENTS, MAX_PULSES_EACH = 64, 8
USUAL_TRIALS = 1000

_SPEC, _SEQUENCE, _ERRORS = "Specification", "Sequence", "Phase errors"
_SWITCH = "Switch and clock"
_TOLERANCE, _MEASURED = "Tolerance and yield", "Element and measurements"
_GIVEN: Condition = {"mode": ("analyse", "compensate")}
_TAPERED: Condition = {"mode": ("suppress", "steer")}
_RANDOM: tuple[Condition, ...] = ({"trials": True}, {"phase_sigma_deg": True})
_PAPER = tuple(
    Pulse(element=n, start_frac=start, duty_frac=0.8) for n, start in enumerate((0, 0.33, 0.66), 1)
)


class Fields(as_built.AsBuiltFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "time-modulated"

    mode: Literal["analyse", "suppress", "steer", "compensate"] = setting(
        "analyse",
        "Task",
        "Analyse a given sequence, make one with low sidebands or with a steered harmonic, or "
        "re-time a given one to cancel the phase errors.",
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
        f"The number of elements; at most {MAX_SUPPRESSED_ELEMENTS} to suppress sidebands.",
        group=_SPEC,
        limits=(2, MAX_ELEMENTS),
        slider=(2, 64, 1),
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements.",
        unit="λ",
        group=_SPEC,
        limits=(0.1, 2),
        slider=(0.25, 1, 0.01),
        when={"positions_wl": False},
    )
    sidelobe_db: float = setting(
        -30.0,
        "Carrier SLL",
        "The highest side lobe allowed for the carrier. The duty cycles give it a Dolph–Chebyshev "
        "taper of this level, or a deeper one where coupling, the clock or another goal needs it.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -10),
        slider=(-60, -15, 0.5),
        when=_TAPERED,
    )
    sideband_level_db: float | None = setting(
        None,
        "Sidebands",
        "The highest sideband allowed at any angle and any harmonic, from the carrier's peak.",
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
        "The harmonic to steer, or at which to cancel the errors. Not 0.",
        group=_SPEC,
        limits=(-MAX_HARMONIC, MAX_HARMONIC),
        when={"mode": ("steer", "compensate")},
    )
    steer_deg: float = setting(
        20.0,
        "Steer to",
        "Where that harmonic is to peak, with the element's pattern, from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when={"mode": "steer"},
    )
    target_sidelobe_db: float = setting(
        -10.0,
        "Harmonic SLL",
        "The highest side lobe or grating lobe allowed for the steered harmonic, relative to its "
        "own peak.",
        unit="dB",
        group=_SPEC,
        limits=(-80, 0),
        slider=(-40, -3, 0.5),
        when={"mode": "steer"},
    )
    max_shift_deg: float = setting(
        5.0,
        "Pointing tolerance",
        "How far errors may move a harmonic's peak.",
        unit="°",
        group=_SPEC,
        limits=(0.05, 90),
        slider=(0.5, 20, 0.5),
        when=({"mode": ("analyse", "compensate", "steer")}, {"region_elements": True}),
    )
    min_lobe_ratio: float = setting(
        4.5,
        "Least lobe ratio",
        "The array factor's main lobe over its second, in power. Three equal elements give 9.",
        group=_SPEC,
        limits=(1, 1e6),
        slider=(1, 20, 0.1),
        when=(_GIVEN, {"region_elements": True}),
    )
    max_reflected_frac: float | None = common.max_reflected(_SPEC, as_built.WITH_MODEL)
    harmonics: tuple[int, ...] = setting(
        (1, 2, 3, 4),
        "Harmonics",
        "The harmonics to draw. A given sequence must also meet the pointing tolerance and the "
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
        "When each element is on, in fractions of the period. An element may have several rows; "
        "with none it stays off.",
        group=_SEQUENCE,
        when={**_GIVEN, "sequence_file": False},
        blank="none",
        max_length=MAX_PULSES,
    )
    sequence_file: SequenceFile | None = setting(
        None,
        "Sequence file",
        "Used in place of the table: columns of element, start and duty, in fractions, per cent "
        "or times; or a 0/1 matrix of time slots.",
        group=_SEQUENCE,
        when=_GIVEN,
        blank="none",
    )
    max_duty_frac: float = setting(
        1.0,
        "Maximum duty cycle",
        "The duty cycle of the strongest element. 1 is the most efficient. To steer harmonic h, "
        "about 1/(2h) gives a clean beam.",
        group=_SEQUENCE,
        limits=(0.01, 1),
        slider=(0.05, 1, 0.01),
        when=_TAPERED,
    )
    pulses_per_element: int = setting(
        1,
        "Pulses each",
        "Into how many pulses an element's on-time may be split. More give lower sidebands.",
        group=_SEQUENCE,
        limits=(1, MAX_PULSES_EACH),
        slider=(1, MAX_PULSES_EACH, 1),
        when={"mode": "suppress"},
    )

    phase_errors_deg: tuple[float, ...] = setting(
        (),
        "Phases",
        "The error of each element's feed, one for every element. A lead is positive.",
        unit="°",
        group=_ERRORS,
        limits=(-3600, 3600),
        blank="all 0",
        max_length=MAX_ELEMENTS,
    )
    fibre_errors_mm: tuple[float, ...] = setting(
        (),
        "Fibre lengths",
        "The excess length of each element's fibre, one for every element. A longer fibre lags. "
        "It adds to the phases.",
        unit="mm",
        group=_ERRORS,
        limits=(-10_000, 10_000),
        blank="all 0",
        max_length=MAX_ELEMENTS,
    )
    fibre_index: float = setting(
        1.47, "Fibre index", "The fibre's group index.", group=_ERRORS, limits=(1, 5)
    )

    region_elements: tuple[int, ...] = setting(
        (),
        "Map elements",
        "Two elements, such as 2, 3, whose errors span the tolerance maps.",
        group=_TOLERANCE,
        limits=(1, MAX_ELEMENTS),
        blank="no maps",
        max_length=2,
    )
    phase_sigma_deg: float = common.phase_sigma(
        _TOLERANCE, "each element, on top of the known ones"
    )
    trials: int = common.trials(0, "arrays", group=_TOLERANCE, limits=(0, 100_000))
    min_yield_frac: float | None = common.min_yield(_TOLERANCE, _RANDOM)
    seed: int = common.seed(
        "errors, and the same starts for suppression",
        group=_TOLERANCE,
        when=(*_RANDOM, {"mode": "suppress"}),
    )
    strict: bool = common.strict(_TOLERANCE)

    element_cos_power: float = setting(
        1.65,
        "Element exponent q",
        "q in the element's power pattern cos^q θ. 0 is isotropic; 1.65 fits the paper's Table 1.",
        group=_MEASURED,
        limits=(0, 20),
        slider=(0, 6, 0.05),
        when={"element_pattern_file": False},
    )

    on_off_db: float = setting(
        34.0,
        "On/off ratio",
        "The off state leaks in phase, this far below the on state. 200 serves as ideal.",
        unit="dB",
        group=_SWITCH,
        limits=(1, 300),
        slider=(10, 80, 1),
    )
    switch_type: Literal["absorptive", "reflective"] = setting(
        "absorptive",
        "When off",
        "A reflective switch sends what its element receives back out, and so changes the "
        "pattern with every state. That needs the array's S-matrix.",
        group=_SWITCH,
        choices={"absorptive": "Absorbs", "reflective": "Reflects"},
        when=as_built.WITH_MODEL,
    )
    off_phase_deg: float = setting(
        0.0,
        "Reflection's phase",
        "As the element's port sees it: 0° for an open circuit, and 180° for a short.",
        unit="°",
        group=_SWITCH,
        limits=(-360, 360),
        slider=(-180, 180, 5),
        when={"switch_type": "reflective"},
    )
    rise_frac: float = setting(
        0.0,
        "Rise",
        "The length of a linear ramp centred on a pulse's start, as a fraction of the period.",
        group=_SWITCH,
        unit="period",
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
    )
    fall_frac: float = setting(
        0.0,
        "Fall",
        "The length of a linear ramp centred on a pulse's end, as a fraction of the period.",
        group=_SWITCH,
        unit="period",
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
    )
    switching_khz: float = setting(
        10.0,
        "Modulation frequency",
        "The frequency at which the sequence repeats. It turns times and ticks into fractions.",
        unit="kHz",
        group=_SWITCH,
        limits=SWITCHING_LIMITS_KHZ,
    )
    clock_mhz: float | None = setting(
        None,
        "Clock",
        "Also exports the sequence in ticks of this clock, and reports what the rounding costs.",
        unit="MHz",
        group=_SWITCH,
        limits=(1e-6, 1e5),
    )

    element_pattern_file: Pattern | None = common.element_pattern(
        _MEASURED, "It replaces cos^q θ.", "none"
    )
    smooth_element: bool = setting(
        False,
        "Smooth it",
        "Fits a spline, so that noise does not hold the peaks. Off joins the samples by "
        "straight lines in dB.",
        group=_MEASURED,
        when={"element_pattern_file": True},
    )
    measured_patterns_file: HarmonicPatterns | None = setting(
        None,
        "Harmonic patterns",
        "Measured levels to lay over the computed ones: columns harmonic, theta_deg and power_db; "
        "or theta_deg, h0, h1 and so on.",
        view=True,
        group=_MEASURED,
        blank="none",
    )

    @property
    def is_synthesised(self) -> bool:
        return self.mode in ("suppress", "steer")

    @property
    def trial_count(self) -> int:
        """The trials to run. A yield that is to be judged needs some, even if ``trials`` is 0."""
        is_judged = self.min_yield_frac is not None or self.strict
        return self.trials or (USUAL_TRIALS if is_judged and self.phase_sigma_deg else 0)

    @property
    def main_harmonic(self) -> int:
        """The one that the array is for."""
        return self.target_harmonic if self.mode in ("steer", "compensate") else 0

    def nominal(self) -> as_built.Nominal:
        return as_built.Nominal(self.elements, self.spacing_wl)

    @classmethod
    def unit_size(cls, unit: str, number: Callable[[str], float]) -> float:
        if unit == "period":
            return 1e3 / number("switching_khz")
        return super().unit_size(unit, number)
