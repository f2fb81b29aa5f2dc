"""What a design must do, whether it does, and what to change if not. Green means build it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from ..errors import InputError, Remedy
from ..inputs.design import BaseDesign
from ..inputs.wording import typeset, with_unit

LOW_YIELD_FRAC = 0.9


@dataclass(frozen=True)
class Note:
    """A warning. On the page it links to the control of ``key``, and its remedy is a button."""

    text: str
    key: str | None = None
    remedy: Remedy | None = None


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """One metric against its limit. Each gets a card, and all must hold for ``meets_spec``."""

    metric: str
    excess: float | None
    """How far past its limit the figure is; None or NaN if it could not be measured."""
    target: str
    """The limit in a few characters, such as "≤ −30 dB"."""
    allowance: float = 0.0
    key: str | None = None
    """The field that sets the limit."""
    worst: tuple[float, float] | None = None
    """The point of the main plot at which it is worst."""
    advice: str = ""
    """For a miss: by how much, where, why, and what to change."""
    remedy: Remedy | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "target", typeset(self.target))

    @classmethod
    def at_most(
        cls, metric: str, value: float | None, limit: float, unit: str, **more: Any
    ) -> Self:
        """A figure that does not exist, such as a side lobe with no room, is −∞ and not None."""
        stated = {"target": f"≤ {with_unit(f'{limit:g}', unit)}"} | more
        return cls(metric=metric, excess=None if value is None else value - limit, **stated)

    @classmethod
    def at_least(
        cls, metric: str, value: float | None, limit: float, unit: str, **more: Any
    ) -> Self:
        stated = {"target": f"≥ {with_unit(f'{limit:g}', unit)}"} | more
        return cls(metric=metric, excess=None if value is None else limit - value, **stated)

    @property
    def is_measured(self) -> bool:
        return self.excess is not None and not math.isnan(self.excess)

    @property
    def passed(self) -> bool:
        """A figure that cannot be measured fails."""
        return bool(self.excess is not None and self.excess <= self.allowance)

    def note(self, label: str) -> Note:
        """The warning for a miss; ``label`` is the metric's."""
        fault = f"misses {self.target}" if self.is_measured else "cannot be measured"
        return Note(self.advice or f"{label} {fault}.", self.key, self.remedy)


def offered(design: BaseDesign, label: str, **changes: Any) -> Remedy | None:
    """A remedy, or None if the changed design would be refused."""
    try:
        design.replace(**changes)
    except InputError:
        return None
    return Remedy(label, changes)


def judge_yield(
    yield_frac: float, wanted_frac: float | None, advice: str, remedy: Remedy | None = None
) -> Iterator[Requirement | Note]:
    """The requirement of ``min_yield_frac``. With none set, a low yield still warns."""
    text = f"Only {100 * yield_frac:.3g} % of the builds meet the specification. {advice}"
    if wanted_frac is not None:
        target = f"≥ {100 * wanted_frac:g} %"
        more = {"target": target, "key": "min_yield_frac", "advice": text, "remedy": remedy}
        yield Requirement.at_least("yield_frac", yield_frac, wanted_frac, "", **more)
    elif yield_frac < LOW_YIELD_FRAC:
        yield Note(text, "min_yield_frac", remedy)
