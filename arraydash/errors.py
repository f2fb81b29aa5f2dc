"""The one error that users are meant to see."""

import logging
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal

Changes = Mapping[str, Any]
"""New values for some of a design's keys."""
RemedyKind = Literal["method", "geometry", "hardware", "limit"]
"""What a remedy changes, in the order in which an engineer would try them."""
_BRIEF = reprlib.Repr()  # repr itself fails on deep nesting
_BRIEF.maxlist = _BRIEF.maxtuple = _BRIEF.maxdict = 30
_BRIEF.maxstring = 200
_BRIEF.maxlevel = 3


@dataclass(frozen=True)
class Remedy:
    """A remedy is a change to the design that cures a fault.

    The page offers it as a button, such as "Use 16 elements".
    """

    label: str
    changes: Changes
    kind: RemedyKind = "method"


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, and is safe to show as it is.

    ``key`` is the design's key at fault, if one is: the page flags that control. ``message`` is
    the text as it was given, which keeps its keys and quantities if it is a `Message`.

    Examples
    --------
    >>> from arraydash import InputError, shaped_beam
    >>> try:
    ...     shaped_beam.Design().replace(elements=2)
    ... except InputError as error:
    ...     print(error.key)
    elements
    """

    def __init__(self, message: str, key: str | None = None, remedy: Remedy | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.remedy = remedy


@contextmanager
def explained() -> Iterator[None]:
    """Log an unforeseen fault, and raise in its place a message with no paths or traceback."""
    try:
        yield
    except InputError:
        raise
    except MemoryError:
        raise InputError("The machine ran out of memory. Make the problem smaller.") from None
    except Exception as error:
        logging.getLogger(__name__).exception("Unforeseen fault")
        kind = type(error).__name__
        raise InputError(f"arraydash failed on this ({kind}). Its log has the details.") from error


def shown(value: object, limit: int = 60) -> str:
    """Return a user's value as text that is short enough to quote in a message."""
    text = _BRIEF.repr(value) if isinstance(value, dict | list | tuple) else repr(value)
    return text if len(text) <= limit else text[: limit - 1] + "…"


def suggest(name: str, known: Iterable[str]) -> str:
    """Return the advice for a misspelt name: the nearest known one, or else all of them."""
    names = list(known)
    nearest = get_close_matches(name[:100].lower(), names, n=1, cutoff=0.5)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from {', '.join(names)}."
