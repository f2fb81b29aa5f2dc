"""The keys of a shaped-beam design, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.arrays.ports import Ports
from arraydash.as_built import Excitations
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .uploads import MAX_ELEMENTS, Contour

MAX_CONVEX_ELEMENTS = 128
"""For the minimax method too."""
MAX_FLIPS = 64
COSECANTS = ("csc2", "csc2cos")

_SPEC, _ELEMENT, _METHOD = "Specification", "Measured element", "Method"
_HARDWARE, _ERRORS = "Quantisation", "Tolerances"
_ORCHARD: Condition = {"method": "orchard"}
_CONVEX: Condition = {"method": "convex"}
_MINIMAX: Condition = {"method": "minimax"}
_BY_ROOTS: Condition = {"method": ("orchard", "convex")}
_BY_MASK: Condition = {"method": ("convex", "minimax")}
_SYNTHESIS: Condition = {"method": ("orchard", "convex", "minimax")}
_FORMULA: Condition = {"shape": ("ramp", "flat", *COSECANTS)}
_CONTOUR: Condition = {"shape": ("ramp", "flat", *COSECANTS, "table")}
_MEASURED: Condition = {"element_pattern_file": True}


class Fields(as_built.AsBuiltFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "shaped-beam"
    uses_file_positions: ClassVar[bool] = True

    shape: Literal["ramp", "flat", "csc2", "csc2cos", "table", "none"] = setting(
        "ramp",
        "Contour",
        "The level that the beam is to follow. Its highest value is 0 dB. Given excitations "
        "can be analysed with none.",
        group=_SPEC,
        choices={
            "ramp": "Ramp",
            "flat": "Flat top",
            "csc2": "csc²",
            "csc2cos": "csc² · cos",
            "table": "Uploaded table",
            "none": "None: from the peak",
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
    tilt_deg: float | None = setting(
        None,
        "Mounting tilt",
        "The elevation of the array's broadside, so that elevation is θ plus this. It then sets "
        "the elevation at the start. On the page, the sector stays put as the array tilts.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-30, 45, 0.5),
        when={"shape": COSECANTS},
        blank="none",
    )
    csc_start_deg: float = setting(
        10.0,
        "Start elevation",
        "The elevation ε at the start angle, in csc²ε. Smaller is steeper.",
        unit="°",
        group=_SPEC,
        limits=(0.5, 80),
        slider=(2, 40, 0.5),
        when={"shape": COSECANTS, "tilt_deg": None},
    )
    ripple_db: float = setting(
        0.1,
        "Ripple ±",
        "How far the pattern may stray from the contour, up or down.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 3),
        slider=(0.01, 1.5, 0.01),
        when=_CONTOUR,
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
        f"The number of elements; at most {MAX_CONVEX_ELEMENTS} with the convex or minimax method.",
        group=_SPEC,
        limits=(4, MAX_ELEMENTS),
        slider=(4, 128, 1),
        when=_SYNTHESIS,
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements. Above 0.5 λ the beam may return as a grating lobe. "
        "Positions that are listed, or in a file of excitations, replace it.",
        unit="λ",
        group=_SPEC,
        limits=(0.25, 1),
        slider=(0.25, 1, 0.01),
    )
    frequency_ghz: float | None = as_built.frequency(_SPEC)
    fractional_bandwidth: float = setting(
        0.0,
        "Bandwidth",
        "The specification must hold across this band, given as a share of the centre frequency "
        "or with a unit such as MHz. The excitations stay the same across it, so the beam squints.",
        unit="f₀",
        group=_SPEC,
        limits=(0, 1),
        slider=(0, 0.2, 0.005),
        shown_in="%",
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
        "Comparison",
        "Also draws the design with compensation the other way; with the minimax method, that of "
        "root synthesis on the same coupled array.",
        group=_ELEMENT,
        when=({**_MEASURED, **_BY_ROOTS}, *({**each, **_MINIMAX} for each in as_built.WITH_MODEL)),
        view=True,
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

    method: Literal["orchard", "convex", "minimax", "given"] = setting(
        "orchard",
        "Method",
        "Orchard–Elliott moves the roots and puts every lobe on its level. The convex method "
        "finds the lowest side lobes that any excitation can give. Minimax designs on the array "
        "as built: with coupling, over a band, and round failed elements.",
        group=_METHOD,
        choices={
            "orchard": "Orchard–Elliott",
            "convex": "Convex optimum",
            "minimax": "Minimax, as built",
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
        when=_BY_MASK,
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
        when=_BY_MASK,
        blank="auto",
    )
    overshoot_db: float = setting(
        3.0,
        "Overshoot",
        "How far the pattern may rise above the contour's peak, beside the shaped region.",
        unit="dB",
        group=_METHOD,
        limits=(0, 20),
        slider=(0, 10, 0.1),
        when=_CONTOUR,
    )
    max_range_db: float = setting(
        25.0,
        "Amplitude range",
        "The most by which the strongest element may exceed the weakest. 0 shapes the beam by "
        "phase alone.",
        unit="dB",
        group=_METHOD,
        limits=(0, 120),
        slider=(0, 40, 0.5),
        when=_MINIMAX,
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
        "1 has the least amplitude range. Empty takes that, or one that passes when quantised.",
        group=_METHOD,
        limits=(1, MAX_FLIPS),
        slider=(1, MAX_FLIPS, 1),
        when=_BY_ROOTS,
        blank="best",
    )
    strict: bool = common.strict(_METHOD)

    phase_bits: int | None = common.phase_bits(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)

    amplitude_sigma_db: float = common.amplitude_sigma(_ERRORS)
    phase_sigma_deg: float = common.phase_sigma(_ERRORS)
    trials: int = common.trials(
        1000, "arrays", group=_ERRORS, limits=(1, 100_000), when=common.WITH_ERRORS
    )
    min_yield_frac: float | None = common.min_yield(_ERRORS)
    seed: int = common.seed(
        "errors, and starts of the minimax method",
        group=_ERRORS,
        when=(*common.WITH_ERRORS, _MINIMAX),
    )

    failed_elements: tuple[int, ...] = setting(
        (),
        "Failed elements",
        "Those that are off but still terminated, counted from 1.",
        group=as_built.GROUP,
        limits=(1, MAX_ELEMENTS),
        max_length=MAX_ELEMENTS,
        blank="none",
    )

    def nominal(self) -> as_built.Nominal:
        band = self.fractional_bandwidth
        if not (given := self.given):
            return as_built.Nominal(self.elements, self.spacing_wl, band)
        own = given.positions_wl(self.frequency_ghz and LIGHT_MM_GHZ / self.frequency_ghz)
        positions = () if own is None else tuple(own.tolist())
        count, ports = len(given.amplitude), Ports(names=given.port_names)
        return as_built.Nominal(count, self.spacing_wl, band, None, positions, ports=ports)

    @property
    def given(self) -> Excitations | None:
        """The excitations, if they are to be analysed, in the order of the array's ports."""
        file = self.excitations_file if self.method == "given" else None
        return file and file.in_order_of(self.file_ports)

    @property
    def start_elevation_deg(self) -> float:
        return self.csc_start_deg if self.tilt_deg is None else self.theta_start_deg + self.tilt_deg

    @property
    def compensates(self) -> bool:
        """The switch counts only where it shows."""
        return self.compensate or not self.element_pattern_file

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
