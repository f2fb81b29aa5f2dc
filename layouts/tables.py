"""The tables under the main plot: what to build, the metrics, the exports and the comparison."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from arraydash.inputs.display import Units
from arraydash.inputs.settings import settings
from arraydash.results.csv_file import Columns
from arraydash.results.readable import readable_rows, row_count
from arraydash.results.solution import Result
from arraydash.workbench.compare import Pin, differing_inputs
from arraydash.workbench.ids import part
from arraydash.workbench.session import MAX_NAME_LENGTH

from .widgets import link_button, text_box

ROWS_PER_PAGE = 100
"""The browser takes about a millisecond to draw each row, and no slider moves meanwhile."""
_NUMBER = re.compile(r"[-−+\d.e]*")
_MARKUP = re.compile(r"[!-+:-@\[-`{-~\n\r]|(?<=[A-Za-z])\.")


def markdown(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table as Markdown, with every cell's text escaped so that it stays text.

    A `dcc.Markdown` is one component. A component for each of a thousand cells would slow every
    callback of the page, since Dash visits them all on each step.
    """
    lines = [_line(heads), "|" + "---|" * len(heads), *map(_line, rows)]
    return "\n".join(lines)


def page_of(columns: Columns, heads: Sequence[str], page: int | None) -> tuple[Any, ...]:
    """Return one page of a long table as Markdown, and the line that counts its rows.

    Three properties of the table's `dbc.Pagination` follow: ``active_page``, ``max_value`` and
    ``class_name``. A page beyond the table's end becomes its last page.
    """
    count = row_count(columns)
    pages = max(math.ceil(count / ROWS_PER_PAGE), 1)
    page = min(max(page or 1, 1), pages)
    start, stop = (page - 1) * ROWS_PER_PAGE, min(page * ROWS_PER_PAGE, count)
    rows = readable_rows({name: cells[start:stop] for name, cells in columns.items()}, stop)
    if pages == 1:
        return markdown(heads, rows), "1 row" if count == 1 else f"{count} rows", 1, 1, "d-none"
    return markdown(heads, rows), f"Rows {start + 1} to {stop} of {count}", page, pages, ""


def comparison(
    result: Result, pins: Sequence[Pin], given_names: Sequence[str], chosen: Units | None
) -> html.Div:
    """Return the inputs that differ between the design and its pins, and then every metric."""
    results = [result, *(pin.result for pin in pins)]
    fields = settings(result.design.__class__)
    differing = differing_inputs([result.design, *(pin.design for pin in pins)], chosen)
    inputs = [
        _row(fields[key].label, [html.Td(html.Div(text)) for text in _unlike(texts)])
        for key, texts in differing.items()
    ]
    if not inputs:
        nothing = "No input differs yet. Change the design to compare it with its pins."
        inputs = [html.Tr(html.Td(nothing, colSpan=len(results) + 1))]
    metrics = [
        _row(metric.label, [_compared(each, key) for each in results])
        for key, metric in result.METRICS.items()
        if any(each and key in each.metrics for each in results)
    ]
    heads: list[Any] = ["Inputs that differ, then metrics", "This design"]
    heads += [_pin_head(str(index), pin, given_names[index]) for index, pin in enumerate(pins)]
    head = html.Thead(html.Tr([html.Th(each, scope="col") for each in heads]))
    table = dbc.Table([head, html.Tbody(inputs), html.Tbody(metrics)], size="sm", class_name="pins")
    return html.Div(table, className="table-responsive", tabIndex=0)


def _line(cells: Sequence[str]) -> str:
    return f"|{'|'.join(map(_escaped, cells))}|"


def _escaped(text: str) -> str:
    if _NUMBER.fullmatch(text):
        return text or " "
    return _MARKUP.sub(lambda found: f"&#{ord(found[0])};", text)


def _row(label: str, cells: Sequence[html.Td]) -> html.Tr:
    return html.Tr([html.Th(label, scope="row"), *cells])


def _unlike(texts: Sequence[str]) -> Sequence[str]:
    """Of tables of one length, keep only the rows that differ."""
    tables = [text.split("\n") for text in texts]
    if len({len(rows) for rows in tables}) > 1 or len(tables[0]) == 1:
        return texts
    places = [n for n, rows in enumerate(zip(*tables, strict=True)) if len({*rows}) > 1]
    return ["\n".join(f"{n + 1}: {rows[n]}" for n in places) for rows in tables]


def _compared(result: Result | None, key: str) -> html.Td:
    if result is None:
        return html.Td("not run yet")
    if key not in result.metrics:
        return html.Td("–")
    text, check = result.METRICS[key].text(result.metrics[key]), result.checks().get(key)
    if check is None:
        return html.Td(text)
    mark, state = ("✓", "pass") if check.passed else ("✗", "fail")
    return html.Td(f"{text} {mark}", className=state)


def _pin_head(key: str, pin: Pin, given_name: str) -> html.Div:
    name = text_box(
        part("pin", key),
        value=given_name,
        placeholder="Rename",
        maxlength=MAX_NAME_LENGTH,
        name="Name of the pin",
        debounce=True,
    )
    tools = [link_button("Load", part("load-pin", key)), link_button("Unpin", part("unpin", key))]
    style = {"borderTopColor": pin.color}
    return html.Div([html.Span(pin.name), name, *tools], className="pin-head", style=style)
