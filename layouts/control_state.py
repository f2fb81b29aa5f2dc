"""The properties that make the controls show a design: values, units, ranges and visibility.

The page opens with those of its example. After each solve the script sets the ones that differ.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import html

from arraydash.inputs.design import BaseDesign
from arraydash.inputs.display import Display
from arraydash.inputs.settings import Setting, holds, settings
from arraydash.results.problem import Knob, Problem
from arraydash.workbench import readings
from arraydash.workbench.ids import in_html, part
from arraydash.workbench.messages import Answer, PropsUpdate, SolveRequest, TableView

from .controls import groups, members
from .widgets import attributes, field_link, link_button, select, slider, text_box

KNOBS = "knobs"
"""Stands where a field's key would, for the knobs, whose values depend on the whole design."""
# Dash visits every component on each step of a callback, so a long table slows the sliders.
_ROWS_AT_FIRST = 16


def updates(
    problem: Problem,
    display: Display,
    request: SolveRequest,
    checked: BaseDesign | None,
    refusal: Answer,
) -> Iterator[PropsUpdate]:
    """Yield the properties of every control, for the request's values.

    ``checked`` is the design that sets the sliders' ranges: the request's, or while that is
    refused the last good one. A field that is refused is shown even if the design does not use it.
    """
    values = {key: field.default for key, field in display.fields.items()} | request["values"]
    stored = readings.numbers(display, values)
    ranges = problem.sliders(checked) if checked and problem.sliders else {}
    forced = (refusal.get("errorKey"), request.get("revealed"))
    titles = []
    for title, fields in groups(problem).items():
        shown = {field.key for field in fields if field.applies(stored) or field.key in forced}
        if shown:
            titles.append(title)
        yield part("group", title), {"class_name": "" if shown else "d-none"}, None
        for field in fields:
            key = field.key
            look = {"hidden": key not in shown, "data-unit": display.unit(field)}
            yield part("control", key), look, None
            if field.kind == "table":
                yield from _table(display, field, values[key], request)
            elif field.kind != "file":
                stated = ranges.get(key, field.slider)
                widgets = _widgets(problem, display, field, values[key], stated)
                yield from _mounted(problem, field, list(widgets) if key in shown else [], request)
            error = refusal.get("errorText", "") if key == refusal.get("errorKey") else ""
            if key in shown:
                yield part("error", key), {"children": error}, None
    yield "jumps", {"options": titles}, None
    for name, unit in display.switches().items():
        yield part("unit-switch", name), {"value": unit}, None
    offers: dict[str, Sequence[Any]] = {"action": problem.actions, "hand-over": problem.hand_overs}
    for kind, offered in offers.items():
        for index, offer in enumerate(offered):
            hidden = "" if holds(offer.when, stored) else "d-none"
            yield part(kind, str(index)), {"class_name": hidden}, None
    comparison = "" if request.get("pins") else "d-none"
    yield part("tab", "Comparison"), {"tab_class_name": comparison}, None


def apply(layout: html.Div, changes: Iterable[PropsUpdate]) -> None:
    """Set the properties in a layout that has yet to be sent to the browser."""
    for id, props, _ in changes:
        for name, value in props.items():
            setattr(layout[id], name, value)


def knob_updates(
    display: Display, knobs: Sequence[Knob], request: SolveRequest
) -> Iterator[PropsUpdate]:
    """Yield a slider and a box for each knob if their labels have changed, and their values."""
    found: list[PropsUpdate] = []
    rows = []
    for index, knob in enumerate(knobs):
        key, field = str(index), readings.knob_setting(knob)
        ranged = readings.slider_props(display, field, knob.value, knob.slider)
        text = f"{display.number(field, knob.value):.6g}"
        found += [
            (part("knob", key), ranged, KNOBS),
            (part("knob-value", key), {"value": text}, KNOBS),
        ]
        rows.append((knob.label, display.unit(field), ranged, text))
    shape = repr([row[:2] for row in rows])
    if shape != request.get("shapes", {}).get(KNOBS):
        children = [_knob(str(index), *row) for index, row in enumerate(rows)]
        yield KNOBS, {"children": children, "data-shape": shape}, KNOBS
    yield from found


def typed_units(display: Display) -> dict[str, str]:
    """Return the unit of a bare number, for each box in which that is not the stored unit.

    A box is named by its field's key, or by "table/column".
    """
    boxes: dict[str, Setting] = {}
    for key, field in display.fields.items():
        if field.kind == "table":
            boxes |= {f"{key}/{name}": column for name, column in settings(field.model).items()}
        else:
            boxes[key] = field
    units = {name: (display.unit(field), field.unit) for name, field in boxes.items()}
    return {name: shown for name, (shown, stored) in units.items() if shown != stored}


def also_changed(changes: Sequence[tuple[Setting, str]]) -> list[Any]:
    """Return the line that names the values that an edit has changed besides its own."""
    line: list[Any] = []
    for field, change in changes:
        line += ["; " if line else "Also changed: ", field_link(field.label, field.key)]
        if change:
            line.append(f", {change}")
    return line


def export_items(names: Sequence[str]) -> list[dbc.DropdownMenuItem]:
    """Return an entry of the Export menu for each file."""
    return [dbc.DropdownMenuItem(name, id=part("export", name)) for name in names]


def _shown(display: Display, field: Setting, value: Any) -> Any:
    if field.kind == "switch":
        return bool(value)
    if field.kind == "choice":
        return value or ""
    return readings.box_text(display, field, value)


def _widgets(
    problem: Problem,
    display: Display,
    field: Setting,
    value: Any,
    stated: readings.SliderRange | None,
) -> Iterator[PropsUpdate]:
    """Yield the properties of a field's box, select or switch, and of its slider."""
    yield part("input", field.key), {"value": _shown(display, field, value)}, field.key
    if field.numeric and stated:
        props = {"className": "", **readings.slider_props(display, field, value, stated)}
        yield part("slider", field.key), props, field.key
    elif field.numeric and (field.slider or problem.sliders):
        yield part("slider", field.key), {"className": "d-none"}, None


def _mounted(
    problem: Problem, field: Setting, widgets: Sequence[PropsUpdate], request: SolveRequest
) -> Iterator[PropsUpdate]:
    """Yield the widgets' properties. A control that has none is hidden, and is left empty.

    Dash visits every mounted component on each step of a slider, even one that is hidden.
    """
    shape = "shown" if widgets else "hidden"
    if shape != request.get("shapes", {}).get(field.key):
        control = html.Div(members(field, problem) if widgets else [])
        apply(control, widgets)
        rebuilt = {"children": control.children, "data-shape": shape}
        yield part("control", field.key), rebuilt, field.key
    yield from widgets


def _knob(key: str, label: str, unit: str, ranged: Mapping[str, float], text: str) -> html.Div:
    return html.Div(
        [
            html.Label(label, htmlFor=in_html("knob-value", key)),
            slider(part("knob", key), **ranged),
            text_box(part("knob-value", key), value=text),
            html.Div(id=part("knob-error", key), className="control-error"),
        ],
        className="control control-number",
        **attributes(data_label=label, data_unit=unit),
    )


def _table(
    display: Display, field: Setting, value: Any, request: SolveRequest
) -> Iterator[PropsUpdate]:
    """Yield a table's editor if its shape has changed, and the value of each of its cells."""
    view: TableView = request.get("tables", {}).get(field.key, {})
    all_rows = readings.rows_of(value)
    rows = all_rows[: max(view.get("rows", 0), _ROWS_AT_FIRST)]
    # A column with a condition is shown only while a row uses it, or it is being typed in.
    columns = [
        column
        for name, column in settings(field.model).items()
        if not column.when or name == view.get("column") or any(row.get(name) for row in all_rows)
    ]
    cells = [
        [_shown(display, column, row.get(column.key, column.default)) for column in columns]
        for row in rows
    ]
    shape = repr([[display.title(column) for column in columns], len(rows), len(all_rows)])
    if shape != request.get("shapes", {}).get(field.key):
        editor = _editor(display, field, columns, cells, len(all_rows) - len(rows))
        yield part("control", field.key), {"data-shape": shape}, field.key
        yield part("grid", field.key), {"children": editor}, field.key
    for index, row in enumerate(cells):
        for column, cell in zip(columns, row, strict=True):
            yield part("cell", f"{field.key}/{index}/{column.key}"), {"value": cell}, field.key


def _editor(
    display: Display,
    field: Setting,
    columns: Sequence[Setting],
    cells: Sequence[Sequence[Any]],
    rows_left: int,
) -> list[Any]:
    if not cells:
        return [html.P(field.blank)]
    grid: list[Any] = [html.Span("#", className="cell-head")]
    grid += [html.Span(display.title(c), title=c.help, className="cell-head") for c in columns]
    for index, row in enumerate(cells):
        grid.append(html.Span(index + 1))
        grid += [_cell(field, index, *each) for each in zip(columns, row, strict=True)]
    tracks = f"1.5rem repeat({len(columns)}, minmax(3.25rem, 1fr))"
    editor: list[Any] = [html.Div(grid, style={"gridTemplateColumns": tracks})]
    if rows_left:
        more = f"Show more rows ({rows_left} are hidden)"
        editor.append(link_button(more, part("more-rows", f"{field.key}/{len(cells)}")))
    return editor


def _cell(table: Setting, row: int, column: Setting, value: Any) -> Any:
    id: Any = part("cell", f"{table.key}/{row}/{column.key}")
    name, blank = f"{column.label}, row {row + 1}", column.blank if column.optional else None
    if column.kind == "switch":
        return dbc.Checkbox(id=id, value=value, name=name)
    if column.kind == "choice":
        choices = ({"": blank} if blank else {}) | dict(column.choices)
        return select(id, choices, value=value, name=name)
    return text_box(id, value=value, name=name, placeholder=blank)
