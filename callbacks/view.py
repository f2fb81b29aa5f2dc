"""Solves what is quick, finds the rest in the cache, and draws what the page has in view."""

import time
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.design_file import DESIGN_NAME
from arraydash.plots import Figure
from arraydash.plots.convert import for_browser
from arraydash.progress import Step
from arraydash.results.bundle import exports
from arraydash.results.cache import Run, look_up, recall, solve_cached
from arraydash.results.problem import Plot, Problem
from arraydash.results.solution import Result
from arraydash.workbench.compare import MAX_PINS, PIN_COLORS, Pin, overlaid
from arraydash.workbench.messages import (
    Update,
    ViewAnswer,
    ViewRequest,
)

from . import cards
from .answers import answering, design_of, problem_of, refusal, update
from .knobs import knobs

# A design that was thought quick, and takes longer than this, becomes a job after all.
_PATIENCE_SECONDS = 1.5
_TABLE_ROWS = 2000


class _TooSlow(BaseException):
    """Not an Exception, so that it passes through any handler in a solver."""


@answering
def view(request: ViewRequest) -> ViewAnswer:
    """If the design is wrong or needs a job, the page's last result is drawn, to be dimmed."""
    problem = problem_of(request)
    answer: ViewAnswer = {}
    run = None
    try:
        with explained():
            design = design_of(request)
            answer = knobs(problem, design, request.get("knobs", ()))
            answer["fingerprint"] = design.fingerprint()
            run = quick_run(design, answer["fingerprint"])
            answer |= {"solved": run is not None, "overran": run is None and not design.is_slow()}
            if run is None and design.is_slow() and (preview := design.preview()):
                run = quick_run(preview, preview.fingerprint())
                answer["preview"] = run is not None
    except InputError as error:
        answer = {**answer, **refusal(error)}
    shown = run or look_up(str(request.get("last")))
    if shown is None or shown.result.design.problem != problem.key:
        return answer
    pins = _pins(request)
    return answer | {
        "shown": shown.fingerprint,
        "exports": [name for name in exports(shown.result) if name != DESIGN_NAME],
        "seconds": shown.solve_seconds,
        "pinsWaiting": any(pin.result is None for pin in pins),
        "props": list(_draw(problem, shown.result, pins, request)),
    }


def quick_run(design: BaseDesign, fingerprint: str) -> Run | None:
    """The design's result, unless getting it would hold up a web worker."""
    if design.is_slow():
        return recall(design, fingerprint)
    deadline = time.monotonic() + _PATIENCE_SECONDS

    def give_up_in_time(step: Step) -> None:
        if time.monotonic() > deadline:
            raise _TooSlow

    try:
        return solve_cached(design, give_up_in_time, fingerprint)
    except _TooSlow:
        return None


def plot_updates(name: str, plot: Plot, figure: Figure | None) -> Iterator[Update]:
    yield update("plot", name, hidden=figure is None)
    if figure:
        layout = figure["layout"] | ({"dragmode": "select"} if plot.on_box else {})
        yield update("graph", name, figure=for_browser(figure | {"layout": layout}))


def _pins(request: ViewRequest) -> list[Pin]:
    pins = []
    for color, pin in zip(PIN_COLORS, request.get("pins", [])[:MAX_PINS], strict=False):
        try:
            design = design_of(request, pin["values"])
        except InputError:
            design = problem_of(request).design()
            pins.append(Pin(f"{pin['name']} (unreadable)", color, design, None))
            continue
        try:
            run = quick_run(design, design.fingerprint())
        except InputError:
            run = None  # its job will say why
        pins.append(Pin(str(pin["name"]), color, design, run.result if run else None))
    return pins


def _draw(
    problem: Problem, result: Result, pins: Sequence[Pin], request: ViewRequest
) -> Iterator[Update]:
    for name in request["plots"]:
        plot = problem.plots[name]
        yield from plot_updates(name, plot, overlaid(plot, result, pins))
    yield update("cards", children=cards.metric_cards(result))
    yield update("warnings", children=cards.warnings(result))
    yield update("comparison", children=cards.comparison(result, pins))
    if request.get("tab") == "Tables":
        yield update("metrics", children=cards.metric_table(result))
        yield from _table(result, request.get("table"))


def _table(result: Result, wanted: str | None) -> Iterator[Update]:
    names = list(result.tables())
    name = wanted if wanted in names else names[0]
    columns = result.table(name)
    count = len(next(iter(columns.values())))
    rows = islice(zip(*columns.values(), strict=True), _TABLE_ROWS)
    note = f"The first {_TABLE_ROWS} of {count} rows" if count > _TABLE_ROWS else f"{count} rows"
    yield update("table", options=names, value=name)
    yield update("table-note", children=note)
    yield update(
        "table-grid",
        columnDefs=[{"field": header, "headerName": header} for header in columns],
        rowData=[dict(zip(columns, map(_rounded, row), strict=True)) for row in rows],
    )


def _rounded(value: Any) -> Any:
    return for_browser(float(f"{value:.6g}") if isinstance(value, float | np.floating) else value)
