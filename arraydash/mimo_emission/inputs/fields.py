"""The keys of a MIMO emission, each with its label, unit and limits."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal

from pydantic import model_validator

from arraydash import as_built
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .rows import MAX_BEAMLETS, Beam, Null
from .uploads import MAX_ELEMENTS, MAX_SAMPLES, Waveforms, Window

MAX_NULLS = 32
SIGMF_RATE_GHZ = 1000
"""The highest sample rate that the format's schema admits."""
_FARTHEST = 0.9
"""From the centre frequency, of a model's solutions: a dipole has none at 0 Hz."""

_SPEC, _ERRORS = "Specification", "Channel errors"
_ARRAY, _METHOD = "Spacing and sampling", "Method"
_DATA, _TRANSMITTER = "Element and window", "Transmitter"
_PAPER: Condition = {"method": "paper"}
_NULLING: Condition = {"method": "paper", "nulls": True}


class Fields(as_built.AsBuiltFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "mimo-emission"

    frequency_ghz: float = setting(
        3.0,
        "Centre frequency",
        "Sizes everything that is given in GHz, MHz, µs or mm. On the page the nulls keep their "
        "GHz when it changes.",
        unit="GHz",
        group=_SPEC,
        limits=(0.001, 300),
        slider=(0.5, 40, 0.1),
    )
    fractional_bandwidth: float = setting(
        0.4,
        "Bandwidth",
        "B, which holds 98 % of the power: over the centre frequency, or with a unit.",
        unit="f₀",
        shown_in="MHz",
        group=_SPEC,
        limits=(0.001, 1.5),
        slider=(0.05, 0.66, 0.01),
    )
    time_bandwidth: float = setting(
        50.0,
        "Pulse length",
        f"As BT, or with a unit. BT times the oversampling gives the samples: {MAX_SAMPLES} at "
        "most. The pulse that is sent is one chip shorter.",
        unit="1/B",
        shown_in="µs",
        group=_SPEC,
        limits=(4, MAX_SAMPLES),
        slider=(10, 500, 5),
    )
    elements: int = setting(
        30,
        "Elements",
        "Each sends its own waveform, at constant amplitude.",
        group=_SPEC,
        limits=(2, MAX_ELEMENTS),
        slider=(4, 128, 1),
    )
    beams: tuple[Beam, ...] = setting(
        (Beam(sin_theta=-0.71), Beam(sin_theta=0, level_db=3), Beam(sin_theta=0.17)),
        "Beams",
        f"A wide beam needs about one beamlet for each 1/elements of sin θ; {MAX_BEAMLETS} "
        "beamlets in all at most.",
        group=_SPEC,
        max_length=MAX_BEAMLETS,
    )
    nulls: tuple[Null, ...] = setting(
        (Null(freq_ratio_min=1.2, freq_ratio_max=1.4, sin_min=0.1, sin_max=0.25),),
        "Nulls",
        "Rectangles of frequency and direction to keep clear. A file that lists "
        "beams and no nulls has none.",
        group=_SPEC,
        max_length=MAX_NULLS,
        blank="none",
    )
    null_depth_db: float | None = setting(
        None,
        "Required depth",
        "Of the waveform that is sent; with channel errors, in 95 % of the trials. The refined "
        "method goes this deep, and gives the rest to the beams.",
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
        "The most that the beams' levels may miss by, peak to peak. Empty allows 3 dB beside a "
        "required depth.",
        unit="dB",
        group=_SPEC,
        limits=(0.001, 60),
        slider=(0.1, 3, 0.1),
        blank="auto",
    )
    max_reflected_frac: float | None = common.max_reflected(_SPEC, as_built.WITH_MODEL)

    amplitude_sigma_db: float = common.amplitude_sigma(_ERRORS, "each channel")
    phase_sigma_deg: float = common.phase_sigma(_ERRORS, "each channel")
    trials: int = common.trials(200, "transmitters", group=_ERRORS, limits=(1, 20_000))

    spacing_wl: float | None = setting(
        None,
        "Spacing",
        "Between elements. Empty makes it λ/2 at the half-wave frequency.",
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
        "Half-wave at",
        "The frequency, over the centre frequency, at which the elements are λ/2 apart. Empty "
        "is the top of the band, 1 + B/2.",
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
        "γ, the chip rate over B. γB may not pass 2. On the page it follows the specification.",
        group=_ARRAY,
        limits=(1, 50),
        slider=(2, 10, 0.5),
    )

    method: Literal["paper", "refined"] = setting(
        "paper",
        "Method",
        "The paper nulls the phase samples. The refined method nulls the PCFM waveform that is "
        "sent, and lowers reactive power and range side lobes.",
        group=_METHOD,
        choices={"paper": "Projections (paper)", "refined": "Refined (PCFM)"},
    )
    design_as_built: bool = setting(
        True,
        "Design as built",
        "Whether the refined method designs on the coupled array. Otherwise it takes the array "
        "as ideal, as the paper's does. Either is measured as built.",
        group=_METHOD,
        when=[{"method": "refined", **model} for model in as_built.WITH_MODEL],
    )
    iterations: int = setting(
        100,
        "Iterations",
        "Φ, the number of projections. 0 only analyses the start.",
        group=_METHOD,
        limits=(0, 2000),
        slider=(0, 300, 5),
        when=_PAPER,
    )
    null_iterations: int = setting(
        20,
        "RUWO steps",
        "K, the nulling steps within each iteration.",
        group=_METHOD,
        limits=(0, 500),
        slider=(0, 60, 1),
        when=_NULLING,
    )
    loading: float = setting(
        1e-5,
        "Loading η",
        "Added to the diagonal of the nulls' covariance. More gives shallower nulls and truer "
        "beams.",
        group=_METHOD,
        limits=(1e-8, 100),
        when=_NULLING,
    )
    adaptive_scaling: bool = setting(
        True,
        "Adaptive scaling",
        "Rescales each window in every iteration, so that the beams reach their levels.",
        group=_METHOD,
        when=_PAPER,
    )
    start: Literal["noise", "omnidirectional"] = setting(
        "noise",
        "Start from",
        "White noise, or independent FM waveforms that each have the window's spectrum. "
        "A start file takes the place of either.",
        group=_METHOD,
        choices={"noise": "Noise", "omnidirectional": "Omnidirectional FM"},
        when={**_PAPER, "start_file": False},
    )
    start_file: Waveforms | None = setting(
        None,
        "Starting waveforms",
        "Columns element, sample and phase_deg, as exported; or phase_rad; or real and imag.",
        group=_METHOD,
        when=_PAPER,
        blank="none",
    )
    evaluations: int = setting(
        640,
        "Evaluations",
        "Of the cost and its gradient. Fewer are quicker; more polish the beams. Nulls that "
        "stay shallow get as many again.",
        group=_METHOD,
        limits=(50, 20_000),
        slider=(100, 3000, 20),
        when={"method": "refined"},
    )
    seed: int = common.seed("start and errors", group=_METHOD)
    strict: bool = common.strict(_METHOD)

    element_pattern_file: Pattern | None = common.element_pattern(
        _DATA, "The beams' levels are compensated for it."
    )
    window_file: Window | None = setting(
        None,
        "Spectral window",
        "Columns freq_ratio or frequency_ghz, and level_db or magnitude. It is zero beyond "
        "its ends.",
        group=_DATA,
        blank="Gaussian",
    )

    shaping: Literal["rectangular", "raised-cosine"] = setting(
        "rectangular",
        "PCFM shaping",
        "How the frequency runs within a chip: constant, or up from zero and back.",
        group=_TRANSMITTER,
        choices={"rectangular": "Rectangular", "raised-cosine": "Raised cosine"},
    )
    iq_oversampling: int = setting(
        16,
        "I/Q samples a chip",
        "Of the SigMF recording that holds all elements. Too few let aliases fill its nulls.",
        group=_TRANSMITTER,
        limits=(1, 32),
        slider=(1, 32, 1),
        view=True,
    )
    iq_rate_ghz: float | None = setting(
        None,
        "AWG sample rate",
        "The sample rate of your arbitrary waveform generators. It adds a SigMF Collection with "
        "one I/Q recording for each element. The refined method then designs the nulls for those "
        "samples too, so that aliasing does not fill them.",
        unit="GHz",
        shown_in="MHz",
        group=_TRANSMITTER,
        limits=(1e-6, SIGMF_RATE_GHZ),
        blank="no Collection",
    )
    iq_format: Literal["float32", "int16"] = setting(
        "float32",
        "I/Q format",
        "The number format of the exported I/Q files. With 16-bit integers, full scale is ±32767, "
        "and the nulls are judged on the rounded samples.",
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
        """How far the nulls go from the centre frequency, over it."""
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
