"""The line above a problem's page: its title, the design's name, and the menus."""

from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from arraydash.inputs.display import SWITCHES, switched
from arraydash.results.problem import Problem
from arraydash.workbench.ids import part
from arraydash.workbench.session import MAX_NAME_LENGTH

from .controls import upload
from .widgets import attributes, button, mounted_when_open, text_box


def page_head(problem: Problem) -> html.Div:
    """Return the title, the box for the design's name, and the toolbar."""
    name = text_box(
        "name", placeholder="Untitled design", name="The design's name", maxlength=MAX_NAME_LENGTH
    )
    title = html.Div([html.H1(problem.title, title=problem.summary), name], className="page-title")
    return html.Div([title, _toolbar(problem)], className="page-head")


def _toolbar(problem: Problem) -> html.Div:
    examples = [_item(title, part("example", name)) for name, title in problem.examples.items()]
    opens = "Open an exported zip, or a design file together with the data files that it names"
    history = [
        button("Undo", "undo", disabled=True, title="Ctrl+Z"),
        button("Redo", "redo", disabled=True, title="Ctrl+Shift+Z"),
        button("Reset", "reset", title="Go back to the example or file that was opened"),
    ]
    compare = [
        button("Pin", "pin", title="Keep this result on the plots, to compare it with later ones"),
        _menu(
            "Compare",
            [_item(_published(problem), "compare-published")],
            group=True,
            disabled=not problem.baseline,
        ),
    ]
    share = [_item("Copy link", "copy-link"), _item("Copy as Python", "copy-python")]
    for index, hand_over in enumerate(problem.hand_overs):
        share.append(_item(hand_over.label, part("hand-over", str(index))))
    export = [
        _item("Everything (zip)", part("export", "zip")),
        _item("Save the design (design.toml)", part("export", "design.toml")),
        dbc.DropdownMenuItem(divider=True),
        html.Div(id="exports"),
    ]
    tools = [
        *(_unit_switch(name) for name in switched(problem.design)),
        _menu("Examples", [mounted_when_open(examples, id="example-items")]),
        upload("open", dbc.Button("Open", color="quiet", size="sm", title=opens), several=True),
        dbc.ButtonGroup(history),
        dbc.ButtonGroup(compare),
        _menu("Share", share),
        _menu("Export", [mounted_when_open(export, id="export-items")], color="primary"),
    ]
    return html.Div(tools, className="toolbar")


def _published(problem: Problem) -> str:
    label = "Compare with the published method"
    if problem.baseline_name == Problem.baseline_name:  # the problem gives it no name of its own
        return label
    return f"{label}: {problem.baseline_name}"


def _unit_switch(name: str) -> html.Div:
    choice = dbc.RadioItems(
        list(SWITCHES[name]),
        id=part("unit-switch", name),
        class_name="btn-group",
        input_class_name="btn-check",
        label_class_name="btn btn-quiet btn-sm",
    )
    title = f"The unit in which each {name} is shown"
    named = attributes(aria_label=title)
    return html.Div(choice, className="unit-switch", role="group", title=title, **named)


def _menu(label: str, items: list[Any], color: str = "quiet", **props: Any) -> dbc.DropdownMenu:
    look = f"btn-{color}"
    return dbc.DropdownMenu(
        items, label=label, size="sm", align_end=True, toggle_class_name=look, **props
    )


def _item(label: str, id: Any) -> dbc.DropdownMenuItem:
    return dbc.DropdownMenuItem(label, id=id)
