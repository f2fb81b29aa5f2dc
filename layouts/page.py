"""A problem's page: the same frame round each problem's own controls and plots."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, get_relative_path, html

from arraydash import problems
from arraydash.inputs.settings import Condition, Setting, settings
from arraydash.inputs.upload import MAX_FILE_BYTES
from arraydash.patterns import Pattern
from arraydash.results.problem import Problem
from arraydash.workbench.compare import MAX_PINS
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.messages import Conditions, FieldDescription, PageDescription

from . import results
from .arrangement import Arrangement, arrangement
from .controls import controls, drop_zone
from .shell import attributes, button, shell


@cache
def page(key: str) -> html.Div:
    problem, arranged = problems.find(key), arrangement(key)
    title = html.Div([html.H1(problem.title), html.P(problem.summary)])
    sidebar = html.Section(
        [
            html.Div(controls(problem, arranged), className="control-groups"),
            html.Div(_actions(problem), className="button-row actions"),
            results.progress("solve", "Run"),
        ],
        className="panel sidebar",
        **attributes(aria_label="Design"),
    )
    columns = [results.verdict(problem), sidebar, results.details(problem, arranged)]
    content = [
        html.Div([title, _toolbar(problem)], className="page-head"),
        html.Div(columns, id=part("workbench"), className="workbench stale"),
        _dialog(),
        *_stores(problem, arranged),
    ]
    return shell(content, key)


def _toolbar(problem: Problem) -> html.Div:
    browse = html.Button(
        "Open",
        type="button",
        className="btn btn-quiet btn-sm",
        title="A design file with the data files that it names, or an exported zip",
    )
    examples = [_item(title, "example", name) for name, title in problem.examples.items()]
    share = [_item("Copy link", "copyLink"), _item("Copy as Python", "copyPython")]
    if problem.antenna:
        takers = [other for other in problems.every() if other.antenna_key]
        share += [
            _item(f"Send pattern to: {other.title}", "handOver", other.key) for other in takers
        ]
    export = [
        _item("Everything (zip)", "export", "zip"),
        _item("Save the design (design.toml)", "export", "design.toml"),
        html.Hr(className="dropdown-divider"),
        html.Div(id=part("exports")),
    ]
    history = [
        button("Undo", "undo", id=part("undo"), disabled=True, title="Ctrl+Z"),
        button("Redo", "redo", id=part("redo"), disabled=True, title="Ctrl+Shift+Z"),
        button("Reset", "reset", title="Back to the example or file that was opened"),
    ]
    compare = [
        button("Pin", "pin", title="Keep this result on the plots, to compare"),
        button("Paper vs ours", "rivals", title="Pin the published method, and show ours"),
    ]
    tools = [
        _menu("Examples", examples),
        drop_zone("open", "", browse, multiple=True),
        html.Div(history, className="btn-group"),
        html.Div(compare, className="btn-group"),
        _menu("Share", share),
        _menu("Export", export, "btn-primary"),
    ]
    return html.Div(tools, className="toolbar")


def _menu(label: str, items: Sequence[Any], look: str = "btn-quiet") -> html.Div:
    toggle = button(
        label,
        "menu",
        look=f"btn {look} btn-sm dropdown-toggle",
        **attributes(aria_expanded="false"),
    )
    return html.Div([toggle, html.Div(list(items), className="dropdown-menu")], className="menu")


def _item(label: str, action: str, key: str = "") -> html.Button:
    return button(label, action, key, look="dropdown-item")


def _actions(problem: Problem) -> list[html.Button]:
    return [
        button(action.label, "act", str(index), id=part("action", str(index)), hidden=True)
        for index, action in enumerate(problem.actions)
    ]


def _dialog() -> html.Dialog:
    """For text to copy out or to paste in."""
    buttons = [
        button("Close", "closeDialog"),
        button("", "confirmDialog", look="btn btn-primary btn-sm", id=part("dialog-confirm")),
    ]
    return html.Dialog(
        [
            html.Label(id=part("dialog-title"), htmlFor=in_html("dialog-text")),
            dbc.Textarea(id=part("dialog-text"), rows=16, spellcheck=False, wrap="off"),
            html.Div(buttons, className="button-row"),
        ],
        className="panel",
    )


def _stores(problem: Problem, arranged: Arrangement) -> list[Any]:
    """The page's description for its script, and the channels between script and server."""
    described: PageDescription = {
        "problem": problem.key,
        "root": get_relative_path("/"),
        "fields": {key: _described(field) for key, field in settings(problem.design).items()},
        "example": problem.example().values(),
        "plots": [next(iter(problem.plots)), *arranged.below],
        "tabs": {title: list(names) for title, names in arranged.tabs.items()},
        "sweepKey": arranged.sweep_key,
        "clickable": [name for name, plot in problem.plots.items() if plot.on_click],
        "boxable": [name for name, plot in problem.plots.items() if plot.on_box],
        "actions": [_conditions(action.when) for action in problem.actions],
        "maxFileBytes": MAX_FILE_BYTES,
        "maxPins": MAX_PINS,
    }
    channels = [part(end, name) for end in ("ask", "answer") for name in ("view", "command")]
    channels += [part(end, job) for end in ("job", "step", "done") for job in ("solve", "sweep")]
    return [
        dcc.Store(id=part("page"), data=dict(described)),
        dcc.Store(id=part("started")),
        dcc.Download(id=part("download")),
        *(dcc.Store(id=channel) for channel in channels),
    ]


def _described(field: Setting) -> FieldDescription:
    described: FieldDescription = {
        "kind": field.kind,
        "title": field.title,
        "slider": field.slider,
        "limits": field.limits,
        "when": _conditions(field.when),
        "isPattern": field.kind == "file" and issubclass(field.model, Pattern),
    }
    if field.kind == "table":
        columns = settings(field.model).values()
        described["newRow"] = {column.key: column.default for column in columns}
    return described


def _conditions(when: Sequence[Condition]) -> Conditions:
    return [dict(condition) for condition in when]
