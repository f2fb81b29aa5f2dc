"""A sweep on the page. Its request has ``axes`` and, once some are solved, ``outcomes``."""

from arraydash.inputs.design import BaseDesign
from arraydash.inputs.display import Display
from arraydash.results.csv_file import to_csv
from arraydash.results.requirement import Note
from arraydash.workbench import notes, sweep, sweep_figure
from arraydash.workbench.markup import tag
from arraydash.workbench.messages import (
    Markup,
    SweepPlot,
    SweepRequest,
)

from .answers import Download, design_of, problem_of, update
from .drawing import for_page

_FAILURES_LISTED = 50


def plan(request: SweepRequest) -> tuple[BaseDesign, list[sweep.Axis], list[sweep.Point]]:
    design = design_of(request)
    axes = [
        sweep.axis(design, str(each["key"]), each.get("start"), each.get("stop"), each.get("count"))
        for each in request["axes"][:3]
    ]
    return design, axes, sweep.grid(axes)


def plot(request: SweepRequest) -> SweepPlot:
    design, axes, points = plan(request)
    problem, display = problem_of(request), Display.of(design, request.get("units"))
    outcomes = request.get("outcomes") or [None] * len(points)
    figure = sweep_figure.draw(problem, display, axes, outcomes, request["metric"])
    failures = [
        f"{', '.join(f'{key} = {value:g}' for key, value in point.items())}. {outcome['error']}"
        for point, outcome in zip(points, outcomes, strict=True)
        if outcome and "error" in outcome
    ]
    listed = [notes.as_text(Note(text), problem, display) for text in failures[:_FAILURES_LISTED]]
    return {
        "figures": {"parameter-sweep": for_page(figure)},
        "props": [update("sweep-failures", children=_listed(listed, len(failures)))],
        "axisValues": [list(axis.values) for axis in axes],
        "shownValues": [sweep_figure.shown_values(display, axis) for axis in axes],
    }


def export(request: SweepRequest) -> Download:
    design, _, points = plan(request)
    return "sweep.csv", to_csv(sweep.to_columns(design, points, request["outcomes"]))


def _listed(failures: list[str], count: int) -> list[Markup]:
    if not failures:
        return []
    summary = f"{count} of the points failed. The CSV file gives each one's reason."
    items = tag("ul", *(tag("li", text) for text in failures))
    return [tag("details.note.note-warning", tag("summary", summary), items)]
