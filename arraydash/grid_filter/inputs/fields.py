"""The keys of a grid filter, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import Pattern

from ..physics.prototype import Response
from ..physics.stack import Model, Polarisation
from .rows import MAX_ROWS, Grid

_FILTER, _STACK, _SPEC, _SYNTHESIS = "Filter", "Stack", "Specification", "Synthesis"
_MEDIA, _ERRORS, _ANTENNA, _OUTPUT = "Dielectrics", "Tolerances", "Antenna", "Cuts and map"
_ANALYSE: Condition = {"mode": "analyse"}
_SYNTHESISE: Condition = {"mode": "synthesise"}
_BACKED: Condition = {"substrate_thickness_mm": True}
_RANDOM: Condition = {"spacing_sigma_mm": True}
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
        group=_FILTER,
        choices={"analyse": "Analyse a stack", "synthesise": "Synthesise"},
    )
    frequency_ghz: float = setting(
        9.7,
        "Frequency",
        "The centre of the band. Lengths in λ are free-space wavelengths at this frequency.",
        unit="GHz",
        group=_FILTER,
        limits=(0.1, 1000),
    )
    model: Model = setting(
        "converged",
        "Strip current",
        "Converged has the true current, with its edge singularities. The paper's constant "
        "current makes the cone too wide. Synthesis always uses the converged one.",
        group=_FILTER,
        choices={"converged": "Converged", "paper": "Constant (paper)"},
        when=_ANALYSE,
    )
    polarisation: Polarisation = setting(
        "parallel",
        "Polarisation",
        "The electric field, relative to the strips. Only the parallel wave is filtered, and "
        "synthesis designs for it.",
        group=_FILTER,
        choices={"parallel": "Parallel", "perpendicular": "Perpendicular"},
    )
    period_wl: float = setting(
        0.1866,
        "Period",
        "Of every row of strips. From 0.5 λ there are grating lobes, and 1 λ is refused.",
        unit="λ",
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
        "Most loss",
        "The most loss within the cone, heat included.",
        unit="dB",
        group=_SPEC,
        limits=(0.001, 20),
        slider=(0.05, 3, 0.05),
    )
    stop_angle_deg: float = setting(
        25.0,
        "Stop angle",
        "The rejection holds from here out to 85°.",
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
    bandwidth_percent: float = setting(
        2.0,
        "Bandwidth",
        "The whole band over which the specification holds, at every azimuth.",
        unit="%",
        group=_SPEC,
        limits=(0, 30),
        slider=(0, 10, 0.1),
    )
    response: Response = setting(
        "chebyshev",
        "Prototype",
        "The shape of the textbook design. Refinement starts from it, and ends near equal ripple "
        "from either.",
        group=_SYNTHESIS,
        choices={"chebyshev": "Chebyshev", "maximally-flat": "Maximally flat"},
        when=_SYNTHESISE,
    )
    min_width_mm: float = setting(
        0.2,
        "Least width",
        "The narrowest strip, and the narrowest slot, that can be etched.",
        unit="mm",
        group=_SYNTHESIS,
        limits=(0, 100),
        slider=(0.05, 2, 0.05),
        when=_SYNTHESISE,
    )
    refine: bool = setting(
        True,
        "Refine",
        "Find the fewest planes that meet the specification by the full-wave model, centred for "
        "yield if there is a gap error. Off gives the textbook design.",
        group=_SYNTHESIS,
        when=_SYNTHESISE,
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
    substrate_thickness_mm: float = setting(
        0.0,
        "Substrate",
        "The thickness of a sheet on the far side of every plane; 0 for none. It is part of the "
        "gap.",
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
    spacing_sigma_mm: float = setting(
        0.0,
        "Gap error",
        "The rms of an independent Gaussian error on each gap.",
        unit="mm",
        group=_ERRORS,
        limits=(0, 50),
        slider=(0, 0.8, 0.01),
    )
    trials: int = common.trials(1000, "stacks", group=_ERRORS, limits=(1, 20_000), when=_RANDOM)
    seed: int = common.seed("errors", group=_ERRORS, when=_RANDOM)
    pattern_file: Pattern | None = setting(
        None,
        "Antenna pattern",
        "A cut of the antenna that stands behind the filter, with 0° on the filter's normal.",
        group=_ANTENNA,
        blank="none",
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
    )
    aperture_mm: float = setting(
        300.0,
        "Aperture",
        "The antenna's width. The filter, and each mask, is three size steps larger on every side.",
        unit="mm",
        group=_ANTENNA,
        limits=(1, 100_000),
    )
    cut_frequencies_ghz: tuple[float, ...] = setting(
        (),
        "Cuts at",
        "The frequencies of the cuts. If none is given, it is the design frequency.",
        unit="GHz",
        group=_OUTPUT,
        limits=(0.01, 2000),
        blank="the frequency",
        max_length=12,
    )
    map_points: int = setting(
        201,
        "Map points",
        "Along each side of the (u, v) map.",
        group=_OUTPUT,
        limits=(11, 401),
    )

    @property
    def wavelength_mm(self) -> float:
        return LIGHT_MM_GHZ / self.frequency_ghz
