"""A problem's knobs: sliders whose number depends on the design."""

from collections.abc import Sequence
from typing import Any

from dash import dcc, html

from arraydash.errors import Changes
from arraydash.inputs.design import BaseDesign
from arraydash.results.problem import Knob, Problem
from arraydash.workbench.ids import part
from arraydash.workbench.messages import (
    TurnRequest,
    ViewAnswer,
)

from .answers import design_of, problem_of


def knobs(problem: Problem, design: BaseDesign, shown: Sequence[str]) -> ViewAnswer:
    """The knobs' settings, and their sliders unless the page shows those already."""
    if problem.knobs is None:
        return {}
    found = problem.knobs(design)
    answer: ViewAnswer = {
        "knobs": [
            {"label": knob.label, "value": knob.value, "unit": knob.unit, "slider": knob.slider}
            for knob in found
        ]
    }
    if [knob.label for knob in found] != list(shown):
        answer["knobControls"] = [_control(str(index), knob) for index, knob in enumerate(found)]
    return answer


def turn(request: TurnRequest) -> Changes:
    find = problem_of(request).knobs
    knob = (find(design_of(request)) if find else [])[int(request["key"])]
    return knob.turn(float(request["value"]))


def _control(key: str, knob: Knob) -> html.Div:
    head = [html.Label(knob.label), html.Span(id=part("knob-value", key), className="knob-value")]
    slider = dcc.Slider(
        0, 1, id=part("knob", key), marks=None, updatemode="drag", allow_direct_input=False
    )
    label: dict[str, Any] = {"data-label": knob.label}
    return html.Div(
        [html.Div(head, className="control-head"), slider], className="control", **label
    )
