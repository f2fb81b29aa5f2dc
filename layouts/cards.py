"""A result's verdict: its metric cards, and the warnings under them."""

import json
from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from arraydash.results.requirement import Requirement
from arraydash.results.solution import Result
from arraydash.workbench.ids import part
from arraydash.workbench.messages import Message

from .widgets import attributes, button, field_link


def metric_cards(result: Result) -> list[html.Div]:
    """Return a card for every requirement, and then one for each other headline metric."""
    checks = result.checks()
    keys = [key for key in result.METRICS if key in checks]
    keys += [key for key in result.headlines() if key not in checks]
    return [_card(result, key, checks.get(key)) for key in keys]


def warnings(result: Result, found: Sequence[Message], is_looking: bool) -> list[Any]:
    """Return a line with the verdict and the model, and under it the whole of the first warning.

    The others unfold over the plot, so that the plot stays where it is. ``is_looking`` says that
    a job is still looking for the remedy of the first one.
    """
    line = [_verdict(result)]
    if len(found) > 1:
        others = [message(each, f"warning-{index}") for index, each in enumerate(found[1:], 1)]
        label = "1 more warning" if len(others) == 1 else f"{len(others)} more warnings"
        line.append(dbc.DropdownMenu(others, label=label, color="link", size="sm"))
    if result.judged_on:
        model = f"Model: {result.judged_on}"
        line.append(html.Span(model, title=model, className="model"))
    name = "proven" if result.missed() else "warning-0"
    first = message(found[0], name, is_looking) if found else html.Div("No warnings")
    look = "note note-warning" if found else "card all-clear"
    return [html.Div([html.Div(line, className="verdict-line"), first], className=look)]


def message(content: Message, name: str, is_looking: bool = False) -> html.Div:
    """Return a warning or an error. Its labels are links, and its remedy is a button."""
    words = [field_link(text, key) if key else text for text, key in content["pieces"]]
    children: list[Any] = [html.Span(words, className="message-text")]
    if "remedyLabel" in content:
        changes = json.dumps(content["remedyChanges"])
        label = content["remedyLabel"]
        children.append(button(label, part("remedy", name), value=changes, class_name="remedy"))
    elif is_looking:
        children.append(html.Span("Looking for a remedy…", className="looking"))
    return html.Div(children, className="message")


def _verdict(result: Result) -> Any:
    missed = sum(not check.passed for check in result.checks().values())
    if missed:
        count = "1 requirement" if missed == 1 else f"{missed} requirements"
        return html.Strong(f"✗ Misses {count}", className="fail")
    if result.metrics.get("meets_spec"):
        return html.Strong("✓ Meets the specification", className="pass")
    return html.Strong("No requirement is judged")


def _card(result: Result, key: str, check: Requirement | None) -> html.Div:
    metric = result.METRICS[key]
    lines = [
        html.Span(metric.label, className="metric-label"),
        html.Span(result.card_text(key), className="metric-value"),
    ]
    look, data = "card metric", {"data_metric": key}
    if check:
        mark, state = ("✓", "pass") if check.passed else ("✗", "fail")
        lines.append(html.Span(f"{mark} {check.target}", className="metric-check"))
        look += f" {state}"
        if check.key:
            data["data_reveal"] = check.key
    title = f"{metric.label}: {metric.help}"
    return html.Div(lines, className=look, title=title, **attributes(**data))
