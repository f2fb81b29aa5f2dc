"""One-off requests from the page: examples, links, files, and clicks that change the design."""

import re
from collections.abc import Callable
from typing import Any

from dash import dcc

from arraydash import problems
from arraydash.errors import InputError
from arraydash.inputs.display import Display
from arraydash.jobs import job_status
from arraydash.workbench.messages import (
    Answer,
    BoxRequest,
    ClickRequest,
    CommandRequest,
    DesignRequest,
    DragRequest,
    FoundJob,
    JobNews,
    KeyRequest,
    LassoRequest,
    Opened,
    OpenRequest,
    Parcel,
    ReadAnswer,
    ReadRequest,
    Request,
    Rivals,
    TokenRequest,
    TurnRequest,
)

from . import import_panel, managers, sharing, sweeps, uploads
from .answers import (
    answering,
    changed,
    design_of,
    parcel,
    problem_of,
    sketch_of,
    update,
)
from .jobs import search_token
from .readings import knob_setting
from .runs import present_run

_OUTLINE_POINTS = 1000


@answering
def command(request: CommandRequest) -> Answer:
    return COMMANDS[request["command"]](request)


def _example(request: KeyRequest) -> Parcel:
    problem = problem_of(request)
    if request["key"] not in problem.examples:  # the name becomes part of a path
        raise InputError("There is no such example.")
    return parcel(problem.example(request["key"]))


def _read(request: ReadRequest) -> ReadAnswer:
    if uploads.needs_job([request]):
        return {"needsJob": True}
    return uploads.read(request)


def _open(request: OpenRequest) -> Opened:
    files = request["files"]
    is_export = len(files) == 1 and files[0]["name"].lower().endswith(".zip")
    if uploads.needs_job(files, ".toml" if is_export else ""):  # its tables are not read
        return {"needsJob": True}
    return sharing.open_files(request)


def _click(request: ClickRequest) -> Parcel:
    click = problem_of(request).plots[request["key"]].on_click
    return changed(click(design_of(request), request["x"], request["y"]) if click else {})


def _box(request: BoxRequest) -> Parcel:
    box = problem_of(request).plots[request["key"]].on_box
    x, y = ((min(ends), max(ends)) for ends in (request["x"], request["y"]))
    return changed(box(design_of(request), x, y) if box else {})


def _lasso(request: LassoRequest) -> Parcel:
    lasso, x, y = problem_of(request).plots[request["key"]].on_lasso, request["x"], request["y"]
    every = len(x) // _OUTLINE_POINTS + 1
    return changed(lasso(design_of(request), x[::every], y[::every]) if lasso else {})


def _drag(request: DragRequest) -> Parcel:
    find = problem_of(request).plots[request["key"]].handles
    handle = (find(sketch_of(request)) if find else [])[request["handle"]]
    return changed(handle.move(float(request["value"])))


def _turn(request: TurnRequest) -> Parcel:
    """The knob's number may be text, in any unit of its kind."""
    find, design = problem_of(request).knobs, design_of(request)
    knob = (find(design) if find else [])[int(request["key"])]
    value = Display.of(design).read(knob_setting(knob), request["value"])
    return changed(knob.turn(float(value)))


def _act(request: KeyRequest) -> Parcel:
    return changed(
        problem_of(request).actions[int(request["key"])].apply(present_run(request).result)
    )


def _rivals(request: DesignRequest) -> Rivals:
    design = design_of(request)
    paper, ours = (design.replace(**each) for each in problem_of(request).rivals(design))
    return {"paper": paper.values(), "ours": ours.values(), "name": problem_of(request).rival_name}


def _hand_over(request: KeyRequest) -> Parcel:
    antenna, taker = problem_of(request).antenna, problems.find(request["key"])
    if antenna is None or taker.antenna_key is None:
        raise InputError("That page takes no pattern from this one.")
    pattern = antenna(present_run(request).result).model_dump(mode="json")
    return {"problem": taker.key, "changes": {taker.antenna_key: pattern}}


def _theory(request: Request) -> Answer:
    # Dash sets an equation apart only if its dollars have lines of their own.
    text = re.sub(r"(?ms)^\$\$\s*(.+?)\s*\$\$$", "$$\n\\1\n$$", problem_of(request).theory())
    return {"props": [update("theory", children=dcc.Markdown(text, mathjax=True))]}


def _find_job(request: TokenRequest) -> FoundJob:
    found = managers.standing(request["token"])
    if found is None:
        return {}
    if not found.is_over:
        return {"step": {"fraction": found.fraction, "stage": found.stage}}
    end: JobNews = {"error": found.ended} if found.ended else {}
    return {"end": job_status.answer(request["token"]) or end}


def _stop_search(request: TokenRequest) -> Answer:
    job_status.ask_to_stop(search_token(request["token"]))
    return {}


def _stop_job(request: TokenRequest) -> Answer:
    managers.cancel(request["token"])
    return {}


COMMANDS: dict[str, Callable[[Any], Answer]] = {
    "example": _example,
    "open": _open,
    "read": _read,
    "panel": import_panel.panel,
    "link": sharing.link,
    "followLink": sharing.follow_link,
    "python": sharing.script,
    "click": _click,
    "box": _box,
    "lasso": _lasso,
    "drag": _drag,
    "act": _act,
    "turn": _turn,
    "rivals": _rivals,
    "handOver": _hand_over,
    "theory": _theory,
    "sweepPlot": sweeps.plot,
    "findJob": _find_job,
    "stopSearch": _stop_search,
    "stopJob": _stop_job,
}
