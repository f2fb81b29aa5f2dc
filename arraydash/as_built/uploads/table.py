"""Embedded patterns from a table: each element has its own rows, or its own pair of columns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Complexes, Floats, Integers
from ...arrays.origins import lone_origin_wl
from ...errors import InputError
from ...inputs.columns import Columns
from ...inputs.grids import fill_gaps, to_grid
from ...inputs.guesses import Option
from ...inputs.header_parser import ANGLE_HEADERS, COMPLEX_HEADERS, LEVEL_HEADERS, LEVELS
from ...inputs.tables import read_table
from . import spheres
from .port_names import as_names
from .samples import Samples
from .swept import MAX_ELEMENTS

_KEYS = ("element", "frequency (GHz)", "frequency (MHz)")
MEANINGS = (*_KEYS, *ANGLE_HEADERS, "phi (deg)", *LEVEL_HEADERS, *COMPLEX_HEADERS)
SPHERE_MEANINGS = (
    *(*_KEYS, "theta (deg)", "phi (deg)", "e_theta_real", "e_theta_imag"),
    *("e_phi_real", "e_phi_imag", *LEVEL_HEADERS, *COMPLEX_HEADERS),
)
_DECIMALS = 6
_MOST_GAPS = 0.15  # of one element's samples


@dataclass(frozen=True)
class _Rows:
    """A table's samples in long form. Each array has an entry for each sample."""

    numbers: Integers
    frequency_ghz: Floats | None
    theta_deg: Floats
    phi_deg: Floats | None
    fields: Complexes
    """E_θ and E_φ, shape (samples, 2), or else the co-polar field, shape (samples, 1)."""
    names: tuple[str, ...] = ()
    """The name of each element, if the table labels them."""
    positions_wl: Floats | None = None
    ports: tuple[int, ...] = ()
    """The channel that feeds each element, if a calibration found the cables crossed."""

    def where(self, is_kept: Any) -> "_Rows":
        arrays = {k: v[is_kept] for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)

    def samples(
        self, columns: Columns, theta_deg: Floats, fields: Complexes, **more: Any
    ) -> Samples:
        listed = np.array([]) if self.frequency_ghz is None else np.unique(self.frequency_ghz)
        distinct, first = np.unique(self.numbers, return_index=True)
        numbers = tuple(distinct.tolist())
        if self.positions_wl is not None:
            more["positions_wl"] = tuple(self.positions_wl[first].tolist())
        return Samples(
            theta_deg,
            listed,
            fields,
            port_numbers=self.ports or (numbers if numbers[0] != 1 else ()),
            port_names=self.names,
            warnings=columns.column_map.warnings(),
            options=list(columns.guesses.options),
            **more,
        )


def read_cuts(files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]) -> Samples:
    """Return each element's co-polar cut, from the one table among the files."""
    columns = _columns(files, name)
    return _as_cuts(columns, _rows(columns), choices)


def read_spheres(files: Mapping[str, bytes], name: str, choices: Mapping[str, Any]) -> Samples:
    """Return each element's sphere; or its cut or calibration, if the table has no more."""
    columns = _columns(files, name)
    rows = _rows(columns)
    if rows.phi_deg is None or np.unique(rows.phi_deg.round(_DECIMALS) % 180).size == 1:
        return _as_cuts(columns, rows, choices)
    parts = (said for said in columns.headings if said.name != "angle")
    if rows.fields.shape[1] == 1 and any(said.axis in ("theta", "phi") for said in parts):
        raise InputError(
            f"{name} has only part of the field. It needs E_θ and E_φ, each as a real and an "
            "imaginary part, or as a level and a phase."
        )
    frequency_ghz = np.ones(rows.numbers.size) if rows.frequency_ghz is None else rows.frequency_ghz

    def on_grid(own: Any, number: int) -> spheres.Gridded:
        assert rows.phi_deg is not None
        if not (own := own[rows.numbers[own] == number]).size:
            raise InputError(f"{name} lacks element {number} at some of its frequencies.")
        angles = rows.theta_deg[own], rows.phi_deg[own]
        return spheres.on_grid(*angles, rows.fields[own], f"{name}: element {number}")

    layers = (np.flatnonzero(frequency_ghz == each) for each in np.unique(frequency_ghz))
    numbers = np.unique(rows.numbers)
    theta, phi, fields = spheres.stacked([[on_grid(at, n) for n in numbers] for at in layers], name)
    if spheres.mean_direction(theta, phi, fields)[2] < -0.1:
        columns.guesses.warn("It radiates mostly behind, but θ must count from broadside.")
    sphere = {"phi_deg": phi.tolist(), "is_polarised": rows.fields.shape[1] == 2}
    return rows.samples(columns, theta, fields, sphere=sphere)


def _columns(files: Mapping[str, bytes], name: str) -> Columns:
    if len(files) != 1:
        raise InputError(f"{name} must hold one table, or the far fields of a solver.")
    ((path, data),) = files.items()
    columns = Columns(read_table(data, path))
    if not (columns.table.headers or columns.column_map.chosen):
        raise InputError(
            f"{name} needs a header, such as element, theta_deg, gain_db, phase_deg, with only "
            "numbers below it."
        )
    return columns


def _rows(columns: Columns) -> _Rows:
    _pass_over_confidence(columns)
    columns.drop_gaps(*columns.all("real", "imag", "phase", *LEVELS))
    frequency_ghz, phi_deg = _frequency_ghz(columns), None
    for column in columns.all("angle"):
        if columns.headings[column].axis == "phi" and len(columns.all("angle")) > 1:
            columns.expect(column, "phi")
            phi_deg = columns.degrees(column, "φ")
    numbers: Integers
    if wide := _wide_fields(columns):
        theta = columns.degrees(columns.need("angle", called="theta_deg"), "angle")
        numbers = np.repeat(np.arange(len(wide)) + 1, theta.size)
        frequency_ghz, phi_deg = (
            None if each is None else np.tile(each, len(wide)) for each in (frequency_ghz, phi_deg)
        )
        fields = np.concatenate(wide)[:, None]
        rows = _Rows(numbers, frequency_ghz, np.tile(theta, len(wide)), phi_deg, fields)
    else:
        fed = _fed_elements(columns)
        fields, (numbers, names) = _fields(columns), _numbers(columns)
        theta = _theta_deg(columns, numbers, frequency_ghz)
        listed = _positions_wl(columns, frequency_ghz)
        rows = _Rows(numbers, frequency_ghz, theta, phi_deg, fields, names, listed)
        rows = _rewired(columns, rows, fed)
    columns.pass_over_counts()
    return rows


def _pass_over_confidence(columns: Columns) -> None:
    """Take a calibration's columns of status and uncertainty, and warn of unknown channels."""
    for column, said in enumerate(columns.headings):
        if not columns.is_free(column) or not said.mentions("uncertainty", "status"):
            continue
        columns.expect(column, "uncertainty", "status")
        columns.take(column, "status" if said.mentions("status") else "uncertainty")
        if count := columns.table.labels.get(column, ()).count("unknown"):
            columns.guesses.warn(f"Its calibration did not determine {count} of the channels.")


def _positions_wl(columns: Columns, frequency_ghz: Floats | None) -> Floats | None:
    """Return the listed positions in λ, which have a meaning only in a table of one frequency."""
    column = columns.find("position")
    if column is None or (frequency_ghz is not None and np.ptp(frequency_ghz)):
        return None
    unit = columns.stated_unit(column)
    return columns.values(column, "position, λ") if unit and unit.symbol == "λ" else None


def _fed_elements(columns: Columns) -> Integers | None:
    found = columns.by_term("wiring")
    return columns.whole_numbers(found["wiring"], "element that is fed") if found else None


def _rewired(columns: Columns, rows: _Rows, fed: Integers | None) -> _Rows:
    """Put each channel at the element that it feeds. Its own number becomes that element's port."""
    if fed is None or np.array_equal(fed, rows.numbers):
        return rows
    elements, channels = np.unique(np.c_[fed, rows.numbers], axis=0).T
    listed = np.unique(rows.numbers)
    if not np.array_equal(elements, listed):
        raise InputError(f"{columns.name}: every element must be fed by exactly one channel.")
    names = tuple(rows.names[n] for n in channels - listed[0]) if rows.names else ()
    return replace(rows, numbers=fed, names=names, ports=tuple(channels.tolist()))


def _as_cuts(columns: Columns, rows: _Rows, choices: Mapping[str, Any]) -> Samples:
    """Return the rows as one cut for each element, at the angles that bear on ±90°."""
    rows = _in_one_plane(columns, rows, choices)
    fields = rows.fields[:, np.linalg.norm(rows.fields, axis=0).argmax()]
    theta = rows.theta_deg - _boresight_deg(columns, rows.theta_deg, fields, choices)
    theta = ((theta + 180) % 360 - 180).round(_DECIMALS)
    left, right = theta[theta <= -90].max(initial=-180), theta[theta >= 90].min(initial=180)
    front = (theta >= left) & (theta <= right)
    keys = (
        {"": np.ones(theta.size)}
        if rows.frequency_ghz is None
        else {"{:g} GHz": rows.frequency_ghz}
    )
    keys |= {"element {:g}": rows.numbers, "{:g}°": theta}
    keys = {words: values[front] for words, values in keys.items()}
    (*_, angles), grid = to_grid(
        columns.name, keys, fields[front], merge_repeats=True, allow_gaps=True
    )
    if (gaps := np.isnan(grid)).mean(axis=-1).max() > _MOST_GAPS:
        to_grid(columns.name, keys, fields[front], merge_repeats=True)  # names what it lacks
    if gaps.any():
        columns.guesses.warn(f"Missing samples are interpolated: {gaps.sum()} of {gaps.size}.")
    return rows.samples(columns, angles, _filled(angles, grid))


def _filled(theta_deg: Floats, grid: Complexes) -> Complexes:
    """Interpolate missing samples, with the fast phase of each element's position taken out."""
    for at in map(tuple, np.argwhere(np.isnan(grid).any(axis=-1))):
        origin_wl = lone_origin_wl(theta_deg, np.nan_to_num(grid[at]))
        wave = np.exp(2j * np.pi * origin_wl * np.sin(np.radians(theta_deg)))
        grid[at] = fill_gaps(theta_deg, grid[at] / wave) * wave
    return grid


def _in_one_plane(columns: Columns, rows: _Rows, choices: Mapping[str, Any]) -> _Rows:
    """Keep the rows of one plane. Its far half, at φ + 180°, gives the negative angles."""
    if rows.phi_deg is None:
        return rows
    phi = rows.phi_deg.round(_DECIMALS) % 360
    planes = np.unique(phi % 180)
    plane = planes[0]
    if planes.size > 1:
        offered = {f"{each:g}": f"φ = {each:g}°" for each in planes[:360]}
        option = Option("phi_deg", "Plane of the array", "choice", f"{plane:g}", offered)
        warning = (
            f"It has {planes.size} planes, and φ = {plane:g}° is taken to hold the array's axis."
        )
        chosen = columns.guesses.choose(option, choices, columns.name, warning).value
        plane = planes[list(offered).index(str(chosen))]
    rows, phi = rows.where(phi % 180 == plane), phi[phi % 180 == plane]
    sign = np.where(phi == phi.min(), 1, -1)
    fields = rows.fields * sign[:, None] if rows.fields.shape[1] == 2 else rows.fields
    return replace(rows, theta_deg=sign * rows.theta_deg, fields=fields)


def _boresight_deg(
    columns: Columns, theta_deg: Floats, fields: Complexes, choices: Mapping[str, Any]
) -> float:
    """Return the table's angle at broadside, which is not 0° if it counts from the array's axis."""
    if not np.ptp(theta_deg):
        return 0.0
    pointers = np.abs(fields) ** 2 * np.exp(1j * np.radians(theta_deg))
    beam_deg = np.angle(pointers.sum(), deg=True)
    is_aside = abs(beam_deg) > 60 and abs(pointers.sum()) > 0.2 * np.abs(pointers).sum()
    guess = 90.0 * round(beam_deg / 90) if is_aside else 0.0
    option = Option("boresight_deg", "Broadside at (°)", "number", guess)
    if not is_aside and "boresight_deg" not in choices:
        columns.guesses.offer(option)
        return guess
    warning = (
        f"Its beam is at {beam_deg:.0f}°, and not at broadside, so its angles are taken to count "
        f"from {guess:g}°. Choose its boresight_deg."
    )
    return float(columns.guesses.choose(option, choices, columns.name, warning).value or 0)


def _theta_deg(columns: Columns, numbers: Integers, frequency_ghz: Floats | None) -> Floats:
    """Return each row's angle. One row for each element, and no angle, means broadside."""
    rounds = 1 if frequency_ghz is None else np.unique(frequency_ghz).size
    if columns.find("angle") is None and numbers.size == rounds * np.unique(numbers).size:
        return np.zeros(numbers.size)
    return columns.degrees(columns.need("angle", called="theta_deg"), "angle")


def _numbers(columns: Columns) -> tuple[Integers, tuple[str, ...]]:
    """Return each row's element, and the elements' names if they have any."""
    column = columns.need("element", "port")
    numbers = columns.whole_numbers(column, "element")
    listed, first = np.unique(numbers, return_index=True)
    if listed[0] not in (0, 1) or np.any(np.diff(listed) != 1):
        raise InputError(f"{columns.name} must number its elements 1, 2, 3 and so on, with no gap.")
    if listed.size > MAX_ELEMENTS:
        raise InputError(
            f"{columns.name} has {listed.size} elements, and the limit is {MAX_ELEMENTS}."
        )
    labels = columns.table.labels.get(column)
    return numbers, as_names([labels[row] for row in first]) if labels else ()


def _frequency_ghz(columns: Columns) -> Floats | None:
    if (column := columns.find("frequency")) is None:
        return None
    unit = columns.unit(column, "frequency", "frequency")
    if not (unit and unit.size):
        answers = {f"frequency ({symbol})": symbol for symbol in ("GHz", "MHz", "Hz")}
        raise columns.ask(column, "has no unit. Which unit is it in?", answers)
    return (unit.size * columns.values(column, f"frequency, {unit.symbol}")).round(12)


def _fields(columns: Columns) -> Complexes:
    """Return E_θ and E_φ if the table has both, or else its one field; shape (rows, 2 or 1)."""
    parts = columns.all("real", "imag", "phase", *LEVELS)
    by_axis = {
        axis: [at for at in parts if columns.headings[at].axis == axis] for axis in ("theta", "phi")
    }
    for axis, own in by_axis.items():
        for column in own:
            columns.expect(column, axis)
    groups = by_axis.values() if all(len(own) > 1 for own in by_axis.values()) else [parts]
    return np.array([_field(columns, group) for group in groups]).T


def _field(columns: Columns, among: list[int]) -> Complexes:
    real, imag, phase = (
        next((at for at in columns.all(name) if at in among), None)
        for name in ("real", "imag", "phase")
    )
    if real is not None and imag is not None:
        return columns.complex(real, imag)
    if phase is None:
        raise InputError(
            f"{columns.name} has no phases, and coupling cannot be modelled from levels alone. It "
            "needs gain_db and phase_deg, or real and imag."
        )
    levels = [at for at in columns.levels() if at in among]
    return _polar(columns, levels[0] if levels else columns.need(*LEVELS, called="gain_db"), phase)


def _wide_fields(columns: Columns) -> list[Complexes]:
    """Return each element's field from its numbered pair of columns, if the table has those."""
    if columns.find("element", "port") is not None:
        return []
    real, imag = columns.numbered("real"), columns.numbered("imag")
    if real and real.keys() == imag.keys():
        return [columns.complex(real[number], imag[number]) for number in real]
    levels, phases = columns.numbered(*LEVELS), columns.numbered("phase")
    if levels.keys() != phases.keys():
        return []
    return [_polar(columns, levels[number], phases[number]) for number in levels]


def _polar(columns: Columns, column: int, phase: int) -> Complexes:
    level, scale = columns.level(column, "db")
    amplitude = 10 ** (level.clip(-1000, 1000) / 20) if scale == "db" else level
    return amplitude * np.exp(1j * np.radians(columns.degrees(phase, "phase")))
