"""A problem's page: the same frame round each problem's own controls and plots."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import plotly
from dash import dcc, get_relative_path, html
from dash.fingerprint import build_fingerprint
from pydantic_core import to_jsonable_python

from arraydash import problems
from arraydash.inputs.settings import Condition, Setting, settings
from arraydash.inputs.upload import MAX_FILE_BYTES
from arraydash.patterns import Pattern
from arraydash.plots.convert import CONFIG
from arraydash.results.problem import Problem
from arraydash.workbench.belongings import MAX_NAME_LENGTH
from arraydash.workbench.compare import MAX_PINS
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.markup import button, tag, text_box
from arraydash.workbench.messages import (
    ColumnDescription,
    Conditions,
    FieldDescription,
    Markup,
    PageDescription,
)

from . import results
from .arrangement import Arrangement, arrangement
from .controls import controls, drop_zone, unit_switches
from .shell import shell


@cache
def page(key: str) -> html.Div:
    """Dash's own components: the channels to the server, and the places for rich content.

    The script builds the frame, and moves each of those places into its slot there.
    """
    problem = problems.find(key)
    files = [
        name for name, field in settings(problem.design).items() if field.kind in ("file", "table")
    ]
    places = [html.Div(id=part("theory")), *(html.Div(id=part("panel", name)) for name in files)]
    channels = [part(end, name) for end in ("ask", "answer") for name in ("view", "command")]
    channels += [
        part(end, job) for end in ("job", "step", "done") for job in ("solve", "sweep", "read")
    ]
    content = [
        html.Div(id=part("frame")),
        html.Div(places, hidden=True),
        dcc.Store(id=part("page"), data=dict(_description(problem, arrangement(key)))),
        dcc.Store(id=part("started")),
        *(dcc.Store(id=channel) for channel in channels),
    ]
    return shell(content, key)


def _frame(problem: Problem, arranged: Arrangement) -> Markup:
    name = text_box(
        id=in_html("name"),
        placeholder="Untitled design",
        aria_label="The design's name",
        title="The design's name, under which the home page lists it",
        maxlength=MAX_NAME_LENGTH,
    )
    title = tag("div.page-title", tag("h1", problem.title, title=problem.summary), name)
    actions = [
        button(action.label, "act", str(index), id=in_html("action", str(index)), hidden=True)
        for index, action in enumerate(problem.actions)
    ]
    sidebar = tag(
        "section.panel.sidebar",
        *controls(problem, arranged),
        tag("div.note.note-done.followed", id=in_html("followed"), role="status"),
        tag("div.button-row.actions", *actions),
        results.progress("solve", "Run"),
        aria_label="Design",
    )
    columns = [sidebar, results.verdict(problem), results.details(problem, arranged)]
    return tag(
        "div",
        tag("div.page-head", title, _toolbar(problem)),
        tag("div.workbench.stale.empty", *columns, id=in_html("workbench")),
        tag("div.panel.reading-job", results.progress("read")),
        _dialog(),
    )


def _toolbar(problem: Problem) -> Markup:
    opens = "A design file with the data files that it names, or an exported zip"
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
        tag("hr.dropdown-divider"),
        tag("div", id=in_html("exports")),
    ]
    history = [
        button("Undo", "undo", id=in_html("undo"), disabled=True, title="Ctrl+Z"),
        button("Redo", "redo", id=in_html("redo"), disabled=True, title="Ctrl+Shift+Z"),
        button("Reset", "reset", title="Back to the example or file that was opened"),
    ]
    compare = [
        button("Pin", "pin", title="Keep this result on the plots, to compare"),
        button("Paper vs ours", "rivals", title="Pin the published method, and show ours"),
    ]
    return tag(
        "div.toolbar",
        *unit_switches(problem),
        _menu("Examples", examples),
        drop_zone("open", "", "Open", "btn.btn-quiet.btn-sm", several=True, title=opens),
        tag("div.btn-group", *history),
        tag("div.btn-group", *compare),
        _menu("Share", share),
        _menu("Export", export, "btn-primary"),
    )


def _menu(label: str, items: Sequence[Markup], look: str = "btn-quiet") -> Markup:
    toggle = button(label, "menu", "", f"btn.{look}.btn-sm.dropdown-toggle", aria_expanded="false")
    return tag("div.menu", toggle, tag("div.dropdown-menu", *items))


def _item(label: str, action: str, key: str = "") -> Markup:
    return button(label, action, key, "dropdown-item")


def _dialog() -> Markup:
    """For text to copy out or to paste in."""
    buttons = [
        button("Close", "closeDialog"),
        button("", "confirmDialog", "", "btn.btn-primary.btn-sm", id=in_html("dialog-confirm")),
    ]
    text = in_html("dialog-text")
    return tag(
        "dialog.panel",
        tag("label", id=in_html("dialog-title"), for_=text),
        tag("textarea.form-control", id=text, rows=16, spellcheck="false", wrap="off"),
        tag("div.button-row", *buttons),
    )


def _description(problem: Problem, arranged: Arrangement) -> PageDescription:
    # With its version in its name, Dash lets browsers keep it.
    script = build_fingerprint("package_data/plotly.min.js", plotly.__version__, 0)
    return {
        "problem": problem.key,
        "root": get_relative_path("/"),
        "frame": _frame(problem, arranged),
        "plotly": get_relative_path(f"/_dash-component-suites/plotly/{script}"),
        "plotConfig": CONFIG,
        "fields": {key: _field(field) for key, field in settings(problem.design).items()},
        "example": problem.example().values(),
        "mainPlot": next(iter(problem.plots)),
        "tabs": arranged.plot_tabs(problem.plots),
        "sweepKey": arranged.sweep_key,
        "clickable": [name for name, plot in problem.plots.items() if plot.on_click],
        "boxable": [name for name, plot in problem.plots.items() if plot.on_box],
        "actions": [_conditions(action.when) for action in problem.actions],
        "maxFileBytes": MAX_FILE_BYTES,
        "maxPins": MAX_PINS,
    }


def _field(field: Setting) -> FieldDescription:
    columns: Any = settings(field.model) if field.kind == "table" else {}
    return {
        **_column(field),
        "isPattern": field.kind == "file" and issubclass(field.model, Pattern),
        "columns": {key: _column(column) for key, column in columns.items()},
    }


def _column(field: Setting) -> ColumnDescription:
    return {
        "kind": field.kind,
        "label": field.label,
        "help": field.help,
        "unit": field.unit,
        "blank": field.blank if field.optional or field.kind == "table" else "",
        "choices": dict(field.choices),
        "default": to_jsonable_python(field.default),
        "when": _conditions(field.when),
    }


def _conditions(when: Sequence[Condition]) -> Conditions:
    return [dict(condition) for condition in when]
