"""A warning or an error as the page shows it: its labels lead to their controls."""

from pydantic_core import to_json

from ..inputs.display import Display
from ..inputs.wording import Link, labelled
from ..results.problem import Problem
from ..results.requirement import Note
from .markup import button, tag
from .messages import Markup


def as_text(note: Note, problem: Problem, display: Display) -> str:
    pieces = _pieces(note, problem, display)
    return "".join(each.text if isinstance(each, Link) else each for each in pieces)


def as_markup(note: Note, problem: Problem, display: Display) -> Markup:
    """With a link to the note's own field even if the text does not name it, and its remedy."""
    pieces = _pieces(note, problem, display)
    linked = [each.key for each in pieces if isinstance(each, Link)]
    if note.key in display.fields and note.key not in linked:
        pieces += [" ", Link(f"{display.fields[note.key].label} ›", note.key)]
    words = [
        tag("a", each.text, href="#", data_action="reveal", data_key=each.key)
        if isinstance(each, Link)
        else each
        for each in pieces
    ]
    remedy = None
    if note.remedy:
        changes = to_json(dict(note.remedy.changes), fallback=lambda array: array.tolist()).decode()
        label = as_text(Note(note.remedy.label), problem, display)
        remedy = button(label, "remedy", changes, "btn.btn-quiet.btn-sm.remedy")
    return tag("div.message", tag("span.message-text", *words), remedy)


def _pieces(note: Note, problem: Problem, display: Display) -> list[str | Link]:
    labels = {key: metric.label for key, metric in problem.result.METRICS.items()}
    return list(labelled(note.text, display, note.key, labels))
