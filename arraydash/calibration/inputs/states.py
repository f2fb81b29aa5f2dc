"""The upload ``states_file`` holds what a real shifter and attenuator do at each code."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import FLOOR_DB, field_db
from arraydash.errors import InputError
from arraydash.inputs import subsets
from arraydash.inputs.columns import Columns
from arraydash.inputs.grids import to_grid
from arraydash.inputs.header_parser import COMPLEX_HEADERS, LEVEL_HEADERS, heading
from arraydash.inputs.long_table import LongTable
from arraydash.inputs.touchstone import Network, is_touchstone, read_touchstone
from arraydash.inputs.upload import Option

from . import readers


class States(LongTable):
    """The measured gain and phase of each state of a channel's shifter and attenuator.

    `load` reads a table, or a zip with a Touchstone file for each state. `from_table` takes the
    columns ``phase_code``, ``attenuator_code``, ``gain_db`` and ``phase_deg``, and ``element`` if
    each channel has a table of its own.

    Examples
    --------
    >>> from arraydash.calibration import States
    >>> table = {"phase_code": [0, 1, 2, 3], "gain_db": [-2, -3, -2.5, -2]}
    >>> States.from_table(table | {"phase_deg": [0, -85, -170, 95]}).facts()[0]
    '4 phase codes and 1 attenuator code, for all channels'
    """

    several: ClassVar[bool] = True
    has_frequencies: ClassVar[bool] = True
    choosable: ClassVar[tuple[str, ...]] = ("frequency",)
    takes: ClassVar[str] = (
        "a table of phase_code, gain_db and phase_deg, or a Touchstone file for each state"
    )
    meanings: ClassVar[tuple[str, ...]] = (
        *("element", *readers.CODES, *LEVEL_HEADERS, *COMPLEX_HEADERS),
        *("frequency (GHz)", "frequency (MHz)"),
    )
    defaults: ClassVar[Mapping[str, float]] = {
        **dict.fromkeys(("element", *readers.CODES, "gain_db"), 0),
        "phase_deg": np.nan,
    }
    required: ClassVar[tuple[str, ...]] = tuple(defaults)

    @model_validator(mode="after")
    def _lists_each_state_once(self) -> Self:
        if self["element"].any():
            readers.count_of(self["element"])
        if self["gain_db"].min() <= FLOOR_DB:
            raise InputError("a state passes nothing. Leave its row out.")
        if (~np.isnan(self.grid()[2])).sum(axis=1).min() < 2:
            raise InputError("it needs two states or more. Give the files of all states at once.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        files = readers.files_in(data, name)
        paths = [path for path in readers.in_order(files) if is_touchstone(files[path], path)]
        if not paths and len(files) > 1:
            raise InputError(f"{name} must hold one table, or a Touchstone file for each state.")
        if not paths:
            ((path, content),) = files.items()
            return super().offer(content, path, choices)
        cls.check_choices(choices, name, *cls.choosable)
        networks = [read_touchstone(files[path], path) for path in paths]
        held = networks[0].frequency_ghz
        index, option, warnings = subsets.choose_frequency(held.tolist(), choices, name)
        near_ghz = None if "frequency" in choices else choices.get("near_ghz")
        at_ghz = near_ghz if near_ghz and held[0] <= near_ghz <= held[-1] else float(held[index])
        rows = [
            _codes_in(path) | _transmission(network, path, at_ghz)
            for path, network in zip(paths, networks, strict=True)
        ]
        table = {header: [row.get(header, 0) for row in rows] for header in cls.defaults}
        fields: Any = {"data": cls.packed(table, name), "frequency_ghz": at_ghz}
        return cls(name=name[-255:], warnings=tuple(warnings), **fields), [option]

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        frequency_ghz, options = subsets.one_frequency(columns, choices)
        table: dict[str, Any] = readers.read_codes(columns, state_is_code=True)
        if not table:
            raise columns.table.lacks("phase_code")
        if (elements := readers.read_elements(columns)) is not None:
            table["element"] = elements
        level_db, table["phase_deg"] = readers.read_polar(columns, "db")
        if table["phase_deg"] is None:
            raise columns.table.lacks("phase_deg")
        if level_db is None:
            columns.guesses.warn("It has phases alone, so all states are taken to lose the same.")
        else:
            table["gain_db"] = level_db
        columns.pass_over_counts()
        return {"data": cls.packed(table, columns.name), "frequency_ghz": frequency_ghz}, options

    @property
    def elements(self) -> int:
        """Return how many channels have a table of their own, or 0 if one table serves all."""
        return int(self["element"].max())

    def grid(self) -> tuple[Floats, Floats, Complexes]:
        """Return each state's two codes, and its values of shape (channels or 1, states).

        The strongest has amplitude 1, and a state that a channel's table lacks is NaN.
        """
        pairs, state = np.unique(
            self["phase_code"] + 1j * self["attenuator_code"], return_inverse=True
        )
        order = np.lexsort((state, self["element"]))
        if (is_repeat := ~np.diff(np.c_[self["element"], state][order], axis=0).any(axis=1)).any():
            twice = pairs[state[order][is_repeat.argmax()]]
            raise InputError(
                f"phase code {twice.real:g} with attenuator code {twice.imag:g} is listed twice."
            )
        values = readers.as_complex(self["gain_db"] - self["gain_db"].max(), self["phase_deg"])
        keys = {"element {:g}": self["element"], "its state {:g}": state + 1}
        return pairs.real, pairs.imag, to_grid("the table", keys, values, allow_gaps=True)[1]

    def facts(self) -> list[str]:
        phases, steps = (np.unique(self[header]).size for header in readers.CODES)
        whose = f"each of {self.elements} channels" if self.elements else "all channels"
        return [
            f"{phases} phase code{'s' if phases > 1 else ''} and {steps} attenuator "
            f"code{'s' if steps > 1 else ''}, for {whose}",
            f"Gains from {self['gain_db'].min():.2f} to {self['gain_db'].max():.2f} dB"
            + (f", at {self.frequency_ghz:g} GHz" if self.frequency_ghz else ""),
        ]

    def preview(self) -> plots.Figure:
        values = self.grid()[2][0]
        trace = plots.markers(np.angle(values, deg=True), field_db(values), self.name, size=4)
        return plots.figure(
            [trace], plots.axis("Phase (°)", (-180, 180), dtick=90), plots.axis("Gain (dB)")
        )


def _codes_in(path: str) -> dict[str, float]:
    """Return the codes in a file's name.

    A number is the phase code, unless it follows att or ch.
    """
    headers = {"loss": "attenuator_code", "element": "element"}
    found = {
        headers.get(heading(word).name, "phase_code"): float(number)
        for word, number in readers.numbers_in(path)
    }
    if found.keys().isdisjoint(readers.CODES):
        raise InputError(f"The name of {path[-200:]} needs its state's code, as in state_12.s2p.")
    return found


def _transmission(network: Network, path: str, frequency_ghz: float) -> dict[str, float]:
    """Return S21 between two frequencies. Level and phase are interpolated, as a line turns it."""
    held = network.frequency_ghz
    if network.ports != 2:
        raise InputError(f"{path[-200:]} has {network.ports} ports, but a state is a two-port.")
    if not held[0] <= frequency_ghz <= held[-1]:
        raise InputError(
            f"{path[-200:]} covers {held[0]:g} to {held[-1]:g} GHz, but not {frequency_ghz:g} GHz."
        )
    level_db, phase_deg = readers.in_polar(network.s[:, 1, 0])
    turn_deg = np.interp(frequency_ghz, held, np.unwrap(phase_deg, period=360))
    return {
        "gain_db": float(np.interp(frequency_ghz, held, level_db)),
        "phase_deg": float((turn_deg + 180) % 360 - 180),
    }
