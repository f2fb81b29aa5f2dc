"""The Sweep tab: its form, the plan that its job follows, its plot, and a click on that plot."""

from collections.abc import Mapping
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, no_update
from dash.exceptions import PreventUpdate

from arraydash.errors import InputError
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.display import Display
from arraydash.inputs.settings import Setting
from arraydash.inputs.wording import with_unit
from arraydash.message import from_json, joined, stated
from arraydash.results.csv_file import to_csv
from arraydash.results.requirement import Note
from arraydash.workbench import notes, readings, sweep, sweep_figure
from arraydash.workbench.ids import part
from arraydash.workbench.messages import (
    DesignMessage,
    DesignRequest,
    SweepAxis,
    SweepPlan,
    SweepRequest,
    Values,
)

from .answers import Download, answered, design_of, display_of, problem_of, triggered
from .components import layouts
from .edits import DESIGN, DESIGN_MESSAGE
from .figures import for_page

_FAILURES_LISTED = 50
_PROPOSED_POINTS = 9
_NO_AXIS = "none"
_BOXES = ("start", "stop", "count")


@callback(
    Output({"sweep": ALL}, "value"),
    Output("sweep-axes", "data"),
    [Output(part("sweep", f"{axis}.key"), "options") for axis in "xy"],
    [Output(part("sweep", f"y.{box}"), "disabled") for box in _BOXES],
    [Input(part("sweep", f"{axis}.key"), "value") for axis in "xy"],
    Input("result", "data"),
    State({"sweep": ALL}, "value"),
    State("sweep-axes", "data"),
    DESIGN,
)
def fill_sweep_form(*arguments: Any) -> tuple[Any, ...]:
    """Offer the numbers that the design uses, and propose a range for one that is newly chosen.

    The store "sweep-axes" has the key and the unit for which each axis's range was written.
    """
    *_, written, request = arguments
    form, display = _form(), display_of(request)
    stored = readings.numbers(display, request["values"])
    offered = {
        key: display.title(field)
        for key, field in display.fields.items()
        if field.numeric and field.applies(stored)
    }
    changes: Values = {}
    axes = {}
    for axis, fallback in (("x", next(iter(offered))), ("y", _NO_AXIS)):
        key = form[f"{axis}.key"] if form[f"{axis}.key"] in offered else fallback
        texts = _range_texts(display, request["values"], key, written[axis], form, axis)
        changes |= {f"{axis}.{box}": text for box, text in texts.items()} | {f"{axis}.key": key}
        unit = "" if key == _NO_AXIS else display.unit(display.fields[key])
        axes[axis] = {"key": key, "unit": unit}
    return (
        [
            no_update if changes.get(name, old) == old else changes[name]
            for name, old in form.items()
        ],
        axes,
        layouts.widgets.options(offered),
        layouts.widgets.options({_NO_AXIS: "Nothing else"} | offered),
        *[axes["y"]["key"] == _NO_AXIS] * len(_BOXES),
    )


@callback(
    Output("sweep-form", "data"),
    Input("sweep-axes", "data"),
    Input({"sweep": ALL}, "value"),
    prevent_initial_call=True,
)
def remember_sweep_form(axes: Values, _: Any) -> Values:
    """Keep what the form holds, since its components are gone once another tab is opened."""
    form = {each["id"]["sweep"]: each.get("value") or "" for each in ctx.inputs_list[1]}
    written = {f"{axis}.{name}": text for axis in "xy" for name, text in axes[axis].items() if text}
    return form | written


@callback(
    Output("sweep-plan", "data"),
    Input(part("run", "sweep"), "n_clicks"),
    State({"sweep": ALL}, "value"),
    DESIGN,
    prevent_initial_call=True,
)
def plan_sweep(clicks: int | None, _: Any, request: DesignRequest) -> SweepPlan:
    """Check the form. The script then starts the sweep's job."""
    if not clicks:
        raise PreventUpdate
    form = _form()

    def check(request: DesignRequest) -> SweepPlan:
        display = display_of(request)
        chosen = [axis for axis in "xy" if form[f"{axis}.key"] != _NO_AXIS]
        axes = [_typed_axis(display, form, axis) for axis in chosen]
        plan({"problem": request["problem"], "values": request["values"], "axes": axes})
        return {"values": request["values"], "axes": axes}

    return answered(check, request)


@callback(
    Output("sweep-graph", "figure"),
    Output("sweep-plot", "className"),
    Output("sweep-failures", "children"),
    Input("sweep", "data"),
    Input(part("sweep", "metric"), "value"),
    Input("sweep-axes", "data"),  # which changes with the units
    DESIGN,
)
def draw_sweep(run: Values | None, metric: str, _: Any, page: DesignRequest) -> tuple[Any, ...]:
    """Plot the chosen metric over the points that are solved so far, and list the failures."""
    if not run:
        raise PreventUpdate
    request: Any = {**page, **run}
    try:
        design, axes, points = plan(request)
    except InputError:  # an earlier version stored it
        raise PreventUpdate from None
    problem, display = problem_of(request), Display.of(design, request.get("units"))
    outcomes = request.get("outcomes") or [None] * len(points)
    figure = sweep_figure.draw(problem, display, axes, outcomes, metric)
    failed = [pair for pair in zip(points, outcomes, strict=True) if "error" in (pair[1] or {})]
    listed = [
        notes.as_text(_failure(*each), problem, display) for each in failed[:_FAILURES_LISTED]
    ]
    return for_page(figure, {}), "card plot drawn", layouts.sweep.failures(listed, len(failed))


@callback(
    DESIGN_MESSAGE,
    Input("sweep-graph", "clickData"),
    State("sweep", "data"),
    DESIGN,
    prevent_initial_call=True,
)
def load_sweep_point(_: Any, run: Values, page: DesignRequest) -> DesignMessage:
    """Load the design of the point that is nearest to a click."""
    _, click = triggered()

    def load(request: SweepRequest) -> DesignMessage:
        design, axes, points = plan(request)
        display, index, words = Display.of(design, request.get("units")), 0, []
        for axis, name in zip(axes, "xy", strict=False):
            shown, field = sweep_figure.shown_values(display, axis), display.fields[axis.key]
            distances = [abs(value - click["points"][0][name]) for value in shown]
            nearest = distances.index(min(distances))
            index = index * len(shown) + nearest  # the last axis changes fastest
            words.append(f"{field.label} = {with_unit(f'{shown[nearest]:g}', display.unit(field))}")
        return {
            "problem": design.problem,
            "values": request["values"] | points[index],
            "isSameDesign": True,
            "remark": f"Loaded {', '.join(words)}.",
        }

    swept: Any = {**page, **run, "before": {}}
    return answered(load, swept)


def plan(request: SweepRequest) -> tuple[BaseDesign, list[sweep.Axis], list[sweep.Point]]:
    """Return a sweep's design, its axes and all its points, or raise `InputError`."""
    design = design_of(request)
    axes = [
        sweep.axis(design, str(each["key"]), each.get("start"), each.get("stop"), each.get("count"))
        for each in request["axes"][:3]
    ]
    return design, axes, sweep.grid(axes)


def export(request: SweepRequest) -> Download:
    """Return a sweep's outcomes as sweep.csv."""
    design, _, points = plan(request)
    return "sweep.csv", to_csv(sweep.to_columns(design, points, request["outcomes"]))


def _form() -> Values:
    """Return the form's values by names such as "x.start", from the callback's first State."""
    return {each["id"]["sweep"]: each.get("value") or "" for each in ctx.states_list[0]}


def _range_texts(
    display: Display, values: Values, key: str, written: Mapping[str, str], form: Values, axis: str
) -> dict[str, str]:
    """Return new texts for an axis's boxes, where the ones that they hold no longer fit."""
    if key == _NO_AXIS:
        return dict.fromkeys(_BOXES, "")
    field = display.fields[key]
    if key != written.get("key"):
        texts = [*_proposed_range(display, field, values.get(key)), str(_PROPOSED_POINTS)]
        return dict(zip(_BOXES, texts, strict=True))
    earlier_unit = written.get("unit") or field.unit
    if earlier_unit == display.unit(field):
        return {}
    # A range that was typed before the page switched units takes the old unit into its text.
    return {end: readings.in_unit(form[f"{axis}.{end}"], earlier_unit) for end in ("start", "stop")}


def _proposed_range(display: Display, field: Setting, value: Any) -> list[str]:
    """Return a range round the present value, within what the field allows."""
    number = readings.shown_number(display, field, value) or 0
    low, high = readings.shown_limits(display, field)
    if field.slider:
        start, stop, _ = display.slider(field, field.slider)
        low, high = (start, stop) if start <= number <= stop else (low, high)
    reach = abs(number) / 2 or min((high - low) / 2, 10)
    ends = max(number - reach, low), min(number + reach, high)
    rounded = [round(end) if field.kind == "integer" else float(f"{end:.3g}") for end in ends]
    return [f"{min(max(end, low), high):.10g}" for end in rounded]


def _typed_axis(display: Display, form: Values, axis: str) -> SweepAxis:
    key, start, stop, count = (str(form[f"{axis}.{name}"]) for name in ("key", *_BOXES))
    if field := display.fields.get(key):
        start, stop = (readings.as_typed(display, field, end) for end in (start, stop))
    return {"key": key, "start": start, "stop": stop, "count": count}


def _failure(point: sweep.Point, outcome: Values) -> Note:
    reason = from_json(outcome["error_parts"]) if "error_parts" in outcome else outcome["error"]
    where = joined([stated(key, value) for key, value in point.items()], ", ")
    return Note(joined([where, reason], ". "))
