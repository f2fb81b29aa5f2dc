"""The keys that say which beam is wanted. `ArrayFields` and `Fields` add the rest."""

from typing import Any, Literal

from arraydash.as_built import PanelExcitations, PanelFields
from arraydash.inputs.settings import Condition, setting

from .positions import MAX_ELEMENTS

_SPEC = "Specification"
_POLARISED_BY = ("element_pattern_file", "embedded_patterns_file", "dipole_length_wl")
_STEERED: Condition = {"method": ("taper", "pencil", "thinned")}
_WITH_MAIN_LOBE: Condition = {"method": ("pencil", "thinned")}
PENCIL: Condition = {"method": "pencil"}
SYNTHESIS: Condition = {"method": ("pencil", "thinned", "footprint")}
WITH_FOOTPRINT: tuple[Condition, ...] = (
    {"method": "footprint"},
    {"method": "given", "judged_as": "footprint"},
)


def _main_lobe(sine: str, axis: str) -> Any:
    help = (
        f"The main lobe is an ellipse about the steered direction, with this semi-axis in {sine}. "
        "Everything outside it is side lobe. If it is empty, it is 1.5/L, where L is the "
        f"aperture's width along {axis} in wavelengths. A difference beam takes 2.5/L along its "
        "axis, and 1.8/L across it."
    )
    stated: Any = {"limits": (0.001, 4), "slider": (0.05, 0.5, 0.005), "when": _WITH_MAIN_LOBE}
    return setting(None, f"Main lobe in {sine}", help, group=_SPEC, blank="auto", **stated)


class BeamFields(PanelFields):
    """The keys that specify the beam and its limits."""

    frequency_ghz: float | None = setting(
        None,
        "Frequency",
        "The centre frequency sets the wavelength for lengths in mm, and chooses among a pattern "
        "file's frequencies. If it is empty, the middle frequency of any embedded patterns or "
        "coupling matrix is used.",
        unit="GHz",
        group=_SPEC,
        limits=(0.001, 1000),
        blank="none",
    )
    method: Literal["taper", "pencil", "thinned", "footprint", "given"] = setting(
        "taper",
        "Beam",
        "A tapered beam uses a classical taper. Minimum SLL finds the lowest side-lobe level "
        "outside a main lobe, with any nulls. A thinned array does so with only some of its sites, "
        "all driven equally. A footprint holds a level over a polygon. You can also analyse your "
        "own weights.",
        group=_SPEC,
        choices={
            "taper": "Tapered",
            "pencil": "Minimum SLL",
            "thinned": "Thinned",
            "footprint": "Footprint",
            "given": "Analyse excitations",
        },
    )
    excitations_file: PanelExcitations | None = setting(
        None,
        "Excitations",
        "Give a table of each element's amplitude and phase, such as build.csv or HFSS's sources. "
        "Named ports are matched by name. Any positions in the table replace the lattice.",
        group=_SPEC,
        when={"method": "given"},
        blank="none",
    )
    judged_as: Literal["beam", "footprint"] = setting(
        "beam",
        "Judge as",
        "Judged as a beam, your weights have their side lobes measured from the highest peak. "
        "Judged as a footprint, they must also keep a ripple over a polygon.",
        group=_SPEC,
        choices={"beam": "Beam", "footprint": "Footprint"},
        when={"method": "given"},
    )
    steer_theta_deg: float = setting(
        0.0,
        "Steer θ",
        "The beam points this far from broadside. You can also steer by clicking the map.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(0, 80, 0.5),
        when=_STEERED,
    )
    steer_phi_deg: float = setting(
        0.0,
        "Steer φ",
        "The beam is steered in the plane at this angle, measured from the x axis towards y.",
        unit="°",
        group=_SPEC,
        limits=(-360, 360),
        slider=(-180, 180, 1),
        when=_STEERED,
    )
    sidelobe_db: float = setting(
        -30.0,
        "Side lobes (SLL)",
        "No side lobe in the front hemisphere may exceed this side-lobe level (SLL). It is "
        "relative to the peak of a tapered beam, the steered direction of a minimum-SLL beam, or "
        "the middle of a footprint's ripple.",
        unit="dB",
        group=_SPEC,
        limits=(-100, 20),
        slider=(-50, -10, 0.5),
        when={"envelope": False},
    )
    kept_elements: int | None = setting(
        None,
        "Kept elements",
        "This many sites are driven, all with the same amplitude. The others stay off.",
        group=_SPEC,
        limits=(1, MAX_ELEMENTS),
        slider=(2, 256, 1),
        when={"method": "thinned"},
        blank="half",
    )
    polarisation: Literal["total", "x", "y", "rhcp", "lhcp"] = setting(
        "total",
        "Polarisation",
        "The beam's level, ripple and gain count only this component. Side lobes and nulls always "
        "count both components. An element whose fields are not known is assumed to have exactly "
        "this polarisation.",
        group=_SPEC,
        choices={
            "total": "Total field",
            "x": "Linear, x (Ludwig 3)",
            "y": "Linear, y (Ludwig 3)",
            "rhcp": "Right-hand circular",
            "lhcp": "Left-hand circular",
        },
        when=[{key: True} for key in _POLARISED_BY],
    )
    mainlobe_u: float | None = _main_lobe("u", "x")
    mainlobe_v: float | None = _main_lobe("v", "y")
    ripple_db: float = setting(
        0.5,
        "Ripple ±",
        "Over the footprint, the pattern may lie this far above or below the wanted shape.",
        unit="dB",
        group=_SPEC,
        limits=(0.02, 30),
        slider=(0.1, 3, 0.05),
        when=WITH_FOOTPRINT,
    )
    transition_uv: float | None = setting(
        None,
        "Transition",
        "The side lobes begin this far outside the footprint, in u and v. If it is empty, it is "
        "1.6/L, where L is the aperture's smaller width in wavelengths.",
        group=_SPEC,
        limits=(0.001, 2),
        slider=(0.05, 0.5, 0.005),
        when=WITH_FOOTPRINT,
        blank="auto",
    )
    shape: Literal["flat", "isoflux"] = setting(
        "flat",
        "Shape",
        "A flat beam has the same gain over the whole footprint. An isoflux beam makes up for the "
        "slant range from an orbit, with broadside at nadir.",
        group=_SPEC,
        choices={"flat": "Flat", "isoflux": "Isoflux"},
        when=WITH_FOOTPRINT,
    )
    altitude_km: float = setting(
        550.0,
        "Altitude",
        "The satellite orbits this high above a spherical Earth of radius 6371 km.",
        unit="km",
        group=_SPEC,
        limits=(0.01, 400_000),
        slider=(200, 2000, 10),
        when=[{**each, "shape": "isoflux"} for each in WITH_FOOTPRINT],
    )
