"""The keys of the array, its footprint and nulls, the method and the element."""

from typing import Any, Literal

from arraydash.as_built.uploads.element import ElementSphere
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting

from .beam_fields import PENCIL, SYNTHESIS, WITH_FOOTPRINT, BeamFields
from .positions import Positions
from .rows import Corner, EnvelopePoint, Null
from .uploads import MAX_CORNERS, Footprint

MAX_SIDE = 300
_ARRAY, _AREA, _NULLS = "Array", "Footprint", "Nulls and envelope"
_METHOD, _ELEMENT = "Method", "Element"

_LATTICE: Condition = {"positions_file": False}
_FOOTPRINT: Condition = {"method": "footprint"}
_ONE_ELEMENT: Condition = {"dipole_length_wl": False, "element_pattern_file": False}
_TAPERED: tuple[Condition, ...] = (
    {"method": "taper"},
    {"method": "footprint", "control": "phase"},
    {"beams_az_deg": True, "method": ("pencil", "footprint", "given")},
)


def _tapered_by(*kinds: str) -> tuple[Condition, ...]:
    return tuple({**each, "taper": kinds} for each in _TAPERED)


def _count(label: str, axis: str) -> Any:
    help = f"The lattice has this many sites along {axis}."
    stated: Any = {"limits": (1, MAX_SIDE), "slider": (2, 64, 1), "when": _LATTICE}
    return setting(16, label, help, group=_ARRAY, **stated)


def _spacing(axis: str, between: str) -> Any:
    stated: Any = {"limits": (0.05, 10), "slider": (0.3, 1.2, 0.01), "when": _LATTICE}
    help = f"This is the distance between {between}."
    return setting(0.5, f"Spacing in {axis}", help, unit="λ", group=_ARRAY, shown_in="mm", **stated)


class ArrayFields(BeamFields):
    """The keys of the lattice, the footprint, the nulls, the method and the element."""

    columns: int = _count("Columns", "x")
    rows: int = _count("Rows", "y")
    spacing_x_wl: float = _spacing("x", "neighbours in a row")
    spacing_y_wl: float = _spacing("y", "rows")
    lattice: Literal["rectangular", "triangular"] = setting(
        "rectangular",
        "Lattice",
        "In a triangular lattice, the rows are shifted by a quarter of the spacing, to the left "
        "and to the right in turn.",
        group=_ARRAY,
        choices={"rectangular": "Rectangular", "triangular": "Triangular"},
        when=_LATTICE,
    )
    outline: Literal["rectangle", "circle", "ellipse"] = setting(
        "rectangle",
        "Outline",
        "An ellipse or a circle keeps only the sites on or within the largest such outline that "
        "fits the lattice.",
        group=_ARRAY,
        choices={"rectangle": "Rectangle", "circle": "Circle", "ellipse": "Ellipse"},
        when=_LATTICE,
    )
    positions_file: Positions | None = setting(
        None,
        "Element positions",
        "Give a table of x, y and perhaps z, in wavelengths or any unit of length, with each "
        "element's number or name if it has one. It replaces the lattice.",
        group=_ARRAY,
        blank="the lattice",
    )

    footprint: tuple[Corner, ...] = setting(
        (),
        "Corners",
        "List the footprint's corners in order round its outline. You can also draw it on the map, "
        "or click there to add or remove a corner.",
        group=_AREA,
        max_length=MAX_CORNERS + 1,
        when=[{**each, "footprint_file": False} for each in WITH_FOOTPRINT],
        blank="none",
    )
    footprint_file: Footprint | None = setting(
        None,
        "Footprint file",
        "Give the outline as a table of u and v, of θ and φ, or of azimuth and elevation. It "
        "replaces the table of corners.",
        group=_AREA,
        when=WITH_FOOTPRINT,
        blank="the corners",
    )
    nulls: tuple[Null, ...] = setting(
        (),
        "Null regions",
        "Each row is a cone of directions with its own limit on the level. A taper cannot place "
        "nulls, so on the page the first null changes a tapered beam to a minimum-SLL beam.",
        group=_NULLS,
        max_length=32,
        blank="none",
    )
    envelope: tuple[EnvelopePoint, ...] = setting(
        (),
        "Side-lobe envelope",
        "An envelope limits the side lobes in dBi, against the angle from the steered direction, "
        "and replaces the SLL limit. It is a straight line in log angle between rows, and constant "
        "beyond them. For 29 − 25 log θ, enter 29 dBi at 1° and −10 dBi at 36.3°.",
        group=_NULLS,
        max_length=64,
        when=[{"method": ("taper", "pencil", "thinned", "given")}, {"envelope": True}],
        blank="none",
    )

    control: Literal["amplitude-phase", "phase"] = setting(
        "amplitude-phase",
        "Control",
        "Phase-only synthesis keeps the amplitudes of the taper, and so uses far more of the "
        "amplifiers' power.",
        group=_METHOD,
        choices={"amplitude-phase": "Amplitude and phase", "phase": "Phase only"},
        when=_FOOTPRINT,
    )
    taper: Literal["uniform", "taylor", "chebyshev", "circular-taylor"] = setting(
        "uniform",
        "Taper",
        "The Taylor and Chebyshev tapers are the product of a taper along x and one along y. The "
        "circular Taylor taper spans the outline's ellipse. For uploaded positions, it spans a "
        "circle λ/4 beyond the farthest element.",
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
    difference: Literal["none", "x", "y"] = setting(
        "none",
        "Difference beam",
        "A monopulse difference beam has its null in the steered direction, and its levels count "
        "from its higher peak. Along its axis a uniform taper is split, and Taylor's becomes "
        "Bayliss's. Its sum beam is exported beside it.",
        group=_METHOD,
        choices={"none": "None", "x": "Along x (azimuth)", "y": "Along y (elevation)"},
        when=[{"method": ("taper", "pencil")}, {"difference": ("x", "y")}],
    )
    min_efficiency_frac: float = setting(
        0.5,
        "Min. efficiency",
        "The taper efficiency must be at least this, which rules out superdirective weights. For a "
        "difference beam, the limit applies to the square of the difference slope.",
        group=_METHOD,
        limits=(0.01, 0.99),
        slider=(0.2, 0.95, 0.01),
        when=PENCIL,
        shown_in="%",
    )
    optimise: bool = setting(
        True,
        "Optimise",
        "If this is off, the classical design is judged on the same mask. That is the best Taylor "
        "taper, a random thinning to Taylor's density, a windowed Fourier transform or a quadratic "
        "phase.",
        group=_METHOD,
        when=SYNTHESIS,
    )
    margin_db: float = setting(
        0.1,
        "Margin",
        "The search aims this far inside its limits, to leave room for quantisation and errors. "
        "The margin applies to nulls and to a footprint's side lobes, and a quarter of it to the "
        "ripple. With a strict verdict, the search raises it by itself where that helps.",
        unit="dB",
        group=_METHOD,
        limits=(0, 20),
        slider=(0, 6, 0.1),
        when={**SYNTHESIS, "optimise": True},
    )
    strict: bool = common.strict(_METHOD)

    element_cos_power: float = setting(
        1.0,
        "Element exponent",
        "The element's power pattern is cos^q θ, where q is this exponent. It radiates nothing "
        "behind the array.",
        group=_ELEMENT,
        limits=(0, 30),
        slider=(0, 4, 0.1),
        when=_ONE_ELEMENT,
    )
    element_pattern_file: ElementSphere | None = setting(
        None,
        "Element pattern",
        "Give the gain of one element over the sphere, in any pattern format and at any dB offset. "
        "Complex fields give its polarisation too.",
        group=_ELEMENT,
        blank="cos θ",
    )
