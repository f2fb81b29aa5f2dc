"""The keys that say what the antenna must do, and what it is made of."""

from typing import Literal

from arraydash.inputs.design import BaseDesign
from arraydash.inputs.settings import Condition, setting
from arraydash.patterns import FieldSphere, Pattern

from ..physics.feed import NARROWEST_FEED_DEG, WIDEST_FEED_DEG

MAX_FREQUENCIES = 16

_SPEC, _AZIMUTH = "Specification", "Gain and azimuth"
_REFLECTOR, _FEED, _MODEL = "Reflector", "Feed", "Diffraction and blockage"
_GHZ, _MM, _PHI = (0.01, 1000), (1, 100_000), (-85, 85)
_CURVE: Condition = {"method": ("iwo", "minimax", "go", "given")}
_BY_FOCAL: Condition = {**_CURVE, "height_mm": None}
_COSINE: Condition = {"feed_e_file": False, "feed_file": False}


class AntennaFields(BaseDesign):
    """The keys of the specification, the reflector, the feed and the model."""

    frequency_ghz: float = setting(
        10.0,
        "Frequency",
        "The reflector is designed for this frequency. The metrics, the feed's beamwidth and the "
        "transitions refer to it.",
        unit="GHz",
        group=_SPEC,
        limits=_GHZ,
        slider=(1, 40, 0.5),
    )
    band_ghz: tuple[float, ...] = setting(
        (),
        "Band",
        "List up to 16 frequencies, such as 8, 10, 12. Minimax designs for all of them. The other "
        "methods design for one frequency, and their result is checked at all of them.",
        unit="GHz",
        group=_SPEC,
        limits=_GHZ,
        max_length=MAX_FREQUENCIES,
        blank="one frequency",
    )
    csc_start_deg: float = setting(
        5.0,
        "Sector start",
        "The gain follows csc² θ from this elevation upwards.",
        unit="°",
        group=_SPEC,
        limits=(0.1, 89.9),
        slider=(1, 30, 0.5),
    )
    csc_stop_deg: float = setting(
        50.0,
        "Sector stop",
        "The gain follows csc² θ up to this elevation.",
        unit="°",
        group=_SPEC,
        limits=(0.1, 89.9),
        slider=(10, 80, 0.5),
    )
    ripple_goal_db: float = setting(
        1.5,
        "Ripple, pk–pk",
        "Over the sector, the gain may deviate from csc² θ by this much, peak to peak. That is "
        "twice a ± figure.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 40),
        slider=(0.2, 8, 0.1),
    )
    sidelobe_goal_db: float = setting(
        -25.0,
        "Elevation SLL",
        "Beyond the transitions, no side lobe of the elevation cut may exceed this level. It is "
        "relative to the peak.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -3),
        slider=(-40, -10, 0.5),
    )
    lower_transition_deg: float = setting(
        10.0,
        "Lower transition",
        "The side lobes begin this far below the sector's start. Below the design frequency, the "
        "transition widens with the wavelength.",
        unit="°",
        group=_SPEC,
        limits=(0, 90),
        slider=(1, 30, 0.5),
    )
    upper_transition_deg: float = setting(
        10.0,
        "Upper transition",
        "The side lobes begin this far above the sector's stop.",
        unit="°",
        group=_SPEC,
        limits=(0, 90),
        slider=(1, 30, 0.5),
    )
    gain_goal_dbi: float | None = setting(
        None,
        "Minimum gain",
        "The peak gain must reach this value. On the page, the reflector's size adjusts to it.",
        unit="dBi",
        group=_AZIMUTH,
        limits=(0, 60),
        slider=(20, 40, 0.5),
        blank="any",
    )
    azimuth_beamwidth_goal_deg: float | None = setting(
        None,
        "Azimuth HPBW",
        "The half-power beamwidth in azimuth may be at most this wide. On the page, the "
        "reflector's size adjusts to it.",
        unit="°",
        group=_AZIMUTH,
        limits=(0.1, 90),
        slider=(0.8, 12, 0.1),
        blank="any",
    )
    azimuth_sidelobe_goal_db: float | None = setting(
        None,
        "Azimuth SLL",
        "No side lobe of the azimuth cut through the peak may exceed this level. It is relative to "
        "the peak.",
        unit="dB",
        group=_AZIMUTH,
        limits=(-80, -3),
        slider=(-40, -10, 0.5),
        blank="any",
    )

    focal_distance_mm: float = setting(
        440.0,
        "Focal distance",
        "The reflector lies this far from the feed's phase centre, along the feed's axis.",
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
        "The reflector's central curve is this tall. If you give a height, the focal distance is "
        "computed from it.",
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
        "Seen from the feed, the reflector's lower rim lies at this elevation φ.",
        unit="°",
        group=_REFLECTOR,
        limits=_PHI,
        slider=(-60, 30, 1),
        when=_CURVE,
    )
    phi_max_deg: float = setting(
        43.0,
        "Upper rim",
        "Seen from the feed, the reflector's upper rim lies at this elevation φ.",
        unit="°",
        group=_REFLECTOR,
        limits=_PHI,
        slider=(0, 80, 1),
        when=_CURVE,
    )

    feed_tilt_deg: float = setting(
        15.0,
        "Feed tilt",
        "The feed's axis points at this elevation, which must lie between the two rims.",
        unit="°",
        group=_FEED,
        limits=_PHI,
        slider=(-45, 60, 1),
    )
    polarisation: Literal["slant45", "vertical", "horizontal"] = setting(
        "slant45",
        "Polarisation",
        "The feed's electric field has this direction.",
        group=_FEED,
        choices={"slant45": "Slant 45°", "vertical": "Vertical", "horizontal": "Horizontal"},
    )
    feed_beamwidth_deg: float = setting(
        56.0,
        "10 dB beamwidth",
        "The built-in cos^q feed has this full −10 dB beamwidth in elevation, at the design "
        "frequency. Its beam is round unless you give an azimuth width too.",
        unit="°",
        group=_FEED,
        limits=(NARROWEST_FEED_DEG, WIDEST_FEED_DEG),
        slider=(20, 170, 1),
        when=_COSINE,
    )
    feed_azimuth_beamwidth_deg: float | None = setting(
        None,
        "10 dB width, az.",
        "The built-in feed has this full −10 dB beamwidth in azimuth. A feed that is wider in "
        "azimuth lights a reflector that is wider than it is tall. On the page it adjusts to the "
        "wanted gain and azimuth HPBW.",
        unit="°",
        group=_FEED,
        limits=(NARROWEST_FEED_DEG, WIDEST_FEED_DEG),
        slider=(20, 170, 1),
        when=_COSINE,
        blank="round",
    )
    feed_beamwidth_exponent: float = setting(
        0.0,
        "Width exponent",
        "The feed's beamwidth is proportional to 1/fⁿ, where n is this exponent. Use 0 for a "
        "constant beamwidth, and 1 for a constant aperture.",
        group=_FEED,
        limits=(0, 2),
        slider=(0, 1, 0.05),
        when=_COSINE,
    )
    feed_file: FieldSphere | None = setting(
        None,
        "Feed pattern (3-D)",
        "Give the feed's far field over the whole sphere, with phase (.cut, .ffd, .ffe), at any "
        "level and any number of frequencies. The file's z axis is the feed's axis, its x axis is "
        "the polarisation, and its origin is placed at the reflector's focus.",
        group=_FEED,
        blank="cos^q",
    )
    feed_e_file: Pattern | None = setting(
        None,
        "E-plane cut",
        "Give the feed's level in its E-plane, against the angle from its axis. The cut is used at "
        "every frequency, and needs the H-plane cut too.",
        group=_FEED,
        blank="cos^q",
    )
    feed_h_file: Pattern | None = setting(
        None,
        "H-plane cut",
        "Give the feed's level in its H-plane. For a round beam, load the same cut twice.",
        group=_FEED,
        blank="cos^q",
    )
    feed_diameter_mm: float | None = setting(
        None,
        "Feed diameter",
        "Give the feed's diameter to see how much power it blocks, and what its shadow does to the "
        "pattern.",
        unit="mm",
        group=_FEED,
        limits=(0, 100_000),
        slider=(0, 300, 5),
    )

    rim_currents: bool = setting(
        False,
        "Rim currents",
        "Every pattern includes the diffraction at the reflector's rim, and minimax designs for "
        "it.",
        group=_MODEL,
    )
    feed_shadow: bool = setting(
        False,
        "Feed's shadow",
        "Every pattern leaves out the currents whose reflected rays strike the feed, and minimax "
        "designs for that shadow.",
        group=_MODEL,
        when={"feed_diameter_mm": True},
    )
    second_bounce: bool = setting(
        False,
        "Second bounce",
        "The patterns include the currents that the reflector induces on itself. This only checks "
        "the finished reflector, takes seconds, and is limited to 40 λ across.",
        group=_MODEL,
    )
    feed_offset_mm: tuple[float, ...] = setting(
        (0.0, 0.0, 0.0),
        "Feed offset x, y, z",
        "The feed is moved by this much after the reflector is shaped: x is across, y is up, and z "
        "is along the beam.",
        unit="mm",
        group=_MODEL,
        limits=(-10_000, 10_000),
        max_length=3,
        blank="none",
    )
    shape_for_offset: bool = setting(
        False,
        "Shape for the offset",
        "Minimax shapes the reflector for the feed in its moved position.",
        group=_MODEL,
        when={"method": "minimax"},
    )
