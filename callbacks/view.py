"""Solves what is quick, finds the rest in the cache, and draws what the page has in view."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.design_file import DESIGN_NAME
from arraydash.inputs.display import Display
from arraydash.results.bundle import exports
from arraydash.results.cache import Run, look_up
from arraydash.results.problem import Problem
from arraydash.results.solution import Result
from arraydash.workbench.compare import MAX_PINS, PIN_COLORS, Pin, names_by_difference, overlaid
from arraydash.workbench.messages import HandleState, Update, Values, ViewAnswer, ViewRequest

from . import cards, tables
from .answers import (
    answering,
    design_of,
    display_of,
    plain_values,
    problem_of,
    refusal,
    sketch_of,
    update,
)
from .drawing import for_page, handle_states, remasked
from .readings import knob_state, readings
from .runs import quick_run


@answering
def view(request: ViewRequest) -> ViewAnswer:
    """If the design is wrong or needs a job, the page's last result is drawn, to be dimmed."""
    problem = problem_of(request)
    answer: ViewAnswer = {}
    if (followed := _followed(problem, request)) is not None:
        answer["followed"] = followed
        request["values"] = request["values"] | followed
    display, design, run, sliders = display_of(request), None, None, None
    try:
        with explained():
            design = design_of(request)
            sliders = problem.sliders(design) if problem.sliders else None
            knobs = problem.knobs(design) if problem.knobs else ()
            answer["knobs"] = [knob_state(display, knob) for knob in knobs]
            answer["handles"] = _handles(problem, design, request["plots"])
            run, state = _solved(design, request.get("owner", ""))
            answer |= state
    except InputError as error:
        answer = {**answer, **refusal(error, request)}
    shown = run or look_up(str(request.get("last")))
    if shown and shown.result.design.problem != problem.key:
        shown = None
    if design is None and shown and problem.sliders:
        sliders = problem.sliders(shown.result.design)
    answer["readings"] = readings(display, request["values"], sliders or {})
    answer["switches"] = display.switches()
    if shown is None:
        return answer
    if design is None:
        return answer | _sketched(shown, request)
    return answer | _drawn(shown, None if run else design, request)


def _followed(problem: Problem, request: ViewRequest) -> Values | None:
    """What follows from the page's edits; None if that must wait for a value to be mended."""
    before, values = request.get("before"), request["values"]
    if not before or not problem.followers:
        return {}
    fields: Any = problem.design.__base__
    try:
        now = fields.from_values(values, typed=True).values()
    except InputError:
        return None
    edit = {key: values[key] for key in before}
    changes = plain_values(problem.followed(values | before, edit, request.get("own", ())))
    return {key: value for key, value in changes.items() if value != now[key]}


def _handles(
    problem: Problem, design: BaseDesign, plots: Sequence[str]
) -> dict[str, list[HandleState]]:
    finders = {name: problem.plots[name].handles for name in plots}
    return {name: handle_states(find(design)) for name, find in finders.items() if find}


def _sketched(shown: Run, request: ViewRequest) -> ViewAnswer:
    """Fields that contradict each other still have a mask, whose edges can be dragged back."""
    with suppress(InputError, ArithmeticError, LookupError, TypeError, ValueError):
        sketch = sketch_of(request)
        handles = _handles(problem_of(request), sketch, request["plots"])
        return _drawn(shown, sketch, request) | {"handles": handles}
    return _drawn(shown, None, request)  # no hook is bound to make sense of such fields


def _solved(design: BaseDesign, owner: str) -> tuple[Run | None, ViewAnswer]:
    fingerprint = design.fingerprint()
    run = quick_run(design, owner, fingerprint)
    state: ViewAnswer = {
        "fingerprint": fingerprint,
        "search": design.search_fingerprint() or fingerprint,
        "solved": run is not None,
        "stopped": run is not None and run.stopped,
        "overran": run is None and not design.is_slow(),
    }
    if run is None and design.is_slow() and (preview := design.preview()):
        run = quick_run(preview, owner)
        state["preview"] = run is not None
    return run, state


def _drawn(shown: Run, edited: BaseDesign | None, request: ViewRequest) -> ViewAnswer:
    """``edited`` is the page's design, if the result is an earlier one's."""
    result, problem = shown.result, problem_of(request)
    pins = _pins(request, result.design)
    figures, masked = {}, []
    for name in request["plots"]:
        plot = problem.plots[name]
        figure = overlaid(plot, result, pins)
        if figure and edited and plot.mask:
            figure = remasked(figure, plot, result.design, edited)
            masked.append(name)
        figures[name] = for_page(figure, plot)
    return {
        "shown": shown.fingerprint,
        "exports": [name for name in exports(result) if name != DESIGN_NAME],
        "seconds": shown.solve_seconds,
        "pinsWaiting": any(pin.result is None for pin in pins),
        "figures": figures,
        "masked": masked,
        "props": list(_in_words(result, pins, request)),
    }


def _pins(request: ViewRequest, present: BaseDesign) -> list[Pin]:
    pins = []
    for color, pin in zip(PIN_COLORS, request.get("pins", [])[:MAX_PINS], strict=False):
        try:
            design = design_of(request, pin["values"])
        except InputError:
            pins.append(Pin(f"{pin['name']} (unreadable)", color, present, None))
            continue
        try:
            run = quick_run(design, request.get("owner", ""))
        except InputError:
            run = None  # its job will say why
        pins.append(Pin(str(pin["name"]), color, design, run.result if run else None))
    names = names_by_difference(present, [pin.design for pin in pins], request.get("units"))
    return [replace(pin, name=pin.name or name) for pin, name in zip(pins, names, strict=True)]


def _in_words(result: Result, pins: Sequence[Pin], request: ViewRequest) -> Iterator[Update]:
    chosen, tab = request.get("units"), request.get("tab")
    display = Display.of(result.design, chosen)
    yield update("cards", children=cards.metric_cards(result))
    yield update("warnings", children=cards.warnings(result, display))
    if tab == "Build":
        yield update("build", children=tables.build(result, display))
    elif tab == "Comparison":
        given = [pin["name"] for pin in request.get("pins", [])]
        yield update("comparison", children=[tables.comparison(result, pins, given, chosen)])
    elif tab == "Tables":
        yield update("metrics", children=[tables.metrics(result)])
        yield from tables.exported(result, request.get("table"))
