"""The keys that say what beam a line array must form, and how large the array is."""

from typing import Literal

from arraydash import as_built
from arraydash.inputs.settings import Condition, setting

from .uploads import MAX_ELEMENTS, Contour

MAX_CONVEX_ELEMENTS = 128
"""The convex and the minimax methods take at most this many elements."""
COSECANTS = ("csc2", "csc2cos")
CONTOUR: Condition = {"shape": ("ramp", "flat", *COSECANTS, "table")}
PENCIL: Condition = {"shape": "pencil"}
SYNTHESIS: Condition = {"method": ("orchard", "convex", "minimax", "taper")}

_SPEC = "Specification"
_FORMULA: Condition = {"shape": ("ramp", "flat", *COSECANTS)}
_SUM: Condition = {**PENCIL, "difference": "none"}


class BeamFields(as_built.AsBuiltFields):
    """The keys of the Specification group, which `Fields` extends with all the others."""

    shape: Literal["ramp", "flat", "csc2", "csc2cos", "table", "none", "pencil"] = setting(
        "ramp",
        "Beam",
        "A pencil beam is steered to one angle, and its levels count from its peak. Any other "
        "beam follows a contour whose highest value is 0 dB. Uploaded excitations can also be "
        "analysed with no contour.",
        group=_SPEC,
        choices={
            "pencil": "Pencil (steered)",
            "ramp": "Ramp",
            "flat": "Flat top",
            "csc2": "csc²",
            "csc2cos": "csc² · cos",
            "table": "Uploaded table",
            "none": "None (analysis only)",
        },
    )
    steer_deg: float = setting(
        0.0,
        "Steering angle",
        "The beam's peak points this far from broadside. For a vertical column θ is the elevation, "
        "so a downtilt is a negative angle.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-75, 75, 0.5),
        when=PENCIL,
    )
    contour_file: Contour | None = setting(
        None,
        "Contour table",
        "Give a table of angle (°) and level (dB). Its points are joined by straight lines, and "
        "its first and last angles are the edges of the shaped region.",
        group=_SPEC,
        when={"shape": "table"},
        blank="none",
    )
    theta_start_deg: float = setting(
        -45.0,
        "Start angle",
        "The shaped region starts at this angle from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when=_FORMULA,
    )
    theta_stop_deg: float = setting(
        -5.0,
        "Stop angle",
        "The shaped region ends at this angle from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when=_FORMULA,
    )
    ramp_db: float = setting(
        -10.0,
        "Ramp",
        "The contour's level changes by this much from the start angle to the stop angle.",
        unit="dB",
        group=_SPEC,
        limits=(-60, 60),
        slider=(-30, 30, 0.5),
        when={"shape": "ramp"},
    )
    tilt_deg: float | None = setting(
        None,
        "Mounting tilt",
        "The array's broadside points at this elevation, so the elevation of any direction is θ "
        "plus the tilt. The tilt then sets the start elevation of the csc² contour. When you "
        "change it on the page, the sector keeps its elevations.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-30, 45, 0.5),
        when={"shape": COSECANTS},
        blank="none",
    )
    csc_start_deg: float = setting(
        10.0,
        "Start elevation",
        "The csc²ε contour has this elevation ε at the start angle. A smaller elevation makes the "
        "contour steeper.",
        unit="°",
        group=_SPEC,
        limits=(0.5, 80),
        slider=(2, 40, 0.5),
        when={"shape": COSECANTS, "tilt_deg": None},
    )
    ripple_db: float = setting(
        0.1,
        "Ripple ±",
        "In the shaped region, the pattern may lie this far above or below the contour.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 3),
        slider=(0.01, 1.5, 0.01),
        when=CONTOUR,
    )
    sidelobe_db: float = setting(
        -30.0,
        "Side lobes (SLL)",
        "No side lobe may exceed this side-lobe level (SLL). It is relative to the top of the "
        "contour, or to the peak of a pencil beam.",
        unit="dB",
        group=_SPEC,
        limits=(-60, -3),
        slider=(-60, -10, 0.5),
    )
    upper_sidelobe_db: float | None = setting(
        None,
        "Upper SLL",
        "The side lobes just above the peak, at higher θ, must keep this tighter limit. This is a "
        "base station's upper side-lobe suppression.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -3),
        slider=(-40, -10, 0.5),
        when=_SUM,
    )
    upper_span_deg: float = setting(
        20.0,
        "Upper span",
        "The upper side-lobe limit holds up to this angle above the peak.",
        unit="°",
        group=_SPEC,
        limits=(0.1, 180),
        slider=(1, 60, 1),
        when={**_SUM, "upper_sidelobe_db": True},
    )
    null_fill_db: float | None = setting(
        None,
        "Null fill",
        "Just below the peak, at lower θ, the pattern must stay above this level, so that no null "
        "falls on nearby users.",
        unit="dB",
        group=_SPEC,
        limits=(-80, -1),
        slider=(-40, -6, 0.5),
        when=_SUM,
    )
    null_fill_span_deg: float = setting(
        10.0,
        "Null-fill span",
        "The null fill holds from the peak down to this angle below it.",
        unit="°",
        group=_SPEC,
        limits=(0.1, 180),
        slider=(1, 60, 1),
        when={**_SUM, "null_fill_db": True},
    )
    elements: int = setting(
        16,
        "Elements",
        "The array has this many elements. The convex and minimax methods take at most "
        f"{MAX_CONVEX_ELEMENTS}.",
        group=_SPEC,
        limits=(4, MAX_ELEMENTS),
        slider=(4, 128, 1),
        when=SYNTHESIS,
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "Neighbouring elements are this far apart. Above 0.5 λ, a grating lobe may appear. Listed "
        "element positions, or those in a file of excitations, replace the spacing.",
        unit="λ",
        group=_SPEC,
        limits=(0.25, 1),
        slider=(0.25, 1, 0.01),
    )
    frequency_ghz: float | None = as_built.frequency(_SPEC)
    fractional_bandwidth: float = setting(
        0.0,
        "Bandwidth",
        "The specification must hold across this band, given as a share of the centre frequency "
        "or with a unit such as MHz. The excitations stay the same across it, so the beam squints.",
        unit="f₀",
        group=_SPEC,
        limits=(0, 1),
        slider=(0, 0.2, 0.005),
        shown_in="%",
    )
