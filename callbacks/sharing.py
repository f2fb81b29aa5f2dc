"""Designs that leave the page or come to it: links, scripts, exports and opened files."""

import json
from pathlib import PureWindowsPath
from typing import Any

from dash import Input, Output, callback

from arraydash.errors import InputError
from arraydash.inputs import cost
from arraydash.inputs.design_file import DESIGN_NAME, to_toml
from arraydash.inputs.settings import settings
from arraydash.patterns import Pattern
from arraydash.plots.convert import plotted_data
from arraydash.problems import find
from arraydash.results.bundle import exports
from arraydash.results.csv_file import to_csv
from arraydash.workbench import session, share
from arraydash.workbench.ids import part
from arraydash.workbench.messages import (
    DesignMessage,
    DesignRequest,
    ExportRequest,
    LinkRequest,
    NamedRequest,
    OpenRequest,
    SessionState,
    SharedText,
)

from . import uploads
from .answers import Download, answered, design_of, problem_of, whole_design
from .edits import DESIGN
from .runs import present_run

_WITH = "&w="
_DESIGN_FILES = (".toml", ".zip")
_SHARED_TEXT = Output("shared-text", "data", allow_duplicate=True)


@callback(_SHARED_TEXT, Input("copy-link", "n_clicks"), DESIGN, prevent_initial_call=True)
def make_link(_: int, request: NamedRequest) -> SharedText:
    """Make a link that holds the design, its name and its pins."""
    return answered(_link, request)


@callback(_SHARED_TEXT, Input("copy-python", "n_clicks"), DESIGN, prevent_initial_call=True)
def make_script(_: int, request: DesignRequest) -> SharedText:
    """Make a Python script that solves the design."""
    return answered(_script, request)


@callback(
    Output(part("reply", "link"), "data"),
    Input(part("request", "link"), "data"),
    prevent_initial_call=True,
)
def follow_link(request: LinkRequest) -> DesignMessage:
    """Open the design in a link."""
    return answered(_linked_design, request)


@callback(
    Output(part("reply", "open"), "data"),
    Input(part("request", "open"), "data"),
    prevent_initial_call=True,
)
def open_design(request: OpenRequest) -> DesignMessage:
    """Open small files at once. For large ones the script starts `jobs.read_job`."""

    def open_if_small(request: OpenRequest) -> DesignMessage:
        files = request["files"]
        if len(files) == 1 and files[0]["name"].lower().endswith(".zip"):
            is_costly = cost.is_costly_design(uploads.content(files[0], files[0]["name"]))
        else:
            is_costly = uploads.needs_job(files)
        return {"needsJob": True} if is_costly else open_files(request)

    return answered(open_if_small, request)


def _link(request: NamedRequest) -> SharedText:
    state: SessionState = {
        "name": request.get("name", ""),
        "pins": request.get("pins", []),
        "own": request.get("own", []),
    }
    text, document = (
        share.to_link(design_of(request)),
        session.to_document(state, request["values"]),
    )
    remark = "It holds the design, its data and its pins."
    if not (packed := share.pack(document)):
        packed = share.pack(document | {"pins": []})
        remark = "It leaves out the pins, which are too large for a link."
    return {
        "link": f"{text}{_WITH}{packed}",
        "title": f"Copy this link to the design. {remark}",
        "remark": f"The link was copied. {remark}",
    }


def _linked_design(request: LinkRequest) -> DesignMessage:
    packed, _, beside = request["link"].partition(_WITH)
    design = share.from_link(packed)
    if not beside:
        return whole_design(design) | {"session": {"own": session.likely_own(design)}}
    return whole_design(design) | {"session": session.from_document(share.unpack(beside), design)}


def _script(request: DesignRequest) -> SharedText:
    return {"script": share.to_script(design_of(request)), "title": "This script gives the result"}


def export(request: ExportRequest) -> Download:
    """Return one of the result's files, or all of them for a zip."""
    name, beside = request["key"], request.get("belongings", {})
    title = beside.get("name", "")
    if name == DESIGN_NAME:
        stem = session.file_stem(title)
        return f"{stem}.toml" if stem else name, to_toml(design_of(request)).encode()
    run = present_run(request)
    chosen = request.get("units")
    files = exports(
        run.result,
        run.solve_seconds,
        run.cached,
        title=title,
        chosen=chosen,
        zip_folders=name != "zip",
    )
    if name == "zip":
        document = session.to_document(beside, request["values"])
        files[session.FILE_NAME] = lambda: json.dumps(document).encode()
        return f"{session.file_stem(title) or request['problem']}.zip", files
    if name not in files:
        raise InputError("This design has no such file. Choose another from the Export menu.")
    return _named(request, name), files[name]()


def plot_data(request: ExportRequest) -> Download:
    """Return a plot's data as a CSV file."""
    figure = problem_of(request).plots[request["key"]].draw(present_run(request).result)
    if figure is None:
        raise InputError("This design has no such plot.")
    return _named(request, f"plot-{request['key']}.csv"), to_csv(plotted_data(figure))


def open_files(request: OpenRequest) -> DesignMessage:
    """Return a design with its name and pins. For a pattern, name the field that could take it."""
    files = request["files"]
    try:
        opened = uploads.read_design(request)
    except InputError:
        if len(files) > 1 or files[0]["name"].lower().endswith(_DESIGN_FILES):
            raise
        return {"offer": _pattern_field(request)}
    named = (each for end in _DESIGN_FILES for each in files if each["name"].lower().endswith(end))
    file = next(named, files[0])
    design = find(opened["problem"]).design.from_values(opened["values"])
    name = PureWindowsPath(file["name"]).name
    found = session.from_file(uploads.content(file, name), name, design)
    return {"problem": design.problem, "values": opened["values"], "session": found}


def _pattern_field(request: OpenRequest) -> str:
    """Return the key of the page's field for a pattern, if that field can read the file."""
    (file,) = request["files"]
    fields = settings(problem_of(request).design).values()
    keys = [f.key for f in fields if f.kind == "file" and issubclass(f.model, Pattern)]
    refused = "Open takes a design file (.toml) or an exported zip."
    if not keys:
        raise InputError(refused)
    key = "element_pattern_file" if "element_pattern_file" in keys else keys[0]
    asked: Any = {"values": {}, **request, **file, "key": key}
    del asked["files"]
    try:
        uploads.read(asked)
    except InputError as error:
        raise InputError(
            f"{refused} This file cannot be used as a pattern either: {error}"
        ) from None
    return key


def _named(request: ExportRequest, name: str) -> str:
    stem = session.file_stem(request.get("belongings", {}).get("name", ""))
    return f"{stem}-{name}" if stem else name
