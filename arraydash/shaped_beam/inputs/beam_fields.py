"""The keys that say what beam a line array must form, and how large the array is."""

from typing import Literal

from arraydash import as_built
from arraydash.inputs.settings import Condition, setting

from .uploads import MAX_ELEMENTS, Contour

MAX_CONVEX_ELEMENTS = 128
"""For the minimax method too."""
COSECANTS = ("csc2", "csc2cos")
CONTOUR: Condition = {"shape": ("ramp", "flat", *COSECANTS, "table")}
PENCIL: Condition = {"shape": "pencil"}
SYNTHESIS: Condition = {"method": ("orchard", "convex", "minimax", "taper")}

_SPEC = "Specification"
_FORMULA: Condition = {"shape": ("ramp", "flat", *COSECANTS)}
_SUM: Condition = {**PENCIL, "difference": "none"}


class BeamFields(as_built.AsBuiltFields):
    """The first half of `Fields`."""

    shape: Literal["pencil", "ramp", "flat", "csc2", "csc2cos", "table", "none"] = setting(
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
            "none": "None: from the peak",
        },
    )
    steer_deg: float = setting(
        0.0,
        "Steering angle",
        "The direction of the peak, from broadside. For a vertical column θ is the elevation, so "
        "a downtilt is negative.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-75, 75, 0.5),
        when=PENCIL,
    )
    contour_file: Contour | None = setting(
        None,
        "Contour table",
        "Columns of angle (°) and level (dB), joined by straight lines. Its first and last "
        "angles are the edges of the beam.",
        group=_SPEC,
        when={"shape": "table"},
        blank="none",
    )
    theta_start_deg: float = setting(
        -45.0,
        "Start angle",
        "The lower edge of the shaped region, from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when=_FORMULA,
    )
    theta_stop_deg: float = setting(
        -5.0,
        "Stop angle",
        "The upper edge of the shaped region, from broadside.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(-80, 80, 1),
        when=_FORMULA,
    )
    ramp_db: float = setting(
        -10.0,
        "Ramp",
        "The change of level from the start angle to the stop angle.",
        unit="dB",
        group=_SPEC,
        limits=(-60, 60),
        slider=(-30, 30, 0.5),
        when={"shape": "ramp"},
    )
    tilt_deg: float | None = setting(
        None,
        "Mounting tilt",
        "The elevation of the array's broadside, so that elevation is θ plus this. It then sets "
        "the elevation at the start. On the page, the sector stays put as the array tilts.",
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
        "The elevation ε at the start angle, in csc²ε. Smaller is steeper.",
        unit="°",
        group=_SPEC,
        limits=(0.5, 80),
        slider=(2, 40, 0.5),
        when={"shape": COSECANTS, "tilt_deg": None},
    )
    ripple_db: float = setting(
        0.1,
        "Ripple ±",
        "How far the pattern may stray from the contour, up or down.",
        unit="dB",
        group=_SPEC,
        limits=(0.01, 3),
        slider=(0.01, 1.5, 0.01),
        when=CONTOUR,
    )
    sidelobe_db: float = setting(
        -30.0,
        "Side lobes",
        "The limit on the side-lobe level (SLL). It counts from the top of the contour, or from "
        "the peak of a pencil beam.",
        unit="dB",
        group=_SPEC,
        limits=(-60, -3),
        slider=(-60, -10, 0.5),
    )
    upper_sidelobe_db: float | None = setting(
        None,
        "Upper SLL",
        "A tighter limit on the side lobes just above the peak, at higher θ. This is a base "
        "station's upper side-lobe suppression.",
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
        "The least level just below the peak, at lower θ, so that no null falls on nearby users.",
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
        f"The number of elements; at most {MAX_CONVEX_ELEMENTS} with the convex or minimax method.",
        group=_SPEC,
        limits=(4, MAX_ELEMENTS),
        slider=(4, 128, 1),
        when=SYNTHESIS,
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The distance between elements. Above 0.5 λ the beam may return as a grating lobe. "
        "Positions that are listed, or in a file of excitations, replace it.",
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
