"""What happens. The page's script holds the design, and asks the server through four channels.

``view`` solves what is quick and draws; ``command`` reads files and exports; ``solve`` and
``sweep`` are background jobs. The server keeps nothing for a user but the shared cache.
"""

from dash import ALL, ClientsideFunction, Dash, Input, Output, State

from arraydash.workbench.ids import part

from .commands import command
from .jobs import solve_job, sweep_job
from .managers import job_manager
from .view import view

__all__ = ["job_manager", "register"]

_POLL_MS = 250
# The property that the script hears of, for each kind of component.
_HEARD = (
    ("input", "value"),
    ("slider", "value"),
    ("knob", "value"),
    ("grid", "cellValueChanged"),
    ("option", "value"),
    ("reuse", "value"),
    ("graph", "clickData"),
    ("graph", "selectedData"),
    ("table", "value"),
    ("pin", "value"),
    ("sweep", "value"),
    ("answer", "data"),
    ("step", "data"),
    ("done", "data"),
)


def register(app: Dash) -> None:
    _register_server(app)
    _register_script(app)


def _register_server(app: Dash) -> None:
    for name, answer in {"view": view, "command": command}.items():
        app.callback(
            Output(part("answer", name), "data"),
            Input(part("ask", name), "data"),
            prevent_initial_call=True,
        )(answer)
    for name, job in {"solve": solve_job, "sweep": sweep_job}.items():
        app.callback(
            Output(part("done", name), "data"),
            Input(part("job", name), "data"),
            progress=Output(part("step", name), "data"),
            background=True,
            interval=_POLL_MS,
            prevent_initial_call=True,
        )(job)


def _register_script(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("arraydash", "start"),
        Output(part("started"), "data"),
        Input(part("page"), "data"),
    )
    for kind, prop in _HEARD:
        app.clientside_callback(
            ClientsideFunction("arraydash", "hear"),
            Input({"kind": kind, "key": ALL}, prop),
            prevent_initial_call=True,
        )
    for kind in ("upload", "open"):
        app.clientside_callback(
            ClientsideFunction("arraydash", "hear"),
            Input({"kind": kind, "key": ALL}, "contents"),
            State({"kind": kind, "key": ALL}, "filename"),
            prevent_initial_call=True,
        )
