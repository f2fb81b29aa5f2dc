"""One HTML file that holds a result's inputs, metrics, warnings and plots, and needs no network."""

import json
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from string import Template

from ..inputs.settings import settings
from ..inputs.wording import describe
from ..plots.convert import CONFIG, for_browser
from ..version import __version__
from .problem import Problem
from .solution import Result


def to_html(result: Result) -> str:
    problem = Problem.of(result.design)
    fields = settings(problem.design)
    figures = problem.figures(result)
    inputs = [(fields[key].label, key, text) for key, text in describe(result.design).items()]
    template = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return template.substitute(
        title=escape(problem.title),
        summary=escape(problem.summary),
        method=escape(problem.method),
        source=escape(problem.source),
        version=__version__,
        warnings="".join(f'<p class="warning">{escape(text)}</p>' for text in result.warnings),
        metrics=_rows(metric_rows(result)),
        inputs=_rows(inputs),
        plots="".join(
            f"<figure><figcaption>{escape(problem.plots[name].title)}</figcaption>"
            f'<div id="plot-{name}"></div></figure>'
            for name in figures
        ),
        # With "<" escaped, no text in a figure can close the script element.
        figures=json.dumps(for_browser(figures)).replace("<", "\\u003c"),
        config=json.dumps(CONFIG | {"responsive": True}),
        plotly=files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8"),
    )


def metric_rows(result: Result) -> list[tuple[str, str, str, str]]:
    """Each metric's label, key, value and verdict, as text."""
    verdicts = {
        key: f"{'pass' if check.passed else 'FAIL'}: {check.target}"
        for key, check in result.checks().items()
    }
    return [
        (result.METRICS[key].label, key, result.METRICS[key].text(value), verdicts.get(key, ""))
        for key, value in result.metrics.items()
    ]


def _rows(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"<tr>{''.join(f'<td>{escape(c)}</td>' for c in row)}</tr>" for row in rows)
