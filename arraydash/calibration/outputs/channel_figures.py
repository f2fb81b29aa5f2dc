"""The plots of the diagnosis: each channel's error, each setting's fit, and the states."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from arraydash import as_built, plots
from arraydash.arrays import Floats, Integers
from arraydash.arrays.factor import field_db
from arraydash.plots import Figure

from ..inputs import specify
from ..physics.search import POOR_FIT_DB
from .figures import along_cut, plane_deg
from .result import FEWEST_IN_A_CUT, Measured, Result

_GAIN, _PHASE = "Gain error (dB)", "Phase error (°)"
_STYLES: dict[str, tuple[str, dict[str, Any]]] = {
    "ok": ("Known, ±2σ", {}),
    "unknown": ("Not determined", {"color": plots.GREY, "symbol": "circle-open"}),
    "dead": ("Dead", {"color": plots.RED, "symbol": "x", "size": 10}),
}
_DIVERGING = [[0, plots.BLUE], [0.5, "#c9ced4"], [1, plots.RED]]
_MOST_STATES = 5000
_APERTURE_PX = 200


def _errors(result: Result, title: str) -> tuple[Floats, Floats] | None:
    if not result.measured:
        return None
    found = result.measured.diagnosis
    if title == _GAIN:
        return field_db(found.gains), found.gain_sigma_db
    return np.angle(found.gains, deg=True), found.phase_sigma_deg


def _by_channel(result: Result, title: str) -> Figure | None:
    if not (errors := _errors(result, title)):
        return None
    (values, sigmas), statuses = errors, np.array(result.statuses())
    numbers, traces = np.arange(values.size) + 1, []
    values = np.where(statuses == "dead", 0, values)  # theirs would flatten the scale
    for status, (name, style) in _STYLES.items():
        if (rows := statuses == status).any():
            trace = plots.markers(
                numbers[rows], values[rows], name, compare=status == "ok", **style
            )
            bars = {"array": 2 * sigmas[rows], "thickness": 1.2, "width": 3}
            traces.append(trace | ({"error_y": bars} if status == "ok" else {}))
    if (rows := (result.wiring + 1 != numbers) & (statuses != "unknown")).any():
        fed = [f"Feeds element {element + 1}" for element in result.wiring[rows]]
        ring: dict[str, Any] = {"color": plots.ORANGE, "symbol": "square-open", "size": 14}
        traces.append(plots.markers(numbers[rows], values[rows], "Swapped", hovertext=fed, **ring))
    across = plots.number_axis("Channel", values.size)
    return plots.figure(traces, across, plots.axis(title), showlegend=True)


def gain_errors(result: Result) -> Figure | None:
    """Draw each channel's gain error, with its uncertainty."""
    return _by_channel(result, _GAIN)


def phase_errors(result: Result) -> Figure | None:
    """Draw each channel's phase error, with its uncertainty."""
    return _by_channel(result, _PHASE)


def _on_aperture(result: Result, title: str) -> Figure | None:
    """Draw each channel's error at the element that it feeds, if the array is a panel."""
    if not specify.is_panel(result.design) or not (errors := _errors(result, title)):
        return None
    (values, sigmas), statuses = errors, np.array(result.statuses())
    x, y, _ = as_built.aperture_of(result.design).places_wl[result.wiring].T
    size, traces = float(np.clip(_APERTURE_PX / np.sqrt(x.size) * 0.8, 5, 26)), []
    for status, (name, style) in _STYLES.items():
        if not (rows := np.flatnonzero(statuses == status)).size:
            continue
        texts = [f"Channel {n + 1}: {values[n]:.2f} ± {2 * sigmas[n]:.2f}" for n in rows]
        trace = plots.markers(x[rows], y[rows], name, hovertext=texts, **style | {"size": size})
        if status == "ok":
            bar = plots.color_bar(title)
            colors = {"color": values[rows], "colorscale": _DIVERGING, "cmid": 0, "colorbar": bar}
            trace |= {"marker": trace["marker"] | colors, "showlegend": False}
        traces.append(trace)
    down = plots.axis("y (λ)", scaleanchor="x", showgrid=False)
    return plots.figure(traces, plots.axis("x (λ)", showgrid=False), down, showlegend=True)


def gain_map(result: Result) -> Figure | None:
    """Draw the gain errors on a panel's aperture."""
    return _on_aperture(result, _GAIN)


def phase_map(result: Result) -> Figure | None:
    """Draw the phase errors on a panel's aperture."""
    return _on_aperture(result, _PHASE)


def fits(result: Result) -> Figure | None:
    """Draw each setting's fit error, and mark the suspect ones."""
    if not (measured := result.measured):
        return None
    numbers, errors_db = measured.numbers, measured.diagnosis.setting_errors_db
    kinds = (
        ("Fit error", plots.BLUE, ~measured.is_suspect),
        ("Suspect", plots.RED, measured.is_suspect),
    )
    traces = [
        plots.markers(numbers[rows], errors_db[rows], name, color=color, size=9)
        for name, color, rows in kinds
        if rows.any()
    ]
    traces.append(plots.limit(numbers[[0, -1]] + [-0.5, 0.5], [POOR_FIT_DB] * 2, "Limit"))
    across = plots.axis("Setting", None, **({"dtick": 1} if np.ptp(numbers) <= 16 else {}))
    return plots.figure(traces, across, plots.axis("Fit error (dB)"))


def _cut_of(result: Result, measured: Measured, index: int) -> tuple[Integers, Floats] | None:
    """Return the readings of one setting along a cut, and their rising θ; None if it has no cut.

    The cut lies in the plotted plane if that was measured, and else in one that was.
    """
    own = np.flatnonzero(measured.setting == index)
    points = measured.points[own]
    for phi_deg in (plane_deg(result), np.angle(points[np.abs(points).argmax()], deg=True) % 180):
        theta, is_in = along_cut(points, phi_deg)
        if np.unique(theta[is_in]).size >= FEWEST_IN_A_CUT:
            order = np.argsort(theta[is_in])
            return own[is_in][order], theta[is_in][order]
    return None


def fitted(result: Result) -> Figure | None:
    """Draw one setting's cut against the model, or all the readings if there are no cuts."""
    if not (measured := result.measured):
        return None
    is_shown = measured.numbers == result.design.shown_setting
    index = int((is_shown if is_shown.any() else measured.diagnosis.setting_errors_db).argmax())
    if cut := _cut_of(result, measured, index):
        (rows, along), across = cut, plots.theta_axis()
        name = f"Setting {measured.numbers[index]:.9g}, measured"
    else:
        rows, along = np.arange(measured.values.size), measured.numbers[measured.setting]
        across, name = plots.axis("Setting"), "Measured"
    values, modelled = measured.values[rows], measured.modelled[rows]
    left = values - (modelled if np.iscomplexobj(values) else np.abs(modelled))
    top_db = field_db(values).max()
    traces = [
        plots.markers(along, field_db(values), name, color=plots.PINK, size=4),
        plots.line(along, field_db(modelled), "Model", width=1.5),
        plots.line(along, field_db(left), "Unexplained", color=plots.GREY, width=1),
    ]
    return plots.figure(traces, across, plots.axis("Level (dB)", (top_db - 65, top_db + 3)))


def states(result: Result) -> Figure | None:
    """Draw the hardware's states in the complex plane, with the wanted and the chosen weights."""
    design, commands = result.design, result.excitations
    table, traces = specify.states(design), []
    if table:
        values = table.values[~np.isnan(table.values)]
        values = values[:: values.size // _MOST_STATES + 1]
        size = 7 if values.size < 100 else 3
        traces.append(
            plots.markers(values.real, values.imag, "States", color=plots.GREY, size=size)
        )
    if commands is not None and (table or design.phase_bits or design.amplitude_step_db):
        is_on = commands != 0
        ideal = (specify.weights(design)[result.wiring] / result.gains)[is_on]
        ideal *= np.vdot(ideal, commands[is_on]) / np.vdot(ideal, ideal)
        texts = [f"Channel {n + 1}" for n in np.flatnonzero(is_on)]
        ring: dict[str, Any] = {"color": plots.ORANGE, "symbol": "circle-open", "size": 10}
        traces += [
            plots.markers(ideal.real, ideal.imag, "Wanted", hovertext=texts, **ring),
            plots.markers(commands[is_on].real, commands[is_on].imag, "Chosen", hovertext=texts),
        ]
    if not traces:
        return None
    across = plots.axis("Real part", (-1.1, 1.1), constrain="domain")
    down = plots.axis("Imaginary part", (-1.1, 1.1), scaleanchor="x")
    return plots.figure(traces, across, down, showlegend=True)


def convergence(costs: Sequence[float]) -> Figure | None:
    """Draw the least fit error after each model that was tried."""
    return plots.convergence(costs, "Least fit error so far (dB)", step="Model tried")
