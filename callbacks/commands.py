"""One-off requests from the page: examples, links, exports, and clicks that change the design."""

import re
from collections.abc import Callable
from dataclasses import asdict

from dash import dcc

from arraydash import problems
from arraydash.errors import InputError
from arraydash.inputs.design_file import DESIGN_NAME, to_toml
from arraydash.jobs import presence
from arraydash.plots.convert import for_browser, plotted_data
from arraydash.results.bundle import exports, to_zip
from arraydash.results.cache import Run
from arraydash.results.csv_file import to_csv
from arraydash.results.problem import Changes
from arraydash.workbench import share

from . import knobs, sweeps, uploads
from .messages import Message, answering, design_of, download, problem_of, update
from .view import quick_run


@answering
def command(request: Message) -> Message:
    return _COMMANDS[request["command"]](request)


def _run(request: Message) -> Run:
    """The result of the controls as they stand, never an earlier one."""
    run = quick_run(design_of(request))
    if run is None:
        raise InputError("This design has no result yet. Run it first.")
    return run


def _example(request: Message) -> Message:
    problem = problem_of(request)
    if request["key"] not in problem.examples:  # the name becomes part of a path
        raise InputError("There is no such example.")
    return {"problem": problem.key, "values": problem.example(request["key"]).values()}


def _follow_link(request: Message) -> Message:
    design = share.from_link(request["link"])
    return {"problem": design.problem, "values": design.values()}


def _export(request: Message) -> Message:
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


def _plot_data(request: Message) -> Message:
    figure = problem_of(request).plots[request["key"]].draw(_run(request).result)
    if figure is None:
        raise InputError("This design has no such plot.")
    return download(f"plot-{request['key']}.csv", to_csv(plotted_data(figure)))


def _changed(changes: Changes) -> Message:
    return {"changes": for_browser(dict(changes))}


def _click(request: Message) -> Message:
    click = problem_of(request).plots[request["key"]].on_click
    return _changed(click(design_of(request), request["x"], request["y"]) if click else {})


def _box(request: Message) -> Message:
    box = problem_of(request).plots[request["key"]].on_box
    x, y = ((min(request[axis]), max(request[axis])) for axis in "xy")
    return _changed(box(design_of(request), x, y) if box else {})


def _act(request: Message) -> Message:
    return _changed(problem_of(request).actions[int(request["key"])].apply(_run(request).result))


def _rivals(request: Message) -> Message:
    design = design_of(request)
    paper, ours = (design.replace(**each) for each in problem_of(request).rivals(design))
    return {"paper": paper.values(), "ours": ours.values(), "name": problem_of(request).rival_name}


def _hand_over(request: Message) -> Message:
    antenna, taker = problem_of(request).antenna, problems.find(request["key"])
    if antenna is None or taker.antenna_key is None:
        raise InputError("That page takes no pattern from this one.")
    pattern = antenna(_run(request).result).model_dump(mode="json")
    return {"problem": taker.key, "changes": {taker.antenna_key: pattern}}


def _theory(request: Message) -> Message:
    # Dash sets an equation apart only if its dollars have lines of their own.
    text = re.sub(r"(?ms)^\$\$\s*(.+?)\s*\$\$$", "$$\n\\1\n$$", problem_of(request).theory())
    return {"props": [update("theory", children=dcc.Markdown(text, mathjax=True))]}


def _find_job(request: Message) -> Message:
    found = presence.find(request["token"])
    return {"presence": asdict(found) if found else None}


def _stop_job(request: Message) -> Message:
    presence.ask_to_stop(request["token"])
    return {}


_COMMANDS: dict[str, Callable[[Message], Message]] = {
    "example": _example,
    "open": uploads.open_design,
    "read": uploads.read,
    "panel": uploads.panel,
    "link": lambda request: {"text": share.to_link(design_of(request))},
    "followLink": _follow_link,
    "python": lambda request: {"text": share.to_script(design_of(request))},
    "export": _export,
    "plotData": _plot_data,
    "click": _click,
    "box": _box,
    "act": _act,
    "turn": lambda request: _changed(knobs.turn(request)),
    "rivals": _rivals,
    "handOver": _hand_over,
    "theory": _theory,
    "sweepPlot": sweeps.plot,
    "sweepData": sweeps.export,
    "findJob": _find_job,
    "stopJob": _stop_job,
}
