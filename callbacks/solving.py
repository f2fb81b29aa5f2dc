"""From the design to the main plot: the callback that runs on every step of a slider.

It does only what the user is waiting for. The cards and the tabs follow it, in ``results``.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, cast

from dash import Input, Output, callback, no_update

from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.design_file import DESIGN_NAME
from arraydash.inputs.display import Display
from arraydash.results.bundle import exports
from arraydash.results.cache import Run, look_up
from arraydash.results.problem import Knob
from arraydash.results.remedies import recall_advice
from arraydash.workbench import readings
from arraydash.workbench.ids import part
from arraydash.workbench.messages import (
    Answer,
    Message,
    PropsUpdate,
    SolveRequest,
    SolveResult,
    Values,
)

from .answers import dependent_changes, design_of, display_of, problem_of, refusal
from .components import layouts
from .runs import quick_run
from .view import View

STARTS_ITSELF_SECONDS = 3
"""A job that is expected to take less than this starts when the user pauses, without Run."""


@callback(
    Output("main-graph", "figure"),
    Output("result", "data"),
    Input("solve-request", "data"),
    prevent_initial_call=True,
)
def solve_design(request: SolveRequest) -> tuple[Any, SolveResult]:
    """Solve a quick design, or find a slow one in the cache, and draw the main plot.

    If the design is refused or needs a job, the page's last result is drawn, to be dimmed.
    """
    try:
        with explained():
            return _solve_and_draw(request)
    except InputError as error:
        return no_update, cast(SolveResult, refusal(error, request))


def _solve_and_draw(request: SolveRequest) -> tuple[Any, SolveResult]:
    problem, earlier = problem_of(request), request["values"] | request.get("before", {})
    result: SolveResult = {}
    design, followed = _followed_design(request)
    if followed is not None:
        result["followed"] = followed
        request = request | {"values": request["values"] | followed}
    run, knobs = None, None
    try:
        with explained():
            design = design or design_of(request)
            knobs = problem.knobs(design) if problem.knobs else None
            run, state = _solve(design, request.get("owner", ""))
            result |= state
    except InputError as error:
        result = {**result, **refusal(error, request)}

    shown, figure, view, is_masked = run or _last_run(request), None, None, False
    if shown:
        view = View(request, shown, design, is_current=run is not None)
        figure, is_masked = view.figure(next(iter(problem.plots)))
        result["shown"] = shown.fingerprint
    result |= _what_next(request, result, design, view)

    display = display_of(request)
    ranged = design or (shown.result.design if shown else None)
    result["controls"] = [
        *layouts.control_state.updates(problem, display, request, ranged, result),
        *_knobs(request, display, knobs),
        *_also_changed(request, display, earlier, result),
        *_state(request, result, view),
        ("main-plot", {"data-masked": is_masked}, None),
    ]
    result["typedUnits"] = layouts.control_state.typed_units(display)
    result["summary"] = readings.summary(display, request["values"], request.get("own", []))
    return figure or no_update, result


def _followed_design(request: SolveRequest) -> tuple[BaseDesign | None, Values | None]:
    """Return the design if nothing follows from the edit and it is valid; and what follows.

    Most edits have no dependent default, and their values then need checking only once.
    """
    triggers = {key for each in problem_of(request).dependent_defaults for key in each.triggers}
    if triggers.isdisjoint(request.get("before", {})):
        with suppress(InputError), explained():
            return design_of(request), {}
    return None, dependent_changes(request)


def _solve(design: BaseDesign, owner: str) -> tuple[Run | None, SolveResult]:
    fingerprint = design.fingerprint()
    run = quick_run(design, owner, fingerprint)
    state: SolveResult = {
        "fingerprint": fingerprint,
        "search": design.search_fingerprint() or fingerprint,
        "solved": run is not None,
        "stopped": run is not None and run.stopped,
    }
    if run is None and design.is_slow() and (preview := design.preview()):
        run = quick_run(preview, owner)
        state["preview"] = run is not None
    return run, state


def _last_run(request: SolveRequest) -> Run | None:
    run = look_up(str(request.get("last")))
    return run if run and run.result.design.problem == request["problem"] else None


def _what_next(
    request: SolveRequest, result: SolveResult, design: BaseDesign | None, view: View | None
) -> SolveResult:
    """Say which job the design wants, and what the line beside Run shows while none runs."""
    if design is None or "error" in result:
        return {"status": "Not solved"}
    unsolved = [] if result["solved"] else [design]
    unsolved += [pin.design for pin in view.pins if pin.result is None] if view else []
    if unsolved or view is None:
        job_end = request.get("jobEnd", {})
        is_short = sum(each.expected_seconds() for each in unsolved) < STARTS_ITSELF_SECONDS
        # An unreadable pin is never solved, so pins alone must not start job after job.
        is_new = not result["solved"] and request.get("attempted") != result["search"]
        starts = is_short and is_new and "error" not in job_end
        status = "Preview: press Run for all" if result.get("preview") else "Out of date: press Run"
        if starts or job_end.get("isCancelled"):
            status = "Starting" if starts else "Cancelled"
        return {"needsRun": True, "startsItself": starts, "status": status}
    seconds = view.run.solve_seconds
    time = f"{math.ceil(seconds * 1000)} ms" if seconds < 1 else f"{seconds:.1f} s"
    if result["stopped"]:
        return {"needsRun": True, "status": f"Stopped after {time}"}
    is_unadvised = bool(view.run.result.missed()) and recall_advice(view.run.result) is None
    needs_advice = is_unadvised and request.get("advised") != result["search"]
    return {"needsAdvice": needs_advice, "status": f"Solved in {time}"}


def _knobs(
    request: SolveRequest, display: Display, knobs: Sequence[Knob] | None
) -> Iterator[PropsUpdate]:
    if knobs is not None:  # a refused design leaves them as they are, to be turned back
        yield from layouts.control_state.knob_updates(display, knobs, request)


def _also_changed(
    request: SolveRequest, display: Display, earlier: dict[str, Any], result: SolveResult
) -> Iterator[PropsUpdate]:
    """Yield the line that says what else an edit changed. It stands until the next edit."""
    edited = list(request.get("before", {}))
    if edited and "followed" in result:
        earlier_display = display_of(request | {"values": earlier})
        found = readings.also_changed(display, request["values"], earlier_display, earlier, edited)
        yield "followed", {"children": layouts.control_state.also_changed(list(found))}, None
    elif edited or request.get("isReplaced"):
        yield "followed", {"children": []}, None


def _state(request: SolveRequest, result: SolveResult, view: View | None) -> Iterator[PropsUpdate]:
    """Yield the error above the plot, the look of Run, and the files that can be exported."""
    fault: Answer = result
    job_end = request.get("jobEnd", {})
    if "error" not in result and result.get("needsRun") and not job_end.get("isCancelled"):
        fault = job_end
    message = None
    if "error" in fault:
        plain: Message = {"pieces": [(fault["error"], "")]}
        message = layouts.cards.message(fault.get("errorMessage", plain), "error")
    yield "problem", {"children": message}, None
    is_due = result.get("needsRun") and not result.get("startsItself")
    yield part("run", "solve"), {"color": "primary" if is_due else "quiet"}, None
    if view:
        names = [name for name in exports(view.run.result) if name != DESIGN_NAME]
        yield "exports", {"children": layouts.control_state.export_items(names)}, None
