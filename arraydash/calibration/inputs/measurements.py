"""The upload ``measurements_file`` holds what the range read, for each setting and direction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from arraydash import plots
from arraydash.arrays import Complexes, Floats
from arraydash.arrays.factor import FLOOR_DB
from arraydash.arrays.polarisation import COMPONENTS, component, strongest, to_ludwig
from arraydash.errors import InputError
from arraydash.inputs import parsed, subsets
from arraydash.inputs.column_map import current_import
from arraydash.inputs.columns import Columns
from arraydash.inputs.foreign import ForeignFormatError
from arraydash.inputs.guesses import Guesses
from arraydash.inputs.header_parser import ANGLE_HEADERS, COMPLEX_HEADERS, LEVEL_HEADERS, LEVELS
from arraydash.inputs.long_table import LongTable, polar_of, read_directions
from arraydash.inputs.tables import read_table
from arraydash.inputs.upload import Option
from arraydash.patterns.planes import Planes, wrap
from arraydash.patterns.selection import Selection
from arraydash.patterns.stated import gigahertz

from . import readers

SAME_FREQUENCY = 0.005
"""The share by which a measured frequency may differ from the design's."""
_NUMBERINGS = {"names": "By the last number in each name", "order": "In the order of the names"}
_PREVIEWED = 6


@dataclass
class _File:
    """One file's readings, under the headers of `Measurements`."""

    table: dict[str, Any]
    frequency_ghz: float | None
    guesses: Guesses
    fields: Complexes | None = None
    """Ludwig's E_x and E_y, shape (2, readings), in place of a level and a phase."""


class Measurements(LongTable):
    """The range's readings at one frequency: a level, and perhaps a phase, in each row.

    `load` reads a table, or pattern files with one for each setting. `from_table` takes the columns
    ``setting``, ``theta_deg``, ``phi_deg``, ``gain_db`` and ``phase_deg``. The levels may have any
    offset.

    Examples
    --------
    >>> from arraydash.calibration import Measurements
    >>> cut = Measurements.from_table({"theta_deg": [-10, 0, 10], "gain_db": [-3, 0, -4]})
    >>> cut.facts()[0]
    '3 readings of 1 setting, without phases'
    """

    several: ClassVar[bool] = True
    has_frequencies: ClassVar[bool] = True
    takes: ClassVar[str] = (
        "a table of setting, theta_deg, gain_db and phase_deg, or a pattern file for each setting"
    )
    meanings: ClassVar[tuple[str, ...]] = (
        *("setting", "theta (deg)", "phi (deg)", "azimuth (deg)", "elevation (deg)"),
        *(*ANGLE_HEADERS, *LEVEL_HEADERS, *COMPLEX_HEADERS, "frequency (GHz)", "frequency (MHz)"),
    )
    defaults: ClassVar[Mapping[str, float]] = {
        "setting": 1,
        "theta_deg": 0,
        "phi_deg": 0,
        "gain_db": np.nan,
        "phase_deg": np.nan,
    }
    required: ClassVar[tuple[str, ...]] = ("setting", "theta_deg", "phi_deg", "gain_db")

    polarisation: Literal["x", "y", "rhcp", "lhcp"] | None = None
    """The component that was kept, if the files had both."""

    @model_validator(mode="after")
    def _are_readings(self) -> Self:
        if self.has("phase_deg") and np.isnan(self["phase_deg"]).any():
            raise InputError("it needs a phase in every row, or in none.")
        if (self["setting"] % 1).any() or np.abs(self["setting"]).max() > 1e7:
            raise InputError("its settings must be whole numbers, of seven digits at most.")
        if self["gain_db"].max() <= FLOOR_DB:
            raise InputError("every reading is zero.")
        return self

    @classmethod
    def offer(
        cls, data: bytes, name: str, choices: Mapping[str, Any]
    ) -> tuple[Self, Sequence[Option]]:
        files, guesses, read = readers.files_in(data, name), Guesses(), list[_File]()
        inner = {k: v for k, v in choices.items() if k not in ("numbering", "polarisation")}
        for path in (paths := readers.in_order(files)):
            parsed.report(len(read) / len(paths), f"Reading file {len(read) + 1} of {len(paths)}")
            read.append(_read(files[path], path, inner))
            guesses.warn(*read[-1].guesses.warnings)
            for option in read[-1].guesses.options:
                guesses.offer(option)
        _check_alike(read, paths, name)
        if len(read) > 1 and not all("setting" in file.table for file in read):
            for file, number in zip(read, _numbers(paths, name, choices, guesses), strict=True):
                file.table["setting"] = number
        kept = _keep_one_component(read, name, choices, guesses)
        cls.check_choices(
            {k: v for k, v in choices.items() if k not in inner}, name, *_keys(guesses)
        )
        table = {
            header: np.concatenate(
                [
                    np.broadcast_to(f.table.get(header, default), f.table["gain_db"].shape)
                    for f in read
                ]
            )
            for header, default in cls.defaults.items()
        }
        upload = cls(
            name=name[-255:],
            data=cls.packed(table, name),
            frequency_ghz=read[0].frequency_ghz,
            polarisation=kept,
            warnings=tuple(guesses.warnings[:30]),
        )
        return upload, guesses.options

    @property
    def theta_deg(self) -> Floats:
        """Return each reading's signed θ, from −180° to 180°."""
        return wrap(self["theta_deg"])

    @property
    def readings(self) -> Complexes:
        """Return each reading's field, shape (rows,). It is real if there are no phases."""
        values = readers.as_complex(self["gain_db"], np.nan_to_num(self["phase_deg"]))
        return values if self.has("phase_deg") else values.real

    def facts(self) -> list[str]:
        count, theta = np.unique(self["setting"]).size, self.theta_deg
        planes = np.unique(self["phi_deg"] % 180).size
        span = f"from {theta.min():g}° to {theta.max():g}°" if np.ptp(theta) else f"= {theta[0]:g}°"
        return [
            f"{theta.size:,} readings of {count} setting{'s' if count > 1 else ''}, "
            f"{'with' if self.has('phase_deg') else 'without'} phases",
            f"θ {span}, in "
            + (f"{planes} planes" if planes > 1 else f"the plane φ = {self['phi_deg'][0]:g}°")
            + (f", at {self.frequency_ghz:g} GHz" if self.frequency_ghz else ""),
        ]

    def preview(self) -> plots.Figure:
        setting, theta, level = self["setting"], self.theta_deg, self["gain_db"]
        down = plots.axis("Level (dB)", (max(level.min(), level.max() - 45) - 1, level.max() + 1))
        if not np.ptp(theta):
            return plots.figure(
                [plots.markers(setting, level, self.name)], plots.axis("Setting"), down
            )
        traces = []
        for number, color in zip(np.unique(setting)[:_PREVIEWED], plots.COLORS, strict=False):
            rows = np.flatnonzero((setting == number) & (self["phi_deg"] == self["phi_deg"][0]))
            rows = rows[np.argsort(theta[rows])]
            traces.append(plots.line(theta[rows], level[rows], f"{number:g}", color=color, width=1))
        return plots.figure(traces, plots.axis("θ (°)"), down)


def _keys(guesses: Guesses) -> list[str]:
    return [option.key for option in guesses.options]


def _read(data: bytes, name: str, choices: Mapping[str, Any]) -> _File:
    """Read a plain table by its columns, and anything else as a pattern file."""
    try:
        columns = Columns(read_table(data, name))
    except ForeignFormatError:
        raise
    except InputError:
        return _from_pattern(data, name, choices)
    has_one_field = len(columns.all(*LEVELS)) <= 1 and len(columns.all("real")) <= 1
    is_plain = (
        has_one_field and bool(columns.all(*LEVELS, "real")) and not columns.table.caption[1:]
    )
    if is_plain or columns.find("beam") is not None:
        Measurements.check_choices(choices, name, "frequency")
        return _from_table(columns, choices)
    return _from_pattern(data, name, choices)


def _from_table(columns: Columns, choices: Mapping[str, Any]) -> _File:
    parts = columns.all("real", "imag", "phase", *LEVELS)
    columns.drop_gaps(*(at for at in parts if not np.isnan(columns.table.values[:, at]).all()))
    frequency_ghz, options = subsets.one_frequency(columns, choices)
    table = read_directions(columns)
    if (setting := columns.find("beam")) is not None:
        table["setting"] = columns.whole_numbers(setting, "setting")
    rows = len(columns.table.values)
    if "theta_deg" not in table and np.unique(table.get("setting", 1)).size < rows:
        raise columns.table.lacks("theta_deg")
    fields = _both_components(columns, table.get("phi_deg", 0))
    if fields is None:
        table["gain_db"], phase_deg = readers.read_polar(columns, "db")
        if table["gain_db"] is None:
            raise columns.table.lacks("gain_db")
        table |= {} if phase_deg is None else {"phase_deg": phase_deg}
    columns.pass_over_counts()
    guesses = Guesses([], columns.column_map.warnings(), [*options, *columns.guesses.options])
    return _File(table, frequency_ghz, guesses, fields)


def _both_components(columns: Columns, phi_deg: Floats) -> Complexes | None:
    """Return Ludwig's components, if the table has E_θ and E_φ with their phases."""
    pairs = []
    for axis in ("theta", "phi"):
        own = [
            [at for at in columns.all(*names) if columns.headings[at].axis == axis][:1]
            for names in (["real"], ["imag"], LEVELS, ["phase"])
        ]
        pairs.append(own[0] + own[1] if own[0] else own[2] + own[3])
    if any(len(pair) != 2 for pair in pairs):
        return None
    for column in (*pairs[0], *pairs[1]):
        columns.expect(column, "theta", "phi")
    return to_ludwig(columns.complex(*pairs[0]), columns.complex(*pairs[1]), np.radians(phi_deg))


def _from_pattern(data: bytes, name: str, choices: Mapping[str, Any]) -> _File:
    """Read a pattern file's own samples, in its own axes, with nothing interpolated."""
    current_import().column_map = None  # that of a table which was only tried
    chosen = Selection(data, name, choices)
    with chosen.choosing():
        candidates = chosen.narrowed(chosen.all, with_fields=True)
        names = list(dict.fromkeys(series.plane for series in candidates))
        chosen.series = series = candidates[names.index(chosen.choose("plane", names, names[0]))]
        chosen.decide_units()
        chosen.warn_of_defaults()
    level_db, planes = series.level_db(chosen.scale), Planes(series, chosen.is_radians(series))
    table: dict[str, Any] = {"theta_deg": planes.angle}
    if planes.frame == "horizon":
        table = polar_of(planes.around, planes.angle)
    elif planes.frame == "sphere":
        table["phi_deg"] = planes.around
    table["gain_db"] = level_db.clip(FLOOR_DB)
    if series.phase_deg is not None:
        table["phase_deg"] = series.phase_deg
    is_known, fields = ~np.isnan(level_db), None
    if series.fields is not None and planes.frame == "sphere":
        e_theta, e_phi = series.fields[is_known].T
        fields = to_ludwig(e_theta, e_phi, np.radians(planes.around[is_known]))
    table = {header: values[is_known] for header, values in table.items()}
    return _File(table, gigahertz(series.frequency), chosen.guesses, fields)


def _check_alike(read: Sequence[_File], paths: Sequence[str], name: str) -> None:
    def has_phase(file: _File) -> bool:
        return file.fields is not None or "phase_deg" in file.table

    for file, path in zip(read, paths, strict=True):
        pair = f"{name}: {path[-200:]} and {paths[0][-200:]}"
        if has_phase(file) != has_phase(read[0]):
            raise InputError(f"{pair} differ: only one of them has phases. Export all alike.")
        first, own = read[0].frequency_ghz, file.frequency_ghz
        if first and own and abs(own / first - 1) > SAME_FREQUENCY:
            raise InputError(
                f"{pair} are for {own:g} and {first:g} GHz. Measure every setting at one frequency."
            )


def _numbers(
    paths: Sequence[str], name: str, choices: Mapping[str, Any], guesses: Guesses
) -> list[int]:
    """Return each file's setting: the last number in its name, or else its place in the order."""
    named = [int(float(found[-1][1])) for found in map(readers.numbers_in, paths) if found]
    offered = _NUMBERINGS if len(set(named)) == len(paths) else {"order": _NUMBERINGS["order"]}
    option = Option("numbering", "Settings", "choice", next(iter(offered)), offered)
    settled = {"numbering": "names", **choices} if "names" in offered else choices
    warning = (
        "Its files' names do not number the settings, so they are taken in order, from "
        f"{paths[0][-200:]} as setting 1. Choose the numbering to be sure."
    )
    is_named = guesses.choose(option, settled, name, warning).value == "names"
    return named if is_named else list(range(1, len(paths) + 1))


def _keep_one_component(
    read: Sequence[_File], name: str, choices: Mapping[str, Any], guesses: Guesses
) -> Any:
    """Give each file that has both components the level and phase of one, and return its name."""
    if not (fields := [file.fields for file in read if file.fields is not None]):
        return None
    guess = strongest(np.hstack(fields))
    option = Option("polarisation", "Polarisation", "choice", guess, {k: k for k in COMPONENTS})
    kept = str(guesses.choose(option, {"polarisation": guess, **choices}, name, "").value)
    for file in read:
        if file.fields is not None:
            level_db, phase_deg = readers.in_polar(component(file.fields, kept))
            file.table |= {"gain_db": level_db, "phase_deg": phase_deg}
    return kept
