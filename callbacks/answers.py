"""What every callback does with a request: it reads the design, and words any refusal."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from dash import ctx
from dash.exceptions import PreventUpdate

from arraydash import problems
from arraydash.errors import Changes, InputError, explained
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.display import Display
from arraydash.results.problem import Problem
from arraydash.results.requirement import Note
from arraydash.workbench.messages import Answer, DesignMessage, DesignRequest, Request, Values
from arraydash.workbench.notes import as_message, as_text, plain_values

RequestT = TypeVar("RequestT", bound=Request)
AnswerT = TypeVar("AnswerT", bound=Answer)
Download = tuple[str, bytes | dict[str, Callable[[], bytes]]]
"""A file's name and content; for a zip, what makes each of its files."""


def problem_of(request: Request) -> Problem:
    """Return the problem of the page that sent the request."""
    return problems.find(request["problem"])


def design_of(request: DesignRequest, values: Values | None = None) -> BaseDesign:
    """Return the request's design, checked against the same limits as a file."""
    values = request["values"] if values is None else values
    return problem_of(request).design.from_values(values, typed=True)


def sketch_of(request: DesignRequest) -> BaseDesign:
    """Return the design without the checks between its fields: for a mask, never for a solve."""
    problem = problem_of(request)
    fields = problem.fields.from_values(request["values"], typed=True)
    return problem.design.model_construct(**dict(fields))


def display_of(request: Request) -> Display:
    """Return the units that the request's page shows."""
    values = request.get("values")
    known = values if isinstance(values, dict) else {}
    return Display(problem_of(request).design, known, request.get("units"))


def dependent_changes(request: DesignRequest) -> Values | None:
    """Return what follows from the page's edits, or None while a wrong value holds that up."""
    problem, before = problem_of(request), request.get("before")
    if not before or not problem.dependent_defaults:
        return {}
    values = request["values"]
    try:
        checked = problem.fields.from_values(values, typed=True)
    except InputError:
        return None
    edit = {key: values[key] for key in before}
    changes = plain_values(problem.dependent_changes(values | before, edit, request.get("own", ())))
    now = checked.model_dump(mode="json", include=set(changes))
    return {key: value for key, value in changes.items() if value != now[key]}


def whole_design(design: BaseDesign) -> DesignMessage:
    """Return the message that replaces the page's design with this one."""
    return {"problem": design.problem, "values": design.values()}


def changed(changes: Changes) -> DesignMessage:
    """Return the message that changes some of the page's values."""
    return {"changes": plain_values(changes)}


def refusal(error: InputError, request: Request) -> Answer:
    """Return an error as an answer, worded in the page's labels and units."""
    answer: Answer = {"error": str(error), "errorKey": error.key}
    try:
        with explained():
            note, problem = Note(error.message, error.key, error.remedy), problem_of(request)
            worded = note, problem, display_of(request)
            return answer | {"errorText": as_text(*worded), "errorMessage": as_message(*worded)}
    except InputError:
        return answer  # the request names no page


def answered(handle: Callable[[RequestT], AnswerT], request: RequestT) -> AnswerT:
    """Return the handler's answer, or a refusal in words. No traceback reaches the browser.

    A button can be pressed straight after an edit, so the dependent defaults are applied first.
    """
    try:
        with explained():
            design: Any = request
            if followed := dependent_changes(design):
                request = design | {"values": design["values"] | followed}
            return handle(request)
    except InputError as error:
        return cast(AnswerT, refusal(error, request))


def triggered() -> tuple[str, Any]:
    """Return the key of the component that the user worked, and its new value.

    Dash also runs a callback when one of its inputs is added to the page. That is no event.
    """
    for name, id in ctx.triggered_prop_ids.items():
        value = next(each["value"] for each in ctx.triggered if each["prop_id"] == name)
        if value:
            return (id if isinstance(id, str) else next(iter(id.values()))), value
    raise PreventUpdate
