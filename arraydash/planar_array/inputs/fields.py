"""The keys of a planar array, each with its label, unit and limits."""

from typing import Any, ClassVar, Literal

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.arrays.ports import Ports
from arraydash.as_built.placement import own_aperture
from arraydash.as_built.uploads.element import ElementSphere
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting

from ..physics.lattice import Lattice
from . import sites
from .beam_fields import PENCIL, SYNTHESIS, WITH_FOOTPRINT, BeamFields
from .positions import MAX_ELEMENTS, Positions
from .rows import Corner, Null
from .uploads import MAX_CORNERS, Footprint

MAX_SIDE = 300
_ARRAY, _AREA, _NULLS = "Array", "Footprint", "Nulls"
_METHOD, _ELEMENT, _HARDWARE = "Method", "Element", "Hardware"
_BEAMS, _LINK, _ERRORS, _VIEW = "Beam table", "EIRP and G/T", "Errors", "View"

_LATTICE: Condition = {"positions_file": False}
_FOOTPRINT: Condition = {"method": "footprint"}
_ONE_ELEMENT: Condition = {"dipole_length_wl": False, "element_pattern_file": False}
_TAPERED: tuple[Condition, ...] = (
    {"method": "taper"},
    {"method": "footprint", "control": "phase"},
    {"beams_az_deg": True},
)
_WITH_ERRORS = (*common.WITH_ERRORS, {"failure_frac": True})


def _tapered_by(*kinds: str) -> tuple[Condition, ...]:
    return tuple({**each, "taper": kinds} for each in _TAPERED)


def _count(label: str, axis: str) -> Any:
    help = f"The number of sites along {axis}."
    stated: Any = {"limits": (1, MAX_SIDE), "slider": (2, 64, 1), "when": _LATTICE}
    return setting(16, label, help, group=_ARRAY, **stated)


def _spacing(axis: str, between: str) -> Any:
    stated: Any = {"limits": (0.05, 10), "slider": (0.3, 1.2, 0.01), "when": _LATTICE}
    help = f"The distance between {between}."
    return setting(0.5, f"Spacing in {axis}", help, unit="λ", group=_ARRAY, shown_in="mm", **stated)


def _beams(default: tuple[float, ...], label: str, help: str, **stated: Any) -> Any:
    return setting(
        default, label, help, unit="°", group=_BEAMS, limits=(-89, 89), max_length=256, **stated
    )


class Fields(BeamFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "planar-array"

    columns: int = _count("Columns", "x")
    rows: int = _count("Rows", "y")
    spacing_x_wl: float = _spacing("x", "neighbours in a row")
    spacing_y_wl: float = _spacing("y", "rows")
    lattice: Literal["rectangular", "triangular"] = setting(
        "rectangular",
        "Lattice",
        "Triangular moves the rows by a quarter of the spacing, to the left and right in turn.",
        group=_ARRAY,
        choices={"rectangular": "Rectangular", "triangular": "Triangular"},
        when=_LATTICE,
    )
    outline: Literal["rectangle", "circle", "ellipse"] = setting(
        "rectangle",
        "Outline",
        "An ellipse or a circle keeps the sites on or within the largest that fits.",
        group=_ARRAY,
        choices={"rectangle": "Rectangle", "circle": "Circle", "ellipse": "Ellipse"},
        when=_LATTICE,
    )
    positions_file: Positions | None = setting(
        None,
        "Element positions",
        "A table of x, y and perhaps z, in wavelengths or any unit of length, with each element's "
        "number or name if it has one. It replaces the lattice.",
        group=_ARRAY,
        blank="the lattice",
    )

    footprint: tuple[Corner, ...] = setting(
        (),
        "Corners",
        "In order round the area. Draw it on the map, or click there to add or remove a corner.",
        group=_AREA,
        max_length=MAX_CORNERS + 1,
        when=[{**each, "footprint_file": False} for each in WITH_FOOTPRINT],
        blank="none",
    )
    footprint_file: Footprint | None = setting(
        None,
        "Footprint file",
        "A table of u and v, of θ and φ, or of azimuth and elevation. It replaces the corners.",
        group=_AREA,
        when=WITH_FOOTPRINT,
        blank="the corners",
    )
    nulls: tuple[Null, ...] = setting(
        (),
        "Null regions",
        "Cones in which the level has a limit of its own. A taper cannot place nulls, so on the "
        "page the first one changes a tapered beam to the minimum SLL.",
        group=_NULLS,
        max_length=32,
        blank="none",
    )

    control: Literal["amplitude-phase", "phase"] = setting(
        "amplitude-phase",
        "Control",
        "Phase alone keeps the taper, and so uses far more of the amplifiers' power.",
        group=_METHOD,
        choices={"amplitude-phase": "Amplitude and phase", "phase": "Phase only"},
        when=_FOOTPRINT,
    )
    taper: Literal["uniform", "taylor", "chebyshev", "circular-taylor"] = setting(
        "uniform",
        "Taper",
        "Taylor and Chebyshev are a column's taper times a row's. Circular Taylor lies on the "
        "outline's ellipse, or on a circle λ/4 beyond the farthest of own positions.",
        group=_METHOD,
        choices={
            "uniform": "Uniform",
            "taylor": "Taylor",
            "chebyshev": "Chebyshev",
            "circular-taylor": "Circular Taylor",
        },
        when=_TAPERED,
    )
    taper_sidelobe_db: float = common.taper_sidelobe(
        _METHOD, _tapered_by("taylor", "chebyshev", "circular-taylor")
    )
    nbar: int = common.nbar(_METHOD, _tapered_by("taylor", "circular-taylor"))
    min_efficiency_frac: float = setting(
        0.5,
        "Minimum taper efficiency",
        "A floor on the taper efficiency, which rules out superdirective weights.",
        group=_METHOD,
        limits=(0.01, 0.99),
        slider=(0.2, 0.95, 0.01),
        when=PENCIL,
        shown_in="%",
    )
    optimise: bool = setting(
        True,
        "Optimise",
        "Off judges the classical design on the same mask: the best Taylor taper, the windowed "
        "transform, or a quadratic phase.",
        group=_METHOD,
        when=SYNTHESIS,
    )
    margin_db: float = setting(
        0.1,
        "Margin",
        "How far within its limits the search aims, to leave room for steps and errors: on nulls, "
        "on a footprint's side lobes, and a quarter of it on ripple.",
        unit="dB",
        group=_METHOD,
        limits=(0, 20),
        slider=(0, 6, 0.1),
        when={**SYNTHESIS, "optimise": True},
    )
    strict: bool = common.strict(_METHOD)

    element_cos_power: float = setting(
        1.0,
        "Element exponent q",
        "The element's power gain is cos θ to this power, with nothing behind.",
        group=_ELEMENT,
        limits=(0, 30),
        slider=(0, 4, 0.1),
        when=_ONE_ELEMENT,
    )
    element_pattern_file: ElementSphere | None = setting(
        None,
        "Element pattern",
        "The gain of one element over the sphere, at any dB offset, from any pattern file. "
        "Complex fields give its polarisation too.",
        group=_ELEMENT,
        blank="cos θ",
    )

    failed_elements: tuple[int, ...] = setting(
        (),
        "Failed elements",
        "Their numbers, as in build.csv. A click on the aperture fails one, or restores it.",
        group=_HARDWARE,
        limits=(1, MAX_ELEMENTS),
        max_length=MAX_ELEMENTS,
        blank="none",
    )
    reoptimise: bool = setting(
        True,
        "Repair",
        "Synthesise on the working elements. Off synthesises first, and then fails them.",
        group=_HARDWARE,
        when={**SYNTHESIS, "failed_elements": True},
    )
    phase_bits: int | None = common.phase_bits(_HARDWARE)
    phase_codes: Literal["advance", "delay"] = common.phase_codes(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)
    fractional_bandwidth: float = setting(
        0.0,
        "Bandwidth",
        "The band over the centre frequency, or with a unit such as MHz. The weights stay the same "
        "across it, so the beam squints. A miss at its edges is a warning.",
        unit="f₀",
        group=_HARDWARE,
        limits=(0, 1),
        slider=(0, 0.2, 0.005),
        shown_in="%",
    )

    beams_az_deg: tuple[float, ...] = _beams(
        (), "Azimuths", "A tapered beam for each azimuth at each elevation.", blank="no table"
    )
    beams_el_deg: tuple[float, ...] = _beams(
        (0.0,), "Elevations", "u = cos el sin az, and v = sin el.", when={"beams_az_deg": True}
    )

    element_power_dbm: float | None = common.element_power(_LINK)
    noise_figure_db: float | None = common.noise_figure(_LINK)
    antenna_temperature_k: float = common.antenna_temperature(_LINK)

    amplitude_sigma_db: float = common.amplitude_sigma(_ERRORS)
    phase_sigma_deg: float = common.phase_sigma(_ERRORS)
    failure_frac: float = setting(
        0.0,
        "Failure rate",
        "The chance that each element has failed, unknown to the beamformer.",
        group=_ERRORS,
        limits=(0, 0.9),
        slider=(0, 0.2, 0.005),
        shown_in="%",
    )
    min_yield_frac: float | None = common.min_yield(_ERRORS, _WITH_ERRORS)
    trials: int = common.trials(200, "arrays", group=_ERRORS, limits=(1, 10_000), when=_WITH_ERRORS)
    seed: int = common.seed(
        "errors, and the same starts for a footprint",
        group=_ERRORS,
        when=(*_WITH_ERRORS, _FOOTPRINT),
    )

    depth_db: float = setting(
        50.0,
        "Dynamic range of plots",
        "How far below the peak the plots reach. The cuts go deeper if a null needs it.",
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
        """With any that have failed."""
        patterns = self.embedded_patterns_file
        if table := self.positions_in_use:
            return len(table.x if isinstance(table, Positions) else table.places)
        assert self.grid
        return patterns.elements if patterns and patterns.places_mm else self.grid.sites[0].size

    @property
    def length_unit(self) -> tuple[str, float]:
        """That of the aperture's plots, and how many of it make a wavelength."""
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
        return self.method in ("pencil", "footprint") and self.optimise

    @property
    def is_phase_only(self) -> bool:
        return self.method == "footprint" and self.control == "phase"

    @property
    def uses_taper(self) -> bool:
        return self.method == "taper" or self.is_phase_only or bool(self.beams_az_deg)

    @property
    def beam_angles_deg(self) -> list[tuple[float, float]]:
        """The azimuth and elevation of each beam of the table, azimuth fastest."""
        return [(az, el) for el in self.beams_el_deg or (0.0,) for az in self.beams_az_deg]
