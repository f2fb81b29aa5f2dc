"""Measured patterns of several harmonics, to lay over the computed ones."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.errors import InputError
from arraydash.inputs.columns import Columns
from arraydash.inputs.header_parser import ANGLE_HEADERS, LEVEL_HEADERS, LEVELS
from arraydash.inputs.table_upload import TableUpload
from arraydash.inputs.upload import Option

MAX_HARMONIC = 50
MAX_POINTS = 100_000
_MOST_HARMONICS = 17


class HarmonicPatterns(TableUpload):
    """Measured levels in dB against θ. All harmonics share one reference, such as dBm.

    Parameters
    ----------
    harmonic : sequence of int, shape (points,)
        0 is the carrier, and positive orders lie above it.
    theta_deg, level_db : sequence of float, shape (points,)
        The angle from broadside, and the power there.

    Examples
    --------
    >>> from arraydash.time_modulated import HarmonicPatterns
    >>> angles, levels = (-60, -30, 0, 30, 60), (-20, -9, -6, 0, -8)
    >>> HarmonicPatterns(harmonic=(1,) * 5, theta_deg=angles, level_db=levels).orders
    [1]
    """

    meanings: ClassVar[tuple[str, ...]] = (
        *(*ANGLE_HEADERS, "harmonic", *LEVEL_HEADERS),
        *(f"h{order} (dB)" for order in range(-3, 5)),
    )

    harmonic: tuple[int, ...] = Field(max_length=MAX_POINTS)
    theta_deg: tuple[float, ...] = Field(max_length=MAX_POINTS)
    level_db: tuple[float, ...] = Field(max_length=MAX_POINTS)

    @model_validator(mode="after")
    def _is_a_set_of_cuts(self) -> Self:
        if not len(self.harmonic) == len(self.theta_deg) == len(self.level_db) > 0:
            raise InputError(
                "it needs a harmonic, an angle within ±90° and a level for each point."
            )
        if max(map(abs, self.harmonic)) > MAX_HARMONIC or len(self.orders) > _MOST_HARMONICS:
            raise InputError(f"it may hold {_MOST_HARMONICS} harmonics, within ±{MAX_HARMONIC}.")
        if np.abs(self.theta_deg).max() > 90 or np.abs(self.level_db).max() > 1000:
            raise InputError("its angles must lie within ±90°, and its levels within ±1000 dB.")
        return self

    @classmethod
    def from_columns(
        cls, columns: Columns, choices: Mapping[str, Any]
    ) -> tuple[dict[str, Any], Sequence[Option]]:
        """Read columns of harmonic, angle and level, or of angle and each harmonic's level."""
        table, name = columns.table, columns.name
        if not table.headers and not table.column_map.chosen:
            raise InputError(
                f"{name} needs a header: harmonic, theta_deg, power_db; or theta_deg, h0, h1…"
            )
        theta = columns.degrees(columns.need("angle", called="theta"), "angle").round(6)
        theta = np.where(np.abs(np.abs(theta) - 90) < 0.01, theta.round(), theta)  # π/2, rounded
        theta = np.where(theta > 180, theta - 360, theta)
        orders = columns.by_term("carrier", "harmonic").get("harmonic")
        if orders is None or re.search(r"\d", table.header(orders)):
            points = _wide(columns, theta)
        else:
            points = _long(columns, orders, theta)
        if gaps := np.isnan(points[:, 2]).sum():
            columns.guesses.warn(f"Points that lack a level are left out: {gaps}.")
        points = points[(np.abs(points[:, 1]) <= 90) & ~np.isnan(points[:, 2])]
        harmonic, theta, level = points[np.lexsort((points[:, 1], points[:, 0]))].T
        return {
            "harmonic": harmonic.astype(int).tolist(),
            "theta_deg": theta.tolist(),
            "level_db": level.tolist(),
        }, ()

    @property
    def orders(self) -> list[int]:
        """Return the harmonics that the file holds, in rising order."""
        return sorted(set(self.harmonic))

    def cut(self, harmonic: int) -> tuple[Floats, Floats]:
        """Return one harmonic's angles in degrees and levels in dB."""
        own = np.array(self.harmonic) == harmonic
        return np.array(self.theta_deg)[own], np.array(self.level_db)[own]

    def facts(self) -> list[str]:
        return [
            f"Harmonics {', '.join(map(str, self.orders))}".replace("-", "−"),
            f"{len(self.harmonic)} points, {min(self.theta_deg):g}° to {max(self.theta_deg):g}°",
            "Levels count from the carrier's peak"
            if 0 in self.harmonic
            else "It has no carrier, so its highest level is aligned with the computed one",
        ]

    def preview(self) -> plots.Figure:
        traces = [
            plots.line(*self.cut(h), f"h = {h}", color=plots.COLORS[h % 6], width=1.2)
            for h in self.orders
        ]
        top = max(self.level_db)
        level = plots.axis("Level (dB)", (max(min(self.level_db), top - 60) - 1, top + 2))
        return plots.figure(traces, plots.axis("θ (°)"), level)


def _long(columns: Columns, orders: int, theta: Floats) -> Floats:
    table, harmonic = columns.table, columns.values(orders, "harmonic")
    wrong = np.flatnonzero((harmonic % 1 != 0) | (np.abs(harmonic) > MAX_HARMONIC))
    if wrong.size:
        raise InputError(
            f"{table.name}, line {table.lines[wrong[0]]}: a harmonic is a whole number within "
            f"±{MAX_HARMONIC}."
        )
    level = (columns.levels() or [columns.need(*LEVELS, called="power")])[0]
    return np.c_[harmonic, theta, columns.level_db(level, blanks=True)]


def _wide(columns: Columns, theta: Floats) -> Floats:
    table, cuts = columns.table, {}
    for index, header in enumerate(map(table.header, range(columns.width))):
        if not columns.is_free(index) or not header:
            continue
        harmonic = _order_in(header)
        if harmonic is None and not np.isfinite(table.values[:, index]).any():
            continue  # remarks
        if harmonic is None or harmonic in cuts:
            raise InputError(
                f"{table.name}: the column {header[:40]} names no harmonic of its own. "
                "Head the levels h0, h1, h-1 and so on."
            )
        said = columns.headings[index]
        rest = tuple(word for word in said.unknown if not re.fullmatch(r"f0|[ul]sb|\d+f\w?", word))
        columns.headings[index] = replace(said, unknown=rest)
        cuts[harmonic] = np.c_[
            np.full(theta.size, harmonic), theta, columns.level_db(index, blanks=True)
        ]
        columns.column_map.taken[index] = f"h = {harmonic}: {columns.column_map.taken[index]}"
    return np.vstack([np.empty((0, 3)), *cuts.values()])


def _order_in(header: str) -> int | None:
    """Return the harmonic in a header such as "h-1", "f0+3fM" or "carrier", or None."""
    text = re.sub(r"[\s_]", "", header[:80].lower().replace("−", "-"))
    if offset := re.search(r"f[0c]([-+])(\d{0,3})[*·]?f", text):
        return int(offset[1] + (offset[2] or "1"))
    if side := re.search(r"(?:([ul])sb|(upper|lower)(?:sideband)?)(\d{0,3})", text):
        order = side[3] or "".join(re.findall(r"\d{1,3}", text)[:1]) or "1"
        return int(order) * (-1 if (side[1] or side[2])[0] == "l" else 1)
    numbers = re.findall(r"-?\d+", text)
    if len(numbers) == 1 and not re.search(r"hz", text):
        return int(numbers[0][:5])
    return 0 if re.search("carrier|fundamental", text) else None
