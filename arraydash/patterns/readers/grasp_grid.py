"""GRASP .grd: text up to ++++, codes, and for each set its limits, its size and rows of fields."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...inputs.sheets import Sheet
from ..series import NoPatternError, PatternFile, Series, check_count
from ..stated import NUMBER, frequency_label, frequency_unit, to_float
from .blocks import block, counts
from .grasp_cut import field_series

_THETA_PHI = 7
_MOST_POINTS = 2_000_000
_Place = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]


def _off_axis(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    theta, phi = np.degrees(np.arccos(z)), np.arctan2(y, x)
    return -theta * np.cos(phi), theta * np.sin(phi)


# By IGRID, the grid's X and Y of a direction: u and v, or five kinds of azimuth and elevation.
_PLACES: dict[float, _Place] = {
    1: lambda x, y, z: (np.where(z < 0, np.nan, x), y),
    4: lambda x, y, z: (np.degrees(np.arctan2(-x, z)), np.degrees(np.arcsin(y))),
    5: _off_axis,
    6: lambda x, y, z: (np.degrees(np.arcsin(-x)), np.degrees(np.arctan2(y, z))),
    # The EDX definitions are kinds 4 and 6 with the azimuth's sign reversed.
    9: lambda x, y, z: _PLACES[4](-x, y, z),
    10: lambda x, y, z: _PLACES[6](-x, y, z),
}


def read(sheet: Sheet) -> PatternFile | None:
    """Read a GRASP grid file, or return None for another format."""
    widths = counts(sheet)
    # The line of ++++ is gone, as any rule is.
    heads = [
        row
        for row in range(min(widths.size - 5, 1000))
        if widths[row : row + 3].tolist() == [1, 4, 2] and sheet.values[row, 0] == 1
    ]
    if not heads or (sheet.values[heads[0] + 1, :4] % 1).any() or widths[: heads[0]].all():
        return None
    sets, components, _, kind = block(sheet, heads[0] + 1, 1, 4)[0]
    if kind != _THETA_PHI and kind not in _PLACES:
        raise NoPatternError(
            f"{sheet.name} is a GRASP grid of IGRID {kind:g}, which is not read. Export a far "
            "field over θ and φ, u and v, or azimuth and elevation."
        )
    check_count(int(sets), sheet.name)
    centres = block(sheet, heads[0] + 2, int(sets), 2)
    labels, row, series = _frequencies(sheet, heads[0]), heads[0] + 2 + int(sets), []
    for index, centre in enumerate(centres):
        x, y, fields, row = _set(sheet, row, centre)
        theta, phi = (each.ravel() for each in np.meshgrid(y, x, indexing="ij"))
        found = field_series(sheet, theta, phi, fields.reshape(-1, 4), components, heads[0] + 1)
        if kind != _THETA_PHI:
            found = [_on_sphere(each, x, y, _PLACES[kind]) for each in found]
        frequency = labels[index % len(labels)] if len(labels) in (1, sets) else ""
        series += [replace(each, frequency=frequency, block=f"set {index + 1}") for each in found]
    return PatternFile("grasp-grd", series)


def _frequencies(sheet: Sheet, head: int) -> list[str]:
    text = " \n".join(sheet.texts[:head])[-20_000:]
    found = re.search(r"(?i)frequenc(?:y|ies)\s*(\[\w+\])?\s*:([-+\d.eE\s]+(?:[kmg]?hz)?)", text)
    unit = frequency_unit(found[0]) if found else ""
    listed = re.findall(r"\S*\d\S*", found[2]) if found and unit else []
    return [frequency_label(to_float(each), unit) for each in listed if re.fullmatch(NUMBER, each)]


def _set(sheet: Sheet, row: int, centre: Floats) -> tuple[Floats, Floats, Floats, int]:
    """Return one set's X, Y and fields, shape (Y, X, 4), and the next row.

    Missing points are NaN.
    """
    limits, (across, down, is_limited) = block(sheet, row, 1, 4)[0], block(sheet, row + 1, 1, 3)[0]
    if min(across, down) < 2 or across * down > min(_MOST_POINTS, 20 * len(sheet.texts)):
        raise InputError(f"{sheet.name} is cut short, or its grid is not 2 by 2 or more.")
    x, y = (np.linspace(limits[i], limits[i + 2], int(n)) for i, n in enumerate((across, down)))
    fields, row = np.full((y.size, x.size, 4), np.nan), row + 2
    for line in fields:
        first, count = map(int, block(sheet, row, 1, 2)[0]) if is_limited else (1, x.size)
        row += 1 if is_limited else 0
        if count and not 0 < first <= first + count - 1 <= x.size:
            raise InputError(
                f"{sheet.name}, line {sheet.lines[row - 1]}: this is outside its grid."
            )
        if count:
            line[first - 1 : first - 1 + count] = block(sheet, row, count, 4)
        row += count
    return x + centre[0] * (x[1] - x[0]), y + centre[1] * (y[1] - y[0]), fields, row


def _on_sphere(series: Series, x: Floats, y: Floats, place: _Place) -> Series:
    """Interpolate a grid's power to even steps of θ and φ, by straight lines. Phase is lost."""
    from scipy.interpolate import RegularGridInterpolator

    if min(np.ptp(x), np.ptp(y)) < 1e-9:
        raise NoPatternError("This GRASP grid has no area.")
    power = RegularGridInterpolator((y, x), series.parts[0].reshape(y.size, -1), bounds_error=False)

    def at(theta_deg: Floats, phi_deg: Floats) -> Floats:
        theta, phi = np.broadcast_arrays(np.radians(theta_deg), np.radians(phi_deg))
        toward = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
        return power(np.stack(place(*toward)[::-1], axis=-1).round(10))

    turns, probe = np.arange(0, 360, 5.0), np.geomspace(0.01, 180, 200)
    reach = probe[~np.isnan(at(probe[:, None], turns)).all(axis=1)].max(initial=0.01)
    step = 10 ** np.floor(np.log10(reach / 45))
    rings = np.arange(0, min(1.06 * reach, 180) + step / 2, step).round(6)
    theta, phi = (each.ravel() for each in np.meshgrid(rings, turns, indexing="ij"))
    level = at(theta, phi)
    kept, note = ~np.isnan(level), "Its grid is interpolated to θ and φ."
    return replace(
        series,
        angle=theta[kept],
        around=phi[kept],
        parts=(level[kept],),
        fields=None,
        notes=(note,),
    )
