"""The keys of a time-modulated array, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .rows import Pulse
from .uploads.harmonics import MAX_HARMONIC, HarmonicPatterns
from .uploads.sequence import MAX_ELEMENTS, MAX_PULSES, SWITCHING_LIMITS_KHZ, SequenceFile

MAX_SUPPRESSED_ELEMENTS = 64

_SEQUENCE, _ERRORS, _ARRAY, _SWITCH = "Sequence", "Phase errors", "Array", "Switch and clock"
_TOLERANCE, _MEASURED = "Tolerance and yield", "Measured data"
_GIVEN: Condition = {"mode": ("analyse", "compensate")}
_TAPERED: Condition = {"mode": ("suppress", "steer")}
_PAPER = tuple(
    Pulse(element=n, start_frac=start, duty_frac=0.8) for n, start in enumerate((0, 0.33, 0.66), 1)
)


class Fields(BaseDesign):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "time-modulated"

    mode: Literal["analyse", "suppress", "steer", "compensate"] = setting(
        "analyse",
        "Task",
        "Analyse a given sequence, make one with low sidebands or with a steered harmonic, or "
        "re-time a given one to cancel the phase errors.",
        group=_SEQUENCE,
        choices={
            "analyse": "Analyse",
            "suppress": "Suppress sidebands",
            "steer": "Steer a harmonic",
            "compensate": "Cancel phase errors",
        },
    )
    elements: int = setting(
        3,
        "Elements",
        f"The number of elements; at most {MAX_SUPPRESSED_ELEMENTS} to suppress sidebands.",
        group=_SEQUENCE,
        limits=(2, MAX_ELEMENTS),
        slider=(2, 64, 1),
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
    sidelobe_db: float = setting(
        -30.0,
        "Carrier side lobes",
        "The level of the Dolph–Chebyshev taper that the duties give the carrier.",
        unit="dB",
        group=_SEQUENCE,
        limits=(-80, -10),
        slider=(-60, -15, 0.5),
        when=_TAPERED,
    )
    max_duty_frac: float = setting(
        1.0,
        "Longest duty",
        "That of the strongest element. 1 is the most efficient; to steer harmonic h, about "
        "1/(2h) gives a clean beam.",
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
        limits=(1, 8),
        slider=(1, 8, 1),
        when={"mode": "suppress"},
    )
    target_harmonic: int = setting(
        1,
        "Target harmonic",
        "The harmonic to steer, or at which to cancel the errors. Not 0.",
        group=_SEQUENCE,
        limits=(-MAX_HARMONIC, MAX_HARMONIC),
        when={"mode": ("steer", "compensate")},
    )
    steer_deg: float = setting(
        20.0,
        "Steer to",
        "Where that harmonic's array factor is to peak, from broadside.",
        unit="°",
        group=_SEQUENCE,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when={"mode": "steer"},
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
    frequency_ghz: float = setting(
        2.45,
        "Carrier",
        "The radio frequency. It turns fibre lengths into phases.",
        unit="GHz",
        group=_ERRORS,
        limits=(0.001, 1000),
    )
    fibre_index: float = setting(
        1.47, "Fibre index", "The fibre's group index.", group=_ERRORS, limits=(1, 5)
    )

    harmonics: tuple[int, ...] = setting(
        (1, 2, 3, 4),
        "Harmonics",
        "Those to draw and to hold to the tolerance. They may be negative; 0 holds the carrier "
        "to it too.",
        group=_TOLERANCE,
        limits=(-MAX_HARMONIC, MAX_HARMONIC),
        blank="none",
        max_length=2 * MAX_HARMONIC + 1,
    )
    max_shift_deg: float = setting(
        5.0,
        "Largest shift",
        "How far errors may move a harmonic's peak.",
        unit="°",
        group=_TOLERANCE,
        limits=(0.05, 90),
        slider=(0.5, 20, 0.5),
    )
    min_lobe_ratio: float = setting(
        4.5,
        "Least lobe ratio",
        "The array factor's main lobe over its second, in power. Three equal elements give 9.",
        group=_TOLERANCE,
        limits=(1, 1e6),
        slider=(1, 20, 0.1),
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
    seed: int = common.seed(
        "errors, and the same starts for suppression",
        group=_TOLERANCE,
        when=({"trials": True}, {"mode": "suppress"}),
    )

    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements.",
        unit="λ",
        group=_ARRAY,
        limits=(0.1, 2),
        slider=(0.25, 1, 0.01),
    )
    element_cos_power: float = setting(
        1.65,
        "Element cos power",
        "q in the element's power pattern cos^q θ. 0 is isotropic; 1.65 fits the paper's Table 1.",
        group=_ARRAY,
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
    rise_frac: float = setting(
        0.0,
        "Rise",
        "The length of a linear ramp centred on a pulse's start, as a fraction of the period.",
        group=_SWITCH,
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
    )
    fall_frac: float = setting(
        0.0,
        "Fall",
        "The same at a pulse's end.",
        group=_SWITCH,
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
    )
    switching_khz: float = setting(
        10.0,
        "Switching",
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
        group=_MEASURED,
        blank="none",
    )

    @property
    def is_synthesised(self) -> bool:
        return self.mode in ("suppress", "steer")
