"""A result's verdict: its cards, and the line of warnings under them."""

from typing import Any

from dash import html

from arraydash.inputs.display import Display
from arraydash.results.problem import Problem
from arraydash.results.solution import Result
from arraydash.workbench import notes
from arraydash.workbench.markup import button, tag
from arraydash.workbench.messages import Markup


def action(label: str, name: str, key: str, look: str = "btn btn-link btn-sm") -> html.Button:
    """A button among Dash's own components that calls one of the script's actions."""
    data: dict[str, Any] = {"data-action": name, "data-key": key}
    return html.Button(label, type="button", className=look, **data)


def metric_cards(result: Result) -> list[Markup]:
    """Every requirement, and then the other headline metrics."""
    checks = result.checks()
    keys = [key for key in result.METRICS if key in checks]
    keys += [key for key in result.metrics if result.METRICS[key].headline and key not in checks]
    return [_card(result, key) for key in keys]


def warnings(result: Result, display: Display) -> list[Markup]:
    """The first warning is on show. The others unfold over the plot, so that it never moves."""
    problem = Problem.of(result.design)
    found = [notes.as_markup(note, problem, display) for note in result.notes()]
    model = f"Judged on: {result.judged_on}"
    judged = tag("span.judged", model, title=model) if result.judged_on else None
    if not found:
        passes = result.metrics.get("meets_spec")
        words = "✓ Meets the specification, with no warnings" if passes else "No warnings"
        return [tag("div.all-clear", tag("span.pass" if passes else "span", words), judged)]
    count = f"{len(found)} warning{'s' * (len(found) > 1)}"
    unfold = button(count, "menu", "", "btn.btn-link.btn-sm.dropdown-toggle", aria_expanded="false")
    more = tag("div.menu", unfold, tag("div.dropdown-menu", *found, judged))
    return [tag("div.note.note-warning", found[0], tag("div.beside", more, judged))]


def _card(result: Result, key: str) -> Markup:
    metric, check = result.METRICS[key], result.checks().get(key)
    state = "" if check is None else ".pass" if check.passed else ".fail"
    field = getattr(check, "key", None)
    return tag(
        f"div.panel.metric{state}",
        tag("span.metric-label", metric.label),
        tag("span.metric-value", metric.text(result.metrics.get(key))),
        check and tag("span.metric-check", f"{'✓' if check.passed else '✗'} {check.target}"),
        title=f"{metric.label}: {metric.help}",
        data_metric=key,
        data_action=field and "reveal",
        data_key=field,
    )
