"""The keys of a MIMO emission, each with its label, unit and limits."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal

from pydantic import model_validator

from arraydash import as_built
from arraydash.inputs import common
from arraydash.inputs.common import ERRORS
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .rows import MAX_BEAMLETS, Beam, Null
from .uploads import MAX_ELEMENTS, MAX_SAMPLES, Waveforms, Window

MAX_NULLS = 32
SIGMF_RATE_GHZ = 1000
"""The highest sample rate that the format's schema admits."""
_FARTHEST = 0.9
"""A coupling model is solved up to this share of f₀ from the centre, since none holds at 0 Hz."""

_SPEC = "Specification"
_ARRAY, _METHOD = "Spacing and sampling", "Method"
_DATA, _TRANSMITTER = "Element and window", "Transmitter"
_PAPER: Condition = {"method": "paper"}
_NULLING: Condition = {"method": "paper", "nulls": True}


class Fields(as_built.AsBuiltFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "mimo-emission"

    frequency_ghz: float = setting(
        3.0,
        "Frequency",
        "The band is centred on this frequency, which sets the scale of every value in GHz, MHz, "
        "µs or mm. When you change it on the page, the nulls keep their frequencies in GHz.",
        unit="GHz",
        group=_SPEC,
        limits=(0.001, 300),
        slider=(0.5, 40, 0.1),
    )
    fractional_bandwidth: float = setting(
        0.4,
        "Bandwidth",
        "The bandwidth B holds 98 % of the power. Give it with a unit such as MHz. In a design "
        "file, a bare number is a fraction of the centre frequency.",
        unit="f₀",
        shown_in="MHz",
        group=_SPEC,
        limits=(0.001, 1.5),
        slider=(0.05, 0.66, 0.01),
    )
    time_bandwidth: float = setting(
        50.0,
        "Pulse length",
        "Give the pulse length T with a unit such as µs. In a design file, a bare number is the "
        f"product BT. BT times the oversampling is the number of samples, at most {MAX_SAMPLES}. "
        "The transmitted pulse is one chip shorter than T.",
        unit="1/B",
        shown_in="µs",
        group=_SPEC,
        limits=(4, MAX_SAMPLES),
        slider=(10, 500, 5),
    )
    elements: int = setting(
        30,
        "Elements",
        "The array has this many elements. Each one sends its own waveform, at constant amplitude.",
        group=_SPEC,
        limits=(2, MAX_ELEMENTS),
        slider=(4, 128, 1),
    )
    beams: tuple[Beam, ...] = setting(
        (Beam(sin_theta=-0.71), Beam(sin_theta=0, level_db=3), Beam(sin_theta=0.17)),
        "Beams",
        "Each row is a beam. A wide beam is made of narrow beamlets, about one for each 1/elements "
        f"of sin θ. All beams together may have {MAX_BEAMLETS} beamlets.",
        group=_SPEC,
        max_length=MAX_BEAMLETS,
    )
    nulls: tuple[Null, ...] = setting(
        (Null(freq_ratio_min=1.2, freq_ratio_max=1.4, sin_min=0.1, sin_max=0.25),),
        "Nulls",
        "Each row is a rectangle of frequency and direction that the emission must keep clear. A "
        "design file that lists beams and no nulls has none.",
        group=_SPEC,
        max_length=MAX_NULLS,
        blank="none",
    )
    null_depth_db: float | None = setting(
        None,
        "Null depth",
        "The transmitted waveform must stay below this level in every null. With random errors, 95 "
        "% of the trials must do so. The refined method goes just past this depth, and uses its "
        "remaining freedom for the beams.",
        unit="dB",
        group=_SPEC,
        limits=(-120, 0),
        slider=(-80, -20, 1),
        when={"nulls": True},
        blank="none",
    )
    max_level_error_db: float | None = setting(
        None,
        "Level tolerance",
        "The beams' levels may differ from the wanted ones by this much, peak to peak. If it is "
        "empty and a null depth is required, 3 dB is allowed.",
        unit="dB",
        group=_SPEC,
        limits=(0.001, 60),
        slider=(0.1, 3, 0.1),
        blank="auto",
    )
    max_reflected_frac: float | None = common.max_reflected(_SPEC, as_built.WITH_MODEL)

    amplitude_sigma_db: float = common.amplitude_sigma(ERRORS, "each channel")
    phase_sigma_deg: float = common.phase_sigma(ERRORS, "each channel")
    trials: int = common.trials(200, "transmitters", group=ERRORS, limits=(1, 20_000))

    spacing_wl: float | None = setting(
        None,
        "Spacing",
        "Neighbouring elements are this far apart. If it is empty, they are half a wavelength "
        "apart at the frequency given in the next setting.",
        unit="λ",
        shown_in="mm",
        group=_ARRAY,
        limits=(0.05, 2),
        slider=(0.25, 0.8, 0.005),
        when={"positions_wl": False},
        blank="auto",
    )
    half_wave_freq_ratio: float | None = setting(
        None,
        "λ/2 spacing at",
        "The elements are half a wavelength apart at this frequency. If it is empty, that is the "
        "top of the band.",
        unit="f₀",
        shown_in="GHz",
        when={"spacing_wl": False, "positions_wl": False},
        group=_ARRAY,
        limits=(0.25, 10),
        slider=(0.6, 2, 0.01),
        blank="auto",
    )
    oversampling: float = setting(
        5.0,
        "Oversampling",
        "The chip rate is this many times the bandwidth, and may not exceed twice the centre "
        "frequency. On the page it adjusts to the band and the nulls until you set it.",
        group=_ARRAY,
        limits=(1, 50),
        slider=(2, 10, 0.5),
    )

    method: Literal["paper", "refined"] = setting(
        "paper",
        "Method",
        "The alternating projections of McCormick et al. make nulls in the phase samples only. The "
        "refined method makes them in the polyphase-coded FM (PCFM) waveform that is transmitted, "
        "and also lowers the reactive power and the range side lobes.",
        group=_METHOD,
        choices={"paper": "Alternating projections", "refined": "Refined (PCFM)"},
    )
    design_as_built: bool = setting(
        True,
        "Design for coupling",
        "The refined method designs on the coupled array. If this is off, it assumes an ideal "
        "array. The result is measured on the coupled array either way.",
        group=_METHOD,
        when=[{"method": "refined", **model} for model in as_built.WITH_MODEL],
    )
    iterations: int = setting(
        100,
        "Iterations",
        "The method makes this many projections (Φ in McCormick et al.). With 0, the starting "
        "waveforms are only analysed.",
        group=_METHOD,
        limits=(0, 2000),
        slider=(0, 300, 5),
        when=_PAPER,
    )
    null_iterations: int = setting(
        20,
        "Nulling steps",
        "Each iteration deepens the nulls with this many steps of reiterative uniform weight "
        "optimisation (RUWO).",
        group=_METHOD,
        limits=(0, 500),
        slider=(0, 60, 1),
        when=_NULLING,
    )
    loading: float = setting(
        1e-5,
        "Diagonal loading η",
        "This number is added to the diagonal of the nulls' covariance matrix. More loading gives "
        "shallower nulls and more accurate beams.",
        group=_METHOD,
        limits=(1e-8, 100),
        when=_NULLING,
    )
    adaptive_scaling: bool = setting(
        True,
        "Adaptive scaling",
        "Each beamlet's spectral window is rescaled in every iteration, so that the beams reach "
        "their wanted levels.",
        group=_METHOD,
        when=_PAPER,
    )
    start: Literal["noise", "omnidirectional"] = setting(
        "noise",
        "Start from",
        "The iterations start from white noise, or from independent FM waveforms that each have "
        "the wanted spectrum. A file of starting waveforms replaces either.",
        group=_METHOD,
        choices={"noise": "Noise", "omnidirectional": "Omnidirectional FM"},
        when={**_PAPER, "start_file": False},
    )
    start_file: Waveforms | None = setting(
        None,
        "Starting waveforms",
        "Give a table with the columns element, sample and phase_deg, such as an exported "
        "waveforms.csv. It may have phase_rad in place of phase_deg, or the columns real and imag.",
        group=_METHOD,
        when=_PAPER,
        blank="none",
    )
    evaluations: int = setting(
        640,
        "Evaluations",
        "The search may evaluate its cost and gradient this many times. Fewer evaluations are "
        "quicker, and more give better beams. If the nulls stay shallow, a second search gets the "
        "same number.",
        group=_METHOD,
        limits=(50, 20_000),
        slider=(100, 3000, 20),
        when={"method": "refined"},
    )
    seed: int = common.seed("starting waveforms and the errors", group=_METHOD)
    strict: bool = common.strict(_METHOD)

    element_pattern_file: Pattern | None = common.element_pattern(
        _DATA, "The beams' levels are compensated for it."
    )
    window_file: Window | None = setting(
        None,
        "Spectral window",
        "This file gives the wanted spectrum of every beam. Give the columns freq_ratio or "
        "frequency_ghz, and level_db or magnitude. The spectrum is zero beyond the table's ends.",
        group=_DATA,
        blank="Gaussian",
    )

    shaping: Literal["rectangular", "raised-cosine"] = setting(
        "rectangular",
        "PCFM shaping",
        "With rectangular shaping, the frequency is constant within a chip. With raised-cosine "
        "shaping, its offset from the carrier rises from zero and returns.",
        group=_TRANSMITTER,
        choices={"rectangular": "Rectangular", "raised-cosine": "Raised cosine"},
    )
    iq_oversampling: int = setting(
        16,
        "Samples per chip",
        "The SigMF recording that holds all elements has this many I/Q samples per chip. With too "
        "few, aliasing fills its nulls.",
        group=_TRANSMITTER,
        limits=(1, 32),
        slider=(1, 32, 1),
        view=True,
    )
    iq_rate_ghz: float | None = setting(
        None,
        "AWG sample rate",
        "Give the sample rate of your arbitrary waveform generators (AWGs) to export a SigMF "
        "Collection, with one I/Q recording for each element. The refined method then designs the "
        "nulls for those samples too, so that aliasing does not fill them.",
        unit="GHz",
        shown_in="MHz",
        group=_TRANSMITTER,
        limits=(1e-6, SIGMF_RATE_GHZ),
        blank="no AWG files",
    )
    iq_format: Literal["float32", "int16"] = setting(
        "float32",
        "I/Q format",
        "The exported I/Q files hold numbers in this format. With 16-bit integers, full scale is "
        "±32767, and the nulls are judged on the rounded samples.",
        group=_TRANSMITTER,
        choices={"float32": "32-bit float", "int16": "16-bit integer"},
        view=True,
    )

    @classmethod
    def unit_size(cls, unit: str, number: Callable[[str], float]) -> float:
        if unit == "1/B":
            return 1e-3 / (number("fractional_bandwidth") * number("frequency_ghz"))
        return super().unit_size(unit, number)

    def nominal(self) -> as_built.Nominal:
        bandwidth = self.fractional_bandwidth
        reach = min(max(bandwidth, self.null_reach), _FARTHEST)
        spacing_wl = self.spacing_wl or 0.5 / (self.half_wave_freq_ratio or 1 + bandwidth / 2)
        return as_built.Nominal(self.elements, spacing_wl, bandwidth, reach=reach)

    @property
    def null_reach(self) -> float:
        """The largest distance of a null from the centre frequency, as a share of that
        frequency.
        """
        return max((abs(f - 1) for null in self.nulls for f in null.region.freqs), default=0.0)

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg)

    @model_validator(mode="before")
    @classmethod
    def _own_beams_start_without_nulls(cls, values: Any) -> Any:
        if isinstance(values, Mapping) and "beams" in values:
            return {"nulls": (), **values}
        return values
