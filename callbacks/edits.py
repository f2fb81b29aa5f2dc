"""Edits that only the server can work out: examples, actions, clicks, knobs and dragged masks.

Each answers with a `DesignMessage`, which the script makes one step of the undo history.
"""

from typing import Any

from dash import ALL, Input, Output, State, callback

from arraydash.errors import Changes, InputError
from arraydash.inputs.display import Display
from arraydash.results.problem import Plot
from arraydash.workbench import hand_over
from arraydash.workbench.compare import MAX_PINS
from arraydash.workbench.ids import part
from arraydash.workbench.messages import (
    DesignMessage,
    DesignRequest,
    DragRequest,
    PinnedDesign,
    TurnRequest,
    Values,
)
from arraydash.workbench.readings import as_typed, knob_setting

from .answers import answered, changed, design_of, problem_of, sketch_of, triggered, whole_design
from .runs import present_run

DESIGN_MESSAGE = Output("design-message", "data", allow_duplicate=True)
DESIGN = State("design", "data")
_OUTLINE_POINTS = 1000


@callback(DESIGN_MESSAGE, Input({"example": ALL}, "n_clicks"), DESIGN, prevent_initial_call=True)
def load_example(_: Any, request: DesignRequest) -> DesignMessage:
    """Open the example that was chosen in the menu."""
    name, _ = triggered()

    def example(request: DesignRequest) -> DesignMessage:
        if name not in problem_of(request).examples:  # the name becomes part of a path
            raise InputError("There is no such example. Choose one from the Examples menu.")
        return whole_design(problem_of(request).example(name))

    return answered(example, request)


@callback(DESIGN_MESSAGE, Input({"action": ALL}, "n_clicks"), DESIGN, prevent_initial_call=True)
def apply_action(_: Any, request: DesignRequest) -> DesignMessage:
    """Change the design as one of the problem's action buttons does, from its result."""
    index, _ = triggered()

    def apply(request: DesignRequest) -> DesignMessage:
        return changed(problem_of(request).actions[int(index)].apply(present_run(request).result))

    return answered(apply, request)


@callback(DESIGN_MESSAGE, Input({"hand-over": ALL}, "n_clicks"), DESIGN, prevent_initial_call=True)
def send_to_another_page(_: Any, request: DesignRequest) -> DesignMessage:
    """Make the values that another problem's page is to receive."""
    index, _ = triggered()

    def send(request: DesignRequest) -> DesignMessage:
        chosen = problem_of(request).hand_overs[int(index)]
        return hand_over.send(chosen, present_run(request).result)

    return answered(send, request)


@callback(DESIGN_MESSAGE, Input("pin", "n_clicks"), DESIGN, prevent_initial_call=True)
def pin_result(_: int, request: DesignRequest) -> DesignMessage:
    """Add the present design to the pins, if it has a result."""

    def pin(request: DesignRequest) -> DesignMessage:
        present_run(request)
        return {"pins": _with_pin(request, "", request["values"])}

    return answered(pin, request)


@callback(DESIGN_MESSAGE, Input("compare-published", "n_clicks"), DESIGN, prevent_initial_call=True)
def compare_with_published_method(_: int, request: DesignRequest) -> DesignMessage:
    """Pin the published method for the present specification, and show ours."""

    def compare(request: DesignRequest) -> DesignMessage:
        problem, design = problem_of(request), design_of(request)
        if not problem.baseline:
            raise InputError("This problem has no published method to compare with.")
        published, ours = (design.replace(**each) for each in problem.baseline(design))
        return whole_design(ours) | {
            "isSameDesign": True,
            "pins": _with_pin(request, problem.baseline_name, published.values()),
        }

    return answered(compare, request)


@callback(
    DESIGN_MESSAGE,
    Input("main-graph", "clickData"),
    Input({"graph": ALL}, "clickData"),
    DESIGN,
    prevent_initial_call=True,
)
def click_on_plot(_: Any, __: Any, request: DesignRequest) -> DesignMessage:
    """Change the design for a click on a plot that takes clicks."""
    name, click = triggered()

    def apply(request: DesignRequest) -> DesignMessage:
        on_click, point = _plot(request, name).on_click, click["points"][0]
        return changed(on_click(design_of(request), point["x"], point["y"]) if on_click else {})

    return answered(apply, request)


@callback(
    DESIGN_MESSAGE,
    Input("main-graph", "selectedData"),
    Input({"graph": ALL}, "selectedData"),
    DESIGN,
    prevent_initial_call=True,
)
def draw_on_plot(_: Any, __: Any, request: DesignRequest) -> DesignMessage:
    """Take a box or an outline. One on a panel beside the plot has other axes, and is ignored."""
    name, drawn = triggered()

    def apply(request: DesignRequest) -> DesignMessage:
        plot = _plot(request, name)
        box, outline = drawn.get("range") or {}, drawn.get("lassoPoints") or {}
        found: Changes = {}
        if plot.on_box and "x" in box:
            x, y = ((min(box[axis]), max(box[axis])) for axis in "xy")
            found = plot.on_box(sketch_of(request), x, y)
        elif plot.on_lasso and "x" in outline:
            every = len(outline["x"]) // _OUTLINE_POINTS + 1
            found = plot.on_lasso(sketch_of(request), outline["x"][::every], outline["y"][::every])
        return changed(found)

    return answered(apply, request)


@callback(
    Output(part("reply", "drag"), "data"),
    Input(part("request", "drag"), "data"),
    prevent_initial_call=True,
)
def drag_mask_handle(request: DragRequest) -> DesignMessage:
    """Return the changes for a mask's handle that was dragged to a value."""

    def move(request: DragRequest) -> DesignMessage:
        find = problem_of(request).plots[request["key"]].handles
        handle = (find(sketch_of(request)) if find else [])[request["handle"]]
        return changed(handle.move(float(request["value"])))

    return answered(move, request)


@callback(
    Output(part("reply", "turn"), "data"),
    Input(part("request", "turn"), "data"),
    prevent_initial_call=True,
)
def turn_knob(request: TurnRequest) -> DesignMessage:
    """Return the changes for a knob's new number, which may be text in any unit of its kind."""

    def turn(request: TurnRequest) -> DesignMessage:
        find, design = problem_of(request).knobs, design_of(request)
        knob = (find(design) if find else [])[int(request["key"])]
        display, field = Display.of(design, request.get("units")), knob_setting(knob)
        text = as_typed(display, field, str(request["value"]))
        return changed(knob.turn(float(display.read(field, text))))

    return answered(turn, request)


def _with_pin(request: DesignRequest, name: str, values: Values) -> list[PinnedDesign]:
    """Return the design's pins with one more, which replaces any pin that has its name."""
    others = [pin for pin in request.get("pins", []) if not name or pin["name"] != name]
    if len(others) >= MAX_PINS:
        raise InputError(f"There is room for {MAX_PINS} pins. Unpin one first.")
    return [*others, {"name": name, "values": values}]


def _plot(request: DesignRequest, name: str) -> Plot:
    plots = problem_of(request).plots
    return next(iter(plots.values())) if name == "main-graph" else plots[name]
