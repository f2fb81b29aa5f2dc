"""How a solver reports its progress, to the live plots and to the terminal's bar alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Step:
    """A solver's report of how far it has got."""

    fraction: float
    """The share of the whole solve that is done, from 0 to 1."""
    stage: str = ""
    costs: Sequence[float] = ()
    """The cost at every step so far, since a listener may skip steps."""
    pattern: Callable[[], Any] | None = None
    """A function that computes the current pattern, since most steps are never drawn."""
    can_stop: bool = False
    """Whether the search has a best so far, and would go on with it on `Enough`."""
    trials_done: float | None = None
    """The share of the design's ``trials`` that is done.

    A job uses it to say how many would fit.
    """


class Enough(Exception):
    """A listener's answer to a step that ``can_stop``: end the search, and keep its best.

    The solver then measures that design as usual, and says that it has not converged.
    """


Progress = Callable[[Step], None]
"""A listener, which a solver calls often. It may raise to stop the solve, so never catch that."""


def silent(step: Step) -> None:
    """Ignore the step. This is the listener of a solve that nobody watches."""


def part(progress: Progress, start: float, stop: float) -> Progress:
    """Return a listener for one stage, whose 0 to 1 is ``start`` to ``stop`` of the whole solve."""
    return lambda step: progress(replace(step, fraction=start + (stop - start) * step.fraction))
