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
        f"The semi-axis in {sine} of the ellipse about the steered direction, outside which all is "
        f"side lobe. Empty is 1.5/L, with L the aperture's width along {axis} in wavelengths. "
        "A difference beam takes 2.5/L along its axis, and 1.8/L across it."
    )
    stated: Any = {"limits": (0.001, 4), "slider": (0.05, 0.5, 0.005), "when": _WITH_MAIN_LOBE}
    return setting(None, f"Main lobe in {sine}", help, group=_SPEC, blank="auto", **stated)


class BeamFields(PanelFields):
    """The specification."""

    frequency_ghz: float | None = setting(
        None,
        "Frequency",
        "Sets the wavelength, for lengths in mm, and chooses among a pattern file's frequencies. "
        "Empty takes the middle one of the embedded patterns or the coupling matrix, if any.",
        unit="GHz",
        group=_SPEC,
        limits=(0.001, 1000),
        blank="none",
    )
    method: Literal["taper", "pencil", "thinned", "footprint", "given"] = setting(
        "taper",
        "Beam",
        "A classical taper; the minimum side-lobe level (SLL) outside a main lobe, with any nulls; "
        "the same from a part of the sites, all driven alike; a level over a polygon; or your own "
        "weights, to analyse.",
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
        "A table of each element's amplitude and phase, such as build.csv or HFSS's sources. Named "
        "ports are matched by name. Positions in it replace the lattice.",
        group=_SPEC,
        when={"method": "given"},
        blank="none",
    )
    judged_as: Literal["beam", "footprint"] = setting(
        "beam",
        "Judge as",
        "A beam's side lobes count from its highest peak. A footprint has a polygon and a ripple.",
        group=_SPEC,
        choices={"beam": "Beam", "footprint": "Footprint"},
        when={"method": "given"},
    )
    steer_theta_deg: float = setting(
        0.0,
        "Steer θ",
        "The beam's angle from broadside. A click on the map steers the beam too.",
        unit="°",
        group=_SPEC,
        limits=(-90, 90),
        slider=(0, 80, 0.5),
        when=_STEERED,
    )
    steer_phi_deg: float = setting(
        0.0,
        "Steer φ",
        "The plane of the scan, as its angle from the x axis towards y.",
        unit="°",
        group=_SPEC,
        limits=(-360, 360),
        slider=(-180, 180, 1),
        when=_STEERED,
    )
    sidelobe_db: float = setting(
        -30.0,
        "Side-lobe level (SLL)",
        "The limit over the front hemisphere: from the peak of a tapered beam, the steered "
        "direction of a pencil beam, or the middle of a footprint's ripple.",
        unit="dB",
        group=_SPEC,
        limits=(-100, 20),
        slider=(-50, -10, 0.5),
        when={"envelope": False},
    )
    kept_elements: int | None = setting(
        None,
        "Kept elements",
        "The number of sites that are driven, all with the same amplitude. The others stay off.",
        group=_SPEC,
        limits=(1, MAX_ELEMENTS),
        slider=(2, 256, 1),
        when={"method": "thinned"},
        blank="half",
    )
    polarisation: Literal["total", "x", "y", "rhcp", "lhcp"] = setting(
        "total",
        "Polarisation",
        "The component whose level, ripple and gain count as the beam. Side lobes and nulls always "
        "count both. An element whose fields are not known is taken as purely so polarised.",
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
        "Half the spread about the wanted shape, over the footprint.",
        unit="dB",
        group=_SPEC,
        limits=(0.02, 30),
        slider=(0.1, 3, 0.05),
        when=WITH_FOOTPRINT,
    )
    transition_uv: float | None = setting(
        None,
        "Transition",
        "The distance from the footprint to the side lobes, in u and v. Empty is 1.6/L, with L "
        "the aperture's lesser width in wavelengths.",
        group=_SPEC,
        limits=(0.001, 2),
        slider=(0.05, 0.5, 0.005),
        when=WITH_FOOTPRINT,
        blank="auto",
    )
    shape: Literal["flat", "isoflux"] = setting(
        "flat",
        "Shape",
        "Isoflux makes up for the slant range from an orbit, with broadside at nadir.",
        group=_SPEC,
        choices={"flat": "Flat", "isoflux": "Isoflux"},
        when=WITH_FOOTPRINT,
    )
    altitude_km: float = setting(
        550.0,
        "Altitude",
        "The orbit's height above a spherical Earth whose radius is 6371 km.",
        unit="km",
        group=_SPEC,
        limits=(0.01, 400_000),
        slider=(200, 2000, 10),
        when=[{**each, "shape": "isoflux"} for each in WITH_FOOTPRINT],
    )
