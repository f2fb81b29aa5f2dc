"""The keys of a grid filter, each with its label, unit and limits."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from pydantic import model_validator

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.inputs import common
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
_ERRORS, _ANTENNA, _OUTPUT = "Tolerances", "Antenna", "Cuts and map"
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
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "grid-filter"

    mode: Literal["analyse", "synthesise"] = setting(
        "analyse",
        "Task",
        "Analyse the stack in the table, or find one that meets the specification.",
        group=_SPEC,
        choices={"analyse": "Analyse a stack", "synthesise": "Synthesise"},
    )
    frequency_ghz: float = setting(
        9.7,
        "Frequency",
        "The centre of the band. Lengths in λ are free-space wavelengths at this frequency.",
        unit="GHz",
        group=_SPEC,
        limits=(0.1, 1000),
    )
    bandwidth_percent: float = setting(
        2.0,
        "Bandwidth",
        "The whole band over which the specification holds, at every azimuth.",
        unit="%",
        group=_SPEC,
        limits=(0, 30),
        slider=(0, 10, 0.1),
    )
    pass_angle_deg: float = setting(
        10.0,
        "Pass angle",
        "The half angle of the cone that is to pass.",
        unit="°",
        group=_SPEC,
        limits=(0, 80),
        slider=(1, 45, 0.5),
    )
    ripple_db: float = setting(
        0.5,
        "Insertion loss",
        "The most that may be lost within the pass angle, heat included.",
        unit="dB",
        group=_SPEC,
        limits=(0.001, 20),
        slider=(0.05, 3, 0.05),
    )
    stop_angle_deg: float = setting(
        25.0,
        "Stop angle",
        "The rejection holds from here out to the stop band's end.",
        unit="°",
        group=_SPEC,
        limits=(1, 85),
        slider=(5, 70, 0.5),
    )
    rejection_db: float = setting(
        30.0,
        "Rejection",
        "The least loss beyond the stop angle.",
        unit="dB",
        group=_SPEC,
        limits=(1, 120),
        slider=(10, 60, 1),
    )
    stop_end_deg: float = setting(
        85.0,
        "Largest stop angle",
        "The rejection holds out to here. Dielectrics leak near grazing, where few antennas send "
        "much.",
        unit="°",
        group=_SPEC,
        limits=(1, 89),
        slider=(40, 89, 1),
    )
    period_wl: float = setting(
        0.1866,
        "Period",
        "The period of every row of strips. From 0.5 λ there are grating lobes, and 1 λ is "
        "refused.",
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
        "Rows at one position form a plane. A CSV may give positions or spacings, widths, offsets"
        " and the period, in mm or λ as its headers say.",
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
        "The conductivity of the strips, which must then be three skin depths thick or more. Lower "
        "it to allow for rough foil.",
        unit="S/m",
        shown_in="MS/m",
        group=_MEDIA,
        limits=(1e3, 1e12),
        blank="perfect",
    )
    strip_thickness_mm: float = setting(
        0.0,
        "Metal thickness",
        "The metal grows from its position towards the source, so it lies on its substrate. 0 is "
        "an ideal sheet.",
        unit="mm",
        group=_MEDIA,
        limits=(0, 100),
        slider=(0, 0.2, 0.001),
    )
    min_width_mm: float = setting(
        0.2,
        "Narrowest line",
        "The narrowest strip, and the narrowest slot, that can be etched. Synthesis also keeps "
        "both at twice the metal's thickness or more.",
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
        "The relative permittivity of what fills the gaps. Even foam retunes the filter.",
        group=_MEDIA,
        limits=(1, 12),
        slider=(1, 1.5, 0.005),
    )
    spacer_loss_tangent: float = setting(
        0.0,
        "Spacer tan δ",
        "The loss tangent of what fills the gaps.",
        group=_MEDIA,
        limits=(0, 0.5),
    )
    substrate_material: SubstrateMaterial = setting(
        "other",
        "Laminate",
        "The laminate that the strips are etched on. It sets the substrate's ε and tan δ to "
        "published values at 10 GHz, unless they are given.",
        group=_MEDIA,
        choices=LAMINATES.choices,
    )
    substrate_thickness_mm: float = setting(
        0.0,
        "Substrate",
        "The thickness of the laminate on the far side of every plane, or 0 for none. It is part "
        "of the gap.",
        unit="mm",
        group=_MEDIA,
        limits=(0, 100),
        slider=(0, 1.6, 0.025),
    )
    substrate_permittivity: float = setting(
        1.0,
        "Substrate ε",
        "The substrate's relative permittivity.",
        group=_MEDIA,
        limits=(1, 15),
        slider=(1, 11, 0.05),
        when=_BACKED,
    )
    substrate_loss_tangent: float = setting(
        0.0,
        "Substrate tan δ",
        "The substrate's loss tangent.",
        group=_MEDIA,
        limits=(0, 0.5),
        when=_BACKED,
    )
    pattern_file: Pattern | None = setting(
        None,
        "Antenna pattern",
        "A cut of the antenna that stands behind the filter, with 0° on the filter's normal. "
        "On the page, a synthesis widens its pass angle to hold the antenna's beam.",
        group=_ANTENNA,
        blank="none",
        view=True,
    )
    pattern_azimuth_deg: float = setting(
        0.0,
        "Azimuth of the cut",
        "0° runs across the strips, and 90° along them.",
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
        "The antenna's width. The filter spreads the field, so the filter and its etching masks "
        "are larger by 3λ/(2 sin θ) on every side, where θ is the −3 dB angle.",
        unit="mm",
        group=_ANTENNA,
        limits=(1, 100_000),
        view=True,
    )
    polarisation: Polarisation = setting(
        "parallel",
        "Polarisation",
        "The electric field, relative to the strips. Only the parallel wave is filtered, and "
        "synthesis designs for it.",
        group=_METHOD,
        choices={"parallel": "Parallel", "perpendicular": "Perpendicular"},
    )
    model: Model = setting(
        "converged",
        "Strip current",
        "Converged has the true current, with its edge singularities. The paper's constant "
        "current makes the cone too wide. Synthesis always uses the converged one.",
        group=_METHOD,
        choices={"converged": "Converged", "paper": "Constant (paper)"},
        when=_ANALYSE,
    )
    refine: bool = setting(
        True,
        "Refine",
        "Find the fewest planes that meet the specification by the full-wave model, centred for "
        "yield if there are errors. Off gives the textbook design.",
        group=_METHOD,
        when=_SYNTHESISE,
    )
    response: Response = setting(
        "chebyshev",
        "Prototype",
        "The shape of the textbook design. Refinement starts from it, and ends near equal ripple "
        "from either. If that misses, it tries the other.",
        group=_METHOD,
        choices={"chebyshev": "Chebyshev", "maximally-flat": "Maximally flat"},
        when=_SYNTHESISE,
    )
    strict: bool = common.strict(_METHOD)
    spacing_sigma_mm: float = setting(
        0.0,
        "Gap error",
        "The rms of an independent Gaussian error on each gap.",
        unit="mm",
        group=_ERRORS,
        limits=(0, 50),
        slider=(0, 0.8, 0.01),
    )
    width_sigma_mm: float = setting(
        0.0,
        "Width error",
        "The rms of a Gaussian error in etching: the same on all strips of a plane, and "
        "independent between planes.",
        unit="mm",
        group=_ERRORS,
        limits=(0, 50),
        slider=(0, 0.2, 0.001),
    )
    spacer_permittivity_sigma: float = setting(
        0.0,
        "Spacer ε error",
        "The rms of a Gaussian error that all spacers of one build share. Air has none.",
        group=_ERRORS,
        limits=(0, 0.2),
        slider=(0, 0.02, 0.0005),
    )
    substrate_permittivity_sigma: float = setting(
        0.0,
        "Substrate ε error",
        "The rms of a Gaussian error that all substrates of one build share.",
        group=_ERRORS,
        limits=(0, 0.5),
        slider=(0, 0.2, 0.005),
        when=_BACKED,
    )
    min_yield_frac: float | None = common.min_yield(_ERRORS, _RANDOM)
    trials: int = common.trials(1000, "stacks", group=_ERRORS, limits=(1, 20_000), when=_RANDOM)
    seed: int = common.seed("errors", group=_ERRORS, when=_RANDOM)
    cut_frequencies_ghz: tuple[float, ...] = setting(
        (),
        "Cuts at",
        "The frequencies of the cuts. If none is given, it is the design frequency. The main "
        "plot always has the band's ends too.",
        unit="GHz",
        group=_OUTPUT,
        limits=(0.01, 2000),
        blank="the frequency",
        max_length=12,
        view=True,
    )
    map_points: int = setting(
        201,
        "Map points",
        "The number of points along each side of the (u, v) map.",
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
