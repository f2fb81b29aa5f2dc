"""A solved design: its metrics, its verdict, and what makes its files."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from ..arrays.factor import FLOOR_DB
from ..errors import InputError, suggest
from ..inputs.design import BaseDesign
from ..inputs.wording import typeset, with_unit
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

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    def text(self, value: Value) -> str:
        if value is None or (self.unit == "dB" and value <= FLOOR_DB):
            return "none"
        if isinstance(value, bool):
            return "yes" if value else "no"
        number = self.format.format(value).replace("%", " %")
        return with_unit(re.sub(r"^-(?=[0.]+$)", "", number), self.unit)  # never −0.00


MEETS_SPEC = Metric("Meets the specification", "Whether every requirement holds.")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(Generic[DesignT]):
    """A solved design. Subclasses add their arrays, and say what is exported."""

    METRICS: ClassVar[Mapping[str, Metric]]
    """Every metric that the problem can give, in the order shown."""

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

    def __post_init__(self) -> None:
        object.__setattr__(self, "verdict", tuple(self.verdict))
        metrics, order = dict(self.metrics), list(self.METRICS)
        if any(isinstance(each, Requirement) for each in self.verdict):
            metrics["meets_spec"] = all(each.passed for each in self.checks().values())
        plain = {key: _plain(metrics[key]) for key in sorted(metrics, key=order.index)}
        object.__setattr__(self, "metrics", plain)
        object.__setattr__(self, "warnings", tuple(note.text for note in self.notes()))

    def checks(self) -> dict[str, Requirement]:
        """Each requirement by its metric; of several on one metric, one that fails."""
        found = [each for each in self.verdict if isinstance(each, Requirement)]
        return {each.metric: each for each in sorted(found, key=lambda each: not each.passed)}

    def notes(self) -> list[Note]:
        """A warning for each requirement that is missed, then the others."""
        missed = [
            each.note(self.METRICS[each.metric].label)
            for each in self.verdict
            if isinstance(each, Requirement) and not each.passed
        ]
        others = [
            Note(each) if isinstance(each, str) else each
            for each in self.verdict
            if not isinstance(each, Requirement)
        ]
        return [replace(note, text=typeset(note.text)) for note in missed + others]

    def misses(self) -> list[tuple[float, float]]:
        """Where on the main plot each missed requirement is worst."""
        found = (each for each in self.verdict if isinstance(each, Requirement))
        return [each.worst for each in found if each.worst and not each.passed]

    def build_notes(self) -> list[str]:
        """How to read build.csv, in a line or two above the table."""
        return []

    def tables(self) -> dict[str, Callable[[], Columns]]:
        """What makes each CSV file, by its name. Lazy, since the page lists them on every move."""
        return {}

    def files(self) -> dict[str, Callable[[], bytes]]:
        """What makes each file that is not a CSV, by its name."""
        return {}

    def table(self, name: str) -> Columns:
        """The columns of one of the CSV files, such as ``"pattern.csv"``.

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
