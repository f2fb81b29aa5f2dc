"""The keys of a planar array, each with its label, unit and limits."""

from typing import Any, ClassVar, Literal

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.arrays.lattice import Lattice
from arraydash.arrays.ports import Ports
from arraydash.as_built.placement import own_aperture
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting

from . import feed_fields as feed
from . import sites
from .array_fields import ArrayFields
from .beam_fields import SYNTHESIS
from .positions import MAX_ELEMENTS, Positions

_HARDWARE, _BEAMS, _LINK = "Hardware", "Beam table", "EIRP and G/T"
_ERRORS, _VIEW = "Random errors", "View"
_TABLE: Condition = {"beams_az_deg": True}
_WITH_ERRORS = (*common.WITH_ERRORS, {"failure_frac": True})


def _beams(default: tuple[float, ...], label: str, help: str, **stated: Any) -> Any:
    return setting(
        default, label, help, unit="°", group=_BEAMS, limits=(-89, 89), max_length=256, **stated
    )


def _coverage(angle: str, example: str) -> Any:
    help = (
        f"Give the lowest and the highest {angle} of the region to cover, such as {example}. The "
        "worst gain and EIRP are sought within it."
    )
    stated: Any = {"limits": (-90, 90), "max_length": 2, "when": _TABLE, "blank": "the beams'"}
    return setting((), f"Coverage {angle}", help, unit="°", group=_BEAMS, **stated)


class Fields(ArrayFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "planar-array"

    failed_elements: tuple[int, ...] = setting(
        (),
        "Failed elements",
        "List the failed elements by their numbers in build.csv. You can also click an element in "
        "the Aperture tab to fail or restore it.",
        group=_HARDWARE,
        limits=(1, MAX_ELEMENTS),
        max_length=MAX_ELEMENTS,
        blank="none",
    )
    reoptimise: bool = setting(
        True,
        "Repair",
        "The synthesis designs for the working elements alone. If this is off, it designs for all "
        "elements, and the failed ones are then switched off.",
        group=_HARDWARE,
        when={**SYNTHESIS, "failed_elements": True},
    )
    phase_bits: int | None = common.phase_bits(_HARDWARE)
    phase_codes: Literal["advance", "delay"] = common.phase_codes(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)
    search_codes: bool = setting(
        False,
        "Search the codes",
        "The shifter and attenuator codes are searched for the lowest side lobes, instead of being "
        "rounded. That takes about a second for one beam, and about 10 s for a whole table.",
        group=_HARDWARE,
        when=[{"phase_bits": True}, {"amplitude_step_db": True}],
    )
    fractional_bandwidth: float = setting(
        0.0,
        "Bandwidth",
        "Give the bandwidth as a share of the centre frequency, or with a unit such as MHz. A beam "
        "that is steered by phase squints across it. With a strict verdict the mask must hold at "
        "its edges too, and a synthesis designs for them. Otherwise a miss there is a warning.",
        unit="f₀",
        group=_HARDWARE,
        limits=(0, 1),
        slider=(0, 0.2, 0.005),
        shown_in="%",
    )
    max_band_loss_db: float | None = common.max_band_loss(_HARDWARE, {"fractional_bandwidth": True})
    max_reflected_frac: float | None = common.max_reflected(
        _HARDWARE, ({"coupling_file": True}, {"dipole_length_wl": True})
    )

    element_steering: Literal["phase", "delay", "none"] = feed.ELEMENT_STEERING
    delay_step_ps: float | None = feed.DELAY_STEP
    subarray_columns: int = feed.subarray_size("columns", "x")
    subarray_rows: int = feed.subarray_size("rows", "y")
    subarray_steering: Literal["phase", "delay"] = feed.SUBARRAY_STEERING
    element_weights: bool = feed.ELEMENT_WEIGHTS

    beams_az_deg: tuple[float, ...] = _beams(
        (),
        "Azimuths",
        "The codebook has a beam for each azimuth at each elevation. List the angles, or give a "
        "range as start:step:stop, such as -60:15:60.",
        blank="no table",
    )
    beams_el_deg: tuple[float, ...] = _beams(
        (0.0,),
        "Elevations",
        "List the elevations of the codebook's beams, measured up from the x, z plane. A beam "
        "points to u = cos el sin az and v = sin el.",
        when=_TABLE,
    )
    coverage_az_deg: tuple[float, ...] = _coverage("azimuth", "-60, 60")
    coverage_el_deg: tuple[float, ...] = _coverage("elevation", "-15, 15")

    element_power_dbm: float | None = common.element_power(_LINK)
    noise_figure_db: float | None = common.noise_figure(_LINK)
    antenna_temperature_k: float = common.antenna_temperature(_LINK)

    amplitude_sigma_db: float = common.amplitude_sigma(_ERRORS)
    phase_sigma_deg: float = common.phase_sigma(_ERRORS)
    failure_frac: float = setting(
        0.0,
        "Failure rate",
        "In each trial, each element has failed with this probability. The beamformer does not "
        "know which ones have.",
        group=_ERRORS,
        limits=(0, 0.9),
        slider=(0, 0.2, 0.005),
        shown_in="%",
    )
    min_yield_frac: float | None = common.min_yield(_ERRORS, _WITH_ERRORS)
    trials: int = common.trials(200, "arrays", group=_ERRORS, limits=(1, 10_000), when=_WITH_ERRORS)
    seed: int = common.seed(
        "errors and the starting points of a footprint or a thinned array",
        group=_ERRORS,
        when=(*_WITH_ERRORS, {"method": ("footprint", "thinned")}),
    )

    depth_db: float = setting(
        50.0,
        "Dynamic range",
        "The plots reach this far below the peak. The cuts go deeper if a null needs it.",
        unit="dB",
        group=_VIEW,
        limits=(3, 150),
        slider=(10, 100, 5),
        view=True,
    )

    @property
    def grid(self) -> Lattice | None:
        """The stated lattice. `specify.lattice` says whether the elements really lie on it."""
        if self.positions_file:
            return None
        spacings, is_triangular = (
            (self.spacing_x_wl, self.spacing_y_wl),
            self.lattice == "triangular",
        )
        return Lattice(self.columns, self.rows, *spacings, is_triangular, self.outline)

    @property
    def given(self) -> as_built.PanelExcitations | None:
        """The excitations, if they are to be analysed, in the order of the array's ports."""
        file = self.excitations_file if self.method == "given" else None
        return file and file.in_order_of(self.file_ports)

    @property
    def leading_ports(self) -> Ports:
        ports = super().leading_ports
        if ports or ports.names or not self.positions_file:
            return ports
        return sites.in_order_of(self.positions_file, self.embedded_patterns_file).ports

    @property
    def positions_in_use(self) -> Positions | as_built.PanelExcitations | None:
        """The table that states the positions in place of the lattice, if any does."""
        if self.positions_file:
            return sites.in_order_of(self.positions_file, self.embedded_patterns_file)
        return given if (given := self.given) and given.places else None

    def nominal(self) -> as_built.Nominal:
        patterns, table = self.embedded_patterns_file, self.positions_in_use
        listed = (
            own_aperture(patterns, self.centre_ghz) if patterns and patterns.places_mm else None
        )
        if table:
            aperture = sites.of_file(table, patterns, self.known_frequency_ghz)[0]
        else:
            assert self.grid
            aperture = listed or sites.of_lattice(self.grid)
        names = given.port_names if (given := self.given) else ()
        ports = Ports(names=names if len(names) == aperture.size else ())
        band = self.fractional_bandwidth
        return as_built.Nominal(aperture.size, 0, band, None, aperture=aperture, ports=ports)

    @property
    def elements(self) -> int:
        """The number of elements, including any that have failed."""
        patterns = self.embedded_patterns_file
        if table := self.positions_in_use:
            return len(table.x if isinstance(table, Positions) else table.places)
        assert self.grid
        return patterns.elements if patterns and patterns.places_mm else self.grid.sites[0].size

    @property
    def length_unit(self) -> tuple[str, float]:
        """The unit of length in the aperture's plots, and one wavelength in that unit."""
        frequency_ghz = self.known_frequency_ghz
        return ("mm", LIGHT_MM_GHZ / frequency_ghz) if frequency_ghz else ("λ", 1.0)

    @property
    def has_footprint(self) -> bool:
        """Whether the pattern is judged over a polygon."""
        is_given = self.method == "given"
        return self.method == "footprint" or (is_given and self.judged_as == "footprint")

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg or self.failure_frac)

    @property
    def has_steps(self) -> bool:
        return bool(self.phase_bits or self.amplitude_step_db)

    @property
    def is_searched(self) -> bool:
        return self.method in ("pencil", "thinned", "footprint") and self.optimise

    @property
    def is_phase_only(self) -> bool:
        return self.method == "footprint" and self.control == "phase"

    @property
    def uses_taper(self) -> bool:
        has_tapered_table = bool(self.beams_az_deg) and self.method != "thinned"
        return self.method == "taper" or self.is_phase_only or has_tapered_table

    @property
    def has_subarrays(self) -> bool:
        return self.subarray_columns * self.subarray_rows > 1

    @property
    def has_delays(self) -> bool:
        return "delay" in (self.element_steering, self.subarray_steering)

    @property
    def shares_weights(self) -> bool:
        """Whether each subarray has one weight, and not each element."""
        return self.has_subarrays and (self.element_steering == "none" or not self.element_weights)

    @property
    def is_difference(self) -> bool:
        return self.difference != "none"

    @property
    def describes_table(self) -> bool:
        """Whether the cards and the main plot are the table's. A synthesised beam keeps its own."""
        return bool(self.beams_az_deg) and self.method in ("taper", "thinned")

    @property
    def beam_angles_deg(self) -> list[tuple[float, float]]:
        """The azimuth and elevation of each beam of the table, azimuth fastest."""
        return [(az, el) for el in self.beams_el_deg or (0.0,) for az in self.beams_az_deg]
