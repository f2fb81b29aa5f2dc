"""The plots of a beam table: what it covers, and each beam's figures."""

from typing import Any

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.arrays.directions import from_az_el, to_az_el
from arraydash.plots import Figure, Trace
from arraydash.results.requirement import STRICT_LIMITS

from ..inputs import specify
from ..inputs.design import Design
from ..physics.coverage import Coverage
from .result import Result

_DEPTH_DB = 12
_MANY_BEAMS = 200
_BESIDE: Any = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip"}  # a click there chooses no beam


def specification(design: Design) -> list[Trace]:
    """Return the beams' directions and the region to cover, in azimuth and elevation."""
    aimed, ((left, right), (low, high)) = (
        np.array(design.beam_angles_deg).T,
        specify.coverage_deg(design),
    )
    names = [f"Beam {number + 1}" for number in range(aimed.shape[1])]
    size = 4 if len(names) < _MANY_BEAMS else 2
    corners = [left, right, right, left, left], [low, low, high, high, low]
    return [
        plots.limit(*corners, "Region", hoverinfo="skip"),
        plots.markers(aimed[0], aimed[1], "Beams", color="#30363d", size=size, hovertext=names),
    ]


def _by_angle(found: Coverage) -> tuple[Floats, Floats, Floats]:
    """Return azimuths, elevations, and the best beam's level there, shape (el, az)."""
    reach, _ = to_az_el(found.u[[0, -1]] + 1j * found.v[found.v.size // 2])
    ends = min(reach[0], found.az_deg[0]), max(reach[1], found.az_deg[1])
    az, el = np.linspace(*ends, 2 * found.u.size), np.degrees(np.arcsin(found.v))
    best_db = np.where(np.hypot(found.u, found.v[:, None]) <= 1, found.best_db, np.nan)
    rows = zip(from_az_el(az, el[:, None]).real, best_db, strict=True)
    level = [np.interp(u, found.u, row, left=np.nan, right=np.nan) for u, row in rows]
    return az, el, np.array(level)


def _map(design: Design, found: Coverage, label: str) -> tuple[list[Trace], Any, Any]:
    """Return the map's traces and its two axes."""
    az, el, level = _by_angle(found)
    top = float(np.ceil(np.nanmax(level)))
    span = max(min(top - _DEPTH_DB, np.floor(found.worst_db) - 2), top - design.depth_db), top
    style: Any = {"color": plots.RED, "symbol": "diamond", "size": 9, "cliponaxis": False}
    traces = [
        plots.heatmap(az, el, level, label, limits=span, zsmooth="best"),
        *specification(design),
        plots.markers([found.worst_deg[0]], [found.worst_deg[1]], "Worst point", **style),
    ]
    across = plots.axis("Azimuth (°)", az[[0, -1]].tolist(), showgrid=False)
    return traces, across, plots.axis("Elevation (°)", el[[0, -1]].tolist(), showgrid=False)


def _gain_label(result: Result) -> str:
    return "Realised gain (dBi)" if "realised_gain_dbi" in result.metrics else "Directivity (dBi)"


def coverage_map(result: Result) -> Figure:
    """Draw the best beam's gain in each direction, beside a cut through its worst point."""
    design, table, label = result.design, result.beams.table, _gain_label(result)
    assert table
    found = table.gain
    traces, across, down = _map(design, found, label)
    image = traces[0]
    bar = {"x": 0.54, "len": 0.85, "xanchor": "left", "title": {"text": "dBi", "side": "top"}}
    image["colorbar"] |= bar
    image["hovertemplate"] = (
        "Azimuth: %{x:.1f}°<br>Elevation: %{y:.1f}°<br>Best beam: %{z:.2f} dBi<extra></extra>"
    )
    traces += [each | {"hoverinfo": "skip"} for each in plots.miss_marks(result.misses())]
    (az, el), levels = found.worst_deg, image["z"]
    if np.ptp(found.az_deg) >= np.ptp(found.el_deg):
        title, angles, ends, name = "Azimuth (°)", image["x"], found.az_deg, f"elevation {el:z.1f}°"
        cut = [np.interp(el, image["y"], column) for column in levels.T]
    else:
        title, angles, ends, name = "Elevation (°)", image["y"], found.el_deg, f"azimuth {az:z.1f}°"
        cut = [np.interp(az, image["x"], row) for row in levels]
    floor = plots.limit(ends, [found.worst_db] * 2, "Worst gain", showlegend=False)
    best = plots.line(angles, cut, f"Cut at {name}".replace("-", "−"), width=1.5, compare=True)
    return plots.figure(
        [*traces, best | _BESIDE, floor | _BESIDE],
        across | {"domain": [0, 0.54]},
        down,
        xaxis2=plots.axis(title, angles[[0, -1]].tolist(), domain=[0.68, 1], anchor="y2"),
        yaxis2=plots.axis(label, (image["zmin"], image["zmax"]), anchor="x2", side="right"),
        margin={"l": 52, "r": 56, "t": 32, "b": 44},
        uirevision="keep the table's zoom",
    )


def coverage(result: Result) -> Figure | None:
    """Draw the best beam's EIRP in each direction, or its gain if no power is stated."""
    if not (table := result.beams.table):
        return None
    label = "EIRP (dBW)" if table.eirp else _gain_label(result)
    return plots.figure(*_map(result.design, table.eirp or table.gain, label))


def _against_beam(
    result: Result, series: dict[str, str], limit: float, title: str, scale: float = 1
) -> Figure | None:
    """Return a plot of the columns of beams.csv that ``series`` names, with their limit."""
    columns = result.table("beams.csv") if result.beams.table else {}
    shown = {key: name for key, name in series.items() if np.isfinite(columns.get(key, ())).any()}
    if not shown:
        return None
    numbers = columns["beam"]
    angles = [f"az {az:g}°, el {el:g}°" for az, el in result.design.beam_angles_deg]
    traces = [
        plots.markers(
            numbers, scale * columns[key], name, color=color, compare=True, hovertext=angles
        )
        for (key, name), color in zip(shown.items(), plots.COLORS, strict=False)
    ]
    traces.append(plots.limit([0.5, numbers.size + 0.5], [scale * limit] * 2, "Limit"))
    return plots.figure(traces, plots.number_axis("Beam", numbers.size), plots.axis(title))


def beam_sidelobes(result: Result) -> Figure | None:
    """Draw each beam's SLL, or its excess over the envelope."""
    if result.design.envelope:
        series = {"envelope_excess_db": "At the centre frequency"}
        return _against_beam(result, series, 0, "Over the envelope (dB)")
    series = {
        "sidelobe_db": "At the centre frequency",
        "band_sidelobe_db": "At the worse band edge",
    }
    return _against_beam(result, series, result.design.sidelobe_db, "SLL (dB)")


def beam_yields(result: Result) -> Figure | None:
    """Draw each beam's yield, with the wanted yield."""
    wanted = result.design.min_yield_frac
    wanted = STRICT_LIMITS["min_yield_frac"] if wanted is None else wanted
    return _against_beam(result, {"yield_frac": "Yield"}, wanted, "Yield (%)", 100)
