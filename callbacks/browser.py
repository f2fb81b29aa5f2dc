"""The clientside callbacks. Each names a function of assets/js/callbacks.js.

They do what only a browser can: keep the undo history and the saved designs, read and save files,
and reach the clipboard. Those that change the design hand it on to `solving.solve_design`.
"""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State

from arraydash.workbench.ids import JOBS, REQUESTS, part

RENDERER_HOOKS: Any = {
    "request_pre": "(payload) => dash_clientside.arraydash.nameBuild(payload)",
    "callback_resolved": "(...outcome) => dash_clientside.arraydash.resolved(...outcome)",
}
"""Dash's own hooks. They add the page's build to each request, and report a request that failed."""


def _clicks(*ids: Any) -> list[Input]:
    return [Input(id, "n_clicks") for id in ids]


_CONTROLS = ("slider", "input", "cell", "knob", "knob-value", "unit-switch")

_EDITS: dict[str, list[Any]] = {
    "editDesign": [*(Input({kind: ALL}, "value") for kind in _CONTROLS), Input("name", "value")],
    "undo": _clicks("undo"),
    "redo": _clicks("redo"),
    "reset": _clicks("reset"),
    "run": _clicks({"run": "solve"}),
    "applyRemedy": [*_clicks({"remedy": ALL}), State({"remedy": ALL}, "value")],
    "editRows": _clicks({"add-row": ALL}, {"remove-row": ALL}, {"more-rows": ALL}),
    "removeFile": _clicks({"remove-file": ALL}),
    "reusePattern": [Input({"reuse": ALL}, "value")],
    "editPins": [*_clicks({"load-pin": ALL}, {"unpin": ALL}), Input({"pin": ALL}, "value")],
}
"""The inputs of each callback that changes the design."""

_EFFECTS: dict[str, list[Any]] = {
    "showResult": [Input("result", "data")],
    "takeDesignMessage": [Input("design-message", "data")],
    "jumpToGroup": [Input("jumps", "value")],
    "showTab": [Input("tab-content", "children")],
    "takeFiles": [
        Input({"upload": ALL}, "contents"),
        Input("open", "contents"),
        State({"upload": ALL}, "filename"),
        State("open", "filename"),
    ],
    "chooseImportOption": [Input({"option": ALL}, "value")],
    "confirmImport": _clicks({"confirm-choices": ALL}),
    "cancelImport": _clicks({"drop-question": ALL}),
    "readPastedText": [*_clicks("paste-confirm"), State("paste-text", "value")],
    "stopJob": _clicks({"cancel": ALL}, {"keep-best": ALL}),
    "startSweep": [Input("sweep-plan", "data")],
    "download": _clicks({"export": ALL}, {"build-file": ALL}, {"plot-data": ALL}),
    "downloadSweep": _clicks("sweep-data"),
    "copyText": [Input("shared-text", "data")],
    "copyFromDialog": _clicks("copy-confirm"),
    "takeOffer": _clicks("toast-offer"),
    "switchTheme": _clicks("theme"),
    "forgetDesign": _clicks({"forget": ALL}),
}
"""The inputs of each callback that acts on the browser: its storage, its files or its focus."""


def register(app: Dash) -> None:
    """Declare every clientside callback."""
    design = [Output(id, "data", allow_duplicate=True) for id in ("design", "solve-request")]
    for name, inputs in _EDITS.items():
        app.clientside_callback(_function(name), design, *inputs, prevent_initial_call=True)
    for name, inputs in _EFFECTS.items():
        app.clientside_callback(_function(name), *inputs, prevent_initial_call=True)
    # Dash holds a callback back while any of its inputs is awaited, so each store has its own.
    listeners = [("takeReply", part("reply", name)) for name in REQUESTS]
    listeners += [("followJob", part(news, job)) for job in JOBS for news in ("step", "done")]
    for name, store in listeners:
        app.clientside_callback(_function(name), Input(store, "data"), prevent_initial_call=True)
    app.clientside_callback(
        _function("afterAPause"),
        Output("paused-result", "data"),
        Input("result", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        _function("mountOpenGroups"),
        Output({"group-body": ALL}, "value"),
        Input("groups", "active_item"),
        State({"group-body": ALL}, "id"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        _function("startPage"), Output("workbench", "data-started"), Input("page", "data")
    )
    app.clientside_callback(
        _function("startHome"), Output("saved-designs", "data"), Input("home", "data")
    )


def _function(name: str) -> ClientsideFunction:
    return ClientsideFunction("arraydash", name)
