"""A design's controls, made from its fields. The page's script gives them their values."""

from collections.abc import Callable
from typing import Any

import dash_ag_grid as dag
import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.inputs.settings import Setting, settings
from arraydash.inputs.upload import MAX_FILE_BYTES
from arraydash.patterns import Pattern
from arraydash.results.problem import Problem
from arraydash.workbench.ids import in_html, part

from .arrangement import Arrangement
from .shell import attributes, button


def controls(problem: Problem, page: Arrangement) -> list[html.Details]:
    groups: dict[str, list[Any]] = {}
    for field in settings(problem.design).values():
        groups.setdefault(field.group, []).append(_control(field))
        if field.key == page.knobs_after:
            groups[field.group].append(html.Div(id=part("knobs")))
    return [
        html.Details([html.Summary(title), *members], open=title in page.open_groups)
        for title, members in groups.items()
    ]


def drop_zone(kind: str, key: str, content: Any, multiple: bool = False) -> dcc.Upload:
    return dcc.Upload(
        content,
        id=part(kind, key),
        max_size=MAX_FILE_BYTES,
        multiple=multiple,
        className="drop-zone",
        className_active="drop-zone dragging",
        style_active={},
    )


def _control(field: Setting) -> html.Div:
    error = html.Div(id=part("error", field.key), className="control-error")
    return html.Div(
        [*_BUILDERS[field.kind](field), error],
        id=part("control", field.key),
        className=f"control control-{field.kind}",
        hidden=True,
        **attributes(data_label=field.title, data_field=field.key),
    )


def _head(field: Setting, *beside: Any) -> html.Div:
    target = None if field.kind in ("file", "table") else in_html("input", field.key)
    text = f"{field.help} Key: {field.key}."
    note = html.Span(
        "?",
        className="help",
        tabIndex=0,
        role="note",
        **attributes(aria_label=text, data_help=text),
    )
    return html.Div(
        [html.Label(field.label, htmlFor=target), note, *beside], className="control-head"
    )


def _box(field: Setting, **props: Any) -> list[Any]:
    box = dbc.Input(
        id=part("input", field.key),
        placeholder=field.blank if field.optional or field.kind == "list" else None,
        debounce=True,
        size="sm",
        **props,
    )
    return [box, html.Span(field.unit, className="unit")]


def _number(field: Setting) -> list[Any]:
    # The box takes any value; the slider's own would snap it to a step.
    head = _head(field, *_box(field, type="number", step="any"))
    if not field.slider:
        return [head]
    start, stop, step = field.slider
    slider = dcc.Slider(
        start,
        stop,
        step,
        value=start,
        id=part("slider", field.key),
        marks=None,
        updatemode="drag",
        allow_direct_input=False,
    )
    return [head, slider]


def _list(field: Setting) -> list[Any]:
    return [_head(field, *_box(field, type="text"))]


def _switch(field: Setting) -> list[Any]:
    return [_head(field, dbc.Switch(id=part("input", field.key), value=False))]


def _choice(field: Setting) -> list[Any]:
    options: Any = [{"label": label, "value": value} for value, label in field.choices.items()]
    return [_head(field, dbc.Select(options, id=part("input", field.key), size="sm"))]


def _file(field: Setting) -> list[Any]:
    prompt = html.Button("Drop a file here, or browse", type="button", className="drop-prompt")
    parts = [
        _head(field, button("Paste", "paste", field.key, look="btn btn-link btn-sm")),
        drop_zone("upload", field.key, prompt),
    ]
    if issubclass(field.model, Pattern):
        reuse = dbc.Select(id=part("reuse", field.key), size="sm", class_name="d-none")
        parts.append(html.Div(reuse, **attributes(data_label=f"Reuse a pattern: {field.label}")))
    return [*parts, html.Div(id=part("panel", field.key))]


def _table(field: Setting) -> list[Any]:
    number = {"headerName": "#", "valueGetter": {"function": "params.node.rowIndex + 1"}}
    grid = dag.AgGrid(
        id=part("grid", field.key),
        rowData=[],
        columnDefs=[
            number | {"editable": False, "width": 30, "cellClass": "row-number"},
            *map(_column, settings(field.model).values()),
        ],
        defaultColDef={"editable": True, "sortable": False, "resizable": False},
        dashGridOptions={
            "rowHeight": 26,
            "headerHeight": 46,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "suppressMovableColumns": True,
            "suppressScrollOnNewData": True,
            "animateRows": False,
            "localeText": {"noRowsToShow": field.blank},
        },
    )
    load = html.Button("Load CSV", type="button", className="btn btn-quiet btn-sm")
    tools = [
        button("Add row", "addRow", field.key),
        button("Remove row", "removeRow", field.key, title="The selected row, or else the last"),
        drop_zone("upload", field.key, load),
    ]
    return [_head(field), grid, html.Div(tools, className="button-row")]


def _column(column: Setting) -> dict[str, Any]:
    kinds: dict[str, dict[str, Any]] = {
        "switch": {"cellDataType": "boolean"},
        "choice": {
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": list(column.choices)},
        },
    }
    return {
        "field": column.key,
        "headerName": column.title,
        "headerTooltip": column.help,
        "wrapHeaderText": True,
        "flex": 1,
        "minWidth": 50,
        **kinds.get(column.kind, {"cellDataType": "number"}),
    }


_BUILDERS: dict[str, Callable[[Setting], list[Any]]] = {
    "integer": _number,
    "number": _number,
    "list": _list,
    "switch": _switch,
    "choice": _choice,
    "file": _file,
    "table": _table,
}
