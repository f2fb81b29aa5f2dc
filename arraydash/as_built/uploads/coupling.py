"""The upload ``coupling_file`` holds the S-matrix of the array's ports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from ... import plots
from ...arrays import Complexes
from ...arrays.factor import field_db
from ...errors import InputError
from ...inputs.guesses import Guesses, Option
from ...inputs.touchstone import read_touchstone, renormalised
from .port_names import as_names, natural
from .swept import MAX_FREQUENCIES, MAX_VALUES, Swept, packed

_MOST_PASSIVE = 1.02  # a measured matrix is a little off
_SAME_REFERENCE = 0.005
_USUAL_OHM, _NEAR_USUAL_OHM = 50.0, (25, 100)
_ORDERS = {"file": "As in the file", "name": "By the ports' names"}


class Coupling(Swept):
    """An S-matrix at each frequency. Its generators have the reference impedance.

    Its ports are matched to the elements by name, if another file names them too. Otherwise
    port n is element n.

    `load` reads a Touchstone file, and `from_matrices` takes arrays.

    Examples
    --------
    >>> from arraydash.shaped_beam import Coupling
    >>> Coupling.from_matrices([[0.1, 0.2j], [0.2j, 0.1]]).elements
    2
    """

    reference_ohm: float = Field(default=50.0, ge=0)
    is_order_chosen: bool = False
    """Whether the user has said in which order the ports are taken."""

    @model_validator(mode="after")
    def _is_square(self) -> Self:
        self._check_shape(self.elements)
        return self

    @classmethod
    def from_matrices(
        cls, s: ArrayLike, frequencies_ghz: Sequence[float] = (), name: str = "S-matrix"
    ) -> Self:
        """Make the upload from one S-matrix, or from shape (frequencies, ports, ports)."""
        values = np.array(s, complex, ndmin=3)
        return cls(frequencies_ghz=tuple(frequencies_ghz), **packed(values, name))

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        network = read_touchstone(data, name)
        frequencies, rows = np.unique(network.frequency_ghz, return_index=True)
        rows = rows[frequencies > 0]
        if not rows.size:
            raise InputError(f"{name} has no frequency above 0.")
        most = max(min(MAX_VALUES // network.ports**2, MAX_FREQUENCIES), 2)
        rows = rows[np.linspace(0, rows.size - 1, min(rows.size, most)).round().astype(int)]
        guesses, names, order = Guesses(), as_names(list(network.port_names)), None
        s, ohm = _on_one_reference(
            network.s[rows], network.reference_ohm[rows], name, choices, guesses
        )
        if names:  # `as_built.ports` warns of their order, since another file may settle it
            option = Option("order", "Order of the elements", "choice", "file", _ORDERS)
            order = guesses.choose(option, {"order": "file", **choices}, name, "").value
        cls.check_choices(choices, name, *(option.key for option in guesses.options))
        if order == "name":
            ports = sorted(range(len(names)), key=lambda port: natural(names[port]))
            s, names = s[:, ports][:, :, ports], tuple(names[port] for port in ports)
        coupling = cls(
            frequencies_ghz=network.frequency_ghz[rows].round(12).tolist(),
            reference_ohm=ohm,
            port_names=names,
            is_order_chosen="order" in choices,
            warnings=tuple(guesses.warnings),
            **packed(s, name),
        )
        return coupling, guesses.options

    def facts(self) -> list[str]:
        middle = np.abs(self.values[len(self.values) // 2])
        mutual = middle - np.diag(middle.diagonal())
        return [
            f"{self.elements} ports on {self.reference_ohm:.4g} Ω, {self.frequencies_in_words()}",
            f"Match up to {field_db(middle.diagonal().max()):.1f} dB, "
            f"coupling up to {field_db(mutual.max()):.1f} dB",
            *(f"Port {n} is {name}" for n, name in enumerate(self.port_names[:2], 1)),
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


def _on_one_reference(
    s: Complexes, ohms: Complexes, name: str, choices: Mapping[str, Any], guesses: Guesses
) -> tuple[Complexes, float]:
    """Return the matrices on the generators' impedance, and that impedance.

    A solver that does not renormalise gives each port its own reference. Identical elements then
    have a matrix that looks like that of different ones.
    """
    sizes = np.abs(ohms)
    mean = float(sizes.mean())
    option = Option("reference_ohm", "Impedance of the generators (Ω)", "number", mean)
    if option.key not in choices and np.ptp(sizes, axis=1).max() <= _SAME_REFERENCE * mean:
        guesses.offer(option)
        return s, mean
    guess = _USUAL_OHM if _NEAR_USUAL_OHM[0] <= mean <= _NEAR_USUAL_OHM[1] else round(mean, 1)
    warning = (
        f"Its ports have unequal reference impedances, from {sizes.min():.4g} to {sizes.max():.4g} "
        f"Ω, so it is renormalised to generators of {guess:g} Ω. Choose its reference_ohm."
    )
    ohm = float(guesses.choose(replace(option, value=guess), choices, name, warning).value or 0)
    if not 0.01 <= ohm <= 1e5:
        raise InputError(f"{name}: reference_ohm must be from 0.01 to 100000 Ω.")
    return renormalised(s, ohms, ohm), ohm
