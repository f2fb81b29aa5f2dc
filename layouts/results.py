"""The places for a result: its cards, its main plot and the tabs. The callbacks fill them."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.results.problem import Problem
from arraydash.results.readable import BUILD
from arraydash.results.weights import HFSS_SOURCES
from arraydash.workbench.ids import ComponentId, part
from arraydash.workbench.messages import Values

from . import sweep
from .arrangement import CONVERGENCE, Arrangement, arrangement
from .widgets import attributes, graph, link_button, select

_WHEN_EMPTY = {CONVERGENCE: "This design needs no search."}


def verdict(problem: Problem) -> html.Section:
    """Return what must fit the first screen: the metric cards, the messages and the main plot."""
    messages = [
        html.Div(id="problem", className="note note-error", role="alert"),
        html.Div(id="warnings", className="warnings result"),
    ]
    stage = [
        _plot(problem, next(iter(problem.plots)), "main-plot", "main-graph"),
        html.Div(id="live-plots", className="live-plots"),
    ]
    return html.Section(
        [
            html.Div(id="cards", className="metric-cards result"),
            html.Div(messages, className="messages"),
            html.Div(stage, className="stage"),
        ],
        className="verdict",
        **attributes(aria_label="Result"),
    )


def details(problem: Problem, page: Arrangement) -> html.Section:
    """Return the tabs. Only the open one has any content: see `tab_content`."""
    titles = ["Build", "Comparison", *page.plot_tabs(problem.plots), "Tables", "Sweep", "Theory"]
    tabs = [dbc.Tab(label=title, tab_id=title, id=part("tab", title)) for title in titles]
    return html.Section(
        [
            dbc.Tabs(tabs, id="tabs", active_tab="Build"),
            html.Div(_build(), id="tab-content", role="tabpanel"),
        ],
        className="details",
        **attributes(aria_label="Details"),
    )


def tab_content(problem: Problem, title: str, sweep_form: Values) -> Any:
    """Return a tab's empty components. Dash then runs the callbacks that have them as outputs."""
    page = arrangement(problem.key)
    if title == "Build":
        return _build()
    if title == "Comparison":
        return dbc.Card(id="comparison", class_name="comparison result")
    if title == "Tables":
        return _tables()
    if title == "Sweep":
        return sweep.sweep_tab(problem, page, sweep_form)
    if title == "Theory":
        return dbc.Card(dcc.Markdown(id="theory", mathjax=True), class_name="theory")
    names = page.plot_tabs(problem.plots)[title]
    plots = [_plot(problem, name, part("plot", name), part("graph", name)) for name in names]
    empty = (_WHEN_EMPTY | dict(page.when_empty)).get(title, "This design has none of these plots.")
    return html.Div(
        plots, id=part("plots", title), className="plots", **attributes(data_empty=empty)
    )


def live_plot(problem: Problem, name: str, figure: Any) -> html.Div:
    """Return a small plot that stands beside the main one while a job draws it."""
    title = html.H2(problem.plots[name].title, className="panel-head")
    return html.Div(
        [title, graph(part("live-graph", name), name, figure=figure)],
        id=part("live-plot", name),
        className="card plot live",
        **attributes(data_plot=name),
    )


def _plot(problem: Problem, name: str, card_id: ComponentId, graph_id: ComponentId) -> html.Div:
    plot = problem.plots[name]
    hint = plot.hint or ("Drag the mask's edges and levels" if plot.handles else "")
    csv = link_button("CSV", part("plot-data", name), f"{plot.title}: download as CSV")
    head = html.Div(
        [html.H2(plot.title), html.Span(hint, className="hint"), csv], className="panel-head"
    )
    return html.Div(
        [head, graph(graph_id, name, has_lasso=plot.on_lasso is not None)],
        id=card_id,
        className="card plot result",
        **attributes(data_plot=name),
    )


def _build() -> dbc.Card:
    files = [
        link_button(name, part("build-file", name)) for name in (BUILD, HFSS_SOURCES, "report.html")
    ]
    head = [
        html.H2("What to build", id="build-title"),
        html.Span(id="build-count", className="hint"),
        _pages("build-page"),
        *files,
    ]
    return dbc.Card(
        [
            html.Div(head, className="panel-head"),
            html.P(id="build-note", className="build-note"),
            _table("build-table", "numbers"),
        ],
        id="build",
        class_name="build result",
    )


def _tables() -> html.Div:
    metrics = [html.H2("All metrics", className="panel-head"), _table("metrics", "metric-table")]
    head = [
        html.H2("Exported tables"),
        html.Span(id="table-count", className="hint"),
        _pages("table-page"),
        select("table", {}, name="Table"),
    ]
    exported = [html.Div(head, className="panel-head"), _table("table-grid", "numbers")]
    return html.Div([dbc.Card(metrics), dbc.Card(exported)], id="tables", className="tables result")


def _pages(id: str) -> dbc.Pagination:
    """Return the buttons that turn a table's pages. They are hidden while it has only one."""
    return dbc.Pagination(
        id=id,
        max_value=1,
        active_page=1,
        fully_expanded=False,
        previous_next=True,
        size="sm",
        class_name="d-none",
    )


def _table(id: str, look: str) -> html.Div:
    """Return the place for a `tables.markdown` table. It scrolls, so the keyboard can reach it."""
    return html.Div(dcc.Markdown(id=id), className=f"table-responsive {look}", tabIndex=0)
