"""Reads what users drop in, and notes for the import panel how it was read."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Any

from dash import ALL, MATCH, Input, Output, callback
from flask import Response, jsonify
from flask import request as http

from arraydash.as_built.uploads.port_names import natural
from arraydash.errors import InputError, explained, shown
from arraydash.inputs import cost, quantities, rows
from arraydash.inputs.archive import zipped
from arraydash.inputs.column_map import (
    AS_READ,
    IGNORE,
    MAX_SHOWN_COLUMNS,
    SHOWN_ROWS,
    ColumnMap,
    importing,
)
from arraydash.inputs.design import input_errors
from arraydash.inputs.design_file import read_document
from arraydash.inputs.settings import Setting, settings
from arraydash.inputs.text import decode
from arraydash.inputs.upload import (
    MAX_FILE_BYTES,
    MAX_SET_BYTES,
    AmbiguousFileError,
    Option,
    check_size,
    import_file,
)
from arraydash.inputs.workbook import is_workbook
from arraydash.plots.convert import for_browser
from arraydash.problems import from_document
from arraydash.results import store
from arraydash.workbench.ids import part
from arraydash.workbench.messages import (
    DesignMessage,
    DesignRequest,
    File,
    OpenRequest,
    PanelRequest,
    ReadAnswer,
    ReadRequest,
    Source,
    Values,
)
from arraydash.workbench.readings import numbers

from .answers import answered, design_of, display_of, problem_of, triggered, whole_design
from .components import layouts
from .edits import DESIGN

_NEAREST = "nearest"


@callback(
    Output(part("reply", "read"), "data"),
    Input(part("request", "read"), "data"),
    prevent_initial_call=True,
)
def read_file(request: ReadRequest) -> ReadAnswer:
    """Read a small file at once. For a large one the script starts `jobs.read_job`."""

    def read_if_small(request: ReadRequest) -> ReadAnswer:
        return {"needsJob": True} if needs_job([request]) else read(request)

    return answered(read_if_small, request)


@callback(
    Output({"panel": MATCH}, "children"),
    Input({"panel": MATCH, "store": "request"}, "data"),
    prevent_initial_call=True,
)
def show_import_panel(request: PanelRequest) -> Any:
    """Show what a field holds, or the question that its file has raised."""
    field, source = settings(problem_of(request).design)[request["key"]], request.get("source")
    if source and "question" in source:
        return layouts.import_panel.question_panel(field.key, source)
    if field.kind == "table":
        return layouts.import_panel.table_panel(field.key, source) if source else None
    if not request["value"]:
        return None
    try:
        with explained(), input_errors(field.model):
            upload = field.model.model_validate(request["value"])
            if frequency_ghz := _in_gigahertz(request.get("frequency")):
                upload = upload.tuned(frequency_ghz)
            return layouts.import_panel.file_panel(field.key, upload, source)
    except InputError as error:
        return layouts.import_panel.unreadable_panel(field.key, str(error))


@callback(
    Output("paste-dialog", "is_open", allow_duplicate=True),
    Output("paste-title", "children"),
    Output("paste-text", "value"),
    Output("paste-confirm", "value"),
    Input({"paste": ALL}, "n_clicks"),
    DESIGN,
    prevent_initial_call=True,
)
def open_paste_dialog(_: Any, request: DesignRequest) -> tuple[bool, str, str, str]:
    """Open an empty dialog for a field's data. Its button carries the field's key."""
    key, _ = triggered()
    label = settings(problem_of(request).design)[key].label
    return True, f"{label}: paste columns from a spreadsheet or a text file", "", key


def receive() -> Response:
    """Store a file's bare bytes, and answer with the digest by which requests then name it."""
    if http.mimetype != "application/octet-stream":  # which no other site's page may send
        return Response(status=415)
    http.max_content_length = MAX_SET_BYTES  # a zip of ports may be larger than any other request
    digest = hashlib.sha256(data := http.get_data(cache=False)).hexdigest()
    with store.patiently(20):
        if not store.is_away() and store.put(f"upload:{digest}", data):
            return jsonify(digest=digest)
    return jsonify(error="Its cache is full, or cannot be reached. Try again later.")


def needs_job(files: Sequence[File]) -> bool:
    """Say whether reading these would hold up the web worker, and so other users' sliders."""
    each_file = (each for file in files for each in file.get("files") or [file])
    return cost.is_costly(content(each, _plain_name(each["name"])) for each in each_file)


def read(request: ReadRequest) -> ReadAnswer:
    """Read a file for one of the design's fields. The answer's ``changes`` put it in the design.

    Its ``source`` says how the file was read. Sent back with other choices, it is read again.
    """
    # A reader may go by the design's values, such as its frequency, so it gets them as numbers.
    request["values"] = numbers(display_of(request), request["values"])
    field = settings(problem_of(request).design)[request["key"]]
    name = _plain_name(request["name"])
    limit = field.model.max_bytes if field.kind == "file" else MAX_FILE_BYTES
    data, asked = content(request, name, limit), _asked_choices(request)
    choices = {
        key: value for key, value in asked.items() if (key, value) != ("frequency", _NEAREST)
    }
    with importing(choices, name) as opened:
        try:
            changes, options = _changes(request, field, data, name, choices)
        except InputError as error:
            is_question = isinstance(error, AmbiguousFileError) and bool(error.options)
            # Other meanings for the columns may help, unless another kind of choice failed.
            can_be_remapped = request.get("mayAsk") and opened.column_map and not choices
            if not is_question and not can_be_remapped:
                raise
            source = _source(
                field, data, name, asked, getattr(error, "options", ()), opened.column_map
            )
            source["question"] = getattr(error, "asked", str(error))
            return {"source": source}
    source = _source(field, data, name, asked, options, opened.column_map)
    return {"changes": _checked(request, field, changes, name), "source": source}


def _asked_choices(request: ReadRequest) -> Values:
    """Return the choices for reading a file, with the one that the user has just made."""
    choices = dict(request.get("choices", {}))
    for option, value in request.get("newChoice", {}).items():
        choices[option] = value
        if value is None or value == "":
            del choices[option]
        if option.startswith("column"):  # the unit of one column says nothing of another's
            choices.pop("scale", None)
    return choices


def _changes(
    request: ReadRequest, field: Setting, data: bytes, name: str, choices: Values
) -> tuple[Values, Sequence[Option]]:
    with input_errors(field.model, f"{name}: "):
        if field.kind == "table":
            changes = field.model.read(data, name, request["values"])
            changes[field.key] = changes.pop("rows")
            return for_browser(changes), ()
        near_ghz = _in_gigahertz(request["values"].get("frequency_ghz"))
        taken = import_file(field.model, data, name, choices | {"near_ghz": near_ghz})
    follows = field.model.has_frequencies and near_ghz
    options = [
        _following(option, choices) if follows and option.key == "frequency" else option
        for option in taken.options
    ]
    return {field.key: taken.upload.model_dump(mode="json")}, options


def _following(option: Option, choices: Values) -> Option:
    value = option.value if "frequency" in choices else _NEAREST
    return replace(
        option, value=value, choices={_NEAREST: "Nearest the design's", **option.choices}
    )


def read_design(request: OpenRequest) -> DesignMessage:
    """Read a design file or an exported zip, together with the data files that it names."""
    files = {_plain_name(file["name"]): file for file in request["files"]}
    designs = [name for name in files if name.lower().endswith(".toml")]
    designs = designs or [name for name in files if name.lower().endswith(".zip")] or list(files)
    if len(designs) > 1:
        raise InputError("Choose one design file or zip, with the data files that it names.")

    def named_file(path: str) -> bytes:
        name = _plain_name(path)
        if name not in files:
            raise InputError(f"choose {shown(name)} together with the design file.")
        return content(files[name], name)

    document = read_document(content(files[designs[0]], designs[0], MAX_FILE_BYTES), designs[0])
    return whole_design(from_document(document, named_file))


def _in_gigahertz(value: object) -> float | None:
    """Read the page's frequency, which may be typed text, empty or wrong."""

    def no_size(unit: str) -> float:
        raise InputError(unit)

    try:
        frequency_ghz = quantities.read(str(value), "GHz", no_size)
    except InputError:
        return None
    return frequency_ghz if 0 < frequency_ghz < 1e9 else None


def _plain_name(path: str) -> str:
    return PureWindowsPath(path).name[-200:] or "data"


def content(file: File, name: str, limit: int = MAX_SET_BYTES) -> bytes:
    """Return a file's bytes. The reader of a design's data file applies that field's own limit."""
    data: bytes | None
    if "text" in file:
        data = file["text"].encode(errors="replace")
    elif "contents" in file:
        data = base64.b64decode(file["contents"].partition(";base64,")[2])
    elif "files" in file:
        named = {_plain_name(each["name"]): each for each in file["files"] if "files" not in each}
        # A browser gives files in the order in which they loaded.
        in_order = sorted(named, key=lambda own: (natural(own.casefold()), own))
        data = zipped({own: content(named[own], own) for own in in_order})
    elif (data := store.get(f"upload:{file['digest']}")) is None:
        raise InputError(f"The server no longer holds {name}. Drop it in again to change this.")
    check_size(len(data), name, limit)
    return data


def _source(
    field: Setting,
    data: bytes,
    name: str,
    choices: Values,
    options: Sequence[Option],
    column_map: ColumnMap | None,
) -> Source:
    own = {option.key: option for option in options}
    columns = _column_options(field, column_map, own) if column_map else {}
    options = [*(option for key, option in own.items() if key not in columns), *columns.values()]
    digest = hashlib.sha256(data).hexdigest()
    if options and store.get(f"upload:{digest}") is None:
        store.put(f"upload:{digest}", data)
    source: Source = {
        "name": name,
        "digest": digest,
        "choices": choices,
        "options": [*map(vars, options)],
        "confirmed": all(option.key in choices for option in options),
    }
    if column_map:
        first = [[row[at] or "–" for row in column_map.rows] for at in range(len(columns))]
        source["cells"] = dict(zip(columns, map(",  ".join, first), strict=True))
        source["doubts"] = column_map.warnings()
    elif not is_workbook(data):
        lines = [" ".join(line.split())[:80] for line in decode(data[:4000]).splitlines()]
        source["lines"] = list(filter(None, lines))[: SHOWN_ROWS + 1]
    return source


def _column_options(
    field: Setting, column_map: ColumnMap, asked: Mapping[str, Option]
) -> dict[str, Option]:
    """Return an option for each column: what it was taken for, and what else it could be."""
    meanings = rows.meanings(field.model) if field.kind == "table" else field.model.meanings
    found = {}
    for at, header in enumerate(column_map.headers[:MAX_SHOWN_COLUMNS]):
        key, value = f"columns.{at + 1}", column_map.chosen.get(at, AS_READ)
        offered = {AS_READ: column_map.taken_for(at) if value == AS_READ else "as the file has it"}
        offered |= {each: each for each in (*meanings, value, IGNORE) if each != AS_READ}
        option = asked.get(key) or Option(key, "", "choice", value, offered)
        found[key] = replace(option, label=header[:200] or f"Column {at + 1}")
    return found


def _checked(request: DesignRequest, field: Setting, changes: Values, name: str) -> Values:
    """Return the changes, or refuse a file that the design cannot take. Other faults may stay."""
    try:
        design_of(request, request["values"] | changes)
    except InputError as error:
        if error.key in changes:
            raise InputError(f"{name}: {error}", field.key) from None
    return changes
