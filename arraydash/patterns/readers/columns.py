"""A table with angles down its columns: wide, long, or both at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...errors import InputError
from ...inputs.tables import Table
from ..planes import wrap
from ..series import (
    MIN_ANGLES,
    Frame,
    NoPatternError,
    Quantity,
    Rank,
    Series,
    check_count,
)
from ..stated import frequency_label, frequency_unit
from .labels import Conditions, Meaning, is_total, meaning, polarisation
from .levels import (
    angle_warnings,
    check_cells,
    distinct,
    find_levels,
    level_warnings,
    phase_columns,
    phase_deg,
    record_roles,
)

_PAIRS: dict[Frame, tuple[str, str]] = {
    "sphere": ("theta", "phi"),
    "horizon": ("elevation", "azimuth"),
}


@dataclass(frozen=True)
class _Group:
    """The rows that share a frequency, a polarisation and the values of any variables."""

    rows: NDArray[np.intp]
    frequency: str = ""
    polarisation: str = ""
    plane: str = ""
    variation: tuple[str, ...] = ()


def has_angles(table: Table) -> bool:
    """Return whether any of the table's headers names an angle."""
    return any(meaning(header).role == "angle" for header in table.headers)


def read(table: Table, caption: Conditions) -> Iterator[Series]:
    """Yield a series for each column of levels and each group of rows."""
    meanings = [meaning(header) for header in table.headers]
    angles = _angle_columns(table, meanings)
    keys = _key_columns(table, meanings, angles)
    levels = find_levels(table, meanings, [*angles.values(), *keys])
    groups = _groups(table, meanings, keys)
    check_count(len(groups) * len(levels), table.name)
    is_angle = [meant.role == "angle" for meant in meanings]
    nearest = np.maximum.accumulate(np.where(is_angle, np.arange(len(meanings)), -1)).tolist()
    owns = {left: _own_angles(table, meanings, angles, left) for left in set(nearest)}
    record_roles(table, meanings, keys, levels)
    unknown_columns = [i for i, meant, _ in levels if meant.role == "unknown"]
    phases = phase_columns(meanings)
    for column, meant, values in levels:
        level = np.abs(values) if np.iscomplexobj(values) else values
        warnings = level_warnings(table, column, meant, unknown_columns)
        phase = phase_deg(table, meant, values, phases)
        own = owns[nearest[column]]
        for index in (column, *own.values()):
            check_cells(table, index, is_angle=index != column)
        fixed = caption.angles | meant.conditions.angles
        frame, angle, around, plane = _directions(table, own, fixed)
        known = ~np.isnan(angle) if around is None else ~np.isnan(angle + around)
        captioned = "" if meant.quantity.component else caption.polarisation
        for group in groups:
            rows = group.rows[known[group.rows]]
            yield Series(
                _polarised(meant.quantity, group.polarisation or captioned),
                angle[rows],
                (level[rows],),
                None if around is None else around[rows],
                frame,
                radians=meanings[next(iter(own.values()))].radians,
                frequency=group.frequency or meant.conditions.frequency or caption.frequency,
                variation=(*caption.variation, *meant.conditions.variation, *group.variation),
                plane=group.plane or plane,
                warnings=warnings + angle_warnings(table, meanings, own.values()),
                phase_deg=None if phase is None else phase[rows],
                origin=(column,),
            )


def _angle_columns(table: Table, meanings: list[Meaning]) -> dict[str, int]:
    """Return the one or two columns that give the direction, by their axes."""
    found = [i for i, m in enumerate(meanings) if m.role == "angle" and i not in table.labels]
    if not found:
        raise NoPatternError(f"{table.name} has no column of angles.")
    # A design variable can be in degrees too, and be called tilt or Theta_scan.
    found.sort(key=lambda i: (not meanings[i].axis, len(table.headers[i].split("[")[0].strip())))
    first = {meanings[i].axis: i for i in reversed(found)}
    if first.keys() - {""} == {"angle", "phi"} and distinct(table.values[:, first["angle"]]) > 1:
        first["theta"] = first["angle"]
    if first.keys() - {""} == {"elevation", "phi"}:
        elevation, phi = (
            table.values[:, first[axis]].clip(-1e9, 1e9) for axis in ("elevation", "phi")
        )
        # With φ over half a turn only, a chamber's "elevation" is a signed θ.
        if (
            np.fmax.reduce(np.abs(elevation)) <= 90
            and np.fmax.reduce(phi) - np.fmin.reduce(phi) > 181
        ):
            first["azimuth"] = first["phi"]
    for pair in _PAIRS.values():
        if first.keys() >= set(pair):
            return {axis: first[axis] for axis in pair}
    named = [i for i in found if meanings[i].axis] or found
    swept = sorted(named, key=lambda i: -distinct(table.values[:, i]))
    bounded = {i: table.values[:, i].clip(-1e9, 1e9) for i in swept}
    spans = {i: np.fmax.reduce(values) - np.fmin.reduce(values) for i, values in bounded.items()}
    if len(swept) > 1 and distinct(table.values[:, swept[1]]) >= MIN_ANGLES:
        polar, around = sorted(swept[:2], key=lambda i: spans[i])
        if spans[polar] <= 181 < spans[around]:  # a positioner's two axes
            return {"theta": polar, "phi": around}
    return {meanings[swept[0]].axis: swept[0]}


def _own_angles(
    table: Table, meanings: list[Meaning], angles: dict[str, int], left: int
) -> dict[str, int]:
    """Return a level's columns of angles. In tables side by side, those are just to its left."""
    if left < 0 or left in table.labels:
        return angles
    axis, values = meanings[left].axis, table.values[:, left]
    is_sweep = distinct(values) == np.count_nonzero(~np.isnan(values)) > MIN_ANGLES
    is_apart = any(m.role == "level" for m in meanings[min(angles.values()) : max(angles.values())])
    if is_sweep and (is_apart or (len(angles) == 1 and axis in angles)):
        return {axis: left}
    return angles


def _directions(
    table: Table, own: dict[str, int], fixed: dict[str, float]
) -> tuple[Frame, Floats, Floats | None, str]:
    """Return the frame, its two angles, and the plane's name if there is only one angle."""
    known = {axis: np.full(len(table.values), value) for axis, value in fixed.items()}
    known |= {axis: table.values[:, column] for axis, column in own.items()}
    if own.keys() <= {"", "angle"} and len(fixed) == 1 and "phi" in fixed:
        known["theta"] = known.pop(next(iter(own)))
        own = {"theta": 0}
    if own.keys() <= {"", "angle"} and fixed.keys() in ({"elevation"}, {"azimuth"}):
        swept = known.pop(next(iter(own)))
        if "elevation" in fixed:
            return "horizon", known["elevation"], swept, ""
        behind = np.abs(wrap(swept)) > 90  # over the zenith, as EZNEC counts
        upward = np.where(behind, wrap(180 - swept), wrap(swept))
        return "horizon", upward, known["azimuth"] + np.where(behind, 180, 0), ""
    for frame, (polar, around) in _PAIRS.items():
        if known.keys() >= {polar, around} >= own.keys():
            return frame, known[polar], known[around], ""
    plane = " ".join(f"{axis}={value:g}" for axis, value in fixed.items() if axis not in own)
    return "cut", known[next(iter(own))], None, plane


def _key_columns(table: Table, meanings: list[Meaning], angles: dict[str, int]) -> list[int]:
    """Return the columns that tell apart rows in the same direction."""
    keys = [i for i, m in enumerate(meanings) if m.role in ("frequency", "polarisation")]
    keys += [i for i, meant in enumerate(meanings) if meant.quantity.name in ("plane", "cut")]
    size = len(table.values)
    directions = _codes(table, list(angles.values()))
    # A receiver may log the frequency that it measured, a little different each time.
    keys = [i for i in keys if directions.max() < 4 or _codes(table, [i]).max() < size / 2]
    seen = _codes(table, [*angles.values(), *keys]).max() + 1
    for column, meant in enumerate(meanings):
        if seen == size or column in (*keys, *angles.values()):
            continue
        if meant.role in ("level", "phase") and column not in table.labels:
            continue
        counts = np.bincount(_codes(table, [column]))
        is_even = counts.min() >= max(MIN_ANGLES, counts.max() / 4)
        if is_even and (now := _codes(table, [*angles.values(), *keys, column]).max() + 1) > seen:
            keys, seen = [*keys, column], now
    return keys


def _codes(table: Table, columns: list[int]) -> NDArray[np.intp]:
    """Return a number for each row, from 0 up, which is equal for rows that agree in the
    columns.
    """
    codes = np.zeros(len(table.values), np.intp)
    for column in columns:
        cells = table.labels.get(column)
        values = np.array([cell[:60] for cell in cells]) if cells else table.values[:, column]
        own = np.unique(values, return_inverse=True)[1]
        codes = np.unique(codes * (own.max() + 1) + own, return_inverse=True)[1]
    return codes


def _groups(table: Table, meanings: list[Meaning], keys: list[int]) -> list[_Group]:
    codes = _codes(table, keys)
    check_count(int(codes.max()), table.name)
    order = np.argsort(codes, kind="stable")
    groups = []
    for rows in sorted(np.split(order, np.cumsum(np.bincount(codes))[:-1]), key=lambda r: r[0]):
        group = _Group(rows)
        for column in keys:
            group = _labelled(group, table, column, meanings[column])
        groups.append(group)
    return groups


def _labelled(group: _Group, table: Table, column: int, meant: Meaning) -> _Group:
    header, value = table.headers[column][:60], table.values[group.rows[0], column]
    text = table.labels[column][group.rows[0]][:60] if column in table.labels else f"{value:.9g}"
    if column in table.garbled:
        raise InputError(f"{table.name}, line {table.garbled[column]}: {header} needs a number.")
    if meant.role == "frequency" and not group.frequency:
        label = frequency_label(value, frequency_unit(header))
        is_text = column in table.labels
        return replace(
            group, frequency=meaning(text).conditions.frequency or text if is_text else label
        )
    if meant.role == "polarisation":
        return replace(group, polarisation=text)
    if meant.quantity.name in ("plane", "cut"):
        return replace(group, plane=text)
    return replace(group, variation=(*group.variation, f"{header}={text}"))


def _polarised(quantity: Quantity, text: str) -> Quantity:
    if not text:
        return quantity
    return replace(
        quantity,
        name=f"Pol. {text} {quantity.name}",
        rank=quantity.rank if is_total(text) else max(quantity.rank, Rank.COMPONENT),
        component="" if is_total(text) else polarisation(text) or text,
    )
