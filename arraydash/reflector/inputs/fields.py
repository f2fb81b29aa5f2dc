"""The keys of a reflector design: the antenna's, then those of its method, errors and view."""

from typing import ClassVar, Literal

from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting

from ..physics.geometric import STEEPEST
from .antenna_fields import AntennaFields
from .uploads import Surface

MAX_TERMS = 40

_METHOD, _WEEDS, _ERRORS, _VIEW = "Method", "Random search", "Tolerances", "View"
_IWO: Condition = {"method": "iwo"}
_OPTIMISED: Condition = {"method": ("iwo", "minimax")}
_SYNTHESIS: Condition = {"method": ("iwo", "minimax", "go")}
_ROUGH: Condition = {"surface_rms_mm": True}


class Fields(AntennaFields):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "reflector"

    method: Literal["iwo", "minimax", "go", "given", "surface"] = setting(
        "iwo",
        "Method",
        "Invasive weed optimisation is the paper's random search, at one frequency. Minimax holds "
        "the worst ripple and side lobe down across the band. Geometrical optics starts both.",
        group=_METHOD,
        choices={
            "iwo": "Random search (paper)",
            "minimax": "Minimax",
            "go": "Geometrical optics",
            "given": "Given polynomial",
            "surface": "Given surface",
        },
    )
    branch: Literal["rising", "falling", "either"] = setting(
        "rising",
        "High angles from",
        "The part of the sheet that lights the high elevations. The top is the rising branch. The "
        "bottom is the falling one, whose rays clear an offset feed but may meet the sheet again.",
        group=_METHOD,
        choices={
            "rising": "The top (rising)",
            "falling": "The bottom (falling)",
            "either": "The better one",
        },
        when=_SYNTHESIS,
    )
    terms: int | None = setting(
        None,
        "Shape terms",
        "The Chebyshev terms of σ(φ). Empty takes the paper's 6, or 24 for minimax.",
        group=_METHOD,
        limits=(2, MAX_TERMS),
        slider=(2, MAX_TERMS, 1),
        when=_OPTIMISED,
        blank="auto",
    )
    minimax_steps: int = setting(
        90,
        "Steps",
        "The most steps of sequential quadratic programming.",
        group=_METHOD,
        limits=(1, 500),
        when={"method": "minimax"},
    )
    max_ray_slope: float | None = setting(
        None,
        "Curvature bound",
        "The most that the reflected ray may turn for each degree of the feed's ray, |dθ/dφ|. At "
        "2.5 a falling sheet no longer curls, at a price in ripple.",
        group=_METHOD,
        limits=(0.5, STEEPEST),
        slider=(1, STEEPEST, 0.5),
        when=_OPTIMISED,
        blank=f"{STEEPEST:g}",
    )
    sigma_coefficients: tuple[float, ...] = setting(
        (),
        "σ coefficients",
        "C₀, C₁, … of σ = C₀ + C₁φ + …, the angle between a ray and its reflection, in radians. σ "
        "= φ + θ, so 0, 1 is a paraboloid.",
        group=_METHOD,
        limits=(-1e15, 1e15),
        max_length=MAX_TERMS,
        when={"method": "given"},
        blank="none",
    )
    surface_file: Surface | None = setting(
        None,
        "Surface",
        "Columns row, column, x_mm, y_mm and z_mm, as in surface.csv: a full grid, with the feed "
        "at the origin.",
        group=_METHOD,
        when={"method": "surface"},
        blank="none",
    )
    seed: int = common.seed("plants and surface errors", group=_METHOD, when=(_IWO, _ROUGH))
    strict: bool = common.strict(_METHOD)

    iterations: int = setting(
        100,
        "Iterations",
        "The generations of the colony.",
        group=_WEEDS,
        limits=(1, 5000),
        slider=(10, 500, 10),
        when=_IWO,
    )
    first_plants: int = setting(
        10,
        "First plants",
        "The fit of geometrical optics, and the rest scattered 2° round it.",
        group=_WEEDS,
        limits=(1, 200),
        when=_IWO,
    )
    max_plants: int = setting(
        20,
        "Most plants",
        "Only this many of the fittest survive each iteration.",
        group=_WEEDS,
        limits=(1, 200),
        when=_IWO,
    )
    min_seeds: int = setting(
        0,
        "Fewest seeds",
        "The seeds of the worst plant.",
        group=_WEEDS,
        limits=(0, 20),
        when=_IWO,
    )
    max_seeds: int = setting(
        5,
        "Most seeds",
        "The seeds of the best plant.",
        group=_WEEDS,
        limits=(1, 20),
        when=_IWO,
    )
    initial_sd_deg: float = setting(
        10.0,
        "Initial spread",
        "The standard deviation of each coefficient of a seed, at the start.",
        unit="°",
        group=_WEEDS,
        limits=(0.001, 90),
        slider=(0.1, 20, 0.1),
        when=_IWO,
    )
    final_sd_deg: float = setting(
        0.2,
        "Final spread",
        "The same at the last iteration.",
        unit="°",
        group=_WEEDS,
        limits=(0, 90),
        slider=(0, 2, 0.01),
        when=_IWO,
    )
    modulation_index: float = setting(
        3.0,
        "Modulation index",
        "The power by which the spread falls; a higher one narrows it sooner.",
        group=_WEEDS,
        limits=(0.1, 20),
        slider=(1, 8, 0.5),
        when=_IWO,
    )

    surface_rms_mm: float | None = setting(
        None,
        "Surface error",
        "The rms of a Gaussian displacement along the normal.",
        unit="mm",
        group=_ERRORS,
        limits=(0, 100),
        slider=(0, 2, 0.05),
    )
    surface_correlation_mm: float = setting(
        100.0,
        "Correlation",
        "The distance over which the error's covariance falls to 1/e.",
        unit="mm",
        group=_ERRORS,
        limits=(0.01, 1e6),
        slider=(10, 500, 5),
        when=_ROUGH,
    )
    trials: int = common.trials(500, "surfaces", group=_ERRORS, limits=(10, 10_000), when=_ROUGH)
    min_yield_frac: float | None = common.min_yield(_ERRORS, _ROUGH)

    radar_range_km: float = setting(
        100.0,
        "Range at the peak",
        "The radar's detection range at the beam's peak. It scales the coverage diagram only.",
        unit="km",
        group=_VIEW,
        limits=(0.1, 2000),
        slider=(10, 500, 5),
        view=True,
    )
    ribs: int = setting(
        9,
        "Ribs",
        "How many the build table lists, evenly spaced from the lower rim to the upper.",
        group=_VIEW,
        limits=(2, 101),
        view=True,
    )
    rib_points: int = setting(
        11,
        "Points on a rib",
        "How many the build table lists across the width.",
        group=_VIEW,
        limits=(3, 101),
        view=True,
    )
