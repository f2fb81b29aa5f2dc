"""What every callback does with a request, and the parts of an answer."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from dash import dcc

from arraydash import problems
from arraydash.errors import InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.results.problem import Problem
from arraydash.workbench.ids import part
from arraydash.workbench.messages import Answer, DesignRequest, Parcel, Request, Update, Values

RequestT = TypeVar("RequestT", bound=Request)


def update(kind: str, key: str = "", **props: Any) -> Update:
    return part(kind, key), props


def problem_of(request: Request) -> Problem:
    return problems.find(request["problem"])


def design_of(request: DesignRequest, values: Values | None = None) -> BaseDesign:
    """The request's design, checked against the same limits as a file."""
    values = request["values"] if values is None else values
    return problem_of(request).design.from_values(values, typed=True)


def parcel(design: BaseDesign) -> Parcel:
    return {"problem": design.problem, "values": design.values()}


def download(name: str, data: bytes) -> Answer:
    return {"download": dcc.send_bytes(data, name)}


def refusal(error: InputError) -> Answer:
    return {"error": str(error), "errorKey": error.key}


def answering(handle: Callable[[RequestT], Answer]) -> Callable[[RequestT], Answer]:
    """Always answer, with the request's serial number: the script waits for it."""

    @wraps(handle)
    def answer(request: RequestT) -> Answer:
        serial: Any = request.get("serial")
        try:
            with explained():
                found = handle(request)
        except InputError as error:
            found = refusal(error)
        found["serial"] = serial
        return found

    return answer
