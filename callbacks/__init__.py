"""What happens. The page's script holds the design, and asks the server through these channels.

``view`` solves what is quick and draws; ``command`` serves one-off requests; ``solve``, ``sweep``
and ``read`` are background jobs. Files come and go by two plain routes. The server keeps nothing
for a user but the shared cache.
"""

from dash import ALL, ClientsideFunction, Dash, Input, Output

from arraydash.workbench.ids import part

from .commands import command
from .delivery import compress_and_cache
from .downloads import download
from .guard import guard
from .jobs import read_job, solve_job, sweep_job
from .managers import Jobs
from .uploads import receive
from .view import view

__all__ = ["job_manager", "register"]

_POLL_MS = 80
_JOBS = {"solve": solve_job, "sweep": sweep_job, "read": read_job}


def job_manager() -> Jobs:
    return Jobs(solve_job)


def register(app: Dash) -> None:
    _register_server(app)
    _register_script(app)
    app.server.add_url_rule("/upload", view_func=receive, methods=["POST"])
    app.server.add_url_rule("/download", view_func=download, methods=["POST"])
    compress_and_cache(app.server)
    guard(app)


def _register_server(app: Dash) -> None:
    for name, answer in {"view": view, "command": command}.items():
        app.callback(
            Output(part("answer", name), "data"),
            Input(part("ask", name), "data"),
            prevent_initial_call=True,
        )(answer)
    for name, job in _JOBS.items():
        app.callback(
            Output(part("done", name), "data"),
            Input(part("job", name), "data"),
            progress=Output(part("step", name), "data"),
            background=True,
            interval=_POLL_MS,
            prevent_initial_call=True,
        )(job)


def _register_script(app: Dash) -> None:
    for function, given, done in (("start", "page", "started"), ("home", "home", "listed")):
        app.clientside_callback(
            ClientsideFunction("arraydash", function),
            Output(part(done), "data"),
            Input(part(given), "data"),
        )
    heard = [Input(part("answer", name), "data") for name in ("view", "command")]
    heard += [Input(part(end, job), "data") for end in ("step", "done") for job in _JOBS]
    for each in (*heard, Input({"kind": "option", "key": ALL}, "value")):
        app.clientside_callback(
            ClientsideFunction("arraydash", "hear"), each, prevent_initial_call=True
        )
