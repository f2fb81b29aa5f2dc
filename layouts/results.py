"""The places for a result: cards, plots and tabs. The callbacks fill them."""

from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.plots.convert import BLANK, CONFIG
from arraydash.results.problem import Problem
from arraydash.workbench.ids import in_html, part

from .arrangement import Arrangement
from .shell import attributes, button


def verdict(problem: Problem) -> html.Section:
    """What must fit the first screen: messages, the metric cards and the main plot."""
    return html.Section(
        [
            html.Div(id=part("problem"), className="note note-error", role="alert"),
            html.Div(id=part("cards"), className="metric-cards result"),
            html.Div(id=part("warnings"), className="warnings result"),
            _plot(problem, next(iter(problem.plots))),
        ],
        className="verdict",
        **attributes(aria_label="Result"),
    )


def details(problem: Problem, page: Arrangement) -> html.Section:
    panes = {
        title: _plots(problem, names, page.when_empty.get(title, ""))
        for title, names in page.tabs.items()
    }
    panes |= {"Tables": _tables(), "Sweep": _sweep(problem), "Theory": _theory()}
    return html.Section(
        [
            html.Div(id=part("comparison"), className="result"),
            _plots(problem, page.below),
            *_tabs(panes),
        ],
        className="details",
        **attributes(aria_label="Details"),
    )


def progress(channel: str, run: str) -> html.Div:
    """Run and Cancel, with what the job is doing."""
    bar = html.Div(id=part("bar", channel), className="job-bar-fill")
    state = [
        html.Div(id=part("status", channel), role="status", className="job-status"),
        html.Div(bar, className="job-bar"),
    ]
    return html.Div(
        [
            button(run, "run", channel, look="btn btn-primary btn-sm", id=part("run", channel)),
            html.Div(state, className="job-state"),
            button("Cancel", "cancel", channel, id=part("cancel", channel), disabled=True),
        ],
        className="job",
    )


def _tabs(panes: dict[str, Any]) -> list[html.Div]:
    """Plain buttons, since a screen reader cannot follow dbc.Tabs. The script opens the first."""
    tabs = [button(title, "tab", title, look="nav-link", role="tab") for title in panes]
    contents = [
        html.Div(pane, role="tabpanel", className="tab-pane", **attributes(aria_label=title))
        for title, pane in panes.items()
    ]
    return [
        html.Div(tabs, role="tablist", className="nav nav-tabs"),
        html.Div(contents, className="tab-content"),
    ]


def _plots(problem: Problem, names: Sequence[str], when_empty: str = "") -> html.Div:
    note = attributes(data_empty=when_empty or "This design has none of these plots.")
    return html.Div([_plot(problem, name) for name in names], className="plots", **note)


def _plot(problem: Problem, name: str) -> html.Div:
    plot = problem.plots[name]
    return _plot_card(name, plot.title, plot.hint, "plotData", "panel plot result")


def _plot_card(name: str, title: str, hint: str, export: str, look: str) -> html.Div:
    label = attributes(aria_label=f"{title}: download as CSV")
    head = [
        html.H2(title),
        html.Span(hint, className="hint"),
        button("CSV", export, name, look="btn btn-link btn-sm", **label),
    ]
    config: Any = CONFIG | {"toImageButtonOptions": {"filename": name, "scale": 2}}
    graph = dcc.Graph(id=part("graph", name), figure=BLANK, config=config, responsive=True)
    return html.Div(
        [html.Div(head, className="panel-head"), html.Div(graph, className="graph")],
        id=part("plot", name),
        className=look,
        **attributes(data_plot=name),
    )


def _tables() -> html.Div:
    head = [
        html.H2("Exported tables"),
        html.Span(id=part("table-note"), className="hint"),
        html.Div(dbc.Select(id=part("table"), size="sm"), **attributes(data_label="Table")),
    ]
    grid = dag.AgGrid(
        id=part("table-grid"),
        defaultColDef={"flex": 1, "minWidth": 110},
        dashGridOptions={"rowHeight": 26, "headerHeight": 32, "suppressFieldDotNotation": True},
        style={"height": "26rem"},
    )
    metrics = [
        html.Div(html.H2("All metrics"), className="panel-head"),
        html.Div(id=part("metrics")),
    ]
    return html.Div(
        [
            html.Div(metrics, className="panel"),
            html.Div([html.Div(head, className="panel-head"), grid], className="panel"),
        ],
        className="tables result",
    )


def _sweep(problem: Problem) -> html.Div:
    metrics: Any = [{"label": m.title, "value": key} for key, m in problem.result.METRICS.items()]
    metric = dbc.Select(metrics, metrics[0]["value"], id=part("sweep", "metric"), size="sm")
    form = [
        _sweep_axis("x", "Vary"),
        _sweep_axis("y", "And also"),
        _labelled("Plot", "metric", metric),
        progress("sweep", "Run sweep"),
    ]
    hint = "Click a point to load that design"
    return html.Div(
        [
            html.Div(form, className="panel sweep-form"),
            _plot_card("parameter-sweep", "Sweep", hint, "sweepData", "panel plot"),
            html.Div(id=part("sweep-failures"), className="sweep-failures"),
        ],
        className="sweep",
    )


def _sweep_axis(axis: str, label: str) -> html.Div:
    select = dbc.Select(id=part("sweep", f"{axis}.key"), size="sm")
    cells = [_labelled(label, f"{axis}.key", select)]
    for name, title in {"start": "From", "stop": "To", "count": "Points"}.items():
        key = f"{axis}.{name}"
        box = dbc.Input(id=part("sweep", key), type="number", step="any", size="sm", debounce=True)
        cells.append(_labelled(title, key, box))
    return html.Div(cells, className="sweep-axis")


def _labelled(label: str, key: str, control: Any) -> html.Div:
    return html.Div([html.Label(label, htmlFor=in_html("sweep", key)), control])


def _theory() -> html.Div:
    # Filled when its tab is first opened, since MathJax is 2 MB.
    return html.Div(id=part("theory"), className="panel theory")
