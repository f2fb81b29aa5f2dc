"""The keys that describe an array as built. Every line's and panel's design has them."""

from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import model_validator

from ..arrays.aperture import Aperture
from ..arrays.ports import Ports
from ..inputs.design import BaseDesign
from ..inputs.settings import Condition, setting
from .uploads.coupling import Coupling
from .uploads.embedded import EmbeddedPatterns, EmbeddedSpheres
from .uploads.swept import MAX_ELEMENTS, Swept

GROUP = "Mutual coupling"
WITH_MODEL: tuple[Condition, ...] = (
    {"embedded_patterns_file": True},
    {"dipole_length_wl": True},
    {"coupling_file": True},
)
"""The conditions under which a field that matters only with coupling is shown."""

_DIPOLES: Condition = {"embedded_patterns_file": False, "dipole_length_wl": True}


@dataclass(frozen=True)
class Nominal:
    """The array that a problem's own keys state."""

    elements: int
    spacing_wl: float
    fractional_bandwidth: float = 0.0
    """The band over which the model must hold."""
    elements_key: str | None = "elements"
    """The key that sets the number of elements; None if a file of the problem's does."""
    positions_wl: tuple[float, ...] = ()
    """The positions that one of the problem's files gives, in place of even spacing."""
    reach: float = 0.0
    """How far from the centre frequency, over it, the model is wanted too, as far as data go."""
    aperture: Aperture | None = None
    """A panel's positions, in place of a line's. The model is kept while this object is."""
    ports: Ports = Ports()  # noqa: RUF009 (it is frozen)
    """The names that the problem's given weights have, for an array whose files have none."""


def frequency(group: str) -> Any:
    """Declare ``frequency_ghz``, for a problem that has no default of its own."""
    return setting(
        None,
        "Frequency",
        "The centre frequency sets the wavelength, and so every length in mm. If it is empty, the "
        "middle frequency of the embedded patterns or the coupling matrix is used, or else 1 GHz.",
        unit="GHz",
        group=group,
        limits=(0.001, 1000),
        blank="auto",
    )


class ModelFields(BaseDesign):
    """The keys that lines and panels share. A problem adds ``frequency_ghz`` and `nominal`."""

    embedded_patterns_file: EmbeddedPatterns | None = setting(
        None,
        "Embedded patterns",
        "An embedded pattern is the level and phase of one element, with all the others "
        "terminated. Give a table of element, theta_deg, gain_db, phase_deg and perhaps "
        "frequency_ghz. You can also give the far fields of HFSS, CST, FEKO or NEC, as several "
        "files or one zip.",
        group=GROUP,
        blank="none",
    )
    phase_reference: Literal["auto", "common", "element"] = setting(
        "auto",
        "Phase reference",
        "Choose whether the phases of all embedded patterns refer to one common origin, or each to "
        "its own element.",
        group=GROUP,
        choices={"auto": "Detect", "common": "One origin", "element": "Each element"},
        when={"embedded_patterns_file": True},
    )
    coupling_file: Coupling | None = setting(
        None,
        "Coupling matrix",
        "Give the array's S-parameters as a Touchstone file. Its ports are matched to those of the "
        "other files by name, or else by number. The embedded patterns are computed from it and "
        "the isolated element's pattern. If you load embedded patterns too, the matrix gives only "
        "the reflections.",
        group=GROUP,
        blank="none",
    )
    coupling_phase_deg: float | None = setting(
        None,
        "Reference plane",
        "A wave that returns to a port radiates with this phase: 180° at a dipole's terminals, and "
        "0° at a slot's. A feed line adds to it. If it is empty, the phase is fitted to the "
        "coupling matrix.",
        unit="°",
        group=GROUP,
        limits=(-360, 360),
        when={"coupling_file": True, "embedded_patterns_file": False, "dipole_length_wl": False},
        blank="fitted",
    )
    dipole_length_wl: float | None = setting(
        None,
        "Dipole length",
        "To estimate coupling without data of your own, give a length such as 0.46 λ. The elements "
        "then become parallel dipoles, which are solved by the method of moments.",
        unit="λ",
        group=GROUP,
        limits=(0.1, 1.25),
        slider=(0.3, 0.7, 0.005),
        when={"embedded_patterns_file": False},
        blank="no dipoles",
    )
    dipole_height_wl: float = setting(
        0.25,
        "Dipole height",
        "The dipoles stand this high over a perfect ground plane. Enter 0 for dipoles in free "
        "space.",
        unit="λ",
        group=GROUP,
        limits=(0, 2),
        slider=(0, 0.5, 0.01),
        when=_DIPOLES,
    )
    dipole_radius_wl: float = setting(
        0.002,
        "Wire radius",
        "The dipoles are made of wire with this radius. The model holds only for thin wires.",
        unit="λ",
        group=GROUP,
        limits=(1e-6, 0.02),
        when=_DIPOLES,
    )
    source_ohm: float = setting(
        50.0,
        "Source impedance",
        "Each dipole is driven by a generator with this impedance.",
        unit="Ω",
        group=GROUP,
        limits=(1, 2000),
        slider=(10, 150, 1),
        when=_DIPOLES,
    )

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Put these keys after the problem's own, on the page and in the manual."""
        for key in (*ModelFields.model_fields, "positions_wl"):
            if key in cls.model_fields:
                cls.model_fields[key] = cls.model_fields.pop(key)
        super().__pydantic_init_subclass__(**kwargs)

    @model_validator(mode="after")
    def _is_at_the_files_frequency(self) -> Self:
        """Replace a problem's default frequency by a file's, if the file does not span
        the default.
        """
        default = self.__dict__["frequency_ghz"]
        is_stated = default is None or "frequency_ghz" in self.model_fields_set
        if not is_stated and self.swept_files and not self.swept_files[0].spans(default, default):
            self.__dict__["frequency_ghz"] = self.swept_files[0].middle_ghz
        return self

    def nominal(self) -> Nominal:
        """Return the array that the problem's own keys state."""
        raise NotImplementedError

    @property
    def has_dipoles(self) -> bool:
        """Return whether the built-in dipoles are the model, which embedded patterns overrule."""
        return bool(self.dipole_length_wl and not self.embedded_patterns_file)

    @property
    def is_coupled(self) -> bool:
        """Return whether there is a model of coupling."""
        return bool(self.embedded_patterns_file or self.dipole_length_wl or self.coupling_file)

    @property
    def takes_element_pattern(self) -> bool:
        """Return whether the model uses the problem's element pattern, having none of its own."""
        patterns = self.embedded_patterns_file
        return len(patterns.theta_deg) == 1 if patterns else not self.dipole_length_wl

    @property
    def matrix_in_use(self) -> Coupling | None:
        """Return the coupling file, unless dipoles give the S-matrix."""
        return None if self.has_dipoles else self.coupling_file

    @property
    def file_ports(self) -> Ports:
        """Return each element's port, as the array's files know it. Given weights follow these."""
        ports, matrix = self.leading_ports, self.matrix_in_use
        if ports.names or not matrix or len(matrix.port_names) < max(len(ports.numbers), 1):
            return ports
        order = ports.matrix_order(len(matrix.port_names))
        return Ports(ports.numbers, tuple(matrix.port_names[index] for index in order))

    @property
    def leading_ports(self) -> Ports:
        """Return the ports of the file that sets the order of the elements."""
        return self.embedded_patterns_file.ports if self.embedded_patterns_file else Ports()

    @property
    def swept_files(self) -> list[Swept]:
        """Return the files in use, starting with the one that gives the model."""
        return [file for file in (self.embedded_patterns_file, self.matrix_in_use) if file]

    @property
    def known_frequency_ghz(self) -> float | None:
        """Return the stated frequency, or else the middle one of a file, or None."""
        known = [self.__dict__["frequency_ghz"], *(file.middle_ghz for file in self.swept_files)]
        return next(filter(None, known), None)

    @property
    def centre_ghz(self) -> float:
        """Return the frequency that sets λ, which is 1 GHz if none is known."""
        return self.known_frequency_ghz or 1.0


class AsBuiltFields(ModelFields):
    """The base of a line's `Fields`."""

    positions_wl: tuple[float, ...] = setting(
        (),
        "Element positions",
        "For uneven spacing, list the position of each element along the line, in rising order. If "
        "the list is empty, the elements are evenly spaced.",
        unit="λ",
        group="Uneven spacing",
        limits=(-1000, 1000),
        max_length=MAX_ELEMENTS,
        blank="even",
    )


class PanelFields(ModelFields):
    """The base of a panel's `Fields`. Its embedded patterns keep the sphere."""

    embedded_patterns_file: EmbeddedSpheres | None = setting(
        None,
        "Embedded patterns",
        "An embedded pattern is the complex field of one port over θ and φ, with all the others "
        "terminated. Give the far fields of HFSS, CST, FEKO or NEC, as several files or one zip. "
        "You can also give a table of element, theta_deg, phi_deg, e_theta_real, e_theta_imag, "
        "e_phi_real and e_phi_imag.",
        group=GROUP,
        blank="none",
    )
