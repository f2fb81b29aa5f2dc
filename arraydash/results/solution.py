"""A solved design: its metrics, its verdict, and what makes its files."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from ..arrays.factor import FLOOR_DB
from ..errors import Changes, InputError, Remedy, suggest
from ..inputs.design import BaseDesign
from ..inputs.settings import settings
from ..inputs.wording import typeset, with_unit
from ..message import Key, joined, stated
from .csv_file import Columns
from .requirement import Note, Requirement

DesignT = TypeVar("DesignT", bound=BaseDesign)
Value = bool | int | float | None


@dataclass(frozen=True)
class Metric:
    """How a metric is shown. A ``headline`` one gets a card above the plots."""

    label: str
    help: str
    unit: str = ""
    format: str = "{:.2f}"
    headline: bool = False
    times: str = ""
    """Another metric in the same unit, which its card shows after a ×, as in width × height."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def text(self, value: Value) -> str:
        """Return a value of this metric as a card shows it, with its unit."""
        if value is None or (self.unit == "dB" and value <= FLOOR_DB):
            return "none"
        if isinstance(value, bool):
            return "yes" if value else "no"
        number = self.format.format(value).replace("%", " %")
        return with_unit(re.sub(r"^-(?=[0.]+$)", "", number), self.unit)  # never −0.00


MEETS_SPEC = Metric(
    "Meets the specification",
    "A design meets the specification when every one of its requirements holds.",
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(Generic[DesignT]):
    """A solved design. Subclasses add their arrays, and say what is exported."""

    METRICS: ClassVar[Mapping[str, Metric]]
    """Every metric that the problem can give, in the order shown. ``meets_spec`` is added last."""

    design: DesignT
    metrics: dict[str, Any]
    """Plain numbers and booleans; None where there is no value."""
    verdict: Sequence[Requirement | Note | str] = ()
    """The requirements, met or not, and any other warnings. ``meets_spec`` follows from it."""
    judged_on: str = ""
    """The model behind the figures, such as "ideal array" or "embedded patterns"."""
    warnings: tuple[str, ...] = ()
    """The text of each of `notes`."""
    converged: bool = True

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "METRICS" in vars(cls):
            cls.METRICS = {**cls.METRICS, "meets_spec": MEETS_SPEC}

    def __post_init__(self) -> None:
        object.__setattr__(self, "verdict", tuple(self.verdict))
        metrics, order = dict(self.metrics), list(self.METRICS)
        if self._requirements():
            metrics["meets_spec"] = not self.missed()
        plain = {key: _plain(metrics[key]) for key in sorted(metrics, key=order.index)}
        object.__setattr__(self, "metrics", plain)
        object.__setattr__(self, "warnings", tuple(str(note.text) for note in self.notes()))

    def checks(self) -> dict[str, Requirement]:
        """Return each requirement by its metric. Of several on one metric, a failed one counts."""
        found = sorted(self._requirements(), key=lambda each: not each.passed)
        return {each.metric: each.with_allowance_shown() for each in found}

    def headlines(self) -> list[str]:
        """Return the metrics that get a card even if no requirement is on them."""
        return [key for key in self.metrics if self.METRICS[key].headline]

    def card_text(self, key: str) -> str:
        """Return the value of a metric as its card shows it."""
        metric = self.METRICS[key]
        if not metric.times or self.metrics.get(key) is None:
            return metric.text(self.metrics.get(key))
        return f"{metric.format.format(self.metrics[key])} × {self.card_text(metric.times)}"

    def missed(self) -> list[Requirement]:
        """Return the requirements that do not hold."""
        return [each for each in self._requirements() if not each.passed]

    def notes(self) -> list[Note]:
        """Return a warning for each requirement that is missed, and then the other warnings.

        The remedy of a miss is only a proposal here. `remedies.advised_notes` has a proven one.
        """
        missed = self.missed()
        found = [each.note(self.METRICS[each.metric].label) for each in missed]
        for each in self.verdict:
            if not isinstance(each, Requirement):
                found.append(Note(each) if isinstance(each, str) else each)
            elif not each.passed and each not in missed:
                found.append(each.note(self.METRICS[each.metric].label))
        return [
            Note(typeset(note.text), note.key, note.remedy and self.fully_named(note.remedy))
            for note in found
        ]

    def misses(self) -> list[tuple[float, float]]:
        """Return the point of the main plot at which each missed requirement is worst."""
        return [each.worst for each in self.missed() if each.worst]

    def proposals(self) -> Iterable[Remedy | None]:
        """Return further changes that may cure a miss, the likeliest first."""
        return ()

    def relaxed_with(self, spare_steps: int) -> Changes:
        """Return what must change with the missed limits when they are relaxed, such as rows."""
        return {}

    def fully_named(self, remedy: Remedy) -> Remedy:
        """Return the remedy with only its real changes, and a label that names them all."""
        fields = settings(type(self.design))
        changes = {
            key: value
            for key, value in remedy.changes.items()
            if value != getattr(self.design, key)
        }
        label = remedy.label
        if len(changes) > 1 or remedy.kind == "limit":
            named = (
                Key(key) if fields[key].kind in ("table", "file") else stated(key, value)
                for key, value in changes.items()
            )
            label += ": " + joined(named, ", ")
        return Remedy(typeset(label), changes, remedy.kind)

    def _requirements(self) -> list[Requirement]:
        """Return the checks that are requirements.

        Only this place heeds the design's ``strict``.
        """
        is_strict = getattr(self.design, "strict", False)
        checks = (each for each in self.verdict if isinstance(each, Requirement))
        return [each for each in checks if is_strict or not each.strict_only]

    def shown_table(self) -> str:
        """Return the name of the table that the Build tab and the report show."""
        return "build.csv"

    def build_notes(self) -> list[str]:
        """Return the sentences that stand above the `shown_table`, and say how to read it."""
        return []

    def tables(self) -> dict[str, Callable[[], Columns]]:
        """Return the function that makes each CSV file's columns, by the file's name.

        The columns are made only on demand, since the page lists the files at every edit.
        """
        return {}

    def files(self) -> dict[str, Callable[[], bytes]]:
        """Return the function that makes each file that is not a CSV, by the file's name."""
        return {}

    def table(self, name: str) -> Columns:
        """Return the columns of one of the CSV files, such as ``"pattern.csv"``.

        Returns
        -------
        dict
            Each column's values, shape (rows,), by its header, which ends in its unit.
        """
        tables = self.tables()
        if name not in tables:
            raise InputError(f"There is no table {name}. {suggest(name, tables)}")
        return tables[name]()

    def __repr__(self) -> str:
        shown = [f"{key}={value:.4g}" for key, value in self.metrics.items() if value is not None]
        return f"<{self.design.problem} result: {', '.join(shown)}>"


Result = Solution[Any]
"""Any problem's result."""


def _plain(value: Any) -> Value:
    value = value.item() if isinstance(value, np.generic | np.ndarray) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
