"""The keys of a reflector design, each with its label, unit and limits."""

from typing import ClassVar, Literal

from arraydash.inputs import common
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import FieldSphere, Pattern

from ..physics.feed import NARROWEST_FEED_DEG, WIDEST_FEED_DEG
from ..physics.geometric import STEEPEST
from .uploads import Surface

MAX_TERMS = 40
MAX_FREQUENCIES = 16

_METHOD, _SPEC, _REFLECTOR, _FEED = "Method", "Specification", "Reflector", "Feed"
_MODEL, _WEEDS, _ERRORS, _VIEW = "Real effects", "Weed optimisation", "Tolerances", "View"
_AZIMUTH = "Gain and azimuth"
_GHZ, _MM, _PHI = (0.01, 1000), (1, 100_000), (-85, 85)
_IWO: Condition = {"method": "iwo"}
_OPTIMISED: Condition = {"method": ("iwo", "minimax")}
_SYNTHESIS: Condition = {"method": ("iwo", "minimax", "go")}
_CURVE: Condition = {"method": ("iwo", "minimax", "go", "given")}
_BY_FOCAL: Condition = {**_CURVE, "height_mm": None}
_COSINE: Condition = {"feed_e_file": False, "feed_file": False}
_ROUGH: Condition = {"surface_rms_mm": True}


class Fields(BaseDesign):
    """Each key checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "reflector"

    frequency_ghz: float = setting(
        10.0,
        "Frequency",
        "The design frequency: that of the metrics, the feed's beamwidth and the transitions.",
        unit="GHz",
        group=_SPEC,
        limits=_GHZ,
        slider=(1, 40, 0.5),
    )
    band_ghz: tuple[float, ...] = setting(
        (),
        "Band",
        "Up to 16 frequencies, such as 8, 10, 12. Minimax optimises over them; the other methods "
        "only report.",
        unit="GHz",
        group=_SPEC,
        limits=_GHZ,
        max_length=MAX_FREQUENCIES,
        blank="that frequency",
    )
    csc_start_deg: float = setting(
        5.0,
        "Sector start",
        "The lowest elevation at which the gain follows csc² θ.",
        unit="°",
        group=_SPEC,
        limits=(0.1, 89.9),
        slider=(1, 30, 0.5),
    )
    csc_stop_deg: float = setting(
        50.0,
        "Sector stop",
        "The highest elevation at which the gain follows csc² θ.",
        unit="°",
        group=_SPEC,
        limits=(0.1, 89.9),
        slider=(10, 80, 0.5),
    )
    ripple_goal_db: float = setting(
        1.5,
        "Ripple, peak to peak",
        "The whole spread round csc² θ over the sector: twice a ± figure.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 40),
        slider=(0.2, 8, 0.1),
    )
    sidelobe_goal_db: float = setting(
        -25.0,
        "Elevation side lobes",
        "The highest level of the elevation cut beyond the transitions, relative to the peak.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -3),
        slider=(-40, -10, 0.5),
    )
    lower_transition_deg: float = setting(
        10.0,
        "Lower transition",
        "From the sector's start down to the side lobes. Below the design frequency it widens "
        "with the wavelength.",
        unit="°",
        group=_SPEC,
        limits=(0, 90),
        slider=(1, 30, 0.5),
    )
    upper_transition_deg: float = setting(
        10.0,
        "Upper transition",
        "The same, from the sector's stop upwards.",
        unit="°",
        group=_SPEC,
        limits=(0, 90),
        slider=(1, 30, 0.5),
    )
    gain_goal_dbi: float | None = setting(
        None,
        "Gain, at least",
        "The gain wanted at the peak. On the page the sheet's size follows it.",
        unit="dBi",
        group=_AZIMUTH,
        limits=(0, 60),
        slider=(20, 40, 0.5),
        blank="any",
    )
    azimuth_beamwidth_goal_deg: float | None = setting(
        None,
        "Beamwidth, at most",
        "The half-power width wanted in azimuth. On the page the sheet's size follows it.",
        unit="°",
        group=_AZIMUTH,
        limits=(0.1, 90),
        slider=(0.8, 12, 0.1),
        blank="any",
    )
    azimuth_sidelobe_goal_db: float | None = setting(
        None,
        "Azimuth side lobes",
        "The highest side lobe of the azimuth cut through the peak, relative to the peak.",
        unit="dB",
        group=_AZIMUTH,
        limits=(-80, -3),
        slider=(-40, -10, 0.5),
        blank="any",
    )

    focal_distance_mm: float = setting(
        440.0,
        "Focal distance",
        "From the feed's phase centre to the sheet, along the feed's axis.",
        unit="mm",
        group=_REFLECTOR,
        limits=_MM,
        slider=(100, 1500, 10),
        when=_BY_FOCAL,
    )
    width_mm: float = setting(
        500.0,
        "Width",
        "It sets the azimuth beamwidth, and with the focal distance the azimuth side lobes.",
        unit="mm",
        group=_REFLECTOR,
        limits=_MM,
        slider=(100, 1500, 10),
        when=_CURVE,
    )
    height_mm: float | None = setting(
        None,
        "Height",
        "That of the central curve. If it is stated, the focal distance is found from it.",
        unit="mm",
        group=_REFLECTOR,
        limits=_MM,
        slider=(100, 1500, 10),
        when=_CURVE,
        blank="as shaped",
    )
    phi_min_deg: float = setting(
        -13.0,
        "Lower rim",
        "Its elevation φ as the feed sees it.",
        unit="°",
        group=_REFLECTOR,
        limits=_PHI,
        slider=(-60, 30, 1),
        when=_CURVE,
    )
    phi_max_deg: float = setting(
        43.0,
        "Upper rim",
        "Its elevation φ as the feed sees it.",
        unit="°",
        group=_REFLECTOR,
        limits=_PHI,
        slider=(0, 80, 1),
        when=_CURVE,
    )

    feed_tilt_deg: float = setting(
        15.0,
        "Tilt",
        "The elevation of the feed's axis, which lies between the rims.",
        unit="°",
        group=_FEED,
        limits=_PHI,
        slider=(-45, 60, 1),
    )
    polarisation: Literal["slant45", "vertical", "horizontal"] = setting(
        "slant45",
        "Polarisation",
        "The direction of the feed's electric field.",
        group=_FEED,
        choices={"slant45": "Slant 45°", "vertical": "Vertical", "horizontal": "Horizontal"},
    )
    feed_beamwidth_deg: float = setting(
        56.0,
        "10 dB beamwidth",
        "The full width of a round cos^q beam, at the design frequency.",
        unit="°",
        group=_FEED,
        limits=(NARROWEST_FEED_DEG, WIDEST_FEED_DEG),
        slider=(20, 170, 1),
        when=_COSINE,
    )
    feed_beamwidth_exponent: float = setting(
        0.0,
        "Narrowing",
        "The beamwidth goes as frequency to minus this power: 0 for a constant beam, 1 for a "
        "constant aperture.",
        group=_FEED,
        limits=(0, 2),
        slider=(0, 1, 0.05),
        when=_COSINE,
    )
    feed_file: FieldSphere | None = setting(
        None,
        "Whole sphere",
        "The feed's far field with phase (.cut, .ffd, .ffe), at any level and any number of "
        "frequencies. Its z is the feed's axis, its x the polarisation, and its origin ours.",
        group=_FEED,
        blank="cos^q",
    )
    feed_e_file: Pattern | None = setting(
        None,
        "E-plane cut",
        "The feed's level against the angle from its axis, used at every frequency. It needs the "
        "H-plane cut too.",
        group=_FEED,
        blank="cos^q",
    )
    feed_h_file: Pattern | None = setting(
        None,
        "H-plane cut",
        "The same in the H-plane. For a round beam, give one cut twice.",
        group=_FEED,
        blank="cos^q",
    )
    feed_diameter_mm: float | None = setting(
        None,
        "Diameter",
        "The size of the feed, for the power that it blocks and the effect of its shadow.",
        unit="mm",
        group=_FEED,
        limits=(0, 100_000),
        slider=(0, 300, 5),
    )

    rim_currents: bool = setting(
        False,
        "Rim currents",
        "Adds the rim's diffraction to every pattern. Minimax designs with it.",
        group=_MODEL,
    )
    feed_shadow: bool = setting(
        False,
        "Feed's shadow",
        "Takes the currents whose rays strike the feed out of every pattern. Minimax designs "
        "with it.",
        group=_MODEL,
        when={"feed_diameter_mm": True},
    )
    second_bounce: bool = setting(
        False,
        "Second bounce",
        "Adds the currents that the sheet induces on itself, up to 40 λ across. It is a check of "
        "the finished sheet, and takes seconds.",
        group=_MODEL,
    )
    feed_offset_mm: tuple[float, ...] = setting(
        (0.0, 0.0, 0.0),
        "Feed offset x, y, z",
        "Moves the feed after shaping: across, up, and along the beam.",
        unit="mm",
        group=_MODEL,
        limits=(-10_000, 10_000),
        max_length=3,
        blank="none",
    )
    shape_for_offset: bool = setting(
        False,
        "Shape for the offset",
        "Minimax designs for the feed where it has been moved to.",
        group=_MODEL,
        when={"method": "minimax"},
    )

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
