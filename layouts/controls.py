"""A design's controls, generated from each field's `setting`.

The controls are made empty here. `control_state` gives them their values, units and visibility.
"""

from collections.abc import Callable
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.inputs.settings import Setting, settings
from arraydash.patterns import Pattern
from arraydash.results.problem import Problem
from arraydash.workbench.ids import ComponentId, in_html, part

from .arrangement import Arrangement
from .widgets import attributes, button, link_button, mounted_when_open, select, slider, text_box


def groups(problem: Problem) -> dict[str, list[Setting]]:
    """Return the fields of each group, with the specification first."""
    found: dict[str, list[Setting]] = {"Specification": []}
    for field in settings(problem.design).values():
        found.setdefault(field.group, []).append(field)
    return {title: fields for title, fields in found.items() if fields}


def controls(problem: Problem, page: Arrangement) -> list[Any]:
    """Return an accordion with an item for each group, under a line of links to the groups."""
    items = []
    for title, fields in groups(problem).items():
        body: list[Any] = []
        for field in fields:
            body.append(_control(field, problem))
            if field.key == page.knobs_after:
                body.append(html.Div(id="knobs"))
        if title not in page.open_groups:
            body = [mounted_when_open(body, id=part("group-body", title))]
        id = part("group", title)
        items.append(dbc.AccordionItem(body, title=title, item_id=title, id=id))
    accordion = dbc.Accordion(
        items, id="groups", active_item=list(page.open_groups), always_open=True, flush=True
    )
    # The keyboard reaches the groups themselves, so these links are no tab stops.
    jumps = dbc.RadioItems(id="jumps", class_name="jumps", input_class_name="d-none")
    return [html.Div(jumps, **attributes(aria_hidden="true")), accordion]


def upload(id: ComponentId, prompt: Any, several: bool) -> dcc.Upload:
    """Return a zone that browses for files, and takes those that are dropped on it."""
    return dcc.Upload(
        prompt, id=id, multiple=several, className="drop-zone", className_active="dragging"
    )


def members(field: Setting, problem: Problem) -> list[Any]:
    """Return the parts of a field's control: its label, its widgets and the line for an error."""
    target = None if field.kind in ("file", "table") else in_html("input", field.key)
    widgets = _WIDGETS.get(field.kind, _box)(field)
    if field.numeric and (field.slider or problem.sliders):
        widgets.insert(0, slider(part("slider", field.key)))
    help_text = f"{field.help} Key: {field.key}."
    children = [
        html.Label(field.label, htmlFor=target, **attributes(data_help=help_text)),
        *widgets,
        html.Div(id=part("error", field.key), className="control-error"),
    ]
    if field.kind in ("file", "table"):
        children += [
            html.Div(id=part("panel", field.key)),
            dcc.Store(id={"panel": field.key, "store": "request"}),
        ]
    return children


def _control(field: Setting, problem: Problem) -> html.Div:
    return html.Div(
        members(field, problem),
        id=part("control", field.key),
        className=f"control control-{field.kind}",
        **attributes(data_field=field.key, data_label=field.label),
    )


def _box(field: Setting) -> list[Any]:
    blank = field.blank if field.optional or field.kind == "list" else None
    return [text_box(part("input", field.key), placeholder=blank)]


def _switch(field: Setting) -> list[Any]:
    return [dbc.Switch(id=part("input", field.key))]


def _choice(field: Setting) -> list[Any]:
    choices = ({"": field.blank} if field.optional else {}) | dict(field.choices)
    return [select(part("input", field.key), choices)]


def _file(field: Setting) -> list[Any]:
    several = getattr(field.model, "several", False)
    prompt = f"Drop {'the files' if several else 'a file'} here, or browse"
    widgets = [
        link_button("Paste", part("paste", field.key), f"Paste: {field.label}"),
        upload(part("upload", field.key), html.Button(prompt, className="drop-prompt"), several),
    ]
    if issubclass(field.model, Pattern):
        choices, name = {"": "Or reuse an earlier upload…"}, f"Reuse a pattern: {field.label}"
        widgets.append(select(part("reuse", field.key), choices, name=name, class_name="d-none"))
    return widgets


def _table(field: Setting) -> list[Any]:
    remove = "Remove the row that was last edited, or else the last row"
    tools = [
        button("Add row", part("add-row", field.key)),
        button("Remove row", part("remove-row", field.key), title=remove),
        upload(part("upload", field.key), dbc.Button("Load CSV", color="quiet", size="sm"), False),
    ]
    return [
        html.Div(id=part("grid", field.key), className="cells"),
        html.Div(tools, className="button-row"),
    ]


_WIDGETS: dict[str, Callable[[Setting], list[Any]]] = {
    "switch": _switch,
    "choice": _choice,
    "file": _file,
    "table": _table,
}
