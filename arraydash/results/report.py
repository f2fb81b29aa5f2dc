"""One HTML file that holds a result's inputs, metrics, plots and build, and needs no network."""

import json
from collections.abc import Iterable, Sequence
from datetime import date
from html import escape
from importlib.resources import files
from string import Template

from ..inputs.display import Display, Units
from ..inputs.wording import Link, column_title, describe, labelled
from ..plots.convert import CONFIG, for_browser
from ..version import __version__
from .problem import Problem
from .readable import readable_rows, row_count
from .solution import Result

_BUILD_ROWS = 5000


def to_html(result: Result, name: str = "", chosen: Units | None = None) -> str:
    """Return the report. ``name`` is the design's, and ``chosen`` the units that its page shows."""
    problem, display = Problem.of(result.design), Display.of(result.design, chosen)
    figures = problem.figures(result)
    described = describe(result.design, chosen)
    inputs = [(display.fields[key].label, key, text) for key, text in described.items()]
    judged = result.judged_on and f"Model: {result.judged_on}"
    about = [name and problem.title, date.today().isoformat(), judged]
    warnings = [_worded(note.text, note.key, result, display) for note in result.notes()]
    template = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    return template.substitute(
        name=escape(name or problem.title),
        about=escape(" · ".join(filter(None, about))),
        build=_build(result, display),
        summary=escape(problem.summary),
        method=escape(problem.method),
        source=escape(problem.source),
        version=__version__,
        warnings="".join(f'<p class="warning">{text}</p>' for text in warnings),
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
    """Return each metric's label, key, value and verdict, as text."""
    verdicts = {
        key: f"{'pass' if check.passed else 'FAIL'}: {check.target}"
        for key, check in result.checks().items()
    }
    return [
        (result.METRICS[key].label, key, result.METRICS[key].text(value), verdicts.get(key, ""))
        for key, value in result.metrics.items()
    ]


def _build(result: Result, display: Display) -> str:
    if (name := result.shown_table()) not in result.tables():
        return ""
    columns, notes = result.table(name), result.build_notes()
    if (count := row_count(columns)) > _BUILD_ROWS:
        notes = [*notes, f"These are the first {_BUILD_ROWS} of the {count} rows of {name}."]
    above = "".join(f"<p>{_worded(note, None, result, display)}</p>" for note in notes)
    heads = "".join(f"<th>{escape(column_title(header))}</th>" for header in columns)
    rows = _rows(readable_rows(columns, _BUILD_ROWS))
    return f'<h2>Build</h2>{above}<div class="build"><table><tr>{heads}</tr>{rows}</table></div>'


def _worded(message: str, key: str | None, result: Result, display: Display) -> str:
    labels = {name: metric.label for name, metric in result.METRICS.items()}
    return "".join(
        f"<em>{escape(piece.text)}</em>" if isinstance(piece, Link) else escape(piece)
        for piece in labelled(message, display, key, labels)
    )


def _rows(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"<tr>{''.join(f'<td>{escape(c)}</td>' for c in row)}</tr>" for row in rows)
