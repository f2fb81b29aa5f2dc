"""The keys that say what the antenna must do, and what it is made of."""

from typing import Literal

from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import FieldSphere, Pattern

from ..physics.feed import NARROWEST_FEED_DEG, WIDEST_FEED_DEG

MAX_FREQUENCIES = 16

_SPEC, _AZIMUTH = "Specification", "Gain and azimuth"
_REFLECTOR, _FEED, _MODEL = "Reflector", "Feed", "Real effects"
_GHZ, _MM, _PHI = (0.01, 1000), (1, 100_000), (-85, 85)
_CURVE: Condition = {"method": ("iwo", "minimax", "go", "given")}
_BY_FOCAL: Condition = {**_CURVE, "height_mm": None}
_COSINE: Condition = {"feed_e_file": False, "feed_file": False}


class AntennaFields(BaseDesign):
    """The first half of `Fields`."""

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
        "Up to 16 frequencies, such as 8, 10, 12. Minimax designs for all of them. The other "
        "methods design for one frequency, and are checked at all.",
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
        "Ripple, pk–pk",
        "The spread round csc² θ over the sector, peak to peak: twice a ± figure.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 40),
        slider=(0.2, 8, 0.1),
    )
    sidelobe_goal_db: float = setting(
        -25.0,
        "Elevation SLL",
        "The highest side lobe of the elevation cut, beyond the transitions, relative to the peak.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -3),
        slider=(-40, -10, 0.5),
    )
    lower_transition_deg: float = setting(
        10.0,
        "Lower transition",
        "The angle from the sector's start down to where the side lobes begin. Below the design "
        "frequency it widens with the wavelength.",
        unit="°",
        group=_SPEC,
        limits=(0, 90),
        slider=(1, 30, 0.5),
    )
    upper_transition_deg: float = setting(
        10.0,
        "Upper transition",
        "The angle from the sector's stop up to where the side lobes begin.",
        unit="°",
        group=_SPEC,
        limits=(0, 90),
        slider=(1, 30, 0.5),
    )
    gain_goal_dbi: float | None = setting(
        None,
        "Gain, at least",
        "The gain wanted at the peak. On the page the reflector's size follows it.",
        unit="dBi",
        group=_AZIMUTH,
        limits=(0, 60),
        slider=(20, 40, 0.5),
        blank="any",
    )
    azimuth_beamwidth_goal_deg: float | None = setting(
        None,
        "Azimuth HPBW",
        "The widest beam allowed in azimuth, at half power. On the page the size follows it.",
        unit="°",
        group=_AZIMUTH,
        limits=(0.1, 90),
        slider=(0.8, 12, 0.1),
        blank="any",
    )
    azimuth_sidelobe_goal_db: float | None = setting(
        None,
        "Azimuth SLL",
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
        "The reflector's width sets the azimuth HPBW and, with the focal distance and the feed, "
        "the azimuth SLL.",
        unit="mm",
        group=_REFLECTOR,
        limits=_MM,
        slider=(100, 1500, 10),
        when=_CURVE,
    )
    height_mm: float | None = setting(
        None,
        "Height",
        "The height of the reflector's central curve. If it is stated, the focal distance is found "
        "from it.",
        unit="mm",
        group=_REFLECTOR,
        limits=_MM,
        slider=(100, 1500, 10),
        when=_CURVE,
        blank="free",
    )
    phi_min_deg: float = setting(
        -13.0,
        "Lower rim",
        "The elevation φ of the reflector's lower rim, as the feed sees it.",
        unit="°",
        group=_REFLECTOR,
        limits=_PHI,
        slider=(-60, 30, 1),
        when=_CURVE,
    )
    phi_max_deg: float = setting(
        43.0,
        "Upper rim",
        "The elevation φ of the reflector's upper rim, as the feed sees it.",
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
        "The full −10 dB width of the built-in cos^q feed in elevation, at the design frequency. "
        "The beam is round unless it has its own width in azimuth.",
        unit="°",
        group=_FEED,
        limits=(NARROWEST_FEED_DEG, WIDEST_FEED_DEG),
        slider=(20, 170, 1),
        when=_COSINE,
    )
    feed_azimuth_beamwidth_deg: float | None = setting(
        None,
        "10 dB width, azimuth",
        "The full −10 dB width of the built-in feed in azimuth. A feed that is wider in azimuth "
        "lights a reflector that is wider than it is tall. On the page it follows the wanted gain "
        "and azimuth HPBW.",
        unit="°",
        group=_FEED,
        limits=(NARROWEST_FEED_DEG, WIDEST_FEED_DEG),
        slider=(20, 170, 1),
        when=_COSINE,
        blank="round",
    )
    feed_beamwidth_exponent: float = setting(
        0.0,
        "Beamwidth exponent",
        "The beamwidth goes as frequency to minus this power: 0 for a constant beam, 1 for a "
        "constant aperture.",
        group=_FEED,
        limits=(0, 2),
        slider=(0, 1, 0.05),
        when=_COSINE,
    )
    feed_file: FieldSphere | None = setting(
        None,
        "Feed pattern (3-D)",
        "The feed's far field with phase (.cut, .ffd, .ffe), at any level and any number of "
        "frequencies. The file's z axis is the feed's axis, its x axis is the polarisation, and "
        "its origin is placed at the reflector's focus.",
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
        "The feed's level in its H-plane. For a round beam, give one cut twice.",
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
