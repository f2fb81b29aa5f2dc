"""A solved calibration: its arrays, metrics and CSV files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from arraydash import as_built
from arraydash.arrays import LIGHT_MM_GHZ, Bools, Complexes, Floats, Integers
from arraydash.arrays.directions import from_polar, to_polar
from arraydash.arrays.factor import field_db
from arraydash.arrays.polarisation import to_ludwig
from arraydash.results.csv_file import Columns
from arraydash.results.readable import BUILD
from arraydash.results.result import BaseResult
from arraydash.results.solution import Metric
from arraydash.results.weights import code_notes, weight_columns

from ..inputs import specify
from ..inputs.design import Design
from ..physics.diagnosis import Diagnosis
from ..physics.measure import Score
from .metrics import METRICS

NEXT_SETTINGS = "next_settings.csv"
_SUSPECT_DB, _CLEAN_DB = 3.0, -35.0
FEWEST_IN_A_CUT = 5


@dataclass(frozen=True, eq=False)
class Measured:
    """The readings that were fitted, and the fit."""

    diagnosis: Diagnosis
    numbers: Floats
    """The number of each setting, as the files have it."""
    settings: Complexes
    """The weights that each setting commanded, shape (settings, channels)."""
    setting: Integers
    points: Complexes
    values: Complexes
    modelled: Complexes
    """Each reading's index in `numbers`, its direction u + jv, its field and the model's."""
    design_setting: int | None
    """The index of the setting that is the design, if one is."""
    embedded: tuple[Complexes, Complexes] | None
    """Directions, and each channel's field there, if enough settings were measured."""

    @property
    def is_suspect(self) -> Bools:
        """Return whether each setting is a cut that fits poorly, and much worse than the others."""
        errors_db = self.diagnosis.setting_errors_db
        is_cut = np.bincount(self.setting) >= FEWEST_IN_A_CUT
        return is_cut & (errors_db > max(np.median(errors_db) + _SUSPECT_DB, _CLEAN_DB))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(BaseResult[Design]):
    """A solved calibration. `table`, `figure` and `save` give its data.

    Attributes
    ----------
    design : Design
    metrics : dict
        Plain numbers by key, each ending in its unit; None where there is no value.
    warnings : tuple of str
    gains : complex ndarray, shape (elements,)
        The error of each channel. All are 1 if nothing was measured.
    wiring : int ndarray, shape (elements,)
        The index, from 0, of the element that each channel feeds.
    excitations : complex ndarray, shape (elements,), or None
        What to command. It is None if the measurements do not determine the errors.
    next_settings : complex ndarray, shape (settings, elements)
        The settings to measure next.

    Examples
    --------
    >>> from arraydash.calibration import Design, solve
    >>> solve(Design(elements=8, phase_bits=4)).table("next_settings.csv")["phase_code"].shape
    (32,)
    """

    METRICS: ClassVar[Mapping[str, Metric]] = METRICS

    gains: Complexes
    wiring: Integers
    excitations: Complexes | None
    next_settings: Complexes
    measured: Measured | None
    score: Score | None
    """The corrected pattern's figures against the mask, if there are both."""
    expected: Score | None
    """Those figures once the fit's uncertainty is allowed for."""
    peak: complex
    """The direction u + jv of the design's peak."""

    @property
    def costs(self) -> tuple[float, ...]:
        return self.measured.diagnosis.costs if self.measured else ()

    def radiated(self, commands: Complexes) -> Complexes:
        """Return the wave into each element when this unit is given these commands."""
        return (commands * self.gains)[np.argsort(self.wiring)]

    def shown_table(self) -> str:
        is_to_measure = self.excitations is None or not (self.measured or self.design.states_file)
        return NEXT_SETTINGS if is_to_measure else BUILD

    def tables(self) -> dict[str, Callable[[], Columns]]:
        found: dict[str, Callable[[], Columns]] = {}
        if self.excitations is not None:
            found[BUILD] = partial(self._build, self.excitations)
            found["excitations.csv"] = partial(self._excitations, self.excitations)
        found[NEXT_SETTINGS] = self._next_settings
        found["channels.csv"] = self._channels
        if measured := self.measured:
            found["all_settings.csv"] = partial(self._all_settings, measured)
            found["fits.csv"] = partial(_fits, measured)
            if measured.embedded and measured.diagnosis.obstacle != "negated":
                found["embedded_patterns.csv"] = partial(self._embedded, *measured.embedded)
            if self.excitations is not None and self.design.is_coupled:
                found["modelled_patterns.csv"] = self._modelled
        return found

    def build_notes(self) -> list[str]:
        design = self.design
        if self.shown_table() == NEXT_SETTINGS:
            is_first = not self.measured
            notes = [
                f"Load each of these {len(self.next_settings)} settings on the array, and measure "
                + (_PLANS[design.planned_measurement] if is_first else "it as you did the others")
                + f". Then give {NEXT_SETTINGS if is_first else 'all_settings.csv'} as the "
                "settings, beside the measurements."
            ]
        else:
            notes = ["This is what to command for each channel. A phase lead is positive."]
            if self.excitations is not None and not self.excitations.all():
                notes.append("A channel with no level is off, and terminated.")
        if design.states_file:
            return [*notes, f"The codes are those of {design.states_file.name}."]
        return notes + code_notes(design.phase_bits, design.amplitude_step_db, design.phase_codes)

    def _numbers(self) -> Integers:
        return np.arange(self.gains.size) + 1

    def _feeds(self) -> dict[str, Any]:
        is_in_order = np.array_equal(self.wiring + 1, self._numbers())
        return {} if is_in_order else {"feeds_element": self.wiring + 1}

    def _places(self, unit: str, scale: float) -> dict[str, Floats]:
        """Return the position columns of the element that each channel feeds."""
        x, y, _ = scale * as_built.aperture_of(self.design).places_wl[self.wiring].T
        is_panel = specify.is_panel(self.design)
        return {f"x_{unit}": x, f"y_{unit}": y} if is_panel else {f"position_{unit}": x}

    def _as_set(self, commands: Complexes) -> dict[str, Any]:
        """Return the levels, phases and codes of commands, shape (..., channels), as flat
        columns.
        """
        design = self.design
        if not (table := specify.states(design)):
            hardware = design.phase_bits, design.amplitude_step_db, design.phase_codes
            return weight_columns(commands.ravel(), *hardware)
        columns, states = weight_columns(commands.ravel()), table.nearest(commands)[0].ravel()
        codes = {"attenuator_code": table.attenuator_code, "phase_code": table.phase_code}
        for header, code in codes.items():
            if code.any():
                columns[header] = np.where(commands.ravel() == 0, np.nan, code[states])
        return columns

    def _build(self, commands: Complexes) -> Columns:
        frequency_ghz = self.design.known_frequency_ghz
        return {
            "element": self._numbers(),
            **(self._places("mm", LIGHT_MM_GHZ / frequency_ghz) if frequency_ghz else {}),
            **self._places("wl", 1),
            **self._as_set(commands),
            **self._feeds(),
            **as_built.ports_of(self.design).columns(),
        }

    def _excitations(self, commands: Complexes) -> Columns:
        return {
            "element": self._numbers(),
            **(self._places("wl", 1) if specify.is_panel(self.design) else {}),
            "amplitude": np.abs(commands) / np.abs(commands).max(),
            "phase_deg": np.angle(commands, deg=True).round(9),
        }

    def _settings(self, numbers: Floats, settings: Complexes) -> Columns:
        element = np.tile(np.arange(self.gains.size), numbers.size)
        return {
            "setting": np.repeat(numbers.astype(int), self.gains.size),
            "element": element + 1,
            **self._as_set(settings),
            **as_built.ports_of(self.design).columns(elements=element),
        }

    def _next_numbers(self) -> Floats:
        return specify.last_setting(self.design) + 1 + np.arange(len(self.next_settings))

    def _next_settings(self) -> Columns:
        return self._settings(self._next_numbers(), self.next_settings)

    def _all_settings(self, measured: Measured) -> Columns:
        """Return the table of the settings that were fitted, followed by the next ones."""
        earlier = measured.settings / max(np.abs(measured.settings).max(), 1)
        numbers = np.r_[measured.numbers, self._next_numbers()]
        return self._settings(numbers, np.vstack([earlier, self.next_settings]))

    def statuses(self) -> list[str]:
        """Return "ok", "dead" or "unknown" for each channel."""
        if not self.measured:
            return ["unknown"] * self.gains.size
        found = self.measured.diagnosis
        return np.select([found.is_ok, found.is_dead], ["ok", "dead"], "unknown").tolist()

    def _channels(self) -> Columns:
        found, empty = self.measured and self.measured.diagnosis, np.full(self.gains.size, np.nan)
        return {
            "element": self._numbers(),
            "gain_db": field_db(self.gains).clip(-120).round(6),
            "phase_deg": np.angle(self.gains, deg=True).round(6),
            "gain_sigma_db": found.gain_sigma_db.round(6) if found else empty,
            "phase_sigma_deg": found.phase_sigma_deg.round(6) if found else empty,
            "status": self.statuses(),
            "feeds_element": self.wiring + 1,
        }

    def _by_channel(self, theta_deg: Floats, phi_deg: Floats | None) -> dict[str, Any]:
        """Return the first columns of a table with a row for each channel and direction."""
        count, frequency_ghz = theta_deg.size, self.design.known_frequency_ghz
        keys = {"element": self._numbers(), **self._feeds()}
        keys |= {} if specify.is_panel(self.design) else self._places("wl", 1)
        keys |= {"frequency_ghz": np.full(self.gains.size, frequency_ghz)} if frequency_ghz else {}
        angles = {"theta_deg": theta_deg} | ({} if phi_deg is None else {"phi_deg": phi_deg})
        return {
            **{header: np.repeat(values, count) for header, values in keys.items()},
            **{header: np.tile(values, self.gains.size) for header, values in angles.items()},
        }

    def _embedded(self, points: Complexes, fields: Complexes) -> Columns:
        theta, phi = to_polar(points)
        if np.abs(points.imag).max() < 1e-9:
            keys = self._by_channel((theta * np.sign(points.real)).round(3), None)
        else:
            keys = self._by_channel(theta.round(3), phi.round(3) % 360)
        return keys | _polar(fields)

    def _modelled(self) -> Columns:
        """Return the table of the model's embedded patterns, each times its channel's error."""
        array, is_panel = specify.built(self.design).array, specify.is_panel(self.design)
        theta, phi = np.arange(-90.0, 91), np.zeros(181)
        if is_panel:
            theta, phi = (each.ravel() for each in np.mgrid[0:91:5.0, 0:360:5.0])
        keys, points = self._by_channel(theta, phi if is_panel else None), from_polar(theta, phi)
        drives = [self.radiated(command) for command in np.eye(self.gains.size)]
        if not (is_panel and array.element.is_polarised):
            fields = specify.received(self.design).port_fields(points)[0] @ np.transpose(drives)
            return keys | _polar(fields.T)
        vectors = np.stack([array.vector_field(drive, points) for drive in drives], axis=1)
        e_theta, e_phi = to_ludwig(vectors[0], vectors[1], -np.radians(phi)).reshape(2, -1)
        parts = {"e_theta_real": e_theta.real, "e_theta_imag": e_theta.imag}
        parts |= {"e_phi_real": e_phi.real, "e_phi_imag": e_phi.imag}
        return keys | {header: values.round(7) for header, values in parts.items()}


_PLANS = {
    "patterns": "its pattern with phases: a cut along a line, or a panel's hemisphere",
    "power patterns": "its pattern: a cut along a line, or a panel's hemisphere",
    "field": "its level and phase at broadside",
    "power": "its level at broadside",
}


def _polar(fields: Complexes) -> dict[str, Floats]:
    return {
        "gain_db": field_db(fields.ravel()).round(5),
        "phase_deg": np.angle(fields.ravel(), deg=True).round(4),
    }


def _fits(measured: Measured) -> Columns:
    return {
        "setting": measured.numbers,
        "fit_error_db": measured.diagnosis.setting_errors_db,
        "status": np.where(measured.is_suspect, "suspect", "ok").tolist(),
    }
