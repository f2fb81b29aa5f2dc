"""Small components in the page's style, which several layouts use."""

from collections.abc import Mapping
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.plots.convert import CONFIG
from arraydash.workbench.ids import ComponentId, part

_BLANK_FIGURE = {
    "data": [],
    "layout": {
        "xaxis": {"visible": False},
        "yaxis": {"visible": False},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    },
}


def attributes(**names: str) -> dict[str, Any]:
    """Return HTML attributes that have a hyphen in their name, such as ``aria_label``."""
    return {name.replace("_", "-"): value for name, value in names.items()}


def button(label: str, id: ComponentId, color: str = "quiet", **props: Any) -> dbc.Button:
    """Return a small button."""
    return dbc.Button(label, id=id, color=color, size="sm", **props)


def link_button(label: str, id: ComponentId, spoken: str | None = None) -> html.Button:
    """Return a button that looks like a link. ``spoken`` is its name for a screen reader."""
    named = attributes(aria_label=spoken) if spoken else {}
    return html.Button(label, id=id, type="button", className="btn btn-link btn-sm", **named)


def text_box(id: ComponentId, **props: Any) -> dbc.Input:
    """Return a box for text. A number box would drop or change what it cannot read."""
    return dbc.Input(id=id, type="text", size="sm", autocomplete="off", **props)


def select(id: ComponentId, choices: Mapping[str, str], **props: Any) -> dbc.Select:
    """Return a select. The choice "" means that nothing is chosen, and labels that state."""
    blank = choices.get("")
    return dbc.Select(options(choices), id=id, size="sm", placeholder=blank, **props)


def options(choices: Mapping[str, str]) -> Any:
    """Return a select's options, given the label of each value."""
    return [{"label": label, "value": value} for value, label in choices.items()]


def slider(id: ComponentId, **props: Any) -> dcc.Slider:
    """Return a slider that reports while it is dragged. Its box is a `text_box`, to take units."""
    return dcc.Slider(id=id, marks=None, updatemode="drag", allow_direct_input=False, **props)


def graph(
    id: ComponentId, file_name: str, has_lasso: bool = False, figure: Any = _BLANK_FIGURE
) -> dcc.Graph:
    """Return a graph. ``file_name`` names the picture that its camera button saves."""
    config: Any = CONFIG | {"toImageButtonOptions": {"filename": file_name, "scale": 2}}
    if has_lasso:  # its button is the way back to drawing, after a zoom
        config["modeBarButtonsToRemove"] = ["zoomIn2d", "zoomOut2d", "autoScale2d", "select2d"]
    return dcc.Graph(id=id, figure=figure, config=config, responsive=True, className="graph")


def mounted_when_open(children: Any, **props: Any) -> dcc.Tabs:
    """Return a container whose children are mounted only while its ``value`` is "open".

    Dash visits every mounted component about thirty times for each step of a slider. One that is
    not mounted costs nothing, and callbacks still read and set its properties. Tabs, here without
    their header, are the one stock component that mounts its content on demand.
    """
    tabs = [dcc.Tab(children, value="open"), dcc.Tab(value="closed")]
    return dcc.Tabs(tabs, value="closed", className="d-none", mobile_breakpoint=0, **props)


def field_link(text: str, key: str) -> html.A:
    """Return a link that brings a field's control into view, and gives it the keyboard."""
    return html.A(text, href="#", **attributes(data_reveal=key))


def job_panel(job: str, run_label: str = "", **props: Any) -> html.Div:
    """Return Run and Cancel for one of the background jobs, with its progress."""
    state = [
        html.Div(id=part("status", job), className="job-status", role="status"),
        dbc.Progress(id=part("progress", job), value=0),
        html.Div(id=part("time", job), className="job-status"),
    ]
    children: list[Any] = [
        html.Div(id=part("late", job), className="note note-warning", role="alert"),
        html.Div(state, className="job-state"),
        button("Cancel", part("cancel", job), disabled=True),
    ]
    if run_label:
        children.insert(1, button(run_label, part("run", job), "primary"))
    if job == "solve":
        stop = button("Stop and keep the best", part("keep-best", job), class_name="d-none")
        children.append(stop)
    return html.Div(children, id=part("job-panel", job), className="job", **props)
