"""The tables under the main plot: what to build, the comparison, the metrics and the exports."""

from collections.abc import Iterator, Sequence
from typing import Any

from arraydash.inputs.display import Display, Units
from arraydash.inputs.settings import settings
from arraydash.inputs.wording import column_title
from arraydash.results.problem import Problem
from arraydash.results.readable import BUILD, readable_rows, row_count
from arraydash.results.report import metric_rows
from arraydash.results.requirement import Note
from arraydash.results.solution import Result
from arraydash.results.weights import HFSS_SOURCES
from arraydash.workbench import notes
from arraydash.workbench.belongings import MAX_NAME_LENGTH
from arraydash.workbench.compare import Pin, differing_inputs
from arraydash.workbench.ids import in_html
from arraydash.workbench.markup import button, tag, text_box
from arraydash.workbench.messages import Markup, Update

from .answers import update

# The build table is redrawn on every step of a slider.
_BUILD_ROWS = 256
_EXPORT_ROWS = 1000
_LINK = "btn.btn-link.btn-sm"


def build(result: Result, display: Display) -> list[Markup]:
    if BUILD not in result.tables():
        return [tag("p.build-note", "This result has no table to build from.")]
    columns, problem = result.table(BUILD), Problem.of(result.design)
    files = [BUILD, *({HFSS_SOURCES} & {*result.files()}), "report.html"]
    head = tag(
        "div.panel-head",
        tag("h2", "What to build"),
        tag("span.hint", _count(row_count(columns), _BUILD_ROWS)),
        *(button(name, "export", name, _LINK, aria_label=f"Download {name}") for name in files),
    )
    above = [notes.as_text(Note(text), problem, display) for text in result.build_notes()]
    table = _numbers(list(map(column_title, columns)), readable_rows(columns, _BUILD_ROWS))
    return [head, *(tag("p.build-note", text) for text in above), table]


def exported(result: Result, wanted: str | None) -> Iterator[Update]:
    names = list(result.tables())
    name = wanted if wanted in names else names[0]
    columns = result.table(name)
    yield update("table", children=[tag("option", each) for each in names], value=name)
    yield update("table-note", children=[_count(row_count(columns), _EXPORT_ROWS)])
    table = _numbers(list(columns), readable_rows(columns, _EXPORT_ROWS))
    yield update("table-grid", children=[table])


def metrics(result: Result) -> Markup:
    rows = [
        [label, value, verdict, tag("code", key), result.METRICS[key].help]
        for label, key, value, verdict in metric_rows(result)
    ]
    return _table(["Metric", "Value", "Requirement", "Key", "Meaning"], [rows], "metric-table")


def comparison(
    result: Result, pins: Sequence[Pin], given: Sequence[str], chosen: Units | None
) -> Markup:
    """``given`` has the name that the user gave each pin, if any."""
    results = [result, *(pin.result for pin in pins)]
    figures = [
        [metric.label, *(_compared(each, key) for each in results)]
        for key, metric in result.METRICS.items()
        if any(each and key in each.metrics for each in results)
    ]
    fields = settings(result.design.__class__)
    differing = differing_inputs([result.design, *(pin.design for pin in pins)], chosen)
    inputs = [
        [fields[key].label, *(tag("div.compared-input", text) for text in _unlike(texts))]
        for key, texts in differing.items()
    ]
    heads = [_pin_head(str(index), pin, given[index]) for index, pin in enumerate(pins)]
    if not inputs:
        inputs = [["No input differs yet: change the design.", *[""] * len(results)]]
    return _table(["What differs, then metrics", "This design", *heads], [inputs, figures], "pins")


def _unlike(texts: Sequence[str]) -> Sequence[str]:
    """Of tables of one length, only the rows that differ."""
    tables = [text.split("\n") for text in texts]
    if len({len(rows) for rows in tables}) > 1 or len(tables[0]) == 1:
        return texts
    places = [n for n, rows in enumerate(zip(*tables, strict=True)) if len({*rows}) > 1]
    return ["\n".join(f"{n + 1}: {rows[n]}" for n in places) for rows in tables]


def _count(rows: int, most: int) -> str:
    return f"The first {most} of {rows} rows: the file has all" if rows > most else f"{rows} rows"


def _compared(result: Result | None, key: str) -> Markup | str:
    if result is None:
        return "not run yet"
    if key not in result.metrics:
        return "–"
    text, check = result.METRICS[key].text(result.metrics[key]), result.checks().get(key)
    if check is None:
        return text
    return tag("span.pass", f"{text} ✓") if check.passed else tag("span.fail", f"{text} ✗")


def _pin_head(key: str, pin: Pin, given: str) -> Markup:
    name = text_box(
        id=in_html("pin", key),
        value=given,
        placeholder="Rename",
        maxlength=MAX_NAME_LENGTH,
        aria_label="Name of the pin",
    )
    tools = [button("Load", "loadPin", key, _LINK), button("Unpin", "unpin", key, _LINK)]
    return tag("div.pin-head", tag("span", pin.name), name, *tools, data_color=pin.color)


def _numbers(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> Markup:
    return _table(heads, [rows], "numbers")


def _table(heads: Sequence[Any], bodies: Sequence[Sequence[Any]], look: str) -> Markup:
    sections = [tag("tbody", *map(_row, rows)) for rows in bodies if rows]
    head = tag("thead", tag("tr", *(tag("th", each, scope="col") for each in heads)))
    table = tag(f"table.table.table-sm.{look}", head, *sections)
    return tag("div.table-responsive", table, tabindex=0)


def _row(cells: Sequence[Any]) -> Markup:
    """Written out, since a table has thousands of cells."""
    first: Markup = ["th", {"scope": "row"}, cells[0]]
    return ["tr", {}, first, *(["td", {}, cell] for cell in cells[1:])]
