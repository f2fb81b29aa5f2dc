"""The keys of a grid filter, each with its label, unit and limits."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from pydantic import model_validator

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.inputs import common
from arraydash.inputs.common import ERRORS
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from ..physics.prototype import Response
from ..physics.stack import Model, Polarisation
from .materials import (
    CATALOGUES,
    FOAMS,
    LAMINATES,
    METALS,
    SpacerMaterial,
    StripMaterial,
    SubstrateMaterial,
)
from .rows import MAX_ROWS, Grid

_SPEC, _STACK, _MEDIA, _METHOD = "Specification", "Stack", "Materials", "Method"
_ANTENNA, _OUTPUT = "Antenna", "View"
_ANALYSE: Condition = {"mode": "analyse"}
_SYNTHESISE: Condition = {"mode": "synthesise"}
_BACKED: Condition = {"substrate_thickness_mm": True}
_RANDOM: tuple[Condition, ...] = (
    {"spacing_sigma_mm": True},
    {"width_sigma_mm": True},
    {"spacer_permittivity_sigma": True},
    {"substrate_permittivity_sigma": True, **_BACKED},
)
_PAPER = tuple(
    Grid(position_wl=position, width_wl=0.0315, offset_wl=offset)
    for position, rows in ((0, 1), (0.453, 2), (0.934, 2), (1.387, 1))
    for offset in (0, 0.0933)[:rows]
)


class Fields(BaseDesign):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "grid-filter"

    mode: Literal["analyse", "synthesise"] = setting(
        "analyse",
        "Task",
        "You can analyse the stack in the table, or synthesise a stack that meets the "
        "specification.",
        group=_SPEC,
        choices={"analyse": "Analyse a stack", "synthesise": "Synthesise"},
    )
    frequency_ghz: float = setting(
        9.7,
        "Frequency",
        "The band is centred on this frequency. Lengths in λ are free-space wavelengths at it.",
        unit="GHz",
        group=_SPEC,
        limits=(0.1, 1000),
    )
    bandwidth_percent: float = setting(
        2.0,
        "Bandwidth",
        "The specification must hold across this whole band, at every azimuth.",
        unit="%",
        group=_SPEC,
        limits=(0, 30),
        slider=(0, 10, 0.1),
    )
    pass_angle_deg: float = setting(
        10.0,
        "Pass angle",
        "The filter must pass every wave within this angle of its normal.",
        unit="°",
        group=_SPEC,
        limits=(0, 80),
        slider=(1, 45, 0.5),
    )
    ripple_db: float = setting(
        0.5,
        "Insertion loss",
        "Within the pass angle the filter may lose at most this much, by reflection and absorption "
        "together.",
        unit="dB",
        group=_SPEC,
        limits=(0.001, 20),
        slider=(0.05, 3, 0.05),
    )
    stop_angle_deg: float = setting(
        25.0,
        "Stop angle",
        "The filter must reject every wave from this angle out to the largest stop angle.",
        unit="°",
        group=_SPEC,
        limits=(1, 85),
        slider=(5, 70, 0.5),
    )
    rejection_db: float = setting(
        30.0,
        "Rejection",
        "From the stop angle to the largest stop angle, the filter must attenuate by at least this "
        "much.",
        unit="dB",
        group=_SPEC,
        limits=(1, 120),
        slider=(10, 60, 1),
    )
    stop_end_deg: float = setting(
        85.0,
        "Largest stop angle",
        "The rejection must hold out to this angle. Dielectrics leak near grazing incidence, where "
        "most antennas radiate little.",
        unit="°",
        group=_SPEC,
        limits=(1, 89),
        slider=(40, 89, 1),
    )
    period_wl: float = setting(
        0.1866,
        "Period",
        "Every row of strips repeats with this period. Grating lobes appear from 0.5 λ, and a "
        "period of 1 λ is refused.",
        unit="λ",
        shown_in="mm",
        group=_STACK,
        limits=(0.005, 10),
        slider=(0.08, 0.6, 0.002),
        when=_ANALYSE,
    )
    grids: tuple[Grid, ...] = setting(
        _PAPER,
        "Strip rows",
        "Each row is one strip per period, and rows at the same position form a plane. A CSV file "
        "may give positions or spacings, widths, offsets and the period, in the units that its "
        "headers name.",
        group=_STACK,
        when=_ANALYSE,
        blank="no rows",
        max_length=MAX_ROWS,
    )
    strip_material: StripMaterial = setting(
        "other",
        "Metal",
        "The strips' metal sets the conductivity, unless that is given.",
        group=_MEDIA,
        choices=METALS.choices,
    )
    conductivity_s_per_m: float | None = setting(
        None,
        "Conductivity",
        "With a finite conductivity, the strips must be at least three skin depths thick. Lower "
        "the conductivity to allow for rough foil.",
        unit="S/m",
        shown_in="MS/m",
        group=_MEDIA,
        limits=(1e3, 1e12),
        blank="perfect",
    )
    strip_thickness_mm: float = setting(
        0.0,
        "Metal thickness",
        "The strips are this thick. The metal extends from its plane's position towards the "
        "source, so it lies on its substrate. Enter 0 for infinitely thin strips.",
        unit="mm",
        group=_MEDIA,
        limits=(0, 100),
        slider=(0, 0.2, 0.001),
    )
    min_width_mm: float = setting(
        0.2,
        "Min. line width",
        "Synthesis makes no strip and no slot narrower than this etching limit. It also keeps both "
        "at least twice as wide as the metal is thick.",
        unit="mm",
        group=_MEDIA,
        limits=(0, 100),
        slider=(0.05, 2, 0.05),
        when=_SYNTHESISE,
    )
    spacer_material: SpacerMaterial = setting(
        "other",
        "Spacer",
        "The spacer's material sets its ε and tan δ to nominal values, unless they are given.",
        group=_MEDIA,
        choices=FOAMS.choices,
    )
    spacer_permittivity: float = setting(
        1.0,
        "Spacer ε",
        "The spacers between the planes have this relative permittivity. Even a foam retunes the "
        "filter.",
        group=_MEDIA,
        limits=(1, 12),
        slider=(1, 1.5, 0.005),
    )
    spacer_loss_tangent: float = setting(
        0.0,
        "Spacer tan δ",
        "The spacers between the planes have this loss tangent.",
        group=_MEDIA,
        limits=(0, 0.5),
    )
    substrate_material: SubstrateMaterial = setting(
        "other",
        "Laminate",
        "The strips are etched on this laminate. It sets the laminate's ε and tan δ to published "
        "values at 10 GHz, unless they are given.",
        group=_MEDIA,
        choices=LAMINATES.choices,
    )
    substrate_thickness_mm: float = setting(
        0.0,
        "Laminate height",
        "Every plane has a laminate of this height, or thickness, on the side away from the "
        "source. It counts as part of the gap. Enter 0 for no laminate.",
        unit="mm",
        group=_MEDIA,
        limits=(0, 100),
        slider=(0, 1.6, 0.025),
    )
    substrate_permittivity: float = setting(
        1.0,
        "Laminate ε",
        "The laminate has this relative permittivity.",
        group=_MEDIA,
        limits=(1, 15),
        slider=(1, 11, 0.05),
        when=_BACKED,
    )
    substrate_loss_tangent: float = setting(
        0.0,
        "Laminate tan δ",
        "The laminate has this loss tangent.",
        group=_MEDIA,
        limits=(0, 0.5),
        when=_BACKED,
    )
    pattern_file: Pattern | None = setting(
        None,
        "Antenna pattern",
        "Give a pattern cut of the antenna behind the filter, with 0° on the filter's normal, to "
        "see its side lobes before and after. On the page, a synthesis widens its pass angle to "
        "hold the antenna's beam.",
        group=_ANTENNA,
        blank="none",
        view=True,
    )
    pattern_azimuth_deg: float = setting(
        0.0,
        "Azimuth of the cut",
        "The antenna's cut lies at this azimuth. A cut at 0° runs across the strips, and one at "
        "90° runs along them.",
        unit="°",
        group=_ANTENNA,
        limits=(-360, 360),
        slider=(0, 90, 5),
        when={"pattern_file": True},
        view=True,
    )
    aperture_mm: float = setting(
        300.0,
        "Aperture",
        "The antenna is this wide. The filter spreads the field, so the filter and its etching "
        "masks are larger by 3λ/(2 sin θ) on every side, where θ is the −3 dB angle.",
        unit="mm",
        group=_ANTENNA,
        limits=(1, 100_000),
        view=True,
    )
    polarisation: Polarisation = setting(
        "parallel",
        "Polarisation",
        "The electric field is parallel or perpendicular to the strips. Only the parallel "
        "polarisation is filtered, and synthesis designs for that one.",
        group=_METHOD,
        choices={"parallel": "Parallel", "perpendicular": "Perpendicular"},
    )
    model: Model = setting(
        "converged",
        "Strip current",
        "The converged model solves for the true current on a strip, with its edge singularities. "
        "Mailloux and Franchi assume a constant current, which makes the pass cone too wide. "
        "Synthesis always uses the converged model.",
        group=_METHOD,
        choices={"converged": "Converged", "paper": "Constant current"},
        when=_ANALYSE,
    )
    refine: bool = setting(
        True,
        "Refine",
        "Refinement searches the full-wave model for the fewest planes that meet the "
        "specification, and centres the design for yield if there are random errors. If it is off, "
        "you get the textbook prototype.",
        group=_METHOD,
        when=_SYNTHESISE,
    )
    response: Response = setting(
        "chebyshev",
        "Prototype",
        "The textbook filter has this response. Refinement starts from it and ends near equal "
        "ripple with either choice. If the result misses, refinement tries the other prototype "
        "too.",
        group=_METHOD,
        choices={"chebyshev": "Chebyshev", "maximally-flat": "Maximally flat"},
        when=_SYNTHESISE,
    )
    strict: bool = common.strict(_METHOD)
    spacing_sigma_mm: float = setting(
        0.0,
        "Gap error",
        "In each trial, each gap gets an independent Gaussian error of this rms.",
        unit="mm",
        group=ERRORS,
        limits=(0, 50),
        slider=(0, 0.8, 0.01),
    )
    width_sigma_mm: float = setting(
        0.0,
        "Width error",
        "In each trial, the strips' width gets a Gaussian etching error of this rms. All strips of "
        "a plane share one error, and the planes are independent.",
        unit="mm",
        group=ERRORS,
        limits=(0, 50),
        slider=(0, 0.2, 0.001),
    )
    spacer_permittivity_sigma: float = setting(
        0.0,
        "Spacer ε error",
        "In each trial, all spacers share one Gaussian permittivity error of this rms. Air gaps "
        "have no such error.",
        group=ERRORS,
        limits=(0, 0.2),
        slider=(0, 0.02, 0.0005),
    )
    substrate_permittivity_sigma: float = setting(
        0.0,
        "Laminate ε error",
        "In each trial, all laminates share one Gaussian permittivity error of this rms.",
        group=ERRORS,
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
        when=_BACKED,
    )
    min_yield_frac: float | None = common.min_yield(ERRORS, _RANDOM)
    trials: int = common.trials(1000, "stacks", group=ERRORS, limits=(1, 20_000), when=_RANDOM)
    seed: int = common.seed("errors", group=ERRORS, when=_RANDOM)
    cut_frequencies_ghz: tuple[float, ...] = setting(
        (),
        "Cut frequencies",
        "Cuts are drawn and exported at these frequencies, or at the centre frequency if none is "
        "given. The main plot always shows the edges of the band too.",
        unit="GHz",
        group=_OUTPUT,
        limits=(0.01, 2000),
        blank="centre frequency",
        max_length=12,
        view=True,
    )
    map_points: int = setting(
        201,
        "Map points",
        "The (u, v) map has this many points along each side.",
        group=_OUTPUT,
        limits=(11, 401),
        view=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _fill_in_materials(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        listed = (each.values(values.get(each.key)) for each in CATALOGUES)
        return {key: number for each in listed for key, number in each.items()} | dict(values)

    @property
    def wavelength_mm(self) -> float:
        return LIGHT_MM_GHZ / self.frequency_ghz
