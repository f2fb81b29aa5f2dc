"""The keys of a calibration."""

from functools import lru_cache
from typing import ClassVar, Literal

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ
from arraydash.arrays.aperture import Aperture
from arraydash.arrays.ports import Ports
from arraydash.as_built import PanelExcitations
from arraydash.as_built.uploads.element import ElementPattern
from arraydash.as_built.uploads.mask import Mask
from arraydash.as_built.uploads.swept import MAX_ELEMENTS
from arraydash.inputs import common
from arraydash.inputs.settings import Condition, setting

from .measurements import Measurements
from .states import States
from .uploads import EmbeddedModel, Settings

MAX_SETTINGS = 5000
_DEFAULT_ELEMENTS = 16
_MEASURED, _DESIGN, _HARDWARE, _ELEMENT = "Measurements", "Design", "Hardware", "Element"
_WITH_DATA: Condition = {"measurements_file": True}
_ONE_ELEMENT: Condition = {
    "element_pattern_file": False,
    "embedded_patterns_file": False,
    "dipole_length_wl": False,
}


class Fields(as_built.AsBuiltFields):
    """The keys of a design, each checked alone. `Design` adds the checks between them."""

    problem: ClassVar[str] = "calibration"

    measurements_file: Measurements | None = setting(
        None,
        "Measurements",
        "The measurements can be cuts, spheres or single powers for each setting, with phases or "
        "without. Give a table of setting, theta_deg, phi_deg, gain_db and phase_deg, or one "
        "pattern file for each setting, with the setting's number at the end of its name.",
        group=_MEASURED,
        blank="none yet",
    )
    settings_file: Settings | None = setting(
        None,
        "Settings",
        "A setting is the weights or codes that were loaded for one measurement. Give "
        "next_settings.csv as this page wrote it, or any table of setting, element, and either "
        "weights or phase_code and attenuator_code.",
        group=_MEASURED,
        blank="the design, as setting 1",
    )
    planned_measurement: Literal["patterns", "power patterns", "field", "power"] = setting(
        "patterns",
        "You measure",
        "What your range measures sets how many settings are asked for. A pattern is a cut along "
        "a line, or the hemisphere of a panel. One direction needs many more settings.",
        group=_MEASURED,
        choices={
            "patterns": "Patterns, with phases",
            "power patterns": "Patterns, without phases",
            "field": "One direction, with phases",
            "power": "One direction, without phases",
        },
        when={"measurements_file": False},
    )
    skipped_settings: tuple[int, ...] = setting(
        (),
        "Skipped settings",
        "List the settings whose measurements are to be left out, such as a cut that went wrong.",
        group=_MEASURED,
        limits=(0, 1e7),
        max_length=MAX_SETTINGS,
        when=_WITH_DATA,
        blank="none",
    )
    max_angle_deg: float = setting(
        90.0,
        "Largest angle",
        "Readings farther from broadside than this are left out. Lower it if the mount or the "
        "array's edges spoil the wide angles.",
        unit="°",
        group=_MEASURED,
        limits=(0, 90),
        slider=(10, 90, 1),
        when=_WITH_DATA,
    )
    shown_setting: int | None = setting(
        None,
        "Setting to plot",
        "The Fit tab draws this setting's measurement against the fitted model.",
        group=_MEASURED,
        limits=(0, 1e7),
        when=_WITH_DATA,
        blank="the worst",
        view=True,
    )

    excitations_file: PanelExcitations | None = setting(
        None,
        "Design weights",
        "Give the weights that the array should have, such as build.csv from an array page. Its "
        "positions are used, if it has position_wl, or x_wl and y_wl, or the same in mm.",
        group=_DESIGN,
        blank="all equal",
    )
    mask_file: Mask | None = setting(
        None,
        "Mask",
        "Give the limits on the pattern, such as mask.csv from an array page: theta_deg, phi_deg, "
        "lower_db and upper_db. Without it, ripple and side lobes are not judged.",
        group=_DESIGN,
        blank="none",
    )
    frequency_ghz: float | None = setting(
        None,
        "Frequency",
        "The array is calibrated at this one frequency. Files that hold several are read at this "
        "one.",
        unit="GHz",
        group=_DESIGN,
        limits=(0.001, 1000),
        blank="the files'",
    )
    elements: int | None = setting(
        None,
        "Elements",
        "A line with no design weights has this many elements. If it is empty, the other files "
        f"give the number, or else it is {_DEFAULT_ELEMENTS}.",
        group=_DESIGN,
        limits=(2, MAX_ELEMENTS),
        when={"excitations_file": False},
        blank="auto",
    )
    spacing_wl: float = setting(
        0.5,
        "Spacing",
        "The elements of a line are this far apart, unless the design weights have positions.",
        unit="λ",
        group=_DESIGN,
        limits=(0.05, 10),
    )
    cut_phi_deg: float | None = setting(
        None,
        "Plane to plot",
        "The patterns are drawn in the plane at this angle φ. A line lies in φ = 0°.",
        unit="°",
        group=_DESIGN,
        limits=(-360, 360),
        blank="through the peak",
        view=True,
    )
    strict: bool = setting(
        False,
        "Strict verdict",
        "With a strict verdict, the array must have been measured, and the mask must still hold "
        "once the uncertainty of the fit is allowed for. Without it, those two checks only warn.",
        group=_DESIGN,
    )

    states_file: States | None = setting(
        None,
        "Measured states",
        "The states are the gain and phase that the real shifter and attenuator give at each code. "
        "Give a table of phase_code, attenuator_code, gain_db, phase_deg and perhaps element; or "
        "one Touchstone file for each state, with the code at the end of its name.",
        group=_HARDWARE,
        blank="ideal steps",
    )
    phase_bits: int | None = common.phase_bits(_HARDWARE)
    phase_codes: Literal["advance", "delay"] = common.phase_codes(_HARDWARE)
    amplitude_step_db: float | None = common.amplitude_step(_HARDWARE)
    attenuator_range_db: float | None = setting(
        None,
        "Attenuator range",
        "An attenuator with ideal steps can attenuate by at most this much. A correction can need "
        "more range than the design did.",
        unit="dB",
        group=_HARDWARE,
        limits=(1, 100),
        when={"amplitude_step_db": True},
        blank="no limit",
    )
    search_codes: bool = setting(
        True,
        "Search for codes",
        "The page searches for the codes that keep the mask best. If this is off, each channel "
        "gets the state that is nearest to its corrected weight.",
        group=_HARDWARE,
        when=[
            {"mask_file": True, key: True}
            for key in ("states_file", "phase_bits", "amplitude_step_db")
        ],
    )

    element_pattern_file: ElementPattern | None = setting(
        None,
        "Element pattern",
        "This file gives the gain of one element, at any dB offset: a cut for a line, or a sphere "
        "for a panel.",
        group=_ELEMENT,
        blank="cos θ",
    )
    element_cos_power: float = setting(
        1.0,
        "Element exponent",
        "The element's power pattern is cos^q θ, where q is this exponent. With 0 it is isotropic.",
        group=_ELEMENT,
        limits=(0, 30),
        slider=(0, 4, 0.1),
        when=_ONE_ELEMENT,
    )
    polarisation: Literal["auto", "total", "x", "y", "rhcp", "lhcp"] = setting(
        "auto",
        "Polarisation",
        "Choose the component that the range received. It matters only if the model knows the "
        "element's fields. The total field cannot be fitted on embedded spheres, which then use "
        "their strongest component.",
        group=_ELEMENT,
        choices={
            "auto": "The strongest component",
            "total": "Total field",
            "x": "Linear, x (Ludwig 3)",
            "y": "Linear, y (Ludwig 3)",
            "rhcp": "Right-hand circular",
            "lhcp": "Left-hand circular",
        },
        when=[{key: True} for key in _ONE_ELEMENT],
    )
    embedded_patterns_file: EmbeddedModel | None = setting(
        None,
        "Embedded patterns",
        "An embedded pattern is the complex field of one element, with all the others terminated: "
        "cuts for a line, or spheres for a panel. Give a table, or the far fields of HFSS, CST, "
        "FEKO or NEC.",
        group=as_built.GROUP,
        blank="none",
    )

    @property
    def known_frequency_ghz(self) -> float | None:
        """Return the stated frequency, or else that of the measurements, the states or
        the model.
        """
        files = self.measurements_file, self.states_file
        known = [self.frequency_ghz, *(file.frequency_ghz for file in files if file)]
        return next(filter(None, known), None) or super().known_frequency_ghz

    @property
    def weights_in_use(self) -> PanelExcitations | None:
        """Return the design weights in the order of the model's ports, or None."""
        return self.excitations_file and self.excitations_file.in_order_of(self.file_ports)

    @property
    def count(self) -> int:
        """Return the number of elements, from the first file or key that gives it."""
        if self.excitations_file:
            return len(self.excitations_file.amplitude)
        files = self.settings_file, *self.swept_files, self.states_file
        counts = [self.elements, len(self.positions_wl), *(f.elements for f in files if f)]
        return next(filter(None, counts), _DEFAULT_ELEMENTS)

    def nominal(self) -> as_built.Nominal:
        """Return the number and places of the elements, as the design weights or the keys give
        them.
        """
        weights, aperture, ports = self.weights_in_use, None, Ports()
        if weights and weights.places:
            is_in_mm = weights.position_unit == "mm"
            aperture = _aperture(weights.places, self.centre_ghz / LIGHT_MM_GHZ if is_in_mm else 1)
        if weights and (names := weights.port_names):
            is_numbered = all(name.isascii() and name.isdigit() for name in names)
            ports = Ports(tuple(map(int, names))) if is_numbered else Ports(names=names)
        key = "elements" if self.elements and not weights else None
        return as_built.Nominal(
            self.count, self.spacing_wl, elements_key=key, aperture=aperture, ports=ports
        )


@lru_cache(maxsize=8)
def _aperture(places: tuple[tuple[float, float, float], ...], scale: float) -> Aperture:
    """Return the same aperture for the same places, so that the array's model can be reused."""
    return Aperture.of_places(scale * np.array(places))
