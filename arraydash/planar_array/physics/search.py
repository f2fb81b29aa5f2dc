"""The progress reports and the outcome that all the syntheses share."""

from dataclasses import dataclass, field
from types import TracebackType

from arraydash.arrays import Complexes
from arraydash.progress import Enough, Progress, Step, silent


@dataclass(frozen=True)
class Found:
    """The weights that a synthesis found, shape (elements,), with its history of costs."""

    weights: Complexes
    costs: tuple[float, ...] = ()
    converged: bool = True
    bound_db: float | None = None
    """No weights can have a lower side-lobe level than this."""
    was_stopped: bool = False
    """Whether the user ended the search."""


@dataclass
class Search:
    """A search's history of costs. A ``with`` block on it ends quietly if the user presses Stop."""

    progress: Progress = silent
    costs: list[float] = field(default_factory=list)
    was_stopped: bool = False

    def report(self, fraction: float, stage: str, cost: float, weights: Complexes) -> None:
        """Record a cost, and report the search's progress with these weights."""
        self.costs.append(float(cost))
        self.progress(Step(min(fraction, 1), stage, self.costs, lambda: weights, can_stop=True))

    def __enter__(self) -> None:
        pass

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> bool:
        self.was_stopped = isinstance(error, Enough)
        return self.was_stopped
