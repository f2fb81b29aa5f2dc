"""The keys of a planar array, each with its label, unit and limits."""

from typing import Any, ClassVar, Literal

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Sphere

from ..physics.lattice import Lattice
from .rows import Corner, Null
from .uploads import MAX_CORNERS, MAX_ELEMENTS, Footprint, Positions

MAX_SIDE = 300
_SPEC, _ARRAY, _AREA, _NULLS = "Specification", "Array", "Footprint", "Nulls"
_METHOD, _ELEMENT, _HARDWARE = "Method", "Element", "Hardware"
_BEAMS, _ERRORS, _VIEW = "Beam table", "Errors", "View"

_LATTICE: Condition = {"positions_file": False}
_STEERED: Condition = {"method": ("taper", "pencil")}
_PENCIL: Condition = {"method": "pencil"}
_FOOTPRINT: Condition = {"method": "footprint"}
_SYNTHESIS: Condition = {"method": ("pencil", "footprint")}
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


def _main_lobe(sine: str, axis: str) -> Any:
    help = (
        f"The semi-axis in {sine} of the ellipse about the steered direction, outside which all is "
        f"side lobe. Empty is 1.5/L, with L the aperture's width along {axis} in wavelengths."
    )
    stated: Any = {"limits": (0.001, 4), "slider": (0.05, 0.5, 0.005), "when": _PENCIL}
    return setting(None, f"Main lobe in {sine}", help, group=_SPEC, blank="auto", **stated)


def _beams(default: tuple[float, ...], label: str, help: str, **stated: Any) -> Any:
    return setting(
        default, label, help, unit="°", group=_BEAMS, limits=(-89, 89), max_length=256, **stated
    )


class Fields(BaseDesign):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "planar-array"

    frequency_ghz: float | None = setting(
        None,
        "Frequency",
        "Sets the wavelength, for lengths in mm, and chooses among a pattern file's frequencies.",
        unit="GHz",
        group=_SPEC,
        limits=(0.001, 1000),
        blank="none",
    )
    method: Literal["taper", "pencil", "footprint"] = setting(
        "taper",
        "Beam",
        "A classical taper, the least side lobes outside a main lobe, or a level over a polygon.",
        group=_SPEC,
        choices={"taper": "Tapered", "pencil": "Least side lobes", "footprint": "Footprint"},
    )
    steer_theta_deg: float = setting(
        0.0,
        "Steer θ",
        "From broadside. A click on the map steers too.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(0, 80, 0.5),
        when=_STEERED,
    )
    steer_phi_deg: float = setting(
        0.0,
        "Steer φ",
        "From the x axis towards y.",
        unit="°",
        group=_SPEC,
        limits=(-360, 360),
        slider=(-180, 180, 1),
        when=_STEERED,
    )
    sidelobe_db: float = setting(
        -30.0,
        "Side lobes",
        "The limit over the front hemisphere: from the peak of a tapered beam, the steered "
        "direction of a pencil beam, or the middle of a footprint's ripple.",
        unit="dB",
        group=_SPEC,
        limits=(-100, 20),
        slider=(-50, -10, 0.5),
    )
    mainlobe_u: float | None = _main_lobe("u", "x")
    mainlobe_v: float | None = _main_lobe("v", "y")
    ripple_db: float = setting(
        0.5,
        "Ripple ±",
        "Half the spread about the wanted shape, over the footprint.",
        unit="dB",
        group=_SPEC,
        limits=(0.02, 30),
        slider=(0.1, 3, 0.05),
        when=_FOOTPRINT,
    )
    transition_uv: float | None = setting(
        None,
        "Transition",
        "From the footprint to the side lobes, in u and v. Empty is 1.6/L, with L the aperture's "
        "lesser width in wavelengths.",
        group=_SPEC,
        limits=(0.001, 2),
        slider=(0.05, 0.5, 0.005),
        when=_FOOTPRINT,
        blank="auto",
    )
    shape: Literal["flat", "isoflux"] = setting(
        "flat",
        "Shape",
        "Isoflux makes up for the slant range from an orbit, with broadside at nadir.",
        group=_SPEC,
        choices={"flat": "Flat", "isoflux": "Isoflux"},
        when=_FOOTPRINT,
    )
    altitude_km: float = setting(
        550.0,
        "Altitude",
        "Above a spherical Earth of 6371 km.",
        unit="km",
        group=_SPEC,
        limits=(0.01, 400_000),
        slider=(200, 2000, 10),
        when={**_FOOTPRINT, "shape": "isoflux"},
    )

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
        "Own positions",
        "A table of x and y, in wavelengths or any unit of length. It replaces the lattice.",
        group=_ARRAY,
        blank="the lattice",
    )

    footprint: tuple[Corner, ...] = setting(
        (),
        "Corners",
        "In order round the area. Draw it on the map, or click there to add or remove a corner.",
        group=_AREA,
        max_length=MAX_CORNERS + 1,
        when={**_FOOTPRINT, "footprint_file": False},
        blank="none",
    )
    footprint_file: Footprint | None = setting(
        None,
        "Footprint file",
        "A table of u and v, of θ and φ, or of azimuth and elevation. It replaces the corners.",
        group=_AREA,
        when=_FOOTPRINT,
        blank="the corners",
    )
    nulls: tuple[Null, ...] = setting(
        (),
        "Null regions",
        "Cones in which the level has a limit of its own.",
        group=_NULLS,
        max_length=32,
        when=_SYNTHESIS,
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
    taper_sidelobe_db: float = setting(
        -30.0,
        "Taper level",
        "The side lobes for which the taper is drawn. The element, steering and steps move them.",
        unit="dB",
        group=_METHOD,
        limits=(-120, -10),
        slider=(-60, -15, 0.5),
        when=_tapered_by("taylor", "chebyshev", "circular-taylor"),
    )
    nbar: int = setting(
        4,
        "Taylor's n̄",
        "One more than the number of side lobes that are held near the taper's level.",
        group=_METHOD,
        limits=(1, 50),
        slider=(2, 12, 1),
        when=_tapered_by("taylor", "circular-taylor"),
    )
    min_efficiency_frac: float = setting(
        0.5,
        "Least efficiency",
        "A floor on the taper efficiency, which rules out superdirective weights.",
        group=_METHOD,
        limits=(0.01, 0.99),
        slider=(0.2, 0.95, 0.01),
        when=_PENCIL,
        shown_in="%",
    )
    optimise: bool = setting(
        True,
        "Optimise",
        "Off judges the classical design on the same mask: the best Taylor taper, the windowed "
        "transform, or a quadratic phase.",
        group=_METHOD,
        when=_SYNTHESIS,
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
        when={**_SYNTHESIS, "optimise": True},
    )

    element_cos_power: float = setting(
        1.0,
        "Power of cos θ",
        "The element's power gain is cos θ to this power, with nothing behind.",
        group=_ELEMENT,
        limits=(0, 30),
        slider=(0, 4, 0.1),
        when={"element_pattern_file": False},
    )
    element_pattern_file: Sphere | None = setting(
        None,
        "Element pattern",
        "The gain of one element over the sphere, at any dB offset, from any pattern file.",
        group=_ELEMENT,
        blank="cos θ",
    )

    failed_elements: tuple[int, ...] = setting(
        (),
        "Failed elements",
        "Their numbers, from 1 with x fastest. A click on the aperture fails one, or restores it.",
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
        when={**_SYNTHESIS, "failed_elements": True},
    )
    phase_bits: int | None = common.phase_bits(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)
    fractional_bandwidth: float = setting(
        0.0,
        "Bandwidth",
        "The band over the centre frequency. The weights and the element's pattern stay the same "
        "across it, so the beam squints. A miss at its edges is a warning.",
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
        "Depth of plots",
        "How far below the peak the plots reach.",
        unit="dB",
        group=_VIEW,
        limits=(3, 150),
        slider=(10, 100, 5),
        view=True,
    )

    @property
    def grid(self) -> Lattice | None:
        """The lattice, unless the positions are the user's own."""
        if self.positions_file:
            return None
        spacings, is_triangular = (
            (self.spacing_x_wl, self.spacing_y_wl),
            self.lattice == "triangular",
        )
        return Lattice(self.columns, self.rows, *spacings, is_triangular, self.outline)

    @property
    def elements(self) -> int:
        """With any that have failed."""
        if self.positions_file:
            return len(self.positions_file.x)
        assert self.grid
        return self.grid.sites[0].size

    @property
    def length_unit(self) -> tuple[str, float]:
        """That of the aperture's plots, and how many of it make a wavelength."""
        return ("mm", LIGHT_MM_GHZ / self.frequency_ghz) if self.frequency_ghz else ("λ", 1.0)

    @property
    def has_errors(self) -> bool:
        return bool(self.amplitude_sigma_db or self.phase_sigma_deg or self.failure_frac)

    @property
    def has_steps(self) -> bool:
        return bool(self.phase_bits or self.amplitude_step_db)

    @property
    def is_searched(self) -> bool:
        return self.method != "taper" and self.optimise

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
