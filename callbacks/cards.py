"""A result in words and figures: cards, warnings and tables. React shows all text as text."""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from arraydash.inputs.settings import settings
from arraydash.results.report import metric_rows
from arraydash.results.requirement import Requirement
from arraydash.results.solution import Check, Metric, Result
from arraydash.workbench.compare import Pin, differing_inputs
from arraydash.workbench.ids import part


def action(label: str, name: str, key: str, look: str = "btn btn-link btn-sm") -> html.Button:
    """A button that calls one of the script's actions."""
    data: dict[str, Any] = {"data-action": name, "data-key": key}
    return html.Button(label, type="button", className=look, **data)


def metric_cards(result: Result) -> list[html.Div]:
    """The headline metrics, and any other that fails its requirement."""
    checks = result.checks()
    return [
        _card(key, result.METRICS[key], value, checks.get(key))
        for key, value in result.metrics.items()
        if result.METRICS[key].headline or (key in checks and not checks[key].passed)
    ]


def warnings(result: Result) -> list[html.Div]:
    return [html.Div(text, className="note note-warning") for text in result.warnings]


def metric_table(result: Result) -> html.Div:
    rows = [
        [label, value, verdict, html.Code(key), result.METRICS[key].help]
        for label, key, value, verdict in metric_rows(result)
    ]
    return _table(["Metric", "Value", "Requirement", "Key", "Meaning"], [rows], "metric-table")


def comparison(result: Result, pins: Sequence[Pin]) -> html.Div | None:
    if not pins:
        return None
    results = [result, *(pin.result for pin in pins)]
    metrics = [
        [metric.label, *(_compared(each, key) for each in results)]
        for key, metric in result.METRICS.items()
        if any(each and key in each.metrics for each in results)
    ]
    fields = settings(result.design.__class__)
    differing = differing_inputs([result.design, *(pin.design for pin in pins)])
    inputs = [[fields[key].label, *texts] for key, texts in differing.items()]
    heads = [_pin_head(str(index), pin) for index, pin in enumerate(pins)]
    table = _table(["Inputs that differ, then metrics", "This design", *heads], [inputs, metrics])
    title = html.Summary(html.H2("Comparison"), className="panel-head")
    return html.Div(html.Details([title, table], open=True), className="panel comparison")


def _card(key: str, metric: Metric, value: Any, check: Requirement | Check | None) -> html.Div:
    lines = [
        html.Span(metric.label, className="metric-label"),
        html.Span(metric.text(value), className="metric-value"),
    ]
    state = ""
    if check:
        state = "pass" if check.passed else "fail"
        verdict = f"{'✓' if check.passed else '✗'} {check.target}"
        lines.append(html.Span(verdict, className="metric-check"))
    data: dict[str, Any] = {"data-metric": key}
    return html.Div(lines, className=f"panel metric {state}", title=metric.help, **data)


def _compared(result: Result | None, key: str) -> str:
    if result is None:
        return "not run yet"
    if key not in result.metrics:
        return "–"
    check = result.checks().get(key)
    mark = "" if check is None else " ✓" if check.passed else " ✗"
    return result.METRICS[key].text(result.metrics[key]) + mark


def _pin_head(key: str, pin: Pin) -> html.Div:
    name = dbc.Input(id=part("pin", key), value=pin.name, debounce=True, size="sm", maxlength=60)
    label: dict[str, Any] = {"data-label": "Name of the pin"}
    return html.Div(
        [name, action("Load", "loadPin", key), action("Unpin", "unpin", key)],
        className="pin-head",
        style={"borderColor": pin.color},
        **label,
    )


def _table(heads: Sequence[Any], bodies: Sequence[Sequence[Any]], look: str = "") -> html.Div:
    sections = [
        html.Tbody(
            [html.Tr([html.Th(row[0], scope="row"), *map(html.Td, row[1:])]) for row in rows]
        )
        for rows in bodies
        if rows
    ]
    head = html.Thead(html.Tr([html.Th(each, scope="col") for each in heads]))
    table = html.Table([head, *sections], className=f"table table-sm {look}")
    return html.Div(table, className="table-responsive", tabIndex=0)
