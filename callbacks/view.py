"""What the page has in view: a result, its pins, and the design that is being edited."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dash.exceptions import PreventUpdate

from arraydash.errors import InputError
from arraydash.inputs.design import BaseDesign
from arraydash.inputs.display import Display
from arraydash.plots import Figure
from arraydash.results.cache import Run, look_up
from arraydash.results.problem import Plot, Problem
from arraydash.workbench.compare import MAX_PINS, PIN_COLORS, Pin, names_by_difference, overlaid
from arraydash.workbench.messages import SolveRequest, SolveResult

from .answers import design_of, problem_of, sketch_of
from .figures import for_page, out_of_date, with_handles
from .runs import quick_run

_UNFIT_FIELDS = (InputError, ArithmeticError, LookupError, TypeError, ValueError)
"""What a plot's hook may raise for fields that contradict each other."""


@dataclass
class View:
    """A result as the page shows it, with the request that it answers."""

    request: SolveRequest
    run: Run
    design: BaseDesign | None
    """The design that the controls hold; None while it is refused."""
    is_current: bool
    """Whether ``run`` is that design's result, or its preview. If not, it is an earlier one."""

    @classmethod
    def of(cls, request: SolveRequest, solved: SolveResult | None) -> "View":
        """Find what `solve_design` drew for this request, or raise `PreventUpdate`."""
        if not solved or "shown" not in solved:
            raise PreventUpdate
        request = request | {"values": request["values"] | solved.get("followed", {})}
        design = None if "error" in solved else design_of(request)
        is_current = bool(solved.get("solved") or solved.get("preview"))
        run = None if solved.get("stopped") else look_up(solved["shown"])
        if run is None and design and is_current:  # it must be marked as stopped, or solved again
            shown = design.preview() if solved.get("preview") else design
            run = quick_run(shown or design, request.get("owner", ""))
        if run is None and is_current:  # the page then dims what it has, and says so
            raise InputError("The result is no longer in the cache. Press Run to solve it again.")
        if run is None:
            raise PreventUpdate
        return cls(request, run, design, is_current)

    @property
    def problem(self) -> Problem:
        return problem_of(self.request)

    @cached_property
    def display(self) -> Display:
        """The units in which the result is worded."""
        return Display.of(self.run.result.design, self.request.get("units"))

    @cached_property
    def pins(self) -> list[Pin]:
        """The pinned designs, each with its result if that is at hand."""
        stored, present = self.request.get("pins", [])[:MAX_PINS], self.run.result.design
        pins = []
        for color, pin in zip(PIN_COLORS, stored, strict=False):
            try:
                design = design_of(self.request, pin["values"])
            except InputError:
                pins.append(Pin(f"{pin['name']} (unreadable)", color, present, None))
                continue
            try:
                run = quick_run(design, self.request.get("owner", ""))
            except InputError:
                run = None  # its job will say why
            pins.append(Pin(str(pin["name"]), color, design, run.result if run else None))
        chosen = self.request.get("units")
        names = names_by_difference(present, [pin.design for pin in pins], chosen)
        return [replace(pin, name=pin.name or name) for pin, name in zip(pins, names, strict=True)]

    def figure(self, name: str) -> tuple[Any, bool]:
        """Return a plot's figure for `dcc.Graph`, or None if this result has no such plot.

        The second value says whether it shows the present mask over an earlier result.
        """
        plot = self.problem.plots[name]
        figure = overlaid(plot, self.run.result, self.pins)
        if not figure:
            return None, False
        if self.design is not None:
            edited = self._edited(figure, plot, self.design)
            return for_page(edited, self.request, plot), bool(plot.mask and not self.is_current)
        # Fields that contradict each other still have a mask, whose edges can be dragged back.
        with suppress(*_UNFIT_FIELDS):
            edited = self._edited(figure, plot, sketch_of(self.request))
            return for_page(edited, self.request, plot), bool(plot.mask)
        return for_page(figure, self.request, plot), False

    def _edited(self, figure: Figure, plot: Plot, design: BaseDesign) -> Figure:
        if not self.is_current:
            figure = out_of_date(figure, plot, self.run.result.design, design)
        return with_handles(figure, plot.handles(design)) if plot.handles else figure
