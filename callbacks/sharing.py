"""Designs that leave the page or come to it: links, scripts, exports and opened files."""

import json
from pathlib import PureWindowsPath
from typing import Any

from arraydash.errors import InputError
from arraydash.inputs.design_file import DESIGN_NAME, to_toml
from arraydash.inputs.settings import settings
from arraydash.patterns import Pattern
from arraydash.plots.convert import plotted_data
from arraydash.problems import find
from arraydash.results.bundle import exports
from arraydash.results.csv_file import to_csv
from arraydash.workbench import belongings, share
from arraydash.workbench.messages import (
    DesignRequest,
    ExportRequest,
    LinkRequest,
    Opened,
    OpenRequest,
    Parcel,
    SharedRequest,
    Text,
)

from . import uploads
from .answers import Download, design_of, parcel, problem_of
from .runs import present_run

_WITH = "&w="
_DESIGN_FILES = (".toml", ".zip")


def link(request: SharedRequest) -> Text:
    design = design_of(request)
    text = share.to_link(design)
    document = belongings.to_document(request.get("belongings", {}), request["values"])
    if packed := share.pack(document):
        return {"text": f"{text}{_WITH}{packed}"}
    packed = share.pack(document | {"pins": []})
    return {"text": f"{text}{_WITH}{packed}", "remark": "Its pins are too large for a link."}


def follow_link(request: LinkRequest) -> Parcel:
    packed, _, beside = request["link"].partition(_WITH)
    design = share.from_link(packed)
    if not beside:
        return parcel(design) | {"belongings": {"own": belongings.likely_own(design)}}
    return parcel(design) | {"belongings": belongings.from_document(share.unpack(beside), design)}


def script(request: DesignRequest) -> Text:
    return {"text": share.to_script(design_of(request))}


def export(request: ExportRequest) -> Download:
    name, beside = request["key"], request.get("belongings", {})
    title = beside.get("name", "")
    if name == DESIGN_NAME:
        stem = belongings.file_stem(title)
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
        document = belongings.to_document(beside, request["values"])
        files[belongings.FILE_NAME] = lambda: json.dumps(document).encode()
        return f"{belongings.file_stem(title) or request['problem']}.zip", files
    if name not in files:
        raise InputError("This design has no such file.")
    return _named(request, name), files[name]()


def plot_data(request: ExportRequest) -> Download:
    figure = problem_of(request).plots[request["key"]].draw(present_run(request).result)
    if figure is None:
        raise InputError("This design has no such plot.")
    return _named(request, f"plot-{request['key']}.csv"), to_csv(plotted_data(figure))


def open_files(request: OpenRequest) -> Opened:
    """A design with what belongs to it; or, for a pattern, the field that could take it."""
    files = request["files"]
    try:
        opened = uploads.open_design(request)
    except InputError:
        if len(files) > 1 or files[0]["name"].lower().endswith(_DESIGN_FILES):
            raise
        return {"offer": _taker(request)}
    named = (each for end in _DESIGN_FILES for each in files if each["name"].lower().endswith(end))
    file = next(named, files[0])
    design = find(opened["problem"]).design.from_values(opened["values"])
    name = PureWindowsPath(file["name"]).name
    found = belongings.from_file(uploads.content(file, name), name, design)
    return {"problem": design.problem, "values": opened["values"], "belongings": found}


def _taker(request: OpenRequest) -> str:
    """The page's field for an element's or an antenna's pattern, if that can read the file."""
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
        raise InputError(f"{refused} Nor is this a pattern that fits: {error}") from None
    return key


def _named(request: SharedRequest, name: str) -> str:
    stem = belongings.file_stem(request.get("belongings", {}).get("name", ""))
    return f"{stem}-{name}" if stem else name
