"""The keys of a shaped-beam design, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .uploads import MAX_ELEMENTS, Contour, Excitations

MAX_CONVEX_ELEMENTS = 128
MAX_FLIPS = 64

_SPEC, _ELEMENT, _METHOD = "Specification", "Measured element", "Method"
_HARDWARE, _ERRORS = "Quantisation", "Tolerances"
_ORCHARD: Condition = {"method": "orchard"}
_CONVEX: Condition = {"method": "convex"}
_SYNTHESIS: Condition = {"method": ("orchard", "convex")}
_FORMULA: Condition = {"shape": ("ramp", "flat", "csc2cos")}
_MEASURED: Condition = {"element_pattern_file": True}


class Fields(BaseDesign):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "shaped-beam"

    shape: Literal["ramp", "flat", "csc2cos", "table"] = setting(
        "ramp",
        "Contour",
        "The level that the beam is to follow. Its highest value is 0 dB.",
        group=_SPEC,
        choices={
            "ramp": "Ramp",
            "flat": "Flat top",
            "csc2cos": "csc² · cos",
            "table": "Uploaded table",
        },
    )
    contour_file: Contour | None = setting(
        None,
        "Contour table",
        "Columns of angle (°) and level (dB), joined by straight lines. Its first and last "
        "angles are the edges of the beam.",
        group=_SPEC,
        when={"shape": "table"},
        blank="none",
    )
    theta_start_deg: float = setting(
        -45.0,
        "Start angle",
        "The lower edge of the shaped region, from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when=_FORMULA,
    )
    theta_stop_deg: float = setting(
        -5.0,
        "Stop angle",
        "The upper edge of the shaped region, from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when=_FORMULA,
    )
    ramp_db: float = setting(
        -10.0,
        "Ramp",
        "The change of level from the start angle to the stop angle.",
        unit="dB",
        group=_SPEC,
        limits=(-60, 60),
        slider=(-30, 30, 0.5),
        when={"shape": "ramp"},
    )
    csc_start_deg: float = setting(
        10.0,
        "Elevation at the start",
        "The elevation ε at the start angle, in csc²ε · cos ε. Smaller is steeper.",
        unit="°",
        group=_SPEC,
        limits=(0.5, 80),
        slider=(2, 40, 0.5),
        when={"shape": "csc2cos"},
    )
    ripple_db: float = setting(
        0.1,
        "Ripple ±",
        "How far the pattern may stray from the contour, up or down.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 3),
        slider=(0.01, 1.5, 0.01),
    )
    sidelobe_db: float = setting(
        -30.0,
        "Side lobes",
        "The highest level outside the beam, relative to the contour's peak.",
        unit="dB",
        group=_SPEC,
        limits=(-60, -10),
        slider=(-60, -10, 0.5),
    )
    elements: int = setting(
        16,
        "Elements",
        f"The number of elements; at most {MAX_CONVEX_ELEMENTS} with the convex method.",
        group=_SPEC,
        limits=(4, MAX_ELEMENTS),
        slider=(4, 128, 1),
        when=_SYNTHESIS,
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements. Above 0.5 λ the beam may return as a grating lobe.",
        unit="λ",
        group=_SPEC,
        limits=(0.25, 1),
        slider=(0.25, 1, 0.01),
    )

    element_pattern_file: Pattern | None = common.element_pattern(_ELEMENT)
    compensate: bool = setting(
        True,
        "Compensate for it",
        "Off designs for an isotropic element, then reports with the measured one.",
        group=_ELEMENT,
        when={**_MEASURED, **_SYNTHESIS},
    )
    overlay: bool = setting(
        True,
        "Overlay the other case",
        "Also solves with compensation the other way, and draws both.",
        group=_ELEMENT,
        when={**_MEASURED, **_SYNTHESIS},
    )
    element_fit: Literal["spline", "polynomial"] = setting(
        "spline",
        "Fit",
        "The curve through the measurement: a cross-validated spline in θ, or the paper's two "
        "fifth-order polynomials in ψ.",
        group=_ELEMENT,
        choices={"spline": "Smoothing spline", "polynomial": "Polynomials (paper)"},
        when=_MEASURED,
    )

    method: Literal["orchard", "convex", "given"] = setting(
        "orchard",
        "Method",
        "Orchard–Elliott moves the roots and puts every lobe on its level. The convex method "
        "finds the lowest side lobes that any excitation can give.",
        group=_METHOD,
        choices={
            "orchard": "Orchard–Elliott",
            "convex": "Convex optimum",
            "given": "Analyse excitations",
        },
    )
    excitations_file: Excitations | None = setting(
        None,
        "Excitations",
        "Columns element, amplitude and phase_deg, as exported; or amplitude_db; or real and imag.",
        group=_METHOD,
        when={"method": "given"},
        blank="none",
    )
    edges: Literal["pinned", "peak"] = setting(
        "pinned",
        "Edge rule",
        "Pinned holds the ripple out to both edges. The paper puts the beam's peak on the high "
        "edge, and misses a sloping contour there.",
        group=_METHOD,
        choices={"pinned": "Both edges pinned", "peak": "Peak at edge (paper)"},
        when=_ORCHARD,
    )
    sidelobes_left_db: tuple[float, ...] = setting(
        (),
        "Left lobes",
        "Levels lobe by lobe, outward from the beam towards lower θ, such as −40, −40, −35.",
        unit="dB",
        group=_METHOD,
        limits=(-80, -3),
        max_length=MAX_ELEMENTS,
        when=_ORCHARD,
        blank="all alike",
    )
    sidelobes_right_db: tuple[float, ...] = setting(
        (),
        "Right lobes",
        "Levels lobe by lobe, outward from the beam towards higher θ.",
        unit="dB",
        group=_METHOD,
        limits=(-80, -3),
        max_length=MAX_ELEMENTS,
        when=_ORCHARD,
        blank="all alike",
    )
    transition_left_deg: float | None = setting(
        None,
        "Left transition",
        "The width below the start angle in which the beam falls to the side lobes. Empty gives "
        "about two lobe widths.",
        unit="°",
        group=_METHOD,
        limits=(0.05, 180),
        slider=(0.5, 40, 0.5),
        when=_CONVEX,
        blank="auto",
    )
    transition_right_deg: float | None = setting(
        None,
        "Right transition",
        "The same above the stop angle.",
        unit="°",
        group=_METHOD,
        limits=(0.05, 180),
        slider=(0.5, 40, 0.5),
        when=_CONVEX,
        blank="auto",
    )
    overshoot_db: float = setting(
        3.0,
        "Overshoot",
        "How far the pattern may rise above the contour's peak in the transitions.",
        unit="dB",
        group=_METHOD,
        limits=(0, 20),
        slider=(0, 10, 0.1),
        when=_CONVEX,
    )
    find_min_elements: bool = setting(
        False,
        "Find the fewest elements",
        "Also searches for the least number of elements that can meet this mask.",
        group=_METHOD,
        when=_CONVEX,
    )
    flip_rank: int | None = setting(
        None,
        "Root flips",
        "Flipping a root across the unit circle keeps the pattern and changes the excitations. "
        "1 has the least amplitude range. Empty takes that, or the one that quantises best.",
        group=_METHOD,
        limits=(1, MAX_FLIPS),
        slider=(1, MAX_FLIPS, 1),
        when=_SYNTHESIS,
        blank="best",
    )

    phase_bits: int | None = common.phase_bits(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)

    amplitude_sigma_db: float = common.amplitude_sigma(_ERRORS)
    phase_sigma_deg: float = common.phase_sigma(_ERRORS)
    trials: int = common.trials(
        1000, "arrays", group=_ERRORS, limits=(1, 100_000), when=common.WITH_ERRORS
    )
    seed: int = common.seed("errors", group=_ERRORS, when=common.WITH_ERRORS)

    @property
    def interval_deg(self) -> tuple[float, float]:
        """The edges of the shaped region."""
        if self.shape == "table" and self.contour_file:
            return self.contour_file.theta_deg[0], self.contour_file.theta_deg[-1]
        return self.theta_start_deg, self.theta_stop_deg

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg)

    @property
    def is_quantised(self) -> bool:
        return bool(self.phase_bits or self.amplitude_step_db)
