"""A sweep on the page. Its request has ``axes`` and, once some are solved, ``outcomes``."""

from dash import html

from arraydash.inputs.design import BaseDesign
from arraydash.plots.convert import for_browser
from arraydash.results.csv_file import to_csv
from arraydash.workbench import sweep, sweep_figure
from arraydash.workbench.messages import (
    Answer,
    SweepPlot,
    SweepRequest,
)

from .answers import design_of, download, problem_of, update

_FAILURES_LISTED = 50


def plan(request: SweepRequest) -> tuple[BaseDesign, list[sweep.Axis], list[sweep.Point]]:
    design = design_of(request)
    axes = [
        sweep.axis(design, str(each["key"]), each.get("start"), each.get("stop"), each.get("count"))
        for each in request["axes"][:3]
    ]
    return design, axes, sweep.grid(axes)


def plot(request: SweepRequest) -> SweepPlot:
    _, axes, points = plan(request)
    outcomes = request.get("outcomes") or [None] * len(points)
    figure = sweep_figure.draw(problem_of(request), axes, outcomes, request["metric"])
    failures = [
        f"{', '.join(f'{key} = {value:g}' for key, value in point.items())}: {outcome['error']}"
        for point, outcome in zip(points, outcomes, strict=True)
        if outcome and "error" in outcome
    ]
    return {
        "props": [
            update("graph", "parameter-sweep", figure=for_browser(figure)),
            update("sweep-failures", children=_listed(failures)),
        ],
        "axisValues": [list(axis.values) for axis in axes],
    }


def export(request: SweepRequest) -> Answer:
    design, _, points = plan(request)
    return download("sweep.csv", to_csv(sweep.to_columns(design, points, request["outcomes"])))


def _listed(failures: list[str]) -> html.Details | None:
    if not failures:
        return None
    count = f"{len(failures)} of the points failed. The CSV file gives each one's reason."
    items = html.Ul([html.Li(text) for text in failures[:_FAILURES_LISTED]])
    return html.Details([html.Summary(count), items], className="note note-warning")
