"""The keys of a reflector design: the antenna's, then those of its method, errors and view."""

from typing import ClassVar, Literal

from arraydash.inputs import common
from arraydash.inputs.common import ERRORS
from arraydash.inputs.settings import Condition, setting

from ..physics.geometric import STEEPEST
from .antenna_fields import AntennaFields
from .uploads import Surface

MAX_TERMS = 40

_METHOD, _WEEDS, _VIEW = "Method", "Weed optimisation", "View"
_IWO: Condition = {"method": "iwo"}
_OPTIMISED: Condition = {"method": ("iwo", "minimax")}
_SYNTHESIS: Condition = {"method": ("iwo", "minimax", "go")}
_ROUGH: Condition = {"surface_rms_mm": True}


class Fields(AntennaFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "reflector"

    method: Literal["iwo", "minimax", "go", "given", "surface"] = setting(
        "iwo",
        "Method",
        "Invasive weed optimisation (IWO) is the random search of Dastranj et al., at one "
        "frequency. Minimax lowers the worst ripple and side lobe across the band. Both start from "
        "geometrical optics. The last two choices analyse a shape that you give.",
        group=_METHOD,
        choices={
            "iwo": "Invasive weeds (IWO)",
            "minimax": "Minimax",
            "go": "Geometrical optics",
            "given": "Given polynomial",
            "surface": "Given surface",
        },
    )
    branch: Literal["rising", "falling", "either"] = setting(
        "rising",
        "High angles from",
        "Choose the part of the reflector that lights the high elevations. On the rising branch it "
        "is the top. On the falling branch it is the bottom, whose rays clear an offset feed but "
        "may strike the reflector again.",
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
        "The shape σ(φ) is a series of this many Chebyshev terms. If it is empty, weed "
        "optimisation uses 6 and minimax starts with 24.",
        group=_METHOD,
        limits=(2, MAX_TERMS),
        slider=(2, MAX_TERMS, 1),
        when=_OPTIMISED,
        blank="auto",
    )
    minimax_steps: int = setting(
        90,
        "Steps",
        "Minimax takes at most this many steps of sequential quadratic programming.",
        group=_METHOD,
        limits=(1, 500),
        when={"method": "minimax"},
    )
    max_ray_slope: float | None = setting(
        None,
        "Curvature bound",
        "The reflected ray may turn at most this many degrees for each degree of the feed's ray, "
        "|dθ/dφ|. At 2.5 a falling reflector no longer curls, but it has more ripple.",
        group=_METHOD,
        limits=(0.5, STEEPEST),
        slider=(1, STEEPEST, 0.5),
        when=_OPTIMISED,
        blank=f"{STEEPEST:g}",
    )
    sigma_coefficients: tuple[float, ...] = setting(
        (),
        "σ coefficients",
        "List C₀, C₁, … of the polynomial σ = C₀ + C₁φ + …, in radians. σ = φ + θ is the angle "
        "between a ray and its reflection, so the list 0, 1 gives a paraboloid.",
        group=_METHOD,
        limits=(-1e15, 1e15),
        max_length=MAX_TERMS,
        when={"method": "given"},
        blank="none",
    )
    surface_file: Surface | None = setting(
        None,
        "Surface",
        "Give a full grid of points with the columns row, column, x_mm, y_mm and z_mm, such as an "
        "exported surface.csv. The feed is at the origin.",
        group=_METHOD,
        when={"method": "surface"},
        blank="none",
    )
    seed: int = common.seed(
        "weed optimisation and the surface errors", group=_METHOD, when=(_IWO, _ROUGH)
    )
    strict: bool = common.strict(_METHOD)

    iterations: int = setting(
        100,
        "Iterations",
        "The colony grows for this many generations. Each plant in it is one candidate shape.",
        group=_WEEDS,
        limits=(1, 5000),
        slider=(10, 500, 10),
        when=_IWO,
    )
    first_plants: int = setting(
        10,
        "Initial population",
        "The colony starts with this many plants. One is the shape from geometrical optics, and "
        "the others are scattered 2° rms around it.",
        group=_WEEDS,
        limits=(1, 200),
        when=_IWO,
    )
    max_plants: int = setting(
        20,
        "Maximum population",
        "Only this many of the fittest plants survive each iteration.",
        group=_WEEDS,
        limits=(1, 200),
        when=_IWO,
    )
    min_seeds: int = setting(
        0,
        "Minimum seeds",
        "The worst plant produces this many seeds in each iteration.",
        group=_WEEDS,
        limits=(0, 20),
        when=_IWO,
    )
    max_seeds: int = setting(
        5,
        "Maximum seeds",
        "The best plant produces this many seeds in each iteration.",
        group=_WEEDS,
        limits=(1, 20),
        when=_IWO,
    )
    initial_sd_deg: float = setting(
        10.0,
        "Initial spread",
        "At the start, each coefficient of a seed differs from its parent's with this standard "
        "deviation.",
        unit="°",
        group=_WEEDS,
        limits=(0.001, 90),
        slider=(0.1, 20, 0.1),
        when=_IWO,
    )
    final_sd_deg: float = setting(
        0.2,
        "Final spread",
        "At the last iteration, each coefficient of a seed differs from its parent's with this "
        "standard deviation.",
        unit="°",
        group=_WEEDS,
        limits=(0, 90),
        slider=(0, 2, 0.01),
        when=_IWO,
    )
    modulation_index: float = setting(
        3.0,
        "Modulation index",
        "The spread falls as this power of the share of iterations that remain. A higher index "
        "narrows the search sooner.",
        group=_WEEDS,
        limits=(0.1, 20),
        slider=(1, 8, 0.5),
        when=_IWO,
    )

    surface_rms_mm: float | None = setting(
        None,
        "Surface error",
        "In each trial, the surface gets a Gaussian displacement of this rms along its normal.",
        unit="mm",
        group=ERRORS,
        limits=(0, 100),
        slider=(0, 2, 0.05),
    )
    surface_correlation_mm: float = setting(
        100.0,
        "Correlation length",
        "The covariance of the surface error falls to 1/e over this distance.",
        unit="mm",
        group=ERRORS,
        limits=(0.01, 1e6),
        slider=(10, 500, 5),
        when=_ROUGH,
    )
    trials: int = common.trials(500, "surfaces", group=ERRORS, limits=(10, 10_000), when=_ROUGH)
    min_yield_frac: float | None = common.min_yield(ERRORS, _ROUGH)

    radar_range_km: float = setting(
        100.0,
        "Range at the peak",
        "The radar detects a target at this range on the beam's peak. The value only scales the "
        "coverage diagram.",
        unit="km",
        group=_VIEW,
        limits=(0.1, 2000),
        slider=(10, 500, 5),
        view=True,
    )
    ribs: int = setting(
        9,
        "Ribs",
        "The build table lists this many ribs, evenly spaced from the lower rim to the upper rim.",
        group=_VIEW,
        limits=(2, 101),
        view=True,
    )
    rib_points: int = setting(
        11,
        "Points per rib",
        "The build table lists this many points across each rib.",
        group=_VIEW,
        limits=(3, 101),
        view=True,
    )
