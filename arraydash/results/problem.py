"""All that the page and the command line need to know of a problem."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ..inputs.design import BaseDesign
from ..inputs.design_file import from_document, read_document
from ..inputs.settings import Condition
from ..inputs.upload import read_bytes
from ..patterns import Pattern
from ..plots import Figure
from ..progress import Step
from .solution import Result

Changes = Mapping[str, Any]
"""New values for some of a design's keys."""

_STATED: dict[str, "Problem"] = {}


@dataclass(frozen=True)
class Plot:
    """One plot of a page and of the report."""

    title: str
    draw: Callable[[Any], Figure | None]
    """From a result; None hides the plot."""
    live: Callable[[Any, Step], Figure | None] | None = None
    """From the design and a running job's step; None leaves the plot as it is."""
    on_click: Callable[[Any, float, float], Changes] | None = None
    """From the design and the x and y of a clicked point."""
    on_box: Callable[[Any, tuple[float, float], tuple[float, float]], Changes] | None = None
    """From the design and the x and y ranges of a box drawn on the plot."""
    hint: str = ""
    """Shown beside the title: what a click or a box does."""

    @classmethod
    def of_costs(cls, title: str, draw: Callable[[Sequence[float]], Figure | None]) -> Self:
        """A search's history, drawn alike while it runs and from its result's ``costs``."""
        return cls(title, lambda result: draw(result.costs), lambda design, step: draw(step.costs))


@dataclass(frozen=True)
class Action:
    """A button that changes the design, given its result."""

    label: str
    apply: Callable[[Any], Changes]
    when: Sequence[Condition] = ()


@dataclass(frozen=True)
class Knob:
    """A slider for a number that is not a field of its own, such as one gap of a stack."""

    label: str
    unit: str
    value: float
    slider: tuple[float, float, float]
    """Start, stop and step."""
    turn: Callable[[float], Changes]


@dataclass(frozen=True)
class Problem:
    """Each problem's package states one of these, as ``problem.PROBLEM``."""

    title: str
    summary: str
    """One sentence on what it is for."""
    source: str
    """The paper, by author, journal and year."""
    method: str
    """A paragraph of plain text for the report."""
    design: type[BaseDesign]
    result: type[Result]
    solve: Callable[..., Result]
    """Called as ``solve(design, progress=...)``."""
    folder: Path
    """The package's own, with theory.md and examples/."""
    examples: Mapping[str, str]
    """The title of each design file in examples/, by its stem. The page opens on the first."""
    plots: Mapping[str, Plot]
    """The main plot comes first."""
    rivals: Callable[[Any], tuple[Changes, Changes]]
    """What turns a design into the paper's method, and what into ours."""
    rival_name: str = "Published method"
    """The name of the first one's pin."""
    actions: Sequence[Action] = ()
    knobs: Callable[[Any], Sequence[Knob]] | None = None
    antenna: Callable[[Any], Pattern] | None = None
    """A result's pattern, to hand to another page."""
    antenna_key: str | None = None
    """The field that takes a pattern handed over by another page."""

    def __post_init__(self) -> None:
        _STATED[self.key] = self

    @staticmethod
    def of(design: BaseDesign) -> "Problem":
        """A design's own problem. Its package stated that as it was imported."""
        return _STATED[design.problem]

    @property
    def key(self) -> str:
        return self.design.problem

    def theory(self) -> str:
        """Markdown with TeX, for the Theory tab."""
        return (self.folder / "theory.md").read_text(encoding="utf-8")

    def example_path(self, name: str) -> Path:
        return self.folder / "examples" / f"{name}.toml"

    def example(self, name: str | None = None) -> BaseDesign:
        path = self.example_path(name or next(iter(self.examples)))
        document = read_document(read_bytes(path), path.name)
        return from_document(document, self.design, lambda file: read_bytes(path.parent / file))

    def figures(self, result: Result) -> dict[str, Figure]:
        """Every plot that this result has."""
        drawn = {name: plot.draw(result) for name, plot in self.plots.items()}
        return {name: figure for name, figure in drawn.items() if figure}
