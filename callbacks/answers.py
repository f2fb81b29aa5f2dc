"""What every callback does with a request, and the parts of an answer."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from pydantic_core import to_jsonable_python

from arraydash import problems
from arraydash.errors import Changes, InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.display import Display
from arraydash.results.problem import Problem
from arraydash.results.requirement import Note
from arraydash.workbench.ids import part
from arraydash.workbench.messages import Answer, DesignRequest, Parcel, Request, Update, Values
from arraydash.workbench.notes import as_markup, as_text

RequestT = TypeVar("RequestT", bound=Request)
Download = tuple[str, bytes | dict[str, Callable[[], bytes]]]
"""A file's name and content; for a zip, what makes each of its files."""


def update(kind: str, key: str = "", **props: Any) -> Update:
    return part(kind, key), props


def problem_of(request: Request) -> Problem:
    return problems.find(request["problem"])


def design_of(request: DesignRequest, values: Values | None = None) -> BaseDesign:
    """The request's design, checked against the same limits as a file."""
    values = request["values"] if values is None else values
    return problem_of(request).design.from_values(values, typed=True)


def sketch_of(request: DesignRequest) -> BaseDesign:
    """The request's design without the checks between its fields: for a mask, never for a solve."""
    kind: Any = problem_of(request).design
    return kind.model_construct(**dict(kind.__base__.from_values(request["values"], typed=True)))


def display_of(request: Request) -> Display:
    """The units that the request's page shows."""
    values = request.get("values")
    known = values if isinstance(values, dict) else {}
    return Display(problem_of(request).design, known, request.get("units"))


def parcel(design: BaseDesign) -> Parcel:
    return {"problem": design.problem, "values": design.values()}


def plain_values(changes: Changes) -> Values:
    return to_jsonable_python(dict(changes), fallback=lambda array: array.tolist())


def changed(changes: Changes) -> Parcel:
    return {"changes": plain_values(changes)}


def refusal(error: InputError, request: Request) -> Answer:
    answer: Answer = {"error": str(error), "errorKey": error.key}
    try:
        with explained():
            note, problem = Note(error.message, error.key, error.remedy), problem_of(request)
            worded = note, problem, display_of(request)
            return answer | {"errorText": as_text(*worded), "errorNote": as_markup(*worded)}
    except InputError:
        return answer  # the request names no page


def answering(handle: Callable[[RequestT], Answer]) -> Callable[[RequestT], Answer]:
    """Always answer, with the request's serial number: the script waits for it."""

    @wraps(handle)
    def answer(request: RequestT) -> Answer:
        serial: Any = request.get("serial")
        try:
            with explained():
                found = handle(request)
        except InputError as error:
            found = refusal(error, request)
        found["serial"] = serial
        return found

    return answer
