"""The keys of a shaped-beam design, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.arrays.ports import Ports
from arraydash.as_built import Excitations
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .beam_fields import CONTOUR, PENCIL, SYNTHESIS, BeamFields
from .uploads import MAX_ELEMENTS

MAX_FLIPS = 64

_ELEMENT, _METHOD, _LINK = "Measured element", "Method", "EIRP and G/T"
_HARDWARE, _ERRORS = "Quantisation", "Tolerances"
_ORCHARD: Condition = {"method": "orchard"}
_CONVEX: Condition = {"method": "convex"}
_MINIMAX: Condition = {"method": "minimax"}
_BY_ROOTS: Condition = {"method": ("orchard", "convex")}
_BY_MASK: Condition = {"method": ("convex", "minimax"), **CONTOUR}
_TAPER: Condition = {"method": "taper"}
_MEASURED: Condition = {"element_pattern_file": True}


class Fields(BeamFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "shaped-beam"
    uses_file_positions: ClassVar[bool] = True

    element_pattern_file: Pattern | None = common.element_pattern(_ELEMENT)
    compensate: bool = setting(
        True,
        "Compensate for it",
        "Off designs for an isotropic element, then reports with the measured one.",
        group=_ELEMENT,
        when={**_MEASURED, **SYNTHESIS},
    )
    overlay: bool = setting(
        True,
        "Comparison",
        "Also draws the design with compensation the other way; with the minimax method, that of "
        "root synthesis on the same coupled array.",
        group=_ELEMENT,
        when=(
            {**_MEASURED, **_BY_ROOTS},
            *({**each, **_MINIMAX, **CONTOUR} for each in as_built.WITH_MODEL),
        ),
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

    method: Literal["orchard", "convex", "minimax", "taper", "given"] = setting(
        "orchard",
        "Method",
        "For a contour, Orchard–Elliott synthesis puts every lobe on its level, and the convex "
        "method finds the lowest possible side lobes. For a pencil beam, a taper follows the "
        "sliders at once. Minimax designs either on the real array: with coupling, over a band, "
        "and round failed elements.",
        group=_METHOD,
        choices={
            "orchard": "Orchard–Elliott",
            "convex": "Convex optimum",
            "minimax": "Minimax, as built",
            "taper": "Taper and steer",
            "given": "Analyse excitations",
        },
    )
    taper: Literal["uniform", "taylor", "chebyshev"] = setting(
        "uniform",
        "Taper",
        "The amplitudes along the array. For a difference beam, the uniform taper is split in "
        "the middle, and Taylor's becomes Bayliss's.",
        group=_METHOD,
        choices={"uniform": "Uniform", "taylor": "Taylor", "chebyshev": "Chebyshev"},
        when=_TAPER,
    )
    taper_sidelobe_db: float = common.taper_sidelobe(
        _METHOD, {**_TAPER, "taper": ("taylor", "chebyshev")}
    )
    nbar: int = common.nbar(_METHOD, {**_TAPER, "taper": "taylor"})
    difference: Literal["none", "x"] = setting(
        "none",
        "Difference beam",
        "A monopulse difference beam has its null in the steered direction, and its levels count "
        "from its higher peak. Its sum beam is exported beside it.",
        group=_METHOD,
        choices={"none": "None", "x": "Along the array"},
        when=PENCIL,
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
        when=CONTOUR,
    )
    max_skirt_db: float | None = setting(
        None,
        "Skirt limit",
        "How far the beam's skirt may climb above the edge of the contour beside it. If it is "
        "empty, a strict verdict allows 6 dB.",
        unit="dB",
        group=_METHOD,
        limits=(0, 100),
        when=CONTOUR,
        blank="auto",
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
        when=({**_MINIMAX, **CONTOUR}, {**_MINIMAX, "difference": "none"}),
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
    phase_codes: Literal["advance", "delay"] = common.phase_codes(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)
    element_steering: Literal["phase", "delay"] = setting(
        "phase",
        "Steering",
        "A beam that is steered by phase squints across the band. True time delay holds it still.",
        group=_HARDWARE,
        choices={"phase": "Phase shifters", "delay": "True time delay"},
        when=PENCIL,
    )
    delay_step_ps: float | None = common.delay_step(
        _HARDWARE, {**PENCIL, "element_steering": "delay"}
    )
    max_band_loss_db: float | None = common.max_band_loss(
        _HARDWARE, {**PENCIL, "difference": "none", "fractional_bandwidth": True}
    )

    element_power_dbm: float | None = common.element_power(_LINK)
    noise_figure_db: float | None = common.noise_figure(_LINK)
    antenna_temperature_k: float = common.antenna_temperature(_LINK)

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
    max_reflected_frac: float | None = common.max_reflected(as_built.GROUP, as_built.WITH_MODEL)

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
    def has_contour(self) -> bool:
        """Whether levels count from a contour, and not from the pattern's own peak."""
        return self.shape not in ("none", "pencil")

    @property
    def is_difference(self) -> bool:
        return self.shape == "pencil" and self.difference != "none"

    @property
    def has_delays(self) -> bool:
        return self.shape == "pencil" and self.element_steering == "delay"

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
