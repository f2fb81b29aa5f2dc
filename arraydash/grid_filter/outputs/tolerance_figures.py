"""The plots of manufacturing errors, each one alone and all together in random trials."""

from collections.abc import Mapping

import numpy as np

from arraydash import plots
from arraydash.arrays import Floats
from arraydash.plots import Figure

from ..inputs.specify import specify
from ..physics.prototype import Band
from ..physics.tolerance import ToleranceAnalysis
from .figures import on_specification
from .result import Result

_STEPS = np.sinh(np.linspace(-3, 3, 41)) / np.sinh(3)
"""These steps run from −1 to 1, and are closest together near 0."""
_SPAN_DB = 10


def lengths(result: Result) -> Figure | None:
    """Draw the margin against an error in one gap, in all gaps, and in every strip's width."""
    stack, spec = result.stack, specify(result.design)
    gaps, planes = len(stack.gaps), len(stack.planes)
    unit = np.eye(gaps + planes + 2)
    moves = {"Strip widths": unit[gaps:-2].sum(axis=0)}
    if gaps > 1:
        moves["All gaps"] = unit[:gaps].sum(axis=0)
    shown = range(gaps) if gaps <= 4 else (0, gaps // 2, gaps - 1)
    is_symmetric = np.allclose(stack.gaps, stack.gaps[::-1]) and stack.planes == stack.planes[::-1]
    for gap in shown:
        twin = gaps - 1 - gap if is_symmetric else gap
        if twin >= gap:
            moves[f"Gap {gap + 1}" + (f" or {twin + 1}" if twin > gap else "")] = unit[gap]
    reach = max(Band.of(spec, stack.spacer.real).width, 0.005)
    return _margins(result, moves, reach, result.design.wavelength_mm, "Error (mm)", " mm")


def permittivities(result: Result) -> Figure | None:
    """Draw the margin against an error in the spacer's or the laminate's permittivity."""
    stack = result.stack
    spacer, substrate = np.eye(2 * len(stack.planes) + 1)[-2:]
    moves = {"Spacer": spacer * stack.spacer.real / 100} if stack.spacer != 1 else {}
    if stack.thickness:
        moves["Substrate"] = substrate * stack.substrate.real / 100
    reach = 20 if stack.thickness else 5
    return _margins(result, moves, reach, 1, "Error in permittivity (%)", " %") if moves else None


def _margins(
    result: Result, moves: Mapping[str, Floats], reach: float, scale: float, title: str, unit: str
) -> Figure | None:
    design = result.design
    analysis = ToleranceAnalysis(
        result.stack, specify(design), result.findings.worst, design.polarisation
    )
    if not analysis.is_quick:
        return None
    rows = np.vstack([np.outer(reach * _STEPS, move) for move in moves.values()])
    margins, errors = analysis.margins_db(rows).reshape(len(moves), -1), reach * scale * _STEPS
    windows = [_window(errors, margin) for margin in margins]
    traces = [
        plots.line(errors, margin, name + _in_words(window, errors[-1], unit), color=color)
        for name, margin, window, color in zip(moves, margins, windows, plots.COLORS, strict=False)
    ]
    shown = min(1.3 * np.abs(windows).max() or np.inf, errors[-1])
    traces.append(plots.limit(errors[[0, -1]], [0, 0], "Specification just met", showlegend=False))
    top = max(margins.max(), 0) + 1
    bottom = max(min(top - _SPAN_DB, margins[0, _STEPS.size // 2] - 5), min(margins.min(), 0) - 1)
    return plots.figure(
        traces,
        plots.axis(title, (-shown, shown)),
        plots.axis("Margin on the specification (dB)", (bottom, top)),
    )


def _window(errors: Floats, margins: Floats) -> list[float]:
    """Return the range of errors in which the specification holds, as far as it was tried."""
    middle = errors.size // 2
    if margins[middle] < 0:
        return [0, 0]
    ends = []
    for side in (slice(middle, None, -1), slice(middle, None)):
        error, margin = errors[side], margins[side]
        out = int(np.argmax(margin < 0))
        pair = [out, out - 1]
        ends.append(float(np.interp(0, margin[pair], error[pair]) if out else error[-1]))
    return ends


def _in_words(window: list[float], reach: float, unit: str) -> str:
    low, high = np.abs(window)
    more = " or more" if max(low, high) == reach else ""
    return f": −{low:.2g} to +{high:.2g}{unit}{more}" if low or high else ""


def spread(result: Result) -> Figure | None:
    """Draw the median transmission of the trials, with the band from 5 to 95 %."""
    if result.tolerance is None:
        return None
    theta, (low, median, high) = result.tolerance.theta_deg, result.tolerance.percentiles_db
    traces = [
        plots.band(theta, low, high, "5 to 95 %"),
        plots.line(theta, median, "Median", compare=True),
    ]
    return on_specification(result.design, traces, reach=theta[-1])


def trials(result: Result) -> Figure | None:
    """Draw each trial's rejection against its insertion loss."""
    if result.tolerance is None:
        return None
    design = result.design
    loss, rejection = result.tolerance.pass_loss_db[:1000], result.tolerance.rejection_db[:1000]
    good = (loss <= design.ripple_db) & (rejection >= design.rejection_db)
    traces = [
        plots.markers(loss[good], rejection[good], "Passes", size=4),
        plots.markers(
            loss[~good], rejection[~good], "Fails", color=plots.ORANGE, symbol="x", size=4
        ),
        plots.limit(
            [0, design.ripple_db, design.ripple_db],
            [
                design.rejection_db,
                design.rejection_db,
                max(rejection.max(), design.rejection_db) + 1,
            ],
            "Specification",
        ),
    ]
    return plots.figure(traces, plots.axis("Insertion loss (dB)"), plots.axis("Rejection (dB)"))
