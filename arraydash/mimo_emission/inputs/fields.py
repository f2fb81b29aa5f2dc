"""The keys of a MIMO emission, each with its label, unit and limits."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from pydantic import model_validator

from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .rows import MAX_BEAMLETS, Beam, Null
from .uploads import MAX_ELEMENTS, MAX_SAMPLES, Waveforms, Window

MAX_NULLS = 32

_BEAMS, _ARRAY, _METHOD = "Beams and nulls", "Array and pulse", "Method"
_DATA, _TRANSMITTER = "Element and window", "Transmitter"
_PAPER: Condition = {"method": "paper"}
_NULLING: Condition = {"method": "paper", "nulls": True}


class Fields(BaseDesign):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "mimo-emission"

    method: Literal["paper", "refined"] = setting(
        "paper",
        "Method",
        "The paper nulls the phase samples. The refined method nulls the PCFM waveform that is "
        "sent, and lowers reactive power and range side lobes.",
        group=_BEAMS,
        choices={"paper": "Projections (paper)", "refined": "Refined (PCFM)"},
    )
    beams: tuple[Beam, ...] = setting(
        (Beam(sin_theta=-0.71), Beam(sin_theta=0, level_db=3), Beam(sin_theta=0.17)),
        "Beams",
        f"A wide beam needs about one beamlet for each 1/elements of sin θ; {MAX_BEAMLETS} "
        "beamlets in all at most.",
        group=_BEAMS,
        max_length=MAX_BEAMLETS,
    )
    nulls: tuple[Null, ...] = setting(
        (Null(freq_ratio_min=1.2, freq_ratio_max=1.4, sin_min=0.1, sin_max=0.25),),
        "Nulls",
        "Rectangles of frequency, over the centre frequency, and of sin θ. A file that lists "
        "beams and no nulls has none.",
        group=_BEAMS,
        max_length=MAX_NULLS,
        blank="none",
    )
    null_depth_db: float | None = setting(
        None,
        "Required depth",
        "The PCFM waveform is checked against this. It does not steer the design.",
        unit="dB",
        group=_BEAMS,
        limits=(-120, 0),
        slider=(-80, -20, 1),
        when={"nulls": True},
        blank="none",
    )

    elements: int = setting(
        30,
        "Elements",
        "Each sends its own waveform, at constant amplitude.",
        group=_ARRAY,
        limits=(2, MAX_ELEMENTS),
        slider=(4, 128, 1),
    )
    frequency_ghz: float = setting(
        3.0,
        "Centre frequency",
        "Puts GHz, µs and mm on the plots and exports. The phases do not depend on it, unless "
        "a window is given in GHz.",
        unit="GHz",
        group=_ARRAY,
        limits=(0.001, 300),
        slider=(0.5, 40, 0.5),
    )
    fractional_bandwidth: float = setting(
        0.4,
        "Bandwidth",
        "B, which holds 98 % of the power, over the centre frequency.",
        group=_ARRAY,
        limits=(0.001, 1.5),
        slider=(0.05, 0.66, 0.01),
    )
    time_bandwidth: float = setting(
        50.0,
        "Time × bandwidth",
        f"BT. Times the oversampling, it gives the samples: {MAX_SAMPLES} at most.",
        group=_ARRAY,
        limits=(4, MAX_SAMPLES),
        slider=(10, 500, 5),
    )
    oversampling: float = setting(
        5.0,
        "Oversampling",
        "γ, the sample rate over B. γB may not pass 2.",
        group=_ARRAY,
        limits=(1, 50),
        slider=(2, 10, 0.5),
    )
    half_wave_freq_ratio: float | None = setting(
        None,
        "Half-wave at",
        "The frequency, over the centre frequency, at which the elements are λ/2 apart. Empty "
        "is the top of the band, 1 + B/2.",
        group=_ARRAY,
        limits=(0.25, 10),
        slider=(0.6, 2, 0.01),
        blank="auto",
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
    seed: int = common.seed("start", group=_METHOD)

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
        "Of the SigMF recording. Too few let aliases fill its nulls.",
        group=_TRANSMITTER,
        limits=(1, 32),
        slider=(1, 32, 1),
    )

    @model_validator(mode="before")
    @classmethod
    def _own_beams_start_without_nulls(cls, values: Any) -> Any:
        if isinstance(values, Mapping) and "beams" in values:
            return {"nulls": (), **values}
        return values
