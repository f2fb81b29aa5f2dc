"""All that the page and the command line need to know of a problem."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, Self

from ..errors import Changes, InputError
from ..inputs.design import BaseDesign
from ..inputs.design_file import from_document, read_document
from ..inputs.settings import Condition
from ..inputs.upload import read_bytes
from ..plots import Figure, Trace
from ..plots.layout import with_hover
from ..progress import Step
from .solution import Result


def module_name(key: str) -> str:
    """Return the name of a problem's package, which is also that of its layout module."""
    return key.replace("-", "_")


@dataclass(frozen=True)
class Handle:
    """An edge or a level of a mask, which can be dragged across itself."""

    label: str
    axis: Literal["x", "y"]
    """The axis along which the handle moves."""
    at: float
    span: tuple[float, float]
    """The handle's two ends, on the other axis."""
    move: Callable[[float], Changes]


@dataclass(frozen=True)
class Plot:
    """One plot of a page and of the report."""

    title: str
    draw: Callable[[Any], Figure | None]
    """This draws the plot from a result. If it returns None, the plot is hidden."""
    live: Callable[[Any, Step], Figure | None] | None = None
    """This draws it from the design and a running job's step. None leaves the plot as it is."""
    on_click: Callable[[Any, float, float], Changes] | None = None
    """This changes the design, given the design and the x and y of a clicked point."""
    on_box: Callable[[Any, tuple[float, float], tuple[float, float]], Changes] | None = None
    """This changes the design, given the design and the x and y ranges of a drawn box."""
    hint: str = ""
    """This text beside the title says what a click or a box does."""
    mask: Callable[[Any], Sequence[Trace]] | None = None
    """This draws the specification from the design alone, while the result is out of date."""
    handles: Callable[[Any], Sequence[Handle]] | None = None
    """This returns the mask's handles for a design."""
    on_lasso: Callable[[Any, Sequence[float], Sequence[float]], Changes] | None = None
    """This changes the design, given the design and the x and y along a lasso's outline."""
    layout: Callable[[Any], Mapping[str, Any]] | None = None
    """This returns, for a design, the entries of Plotly's layout that follow the controls at once.

    They are merged over the figure of an out-of-date result, an axis entry by entry. Examples are
    ``{"dragmode": "lasso"}`` and ``{"yaxis": {"range": [9.0, 10.0]}}``. Like ``mask``, this may
    be given fields that contradict each other.
    """

    @classmethod
    def of_costs(cls, title: str, draw: Callable[[Sequence[float]], Figure | None]) -> Self:
        """Return the plot of a search's costs, drawn alike while it runs and from its result."""
        return cls(title, lambda result: draw(result.costs), lambda design, step: draw(step.costs))


@dataclass(frozen=True)
class Action:
    """A button that changes the design, given its result."""

    label: str
    apply: Callable[[Any], Changes]
    when: Sequence[Condition] = ()


@dataclass(frozen=True)
class HandOver:
    """An entry of the Share menu that opens another problem's page with values from this result.

    The values are applied to the design that the other page holds, as one edit that can be undone.
    That page's dependent defaults follow them, and it tells the user what has arrived.
    """

    label: str
    """The entry's text, such as "Send the pattern to the grid filter"."""
    target: str
    """The key of the receiving problem, such as "grid-filter"."""
    values: Callable[[Any], Changes]
    """This returns the target's new values for a result. A file's value is its `Upload`.

    It may raise `InputError` to say why this result cannot be sent.
    """
    when: Sequence[Condition] = ()
    """The entry is shown while any of these conditions holds for the sending design."""
    plot: str | None = None
    """One of the target's plots, whose tab is opened when the values arrive."""


@dataclass(frozen=True)
class Knob:
    """A slider for a number that is not a field of its own, such as one gap of a stack."""

    label: str
    unit: str
    value: float
    slider: tuple[float, float, float]
    """The slider's start, stop and step."""
    turn: Callable[[float], Changes]


@dataclass(frozen=True)
class DependentDefault:
    """A rule by which the page adjusts some values to an edit, until the user sets them."""

    triggers: Collection[str]
    """The keys whose edits apply the rule."""
    rule: Callable[[Any, Any], Changes]
    """This returns the changes, given the `Fields` before and after the edit, which may
    conflict.
    """
    overrides_user: bool = False
    """Whether it also replaces a value that the user set, as a file's number of elements does."""


@dataclass(frozen=True)
class Problem:
    """Each problem's package states one of these, as ``problem.PROBLEM``."""

    title: str
    summary: str
    """One sentence says what the problem's page is for."""
    source: str
    """The paper, by author, journal and year."""
    method: str
    """A paragraph of plain text for the report."""
    design: type[BaseDesign]
    fields: type[BaseDesign]
    """The design's base class, which checks each key alone and not the keys against each other.

    A design that has no checks between its keys is its own ``fields``.
    """
    result: type[Result]
    solve: Callable[..., Result]
    """The solver, which is called as ``solve(design, progress=...)``."""
    folder: Path
    """The package's folder, which holds theory.md and examples/."""
    examples: Mapping[str, str]
    """The title of each design file in examples/, by its stem. The page opens on the first."""
    plots: Mapping[str, Plot]
    """The plots by their names, with the main plot first."""
    baseline: Callable[[Any], tuple[Changes, Changes]] | None = None
    """This returns a design's changes that select the published method, and those for ours."""
    baseline_name: str = "Published method"
    """The name of the published method's pin."""
    actions: Sequence[Action] = ()
    knobs: Callable[[Any], Sequence[Knob]] | None = None
    hand_overs: Sequence[HandOver] = ()
    dependent_defaults: Sequence[DependentDefault] = ()
    sliders: Callable[[Any], Mapping[str, tuple[float, float, float]]] | None = None
    """This returns the start, stop and step of each slider whose range depends on the design."""
    redraw: Callable[[Any, Any], Result] = lambda result, design: replace(result, design=design)
    """This adapts a result to a design that differs from its own in view settings alone."""

    @staticmethod
    def of(design: BaseDesign) -> "Problem":
        """Return a design's own problem, and import its module if that has not been done."""
        return import_module(f"arraydash.{module_name(design.problem)}.problem").PROBLEM

    @property
    def key(self) -> str:
        return self.design.problem

    def dependent_changes(
        self, before: Changes, edit: Changes, own: Collection[str] = ()
    ) -> Changes:
        """Return the changes that the dependent defaults make after an edit of ``before``.

        The keys in ``own`` are those that the user has set.
        """
        changes: dict[str, Any] = {}
        for dependent in self.dependent_defaults:
            if not {*edit, *changes} & {*dependent.triggers}:
                continue
            try:
                old, new = map(self.fields.from_values, (before, {**before, **edit, **changes}))
                found = dependent.rule(old, new)
            except InputError:
                continue  # the design's own check will name the fault
            kept = {*edit} if dependent.overrides_user else {*edit, *own}
            changes |= {key: value for key, value in found.items() if key not in kept}
        return changes

    def theory(self) -> str:
        """Return the Theory tab's text, as Markdown with TeX."""
        return (self.folder / "theory.md").read_text(encoding="utf-8")

    def example_path(self, name: str) -> Path:
        """Return the path of an example's design file."""
        return self.folder / "examples" / f"{name}.toml"

    def example(self, name: str | None = None) -> BaseDesign:
        """Return the example of this name, or by default the one that the page opens on."""
        path = self.example_path(name or next(iter(self.examples)))
        document = read_document(read_bytes(path), path.name)
        return from_document(document, self.design, lambda file: read_bytes(path.parent / file))

    def figures(self, result: Result) -> dict[str, Figure]:
        """Draw every plot that this result has, and return them by name."""
        drawn = {name: plot.draw(result) for name, plot in self.plots.items()}
        return {name: with_hover(figure) for name, figure in drawn.items() if figure}
