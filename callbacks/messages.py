"""What passes between the page's script and the server."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from dash import dcc

from arraydash import problems
from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.results.problem import Problem
from arraydash.workbench.ids import part

Message = dict[str, Any]
"""A request has ``problem`` and the controls' ``values``. An answer may have an ``error``, and
``props``: a list of updates for the script to apply."""
Update = tuple[dict[str, str], dict[str, Any]]


def update(kind: str, key: str = "", **props: Any) -> Update:
    return part(kind, key), props


def problem_of(request: Message) -> Problem:
    return problems.find(request["problem"])


def design_of(request: Message, values: Message | None = None) -> BaseDesign:
    """The request's design, checked against the same limits as a file."""
    return problem_of(request).design.from_values(request["values"] if values is None else values)


def download(name: str, data: bytes) -> Message:
    return {"download": dcc.send_bytes(data, name)}


def refusal(error: InputError) -> Message:
    return {"error": str(error), "errorKey": error.key}


def answering(handle: Callable[[Message], Message]) -> Callable[[Message], Message]:
    """Always answer, with the request's serial number: the script waits for it."""

    @wraps(handle)
    def answer(request: Message) -> Message:
        try:
            with explained():
                return handle(request) | {"serial": request["serial"]}
        except InputError as error:
            return refusal(error) | {"serial": request.get("serial")}

    return answer
