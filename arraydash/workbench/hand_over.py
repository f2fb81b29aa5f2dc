"""Values that one page makes from its result and sends to another problem's page."""

from typing import Any

from .. import problems
from ..errors import InputError
from ..inputs.display import Display
from ..inputs.wording import in_words
from ..results.problem import HandOver, Problem
from ..results.solution import Result
from .messages import DesignMessage
from .notes import plain_values

_MOST_NAMED = 6
"""Of more values than this, those that are at their defaults or not in use go unmentioned."""


def send(hand_over: HandOver, result: Result) -> DesignMessage:
    """Return the message that carries a result's values to the receiving page."""
    target, changes = problems.find(hand_over.target), hand_over.values(result)
    if not changes:
        raise InputError("This result has nothing to send to that page.")
    display = Display(target.design, changes)
    named = {key: value for key, value in changes.items() if value is not None}
    if len(named) > _MOST_NAMED:
        values = {key: field.default for key, field in display.fields.items()} | {**changes}
        named = {
            key: value for key, value in named.items() if _is_worth_naming(display, key, values)
        }
    arrived = [
        f"{display.fields[key].label} ({_briefly(display, key, value)})"
        for key, value in named.items()
    ]
    sender = Problem.of(result.design).title
    message: DesignMessage = {
        "problem": target.key,
        "changes": plain_values(changes),
        "remark": f"Received from {sender}: {', '.join(arrived)}.",
    }
    if hand_over.plot:
        message["plot"] = hand_over.plot
    return message


def _is_worth_naming(display: Display, key: str, values: dict[str, Any]) -> bool:
    field = display.fields[key]
    return values[key] not in (field.default, []) and field.applies(values)


def _briefly(display: Display, key: str, value: Any) -> str:
    field = display.fields[key]
    if field.kind in ("table", "list"):
        return f"{len(value)} {'rows' if field.kind == 'table' else 'values'}"
    if field.numeric:
        value = float(f"{display.read(field, value):.4g}")
    return in_words(field, value, display)
