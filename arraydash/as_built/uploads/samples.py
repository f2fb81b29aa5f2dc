"""Embedded patterns on their way from a file, before they are stored."""

from dataclasses import dataclass, field, replace
from typing import Any

from ...arrays import Complexes, Floats
from ...inputs.upload import Option


@dataclass(frozen=True)
class Samples:
    """What a reader of embedded patterns found, with its notes, warnings and options."""

    theta_deg: Floats
    frequencies_ghz: Floats
    """The frequencies, of which there are none if the file does not say."""
    fields: Complexes
    """The fields, shape (frequencies, elements, angles), or (frequencies, elements, θ, φ, 2)."""
    is_gain: bool = True
    origins_mm: tuple[float, ...] = ()
    """Each element's origin along the array, if the file lists one for each."""
    positions_wl: tuple[float, ...] = ()
    """The positions that a table lists beside phases with one origin."""
    port_numbers: tuple[int, ...] = ()
    port_names: tuple[str, ...] = ()
    exported_ports: int = 0
    sphere: dict[str, Any] = field(default_factory=dict)
    """The further keys of `EmbeddedSpheres`; empty for cuts."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    options: list[Option] = field(default_factory=list)

    def reversed(self) -> "Samples":
        """Return the elements in the opposite order. Each keeps its port's number and name."""
        numbers = self.port_numbers or tuple(range(1, self.fields.shape[1] + 1))
        return replace(
            self,
            fields=self.fields[:, ::-1],
            origins_mm=self.origins_mm[::-1],
            positions_wl=self.positions_wl[::-1],
            port_numbers=numbers[::-1],
            port_names=self.port_names[::-1],
        )
