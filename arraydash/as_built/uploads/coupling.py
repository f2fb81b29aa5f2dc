"""``coupling_file``: the S-matrix of the array's ports."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ... import plots
from ...arrays.factor import field_db
from ...errors import InputError
from ...inputs.touchstone import read_touchstone
from .swept import MAX_FREQUENCIES, MAX_VALUES, Swept, packed

_MOST_PASSIVE = 1.02  # a measured matrix is a little off


class Coupling(Swept):
    """An S-matrix at each frequency. Port n is element n, fed from the reference impedance.

    `load` reads a Touchstone file, and `from_matrices` takes arrays.

    Examples
    --------
    >>> from arraydash.shaped_beam import Coupling
    >>> Coupling.from_matrices([[0.1, 0.2j], [0.2j, 0.1]]).elements
    2
    """

    reference_ohm: float = Field(default=50.0, ge=0)

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        self._check_shape(self.elements)
        return self

    @classmethod
    def from_matrices(
        cls, s: ArrayLike, frequencies_ghz: Sequence[float] = (), name: str = "S-matrix"
    ) -> Self:
        """From one matrix, or from shape (frequencies, ports, ports)."""
        values = np.array(s, complex, ndmin=3)
        return cls(frequencies_ghz=tuple(frequencies_ghz), **packed(values, name))

    @classmethod
    def read(cls, data: bytes, name: str) -> Self:
        network = read_touchstone(data, name)
        frequencies, rows = np.unique(network.frequency_ghz, return_index=True)
        rows = rows[frequencies > 0]
        if not rows.size:
            raise InputError(f"{name} has no frequency above 0.")
        most = max(min(MAX_VALUES // network.ports**2, MAX_FREQUENCIES), 2)
        rows = rows[np.linspace(0, rows.size - 1, min(rows.size, most)).round().astype(int)]
        return cls(
            frequencies_ghz=network.frequency_ghz[rows].round(12).tolist(),
            reference_ohm=float(np.abs(network.reference_ohm).mean()),
            **packed(network.s[rows], name),
        )

    def facts(self) -> list[str]:
        middle = np.abs(self.values[len(self.values) // 2])
        mutual = middle - np.diag(middle.diagonal())
        return [
            f"{self.elements} ports on {self.reference_ohm:.4g} Ω, {self.frequencies_in_words()}",
            f"Match up to {field_db(middle.diagonal().max()):.1f} dB, "
            f"coupling up to {field_db(mutual.max()):.1f} dB",
        ]

    def doubts(self) -> list[str]:
        middle = self.values[len(self.values) // 2]
        if np.linalg.norm(middle, 2) > _MOST_PASSIVE:
            return ["It returns more power than it is given. Check its format and calibration."]
        return super().doubts()

    def preview(self) -> plots.Figure:
        ports, middle = np.arange(self.elements) + 1, self.values[len(self.values) // 2]
        levels = np.maximum(field_db(middle), -60)
        return plots.figure(
            [plots.heatmap(ports, ports, levels, "|S| (dB)")],
            plots.axis("Driven port"),
            plots.axis("Port", autorange="reversed"),
        )
