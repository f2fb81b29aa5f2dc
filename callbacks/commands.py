"""One-off requests from the page: examples, links, exports, and clicks that change the design."""

import re
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from dash import dcc

from arraydash import problems
from arraydash.errors import Changes, InputError
from arraydash.inputs.design_file import DESIGN_NAME, to_toml
from arraydash.jobs import presence
from arraydash.plots.convert import for_browser, plotted_data
from arraydash.results.bundle import exports, to_zip
from arraydash.results.cache import Run
from arraydash.results.csv_file import to_csv
from arraydash.workbench import share
from arraydash.workbench.messages import (
    Answer,
    BoxRequest,
    ClickRequest,
    CommandRequest,
    DesignRequest,
    FoundJob,
    KeyRequest,
    LinkRequest,
    Parcel,
    Request,
    Rivals,
    Text,
    TokenRequest,
    TurnRequest,
)

from . import knobs, sweeps, uploads
from .answers import answering, design_of, download, parcel, problem_of, update
from .view import quick_run


@answering
def command(request: CommandRequest) -> Answer:
    return COMMANDS[request["command"]](request)


def _run(request: DesignRequest) -> Run:
    """The result of the controls as they stand, never an earlier one."""
    design = design_of(request)
    run = quick_run(design, design.fingerprint())
    if run is None:
        raise InputError("This design has no result yet. Run it first.")
    return run


def _example(request: KeyRequest) -> Parcel:
    problem = problem_of(request)
    if request["key"] not in problem.examples:  # the name becomes part of a path
        raise InputError("There is no such example.")
    return parcel(problem.example(request["key"]))


def _follow_link(request: LinkRequest) -> Parcel:
    return parcel(share.from_link(request["link"]))


def _link(request: DesignRequest) -> Text:
    return {"text": share.to_link(design_of(request))}


def _python(request: DesignRequest) -> Text:
    return {"text": share.to_script(design_of(request))}


def _export(request: KeyRequest) -> Answer:
    name = request["key"]
    if name == DESIGN_NAME:
        return download(name, to_toml(design_of(request)).encode())
    run = _run(request)
    files = exports(run.result, run.solve_seconds, run.cached)
    if name == "zip":
        return download(f"{request['problem']}.zip", to_zip(files))
    if name not in files:
        raise InputError("This design has no such file.")
    return download(name, files[name]())


def _plot_data(request: KeyRequest) -> Answer:
    figure = problem_of(request).plots[request["key"]].draw(_run(request).result)
    if figure is None:
        raise InputError("This design has no such plot.")
    return download(f"plot-{request['key']}.csv", to_csv(plotted_data(figure)))


def _changed(changes: Changes) -> Parcel:
    return {"changes": for_browser(dict(changes))}


def _click(request: ClickRequest) -> Parcel:
    click = problem_of(request).plots[request["key"]].on_click
    return _changed(click(design_of(request), request["x"], request["y"]) if click else {})


def _box(request: BoxRequest) -> Parcel:
    box = problem_of(request).plots[request["key"]].on_box
    x, y = ((min(ends), max(ends)) for ends in (request["x"], request["y"]))
    return _changed(box(design_of(request), x, y) if box else {})


def _turn(request: TurnRequest) -> Parcel:
    return _changed(knobs.turn(request))


def _act(request: KeyRequest) -> Parcel:
    return _changed(problem_of(request).actions[int(request["key"])].apply(_run(request).result))


def _rivals(request: DesignRequest) -> Rivals:
    design = design_of(request)
    paper, ours = (design.replace(**each) for each in problem_of(request).rivals(design))
    return {"paper": paper.values(), "ours": ours.values(), "name": problem_of(request).rival_name}


def _hand_over(request: KeyRequest) -> Parcel:
    antenna, taker = problem_of(request).antenna, problems.find(request["key"])
    if antenna is None or taker.antenna_key is None:
        raise InputError("That page takes no pattern from this one.")
    pattern = antenna(_run(request).result).model_dump(mode="json")
    return {"problem": taker.key, "changes": {taker.antenna_key: pattern}}


def _theory(request: Request) -> Answer:
    # Dash sets an equation apart only if its dollars have lines of their own.
    text = re.sub(r"(?ms)^\$\$\s*(.+?)\s*\$\$$", "$$\n\\1\n$$", problem_of(request).theory())
    return {"props": [update("theory", children=dcc.Markdown(text, mathjax=True))]}


def _find_job(request: TokenRequest) -> FoundJob:
    found = presence.find(request["token"])
    return {"presence": asdict(found) if found else None}


def _stop_job(request: TokenRequest) -> Answer:
    presence.ask_to_stop(request["token"])
    return {}


COMMANDS: dict[str, Callable[[Any], Answer]] = {
    "example": _example,
    "open": uploads.open_design,
    "read": uploads.read,
    "panel": uploads.panel,
    "link": _link,
    "followLink": _follow_link,
    "python": _python,
    "export": _export,
    "plotData": _plot_data,
    "click": _click,
    "box": _box,
    "act": _act,
    "turn": _turn,
    "rivals": _rivals,
    "handOver": _hand_over,
    "theory": _theory,
    "sweepPlot": sweeps.plot,
    "sweepData": sweeps.export,
    "findJob": _find_job,
    "stopJob": _stop_job,
}
