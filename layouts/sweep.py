"""The Sweep tab: a form for one or two axes, and the plot of a metric over them."""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.results.problem import Problem
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.messages import Values

from .arrangement import Arrangement
from .widgets import attributes, graph, job_panel, link_button, select, text_box

PLOT = "parameter-sweep"
_BOXES = {"start": "From", "stop": "To", "count": "Points"}


def sweep_tab(problem: Problem, page: Arrangement, form: Values) -> html.Div:
    """Return the tab. ``form`` has what was last entered, under names such as "x.start"."""
    written = {
        axis: {"key": form.get(f"{axis}.key"), "unit": form.get(f"{axis}.unit")} for axis in "xy"
    }
    form = {"x.key": page.sweep_key, "y.key": "none"} | form
    metrics = {key: metric.title for key, metric in problem.result.METRICS.items()}
    metric = form["metric"] if form.get("metric") in metrics else next(iter(metrics))
    fields = [
        _axis("x", "Vary", form),
        _axis("y", "And also", form),
        _labelled("Plot", "metric", select(part("sweep", "metric"), metrics, value=metric)),
        job_panel("sweep", "Run sweep"),
    ]
    head = [
        html.H2("Sweep"),
        html.Span("Click a point to load that design", className="hint"),
        link_button("CSV", "sweep-data", "Sweep: download as CSV"),
    ]
    plot = html.Div(
        [html.Div(head, className="panel-head"), graph("sweep-graph", "sweep")],
        id="sweep-plot",
        className="card plot",
        **attributes(data_plot=PLOT),
    )
    children = [
        dbc.Card(fields, class_name="sweep-form"),
        plot,
        html.Div(id="sweep-failures", className="sweep-failures"),
        dcc.Store(id="sweep-axes", data=written),
    ]
    return html.Div(children, id="sweep-tab", className="sweep")


def failures(listed: Sequence[str], count: int) -> Any:
    """Return the reasons for which some of a sweep's points failed."""
    if not listed:
        return None
    summary = html.Summary(f"{count} of the points failed. The CSV file gives each one's reason.")
    items = html.Ul([html.Li(text) for text in listed])
    return html.Details([summary, items], className="note note-warning")


def _axis(axis: str, label: str, form: Values) -> html.Div:
    name = f"{axis}.key"
    cells = [_labelled(label, name, select(part("sweep", name), {}, value=form[name]))]
    for box, title in _BOXES.items():
        name = f"{axis}.{box}"
        text = str(form.get(name, ""))
        cells.append(_labelled(title, name, text_box(part("sweep", name), value=text)))
    return html.Div(cells, className="sweep-axis")


def _labelled(label: str, name: str, control: Any) -> html.Div:
    return html.Div([html.Label(label, htmlFor=in_html("sweep", name)), control])
