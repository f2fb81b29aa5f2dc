"""Words a warning or an error for the page: keys become labels that lead to their controls."""

from pydantic_core import to_jsonable_python

from ..errors import Changes
from ..inputs.display import Display
from ..inputs.wording import Link, labelled
from ..results.problem import Problem
from ..results.requirement import Note
from .messages import Message, Values


def as_text(note: Note, problem: Problem, display: Display) -> str:
    """Return the note as plain text, in the page's labels and units."""
    pieces = _pieces(note, problem, display)
    return "".join(each.text if isinstance(each, Link) else each for each in pieces)


def as_message(note: Note, problem: Problem, display: Display) -> Message:
    """Return the note with its remedy, and a link to its field even if its text names none."""
    pieces = _pieces(note, problem, display)
    linked = [each.key for each in pieces if isinstance(each, Link)]
    if note.key in display.fields and note.key not in linked:
        pieces += [" ", Link(f"{display.fields[note.key].label} ›", note.key)]
    message: Message = {
        "pieces": [
            (each.text, each.key) if isinstance(each, Link) else (each, "") for each in pieces
        ]
    }
    if note.remedy:
        message["remedyLabel"] = as_text(Note(note.remedy.label), problem, display)
        message["remedyChanges"] = plain_values(note.remedy.changes)
    return message


def plain_values(changes: Changes) -> Values:
    """Return the changes as JSON data, whether they hold arrays, rows or uploaded files."""
    return to_jsonable_python(dict(changes), fallback=lambda array: array.tolist())


def _pieces(note: Note, problem: Problem, display: Display) -> list[str | Link]:
    labels = {key: metric.label for key, metric in problem.result.METRICS.items()}
    return list(labelled(note.text, display, note.key, labels))
