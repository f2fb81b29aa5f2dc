"""How a solver reports on its way: one type for the live plots and the terminal's bar."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Step:
    """Where a solver stands."""

    fraction: float
    """Of the whole solve, 0 to 1."""
    stage: str = ""
    costs: Sequence[float] = ()
    """The whole history so far, since a listener may skip steps."""
    pattern: Callable[[], Any] | None = None
    """Computes the current pattern. Lazy, since most steps are never drawn."""
    can_stop: bool = False
    """Whether the search has a best so far, and would go on with it on `Enough`."""
    trials_done: float | None = None
    """Of the design's ``trials``, where they can be slow: a job then says how many would fit."""


class Enough(Exception):
    """A listener's answer to a step that ``can_stop``: end the search, and keep its best.

    The solver then measures that design as usual, and says that it has not converged.
    """


Progress = Callable[[Step], None]
"""Called often. It may raise to stop the solve, so solvers let its exceptions through."""


def silent(step: Step) -> None:
    """The listener that ignores every step."""


def part(progress: Progress, start: float, stop: float) -> Progress:
    """A listener for one stage, whose 0 to 1 is ``start`` to ``stop`` of the whole."""
    return lambda step: progress(replace(step, fraction=start + (stop - start) * step.fraction))
