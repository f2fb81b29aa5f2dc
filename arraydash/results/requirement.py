"""What a design must do, and whether it does. A green result is one that can be built."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from ..errors import InputError, Remedy, RemedyKind
from ..inputs.design import BaseDesign
from ..inputs.wording import typeset, with_unit
from ..message import Message

LOW_YIELD_FRAC = 0.9
"""A yield under this brings a warning when the design states no wanted yield."""
STRICT_LIMITS = {
    "min_yield_frac": 0.5,
    "max_band_loss_db": 3.0,
    "max_reflected_frac": 0.5,
    "max_skirt_db": 6.0,
}
"""The limit that holds, under ``strict``, for each of these keys that the design leaves empty."""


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
    """The excess that still passes. The card shows it whenever the figure needs it."""
    key: str | None = None
    """The field that the card and the warning lead to."""
    limit_key: str | None = None
    """The field that holds the limit, if relaxing that field is a remedy of last resort."""
    reached: float | None = None
    """The value of ``limit_key`` that the result would just meet."""
    is_floor: bool = False
    """Whether the limit is a least value, and not a greatest one."""
    strict_only: bool = False
    """Whether a miss is only a warning, with no card, in a design that is not ``strict``."""
    worst: tuple[float, float] | None = None
    """The point of the main plot at which it is worst."""
    advice: str = ""
    """The warning for a miss, which says by how much, where and why, and what to change."""
    remedy: Remedy | None = None
    """A change that addresses the cause. It is offered only once it has been solved and passes."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "target", typeset(self.target))

    @classmethod
    def at_most(
        cls, metric: str, value: float | None, limit: float, unit: str, **more: Any
    ) -> Self:
        """Return the requirement that a figure stays at or under its limit.

        Give a figure that does not exist, such as a side lobe with no room, as −∞: None fails.
        """
        more = {"target": f"≤ {_limit(limit, unit)}", "key": more.get("limit_key")} | more
        excess = None if value is None else value - limit
        return cls(metric=metric, excess=excess, reached=value, **more)

    @classmethod
    def at_least(
        cls, metric: str, value: float | None, limit: float, unit: str, **more: Any
    ) -> Self:
        """Return the requirement that a figure reaches its limit. For "%", give fractions."""
        more = {"target": f"≥ {_limit(limit, unit)}", "key": more.get("limit_key")} | more
        excess = None if value is None else limit - value
        return cls(metric=metric, excess=excess, reached=value, is_floor=True, **more)

    @property
    def is_measured(self) -> bool:
        return self.excess is not None and not math.isnan(self.excess)

    @property
    def passed(self) -> bool:
        """Return whether the requirement holds. A figure that cannot be measured fails."""
        return bool(self.excess is not None and self.excess <= self.allowance)

    def with_allowance_shown(self) -> Self:
        """Return a copy whose target names the allowance, if the figure needs that to pass."""
        if not (self.passed and self.excess and self.excess > self.allowance / 20):
            return self
        return replace(self, target=f"{self.target}, within {self.allowance:.2g}")

    def note(self, label: str) -> Note:
        """Return the warning for a miss. ``label`` is the metric's label."""
        fault = f"misses {self.target}" if self.is_measured else "cannot be measured"
        return Note(self.advice or f"{label} {fault}.", self.key, self.remedy)


def offered(
    design: BaseDesign, label: str, kind: RemedyKind = "method", /, **changes: Any
) -> Remedy | None:
    """Return a remedy with these changes, or None if the changed design would be refused."""
    try:
        design.replace(**changes)
    except InputError:
        return None
    return Remedy(label, changes, kind)


def condition(
    design: BaseDesign, key: str, metric: str, value: float | None, unit: str, **more: Any
) -> Requirement:
    """Return the requirement of one of the keys in `STRICT_LIMITS`.

    A limit that the design states is always a requirement. Otherwise the usual limit holds, and
    is a requirement only under ``strict``.
    """
    own = getattr(design, key)
    judge = Requirement.at_least if key.startswith("min_") else Requirement.at_most
    limit = STRICT_LIMITS[key] if own is None else own
    return judge(metric, value, limit, unit, limit_key=key, strict_only=own is None, **more)


def judge_yield(
    design: BaseDesign, yield_frac: float, advice: str, remedy: Remedy | None = None
) -> Iterator[Requirement | Note]:
    """Yield the requirement of ``min_yield_frac``. If that is empty, under 90 % still warns."""
    text = Message(
        "Only {percent:.3g} % of the builds meet the specification. {advice}",
        percent=100 * yield_frac,
        advice=advice,
    )
    found = condition(
        design, "min_yield_frac", "yield_frac", yield_frac, "%", advice=text, remedy=remedy
    )
    yield found
    if found.strict_only and found.passed and yield_frac < LOW_YIELD_FRAC:
        yield Note(text, "min_yield_frac", remedy)


def judge_reflection(design: BaseDesign, reflected_frac: float, where: str = "") -> Requirement:
    """Return the requirement of ``max_reflected_frac``. ``where`` names the beam or frequency."""
    text = (
        f"The array reflects {100 * reflected_frac:.3g} % of the incident power back into its "
        f"ports{where}. Space the elements farther apart, scan less far, or match the ports better."
    )
    return condition(
        design, "max_reflected_frac", "reflected_power_frac", reflected_frac, "%", advice=text
    )


def _limit(limit: float, unit: str) -> str:
    return with_unit(f"{100 * limit if unit == '%' else limit:g}", unit)
