"""A problem's page: the same frame round each problem's own controls and plots."""

from functools import cache
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, get_relative_path, html
from pydantic_core import to_jsonable_python

from arraydash import problems
from arraydash.inputs.display import Display
from arraydash.inputs.settings import Setting, settings
from arraydash.inputs.upload import MAX_FILE_BYTES, MAX_SET_BYTES
from arraydash.patterns import Pattern
from arraydash.results.problem import Problem
from arraydash.workbench.ids import JOBS, REQUESTS, part
from arraydash.workbench.messages import FieldDescription, PageDescription, SolveRequest

from . import control_state, results
from .arrangement import Arrangement, arrangement
from .controls import controls
from .shell import shell
from .toolbar import page_head
from .widgets import attributes, button, job_panel, mounted_when_open

_STORES = (
    "design",  # the design on the page, which callbacks take as State
    "solve-request",  # the same, sent on whenever the last solve has answered
    "result",  # what that solve found
    "paused-result",  # the same, once no newer one has come for a moment
    "design-message",  # a design or some changes, from the server for the undo history
    "shared-text",  # a link or a script, for the clipboard
    "sweep-form",  # what the Sweep tab's form holds, which outlives the tab
    "sweep-plan",  # a checked sweep, for the script to start
    "sweep",  # the last sweep, with its outcomes
)


@cache
def page(key: str) -> html.Div:
    """Return a problem's whole page, with its opening example in the controls."""
    problem, arranged = problems.find(key), arrangement(key)
    actions = [
        button(action.label, part("action", str(index)))
        for index, action in enumerate(problem.actions)
    ]
    sidebar = html.Section(
        [
            *controls(problem, arranged),
            html.Div(id="followed", className="note note-done followed", role="status"),
            html.Div(actions, className="button-row actions"),
            job_panel("solve", "Run"),
        ],
        className="card sidebar",
        **attributes(aria_label="Design"),
    )
    columns = [sidebar, results.verdict(problem), results.details(problem, arranged)]
    layout = shell(
        [
            page_head(problem),
            html.Div(columns, id="workbench", className="workbench starting stale empty"),
            dbc.Card(job_panel("read"), class_name="reading-job"),
            _dialog("paste", button("Read", "paste-confirm", "primary")),
            _dialog("copy", button("Copy", "copy-confirm", "primary")),
            mounted_when_open(_stores(problem, arranged)),
        ],
        key,
    )
    _show_example(layout, problem)
    return layout


def _show_example(layout: html.Div, problem: Problem) -> None:
    design = problem.example()
    request: SolveRequest = {"problem": problem.key, "values": design.values()}
    updates = control_state.updates(problem, Display.of(design), request, design, {})
    control_state.apply(layout, updates)


def _stores(problem: Problem, arranged: Arrangement) -> list[dcc.Store]:
    ids: list[Any] = [*_STORES]
    ids += [part(end, name) for name in REQUESTS for end in ("request", "reply")]
    ids += [part(end, job) for job in JOBS for end in ("job", "step", "done")]
    description = dcc.Store(id="page", data=dict(_description(problem, arranged)))
    return [description, *(dcc.Store(id=id) for id in ids)]


def _dialog(name: str, confirm: dbc.Button) -> dbc.Modal:
    """Return a dialog for text that is to be copied out, or pasted in."""
    text = dbc.Textarea(id=f"{name}-text", rows=16, spellcheck="false", wrap="off", autofocus="on")
    return dbc.Modal(
        [
            dbc.ModalHeader(html.Label(id=f"{name}-title", htmlFor=f"{name}-text")),
            dbc.ModalBody(text),
            dbc.ModalFooter(confirm),
        ],
        id=f"{name}-dialog",
        labelledby=f"{name}-title",
        size="lg",
        fade=False,
        centered=True,
    )


def _description(problem: Problem, arranged: Arrangement) -> PageDescription:
    tabs = arranged.plot_tabs(problem.plots)
    return {
        "problem": problem.key,
        "root": get_relative_path("/"),
        "fields": {key: _field(field) for key, field in settings(problem.design).items()},
        "example": problem.example().values(),
        "tabOfPlot": {name: title for title, names in tabs.items() for name in names},
        "maxFileBytes": MAX_SET_BYTES,
    }


def _field(field: Setting) -> FieldDescription:
    columns = settings(field.model) if field.kind == "table" else {}
    return {
        "kind": field.kind,
        "label": field.label,
        "group": field.group,
        "default": to_jsonable_python(field.default),
        "isPattern": field.kind == "file" and issubclass(field.model, Pattern),
        "maxBytes": getattr(field.model, "max_bytes", MAX_FILE_BYTES),
        "blankRow": {key: to_jsonable_python(column.default) for key, column in columns.items()},
    }
