"""Reads what users drop in, and shows what was read: the import panel."""

import base64
import hashlib
from collections.abc import Sequence
from pathlib import PureWindowsPath
from typing import Any

import dash_bootstrap_components as dbc
from dash import dcc, html

from arraydash.errors import InputError, shown
from arraydash.inputs.design import input_errors
from arraydash.inputs.design_file import read_document
from arraydash.inputs.settings import Setting, settings
from arraydash.inputs.upload import AmbiguousFileError, Option, Upload, check_size
from arraydash.plots.convert import CONFIG, for_browser
from arraydash.problems import from_document
from arraydash.results import store
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.messages import (
    DesignRequest,
    File,
    OpenRequest,
    Panel,
    PanelRequest,
    Parcel,
    ReadAnswer,
    ReadRequest,
    Source,
    Values,
)

from .answers import design_of, parcel, problem_of
from .cards import action

_PREVIEW = {"margin": {"l": 44, "r": 8, "t": 6, "b": 36}, "showlegend": False, "uirevision": None}


def read(request: ReadRequest) -> ReadAnswer:
    """A file for one of the design's fields. The answer's ``changes`` put it in.

    Its ``source`` says how the file was read. Sent back with other choices, it is read again.
    """
    field = settings(problem_of(request).design)[request["key"]]
    name = _plain_name(request["name"])
    data = _content(request, name)
    if field.kind == "table":
        with input_errors(field.model, f"{name}: "):
            changes = field.model.read(data, name, request["values"])
        changes[field.key] = changes.pop("rows")
        return {"changes": _checked(request, field, for_browser(changes), name)}
    choices = request.get("choices", {})
    try:
        with input_errors(field.model, f"{name}: "):
            upload, options = field.model.offer(data, name, choices)
    except AmbiguousFileError as question:
        if not question.options:
            raise
        source = _source(data, name, choices, question.options)
        return {"source": source | {"question": question.asked}}
    changes = _checked(request, field, {field.key: upload.model_dump(mode="json")}, name)
    return {"changes": changes, "source": _source(data, name, choices, options)}


def panel(request: PanelRequest) -> Panel:
    """What a field holds, and the choices in reading it or the question that it raises."""
    field = settings(problem_of(request).design)[request["key"]]
    source = request.get("source")
    options = [_option(field.key, Option(**each)) for each in source["options"]] if source else []
    if source and "question" in source:
        question = html.Div(source["question"], className="note note-warning")
        content: list[Any] = [
            _title(source["name"], action("Cancel", "dropQuestion", field.key)),
            question,
        ]
        return {"children": html.Div([*content, *options], className="import-panel")}
    with input_errors(field.model):
        upload = field.model.model_validate(request["value"])
    content = [_title(upload.name, action("Remove", "removeFile", field.key)), *_summary(upload)]
    content += [html.Div(doubt, className="note note-warning") for doubt in upload.doubts()]
    if source and options and upload.doubts() and not source["confirmed"]:
        content.append(action("Confirm these choices", "confirmChoices", field.key))
    if options:
        content.append(html.Details([html.Summary("How it is read"), *options], open=True))
    return {"children": html.Div(content, className="import-panel")}


def open_design(request: OpenRequest) -> Parcel:
    """A design file or an exported zip, chosen together with the data files that it names."""
    files = {_plain_name(file["name"]): file for file in request["files"]}
    designs = [name for name in files if name.lower().endswith((".toml", ".zip"))] or list(files)
    if len(designs) > 1:
        raise InputError("Choose one design file or zip, with the data files that it names.")

    def read_file(path: str) -> bytes:
        name = _plain_name(path)
        if name not in files:
            raise InputError(f"choose {shown(name)} together with the design file.")
        return _content(files[name], name)

    return parcel(from_document(read_document(read_file(designs[0]), designs[0]), read_file))


def _plain_name(path: str) -> str:
    return PureWindowsPath(path).name[-200:] or "data"


def _content(file: File, name: str) -> bytes:
    data: bytes | None
    if "text" in file:
        data = file["text"].encode(errors="replace")
    elif "contents" in file:
        data = base64.b64decode(file["contents"].partition(";base64,")[2])
    elif (data := store.get(f"upload:{file['digest']}")) is None:
        raise InputError(f"The server no longer holds {name}. Drop it in again to change this.")
    check_size(len(data), name)
    return data


def _source(data: bytes, name: str, choices: Values, options: Sequence[Option]) -> Source:
    digest = hashlib.sha256(data).hexdigest()
    if options:
        store.put(f"upload:{digest}", data)
    return {
        "name": name,
        "digest": digest,
        "choices": choices,
        "options": [*map(vars, options)],
        "confirmed": all(option.key in choices for option in options),
    }


def _checked(request: DesignRequest, field: Setting, changes: Values, name: str) -> Values:
    """A file that the design cannot take is refused. Faults in other fields are not its own."""
    try:
        design_of(request, request["values"] | changes)
    except InputError as error:
        if error.key in changes:
            raise InputError(f"{name}: {error}", field.key) from None
    return changes


def _title(name: str, button: html.Button) -> html.Div:
    return html.Div([html.Strong(name, title=name), button], className="import-title")


def _summary(upload: Upload) -> list[Any]:
    facts = html.Ul([html.Li(fact) for fact in upload.facts()])
    figure = upload.preview()
    if figure is None:
        return [facts]
    config: Any = CONFIG | {"displayModeBar": False}
    layout = figure["layout"] | _PREVIEW
    layout["font"] = layout["font"] | {"size": 10}
    small = for_browser(figure | {"layout": layout})
    graph = dcc.Graph(figure=small, config=config, responsive=True)
    return [html.Div(graph, className="graph"), facts]


def _option(key: str, option: Option) -> html.Div:
    name = f"{key}/{option.key}"
    value: Any = option.value
    control: Any
    if option.kind == "switch":
        control = dbc.Switch(id=part("option", name), value=bool(value))
    elif option.kind == "number":
        control = dbc.Input(
            id=part("option", name), value=value, type="number", step="any", size="sm", debounce=500
        )
    else:
        offered: Any = [{"label": text, "value": each} for each, text in option.choices.items()]
        control = dbc.Select(
            offered, value, id=part("option", name), size="sm", placeholder="Choose"
        )
    label = html.Label(option.label, htmlFor=in_html("option", name))
    return html.Div([label, control], className="control-head")
