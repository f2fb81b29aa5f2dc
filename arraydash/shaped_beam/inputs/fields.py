"""The keys of a shaped-beam design, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.arrays.ports import Ports
from arraydash.as_built import Excitations
from arraydash.inputs import common
from arraydash.inputs.common import ELEMENT, ERRORS, HARDWARE
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from .beam_fields import CONTOUR, PENCIL, SYNTHESIS, BeamFields
from .uploads import MAX_ELEMENTS

MAX_FLIPS = 64

_METHOD, _LINK = "Method", "EIRP and G/T"
_ORCHARD: Condition = {"method": "orchard"}
_CONVEX: Condition = {"method": "convex"}
_MINIMAX: Condition = {"method": "minimax"}
_BY_ROOTS: Condition = {"method": ("orchard", "convex")}
_BY_MASK: Condition = {"method": ("convex", "minimax"), **CONTOUR}
_TAPER: Condition = {"method": "taper"}
_MEASURED: Condition = {"element_pattern_file": True}


class Fields(BeamFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "shaped-beam"
    uses_file_positions: ClassVar[bool] = True

    element_pattern_file: Pattern | None = common.element_pattern(ELEMENT)
    compensate: bool = setting(
        True,
        "Compensate the element",
        "The synthesis allows for the element pattern. If this is off, it assumes an isotropic "
        "element, and the result is still measured with your element.",
        group=ELEMENT,
        when={**_MEASURED, **SYNTHESIS},
    )
    overlay: bool = setting(
        True,
        "Draw a comparison",
        "The pattern plot also shows the design with the opposite choice of compensation. With the "
        "minimax method, it shows what root synthesis gives on the same coupled array.",
        group=ELEMENT,
        when=(
            {**_MEASURED, **_BY_ROOTS},
            *({**each, **_MINIMAX, **CONTOUR} for each in as_built.WITH_MODEL),
        ),
        view=True,
    )
    element_fit: Literal["spline", "polynomial"] = setting(
        "spline",
        "Element fit",
        "A smooth curve is fitted to the measured element: a cross-validated spline in θ, or the "
        "two fifth-order polynomials in ψ of Bruintjes et al.",
        group=ELEMENT,
        choices={"spline": "Smoothing spline", "polynomial": "Fifth-order polynomials"},
        when=_MEASURED,
    )

    method: Literal["orchard", "convex", "minimax", "taper", "given"] = setting(
        "orchard",
        "Method",
        "For a contour, Orchard–Elliott synthesis puts every lobe on its level, and the convex "
        "method finds the lowest possible side lobes. For a pencil beam, a taper follows the "
        "sliders at once. Minimax designs either on the real array: with coupling, over a band, "
        "and with failed elements.",
        group=_METHOD,
        choices={
            "orchard": "Orchard–Elliott",
            "convex": "Convex optimum",
            "minimax": "Minimax",
            "taper": "Taper and steer",
            "given": "Analyse excitations",
        },
    )
    taper: Literal["uniform", "taylor", "chebyshev"] = setting(
        "uniform",
        "Taper",
        "The taper sets the amplitudes along the array. For a difference beam, the uniform taper "
        "is split in the middle, and Taylor's becomes Bayliss's.",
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
        "Give a table with the columns element, amplitude and phase_deg, such as an exported "
        "excitations.csv. It may have amplitude_db in place of amplitude, or the columns real and "
        "imag.",
        group=_METHOD,
        when={"method": "given"},
        blank="none",
    )
    edges: Literal["pinned", "peak"] = setting(
        "pinned",
        "Contour edges",
        "The synthesis can hold the ripple out to both edges of the shaped region. Bruintjes et "
        "al. instead put the beam's peak on the higher edge, which misses a sloping contour there.",
        group=_METHOD,
        choices={"pinned": "Hold ripple to both edges", "peak": "Peak on the higher edge"},
        when=_ORCHARD,
    )
    sidelobes_left_db: tuple[float, ...] = setting(
        (),
        "Left SLLs",
        "To give each side lobe its own level, list the levels outward from the beam towards lower "
        "θ, such as −40, −40, −35.",
        unit="dB",
        group=_METHOD,
        limits=(-80, -3),
        max_length=MAX_ELEMENTS,
        when=_ORCHARD,
        blank="all alike",
    )
    sidelobes_right_db: tuple[float, ...] = setting(
        (),
        "Right SLLs",
        "To give each side lobe its own level, list the levels outward from the beam towards "
        "higher θ.",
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
        "Below the start angle, the beam must fall to the side-lobe level within this angle. If it "
        "is empty, about two lobe widths are allowed.",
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
        "Above the stop angle, the beam must fall to the side-lobe level within this angle. If it "
        "is empty, about two lobe widths are allowed.",
        unit="°",
        group=_METHOD,
        limits=(0.05, 180),
        slider=(0.5, 40, 0.5),
        when=_BY_MASK,
        blank="auto",
    )
    overshoot_db: float = setting(
        3.0,
        "Peak over contour",
        "Beside the shaped region, the pattern may rise this far above the top of the contour.",
        unit="dB",
        group=_METHOD,
        limits=(0, 20),
        slider=(0, 10, 0.1),
        when=CONTOUR,
    )
    max_skirt_db: float | None = setting(
        None,
        "Skirt limit",
        "The skirt is the part of the beam between the shaped region and the side lobes. It may "
        "climb this far above the nearer edge of the contour. If it is empty, a strict verdict "
        "allows 6 dB.",
        unit="dB",
        group=_METHOD,
        limits=(0, 100),
        when=CONTOUR,
        blank="auto",
    )
    max_range_db: float = setting(
        25.0,
        "Amplitude range",
        "The strongest element may exceed the weakest by at most this much. With 0, the beam is "
        "shaped by phase alone.",
        unit="dB",
        group=_METHOD,
        limits=(0, 120),
        slider=(0, 40, 0.5),
        when=({**_MINIMAX, **CONTOUR}, {**_MINIMAX, "difference": "none"}),
    )
    find_min_elements: bool = setting(
        False,
        "Find the fewest elements",
        "The convex method also searches for the smallest number of elements that can meet this "
        "mask.",
        group=_METHOD,
        when=_CONVEX,
    )
    flip_rank: int | None = setting(
        None,
        "Root flip",
        "Flipping roots across the unit circle changes the excitations and keeps the pattern. The "
        "choices are ranked by amplitude range, and 1 has the smallest. If it is empty, choice 1 "
        "is used, or one that passes after quantisation.",
        group=_METHOD,
        limits=(1, MAX_FLIPS),
        slider=(1, MAX_FLIPS, 1),
        when=_BY_ROOTS,
        blank="best",
    )
    strict: bool = common.strict(_METHOD)

    phase_bits: int | None = common.phase_bits(HARDWARE)
    phase_codes: Literal["advance", "delay"] = common.phase_codes(HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(HARDWARE)
    element_steering: Literal["phase", "delay"] = setting(
        "phase",
        "Steering",
        "A beam that is steered by phase squints across the band. True time delay holds it still.",
        group=HARDWARE,
        choices={"phase": "Phase shifters", "delay": "True time delay"},
        when=PENCIL,
    )
    delay_step_ps: float | None = common.delay_step(
        HARDWARE, {**PENCIL, "element_steering": "delay"}
    )
    max_band_loss_db: float | None = common.max_band_loss(
        HARDWARE, {**PENCIL, "difference": "none", "fractional_bandwidth": True}
    )

    element_power_dbm: float | None = common.element_power(_LINK)
    noise_figure_db: float | None = common.noise_figure(_LINK)
    antenna_temperature_k: float = common.antenna_temperature(_LINK)

    amplitude_sigma_db: float = common.amplitude_sigma(ERRORS)
    phase_sigma_deg: float = common.phase_sigma(ERRORS)
    trials: int = common.trials(
        1000, "arrays", group=ERRORS, limits=(1, 100_000), when=common.WITH_ERRORS
    )
    min_yield_frac: float | None = common.min_yield(ERRORS)
    seed: int = common.seed(
        "errors and the minimax method's starting points",
        group=ERRORS,
        when=(*common.WITH_ERRORS, _MINIMAX),
    )

    failed_elements: tuple[int, ...] = setting(
        (),
        "Failed elements",
        "List the elements that are off but still terminated. Elements count from 1.",
        group=HARDWARE,
        limits=(1, MAX_ELEMENTS),
        max_length=MAX_ELEMENTS,
        blank="none",
    )
    max_reflected_frac: float | None = common.max_reflected(as_built.GROUP, as_built.WITH_MODEL)

    def nominal(self) -> as_built.Nominal:
        """Return the number, spacing and band of the elements, before any file of the array."""
        band = self.fractional_bandwidth
        if not (given := self.given):
            return as_built.Nominal(self.elements, self.spacing_wl, band)
        own = given.positions_wl(self.frequency_ghz and LIGHT_MM_GHZ / self.frequency_ghz)
        positions = () if own is None else tuple(own.tolist())
        count, ports = len(given.amplitude), Ports(names=given.port_names)
        return as_built.Nominal(count, self.spacing_wl, band, None, positions, ports=ports)

    @property
    def given(self) -> Excitations | None:
        """Return the excitations that are to be analysed, in the array's order of ports,
        or None.
        """
        file = self.excitations_file if self.method == "given" else None
        return file and file.in_order_of(self.file_ports)

    @property
    def has_contour(self) -> bool:
        """Return whether levels count from a contour, and not from the pattern's own peak."""
        return self.shape not in ("none", "pencil")

    @property
    def is_difference(self) -> bool:
        return self.shape == "pencil" and self.difference != "none"

    @property
    def has_delays(self) -> bool:
        return self.shape == "pencil" and self.element_steering == "delay"

    @property
    def start_elevation_deg(self) -> float:
        """Return the elevation at which a cosecant contour starts."""
        return self.csc_start_deg if self.tilt_deg is None else self.theta_start_deg + self.tilt_deg

    @property
    def compensates(self) -> bool:
        """Return whether the synthesis allows for the element. Without a file, it always does."""
        return self.compensate or not self.element_pattern_file

    @property
    def interval_deg(self) -> tuple[float, float]:
        """Return the start and stop angles of the shaped region."""
        if self.shape == "table" and self.contour_file:
            return self.contour_file.theta_deg[0], self.contour_file.theta_deg[-1]
        return self.theta_start_deg, self.theta_stop_deg

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg)

    @property
    def is_quantised(self) -> bool:
        return bool(self.phase_bits or self.amplitude_step_db)
